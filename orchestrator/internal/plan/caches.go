package plan

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
	"github.com/cachenet/cachenet/policy"
)

const defaultCacheSize = 100

// sizeCaches gives each router its cache, and fills in the cache section.
func (p *setting) sizeCaches(n *notes) error {
	c := &p.Cache
	switch {
	case c.Size != nil && c.Total != nil:
		return badinput.Key("cache.total", "size and total each give the caches' size; keep one")
	case c.By != "" && c.Total == nil:
		return badinput.Key("cache.by", "by shares out a total; add cache.total, or remove by")
	case c.Total != nil:
		c.By = cmp.Or(c.By, "even")
	case c.Size == nil:
		c.Size = &scenario.Amount{Chunks: defaultCacheSize}
	}
	if c.At == nil {
		c.At = p.graph.all()
	}
	routers, err := p.graph.choose("cache.at", c.At)
	if err != nil {
		return err
	}
	p.caches = make([]node.Cache, p.graph.routers)
	sized, err := p.sizeOverridden()
	if err != nil {
		return err
	}
	routers = slices.DeleteFunc(routers, func(r int) bool { return sized[r] })
	if c.Total != nil {
		err = p.shareTotal(routers, n)
	} else {
		err = p.sizeEach("cache.size", *c.Size, routers)
	}
	for i, routers := range p.overridden {
		if c.Overrides[i].Size == nil && !slices.ContainsFunc(routers, func(r int) bool { return p.caches[r].Size > 0 }) {
			n.add(overrideKey(i) + " changes nothing where its routers have no cache; give it a size, or add them to cache.at")
		}
	}
	if slices.ContainsFunc(p.caches, func(c node.Cache) bool { return c.InBytes && c.Size < p.info.LargestChunk }) {
		n.add(fmt.Sprintf("some caches are smaller than the largest chunk (%s), which they never keep", units.Size(p.info.LargestChunk)))
	}
	return cmp.Or(err, p.limitObjects())
}

// limitObjects gives each cache its max_object.
func (p *setting) limitObjects() error {
	limit := func(key string, size *units.Size, routers []int) error {
		if size == nil {
			return nil
		} else if *size < 1 {
			return badinput.Key(key+".max_object", "no object is as small as %s; write 1B or more, or leave the key out for no limit", size)
		}
		for _, r := range routers {
			p.caches[r].MaxObject = int64(*size)
		}
		return nil
	}
	all, _ := p.graph.choose("", p.graph.all())
	err := limit("cache", p.Cache.MaxObject, all)
	for i, o := range p.Cache.Overrides {
		err = cmp.Or(err, limit(overrideKey(i), o.MaxObject, p.overridden[i]))
	}
	return err
}

// noteRefusals says so if caches refuse chunks that would fit, for their eviction's sake or for max_object.
func (p *setting) noteRefusals(registry *policy.Registry, eviction string, n *notes) {
	for _, e := range registry.Evictions() {
		refuses := func(c node.Cache) bool {
			return c.InBytes && float64(p.info.LargestChunk) > e.LargestShare*float64(c.Size)
		}
		if e.Name == eviction && e.LargestShare > 0 && !p.evenChunks() && slices.ContainsFunc(p.caches, refuses) {
			n.add(fmt.Sprintf("warning: %s keeps no chunk that is larger than %g%% of its cache, and some here are (up to %s); set catalog.chunk to split large objects",
				e.Name, 100*e.LargestShare, units.Size(p.info.LargestChunk)))
		}
	}
	mean := p.info.Bytes / max(p.info.Objects, 1)
	for _, c := range p.caches {
		if c.Size > 0 && c.MaxObject > 0 && c.MaxObject < mean {
			n.add(fmt.Sprintf("max_object (%s) is less than the mean object (%s), so caches may refuse most of the bytes", units.Size(c.MaxObject), units.Size(mean)))
		}
	}
}

// all is the list that chooses every router, even where one is named all.
func (g *graph) all() []string {
	if _, taken := g.byName["all"]; !taken {
		return []string{"all"}
	}
	names := make([]string, g.routers)
	for r := range names {
		names[r] = g.Nodes[r].Name
	}
	return names
}

// sizeOverridden finds the routers of the overrides, and marks those that it gives a size.
func (p *setting) sizeOverridden() (sized []bool, err error) {
	sized = make([]bool, p.graph.routers)
	for i, o := range p.Cache.Overrides {
		key := overrideKey(i)
		routers, err := p.graph.choose(key+".at", o.At)
		if err != nil {
			return nil, err
		}
		p.overridden = append(p.overridden, routers)
		if o.Size == nil && o.Policy == nil && o.Eviction == "" && o.MaxObject == nil {
			return nil, badinput.Key(key, "the override changes nothing; add a size, a policy, an eviction or max_object")
		} else if o.Size == nil {
			continue
		}
		if err := p.sizeEach(key+".size", *o.Size, routers); err != nil {
			return nil, err
		}
		for _, r := range routers {
			sized[r] = true
		}
	}
	return sized, nil
}

func overrideKey(i int) string { return fmt.Sprintf("cache.overrides[%d]", i) }

func (p *setting) sizeEach(key string, amount scenario.Amount, routers []int) error {
	size, err := p.room(key, amount)
	for _, r := range routers {
		p.caches[r] = size
	}
	return err
}

// evenChunks reports whether all chunks have one size.
func (p *setting) evenChunks() bool {
	return p.info.Chunks > 0 && p.info.Bytes%p.info.Chunks == 0 && p.info.Bytes/p.info.Chunks == p.info.LargestChunk
}

// room turns an amount into chunks or bytes. A share of the catalogue is of its chunks if they
// have one size, and otherwise of its bytes.
func (p *setting) room(key string, a scenario.Amount) (node.Cache, error) {
	if a.Percent == 0 {
		return node.Cache{Size: a.Chunks + int64(a.Bytes), InBytes: a.Bytes != 0}, nil
	}
	whole, unit := p.info.Bytes, "bytes"
	if p.evenChunks() {
		whole, unit = p.info.Chunks, "chunks"
	}
	size := math.Round(float64(whole) * a.Percent / 100)
	if size < 1 {
		return node.Cache{}, badinput.Key(key, "%s of the catalogue's %d %s is less than one; write a larger share, or 0 for no cache", a, whole, unit)
	}
	return node.Cache{Size: int64(min(size, 1<<56)), InBytes: !p.evenChunks()}, nil
}

// shareTotal shares cache.total out among some routers.
func (p *setting) shareTotal(routers []int, n *notes) error {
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
	p.noteIdleCaches(routers, weights, n)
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

// noteIdleCaches says how much of cache.total goes to routers that no Interest ever passes.
func (p *setting) noteIdleCaches(routers []int, weights []float64, n *notes) {
	onPath := p.schedule.onPath()
	var idle []string
	var wasted, all float64
	for i, r := range routers {
		if all += weights[i]; !onPath[r] && weights[i] > 0 {
			idle, wasted = append(idle, p.graph.Nodes[r].Name), wasted+weights[i]
		}
	}
	if len(idle) > 0 {
		n.add(fmt.Sprintf("%d of %d routers lie on no shortest path from a consumer to a producer, yet hold %.0f%% of cache.total (%s); "+
			"to use all of it, set topology.consumers to all, or list only the other routers in cache.at", len(idle), len(routers), 100*wasted/all, some(idle)))
	}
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
