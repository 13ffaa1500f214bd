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

// boundsOf returns nil unless every consumer's own router has a cache, and all of those have one
// size. The bounds describe the first-hop hit ratio, which counts no other cache.
func (b *planner) boundsOf(p *setting) *bounds {
	first := p.graph.Nodes[p.graph.consumers[0]].Router
	key := boundsKey{source: p.source, cache: p.caches[first], alone: true}
	for _, consumer := range p.graph.consumers {
		router := p.graph.Nodes[consumer].Router
		if key.alone = key.alone && router == first; p.caches[router] != key.cache || key.cache.Size == 0 {
			return nil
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
