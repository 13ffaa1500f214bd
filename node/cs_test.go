package node_test

import (
	"testing"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
)

func TestChurnTellsUsedChunksFromUnused(t *testing.T) {
	r := newRouter(t)
	r.fetch(1, size(10))
	r.fetch(2, size(20))
	r.interest(0, 1)
	r.fetch(3, size(40)) // evicts 2
	r.expectHeld(1, 3)
	r.fetch(4) // evicts 1, which was hit
	r.fetch(5) // evicts 3
	r.fetch(6) // evicts 4, which took the slot of a chunk that was hit
	r.expectHeld(5, 6)
	r.expectCounters(node.Counters{
		Interests: 7, Satisfied: 6, CacheHits: 1, Used: 2, Peak: 2, Churn: node.Churn{Insertions: 6, Evictions: 4, EvictedUnused: 3, EvictedUnusedBytes: 160},
	})
}

func TestACacheInBytesEvictsUntilTheChunkFits(t *testing.T) {
	r := newRouter(t, func(c *node.Config) { c.Cache = node.Cache{Size: 100, InBytes: true} })
	r.fetch(1, size(30))
	r.fetch(2, size(30))
	r.fetch(3, size(40))
	r.fetch(4, size(101))
	r.expectHeld(1, 2, 3)
	r.fetch(5, size(31))
	r.fetch(6, size(0))
	r.expectHeld(3, 5, 6)
	equal(t, "used and peak", []int64{r.Counters().Used, r.Counters().Peak}, []int64{40 + 31 + 1, 100})
	r.fetch(7, size(100))
	r.expectHeld(7)
}

func TestAChunkIsKeptOnce(t *testing.T) {
	r := newRouter(t, noAggregation)
	r.interest(0, 7)
	r.interest(1, 7)
	r.answer(2, r.packets[0])
	r.answer(2, r.packets[1])
	r.expectHeld(7)
}

func TestNoCacheDataIsPassedOnAndNotKept(t *testing.T) {
	r := newRouter(t)
	r.interest(0, 7)
	r.data(2, flags(wire.NoCache))
	equal(t, "flags", r.lastOn[0].Flags, wire.Counted|wire.NoCache)
	r.expectHeld()
}

func TestEdgeKeepsWhatALocalInterestWaitedFor(t *testing.T) {
	r := newRouter(t, func(c *node.Config) { c.Policy.Name = "edge" })
	passing := func(p *wire.Packet) { p.Caches = 1 }
	r.fetch(6, passing)
	r.interest(0, 7, passing)
	r.interest(1, 7)
	r.data(2)
	r.expectHeld(7)
	r.log = nil
	r.interest(0, 7, passing) // The policy does not look.
	r.expect("0s Interest 7 to 2")
}
