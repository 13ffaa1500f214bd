package daemon

import (
	"sync"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// How many of the workload's requests are read at first, and then in search of a rare object.
const (
	indexedRequests  = 100_000
	searchedRequests = 30_000_000
)

// catalogue tells the size and popularity of an object. A Source gives those only in its requests,
// so it finds one for the object, and an Interest says just what a consumer's would.
type catalogue struct {
	source               *traffic.Source
	info                 traffic.Info
	seed, catalogSeed    uint64
	producers, consumers int
	// alike says that all objects have one size, and traced that all seeds give the same objects.
	alike, traced bool

	index sync.Once
	mu    sync.Mutex
	// known holds a request with no Object for one that was searched for in vain.
	known map[uint64]traffic.Request
	// sample is the first request.
	sample traffic.Request
}

func newCatalogue(run *plan.Run) *catalogue {
	objects, workload := run.Source.Resolved()
	c := &catalogue{source: run.Source, info: run.Source.Info(), seed: run.Seed, catalogSeed: run.CatalogSeed, traced: workload.Kind == "trace", known: map[uint64]traffic.Request{}}
	c.alike = !c.traced && len(workload.Classes) == 0 && objects.Size.Distribution == "fixed"
	c.producers = run.Origins
	for _, node := range run.Network.Nodes {
		switch node.Role {
		case topo.Consumer:
			c.consumers++
		case topo.Router, topo.Producer:
		}
	}
	return c
}

func (c *catalogue) producerOf(object uint64) uint16 {
	return wire.ProducerOf(object, c.producers, c.catalogSeed)
}

// find returns a request for an object. Its error is bad input.
func (c *catalogue) find(object uint64) (traffic.Request, error) {
	if object < 1 || object > uint64(c.info.Objects) {
		return traffic.Request{}, badinput.Errorf("there is no object %d; the catalogue has 1 to %d", object, c.info.Objects)
	}
	c.index.Do(c.fill)
	c.mu.Lock()
	found, ok := c.known[object]
	c.mu.Unlock()
	if !ok && c.alike && c.sample.Object != 0 {
		// With no share, a policy falls back on the counts that it observes.
		return traffic.Request{Object: object, Rank: uint32(object), Size: c.sample.Size, ChunkSize: c.sample.ChunkSize}, nil
	}
	if !ok {
		c.read(searchedRequests, func(r *traffic.Request) bool {
			if r.Object == object {
				found = *r
			}
			return found.Object == 0
		})
		c.mu.Lock()
		c.known[object] = found
		c.mu.Unlock()
	}
	if found.Object == 0 {
		return found, badinput.Errorf("the workload never asks for object %d, so its size is not known; choose a more popular one", object)
	}
	return found, nil
}

func (c *catalogue) fill() {
	c.read(indexedRequests, func(r *traffic.Request) bool {
		if len(c.known) == 0 {
			c.sample = *r
		}
		if _, ok := c.known[r.Object]; !ok {
			c.known[r.Object] = *r
		}
		return int64(len(c.known)) < c.info.Objects
	})
}

// read shows see up to limit requests, under one seed after another, while it wants more.
func (c *catalogue) read(limit int, see func(*traffic.Request) bool) {
	const opening = 100 // what opening a stream costs, in requests
	var r traffic.Request
	for seed := c.seed; limit > 0 && (seed == c.seed || !c.traced); seed++ {
		next := c.requests(seed)
		for limit -= opening; limit > 0 && next(&r); limit-- {
			if !see(&r) {
				return
			}
		}
	}
}

// requests returns the Next of a seed's requests. In closed loops the consumers take turns.
func (c *catalogue) requests(seed uint64) func(*traffic.Request) bool {
	loops, turn := c.source.Loops(seed), 0
	if loops == nil {
		return c.source.Stream(seed).Next
	}
	return func(r *traffic.Request) bool {
		for range c.consumers {
			if turn++; loops.Next(turn%c.consumers, r) {
				return true
			}
		}
		return false
	}
}

// describe fills in what a consumer's Interest says of its chunk. It reports false if there is no
// such chunk.
func (c *catalogue) describe(p *wire.Packet) bool {
	r, err := c.find(p.Chunk.Object)
	if err != nil || p.Chunk.Index > r.Chunks() || p.Producer != c.producerOf(r.Object) {
		return false
	}
	p.Size, p.Last, p.Rank, p.Share = r.SizeOf(p.Chunk.Index), r.Chunks(), r.Rank, r.Share
	return true
}
