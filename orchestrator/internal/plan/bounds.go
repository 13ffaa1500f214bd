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
	start, first := p.graph.start, -1
	key := boundsKey{source: p.source, alone: true}
	for _, producer := range p.graph.origins {
		paths := start.toward(producer)
		for _, node := range p.graph.consumers {
			for node >= p.graph.routers || p.caches[node].Size == 0 {
				link := start.next(paths, node)
				if link < 0 {
					return nil
				}
				node = start.peer(node, link)
			}
			if first < 0 {
				first, key.cache = node, p.caches[node]
			}
			if key.alone = key.alone && node == first; p.caches[node] != key.cache {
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
