package plan

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/node"
)

// shareTotal shares cache.total out among some routers.
func (p *point) shareTotal(routers []int, n *notes) error {
	total, err := p.room("cache.total", *p.Cache.Total)
	if err != nil {
		return err
	}
	if len(routers) == 0 {
		return badinput.Key("cache.total", "overrides give every cache its size, which leaves none to share the total; remove it, or an override's size")
	}
	weights := slices.Repeat([]float64{1}, len(routers))
	if by := p.Cache.By; by != "even" {
		scores, err := p.graph.centrality(by)
		if err != nil {
			return within("cache.by", err)
		}
		for i, r := range routers {
			weights[i] = scores[r]
		}
		if slices.Max(weights) == 0 {
			return badinput.Key("cache.by", "every router with a cache has a %s of 0; share by even or degree", by)
		}
	}
	// Bytes go out in whole chunks where they can, since a cache has no use for part of one.
	unit := int64(1)
	if total.InBytes && p.evenChunks() {
		unit = p.info.LargestChunk
	}
	without := 0
	for i, share := range apportion(total.Size/unit, weights) {
		if share == 0 {
			without++
			continue
		}
		p.caches[routers[i]] = node.Cache{Size: share * unit, InBytes: total.InBytes}
	}
	if without > 0 && total.Size > 0 {
		n.add(fmt.Sprintf("%d of %d routers get no cache when %s is shared out (by: %s)", without, len(routers), p.Cache.Total, p.Cache.By))
	}
	return nil
}

// apportion splits total into whole shares, in proportion to weights, that add up to it exactly.
// What rounding down leaves over goes to the largest remainders, and among equal ones to the first.
func apportion(total int64, weights []float64) []int64 {
	const grain = 1 << 40 // Whole weights make the division exact, and the same on every machine.
	heaviest, sum := slices.Max(weights), new(big.Int)
	rests, order := make([]big.Int, len(weights)), make([]int, len(weights))
	for i, w := range weights {
		order[i] = i
		sum.Add(sum, rests[i].SetInt64(int64(w/heaviest*grain)))
	}
	shares, left := make([]int64, len(weights)), total
	var share, product big.Int
	for i := range weights {
		share.QuoRem(product.Mul(&rests[i], big.NewInt(total)), sum, &rests[i])
		shares[i] = share.Int64()
		left -= shares[i]
	}
	slices.SortStableFunc(order, func(a, b int) int { return rests[b].Cmp(&rests[a]) })
	for _, i := range order[:left] {
		shares[i]++
	}
	return shares
}
