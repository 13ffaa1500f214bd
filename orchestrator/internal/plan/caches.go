package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
)

const defaultCacheSize = 100

// sizeCaches gives each router its cache, and fills in the cache section.
func (p *point) sizeCaches(n *notes) error {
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
	return err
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
func (p *point) sizeOverridden() (sized []bool, err error) {
	sized = make([]bool, p.graph.routers)
	for i, o := range p.Cache.Overrides {
		key := overrideKey(i)
		routers, err := p.graph.choose(key+".at", o.At)
		if err != nil {
			return nil, err
		}
		p.overridden = append(p.overridden, routers)
		if o.Size == nil && o.Policy == nil && o.Eviction == "" {
			return nil, badinput.Key(key, "the override changes nothing; add a size, a policy or an eviction")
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

func (p *point) sizeEach(key string, amount scenario.Amount, routers []int) error {
	size, err := p.room(key, amount)
	for _, r := range routers {
		p.caches[r] = size
	}
	return err
}

// evenChunks reports whether all chunks have one size.
func (p *point) evenChunks() bool {
	return p.info.Chunks > 0 && p.info.Bytes%p.info.Chunks == 0 && p.info.Bytes/p.info.Chunks == p.info.LargestChunk
}

// room turns an amount into chunks or bytes. A share of the catalogue is of its chunks if they
// have one size, and otherwise of its bytes.
func (p *point) room(key string, a scenario.Amount) (node.Cache, error) {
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
