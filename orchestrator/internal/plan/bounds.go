package plan

import (
	"context"
	"slices"
	"sync"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/report/results"
	"github.com/cachenet/cachenet/traffic"
)

type boundsKey struct {
	source *traffic.Source
	cache  node.Cache
	// alone says that all requests meet one and the same cache first.
	alone bool
}

// bounds is the figures for one size of cache under one workload. Nil has none.
type bounds struct {
	boundsKey

	mu    sync.Mutex
	done  bool
	found []results.Yardstick
}

// boundsOf returns nil unless every path from a consumer to a producer meets a cache, and the
// first on each has the same size. The bounds know nothing of lifetimes or of a limit on objects' sizes.
func (b *planner) boundsOf(p *setting) *bounds {
	if p.source.Content().Expires() || slices.ContainsFunc(p.caches, func(c node.Cache) bool { return c.MaxObject > 0 }) {
		return nil
	}
	key, first := boundsKey{source: p.source, alone: true}, -1
	meets := func(router int) (sameSize bool) {
		if first < 0 {
			first, key.cache = router, p.caches[router]
		}
		key.alone = key.alone && router == first
		return p.caches[router] == key.cache
	}
	// Only the consumers whose own router has no cache need the paths.
	var uncached []int
	for _, c := range p.graph.consumers {
		if r := p.graph.Nodes[c].Router; p.caches[r].Size == 0 {
			uncached = append(uncached, r)
		} else if !meets(r) {
			return nil
		}
	}
	var scratch tree
	for i := 0; uncached != nil && i < len(p.graph.origins); i++ {
		paths := p.graph.start.borrow(p.graph.origins[i], &scratch)
		for _, at := range uncached {
			for at >= 0 && (at >= p.graph.routers || p.caches[at].Size == 0) {
				at = int(paths.Next[at])
			}
			if at < 0 || !meets(at) {
				return nil
			}
		}
	}
	y, _ := b.bounds.get(key, func() (*bounds, error) { return &bounds{boundsKey: key}, nil })
	return y
}

// get keeps no failure, since it may be only that one caller's context ended.
func (y *bounds) get(ctx context.Context) ([]results.Yardstick, error) {
	if y == nil {
		return nil, nil
	}
	y.mu.Lock()
	defer y.mu.Unlock()
	if !y.done {
		found, err := y.source.Bounds(ctx, y.cache.Size, y.cache.InBytes, y.alone)
		if err != nil {
			return nil, err
		}
		for _, f := range found {
			y.found = append(y.found, results.Yardstick{Name: f.Name, Text: f.Text, HitRatio: f.HitRatio})
		}
		y.done = true
	}
	return slices.Clone(y.found), nil
}
