package policy

import "github.com/cachenet/cachenet/policy/order"

// gdsf is Greedy-Dual-Size-Frequency (Cherkasova, 1998). A chunk's priority is the cache's age plus
// its requests per unit of size, so small, popular chunks stay longest.
type gdsf struct {
	EvictionBase
	cache Cache
	// age is the paper's L: the priority of the last victim.
	age        float64
	requests   []float64
	priorities order.Heap[Slot, float64]
}

func gdsfDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:    "gdsf",
		Summary: "the chunk with the fewest requests per byte goes; old requests count for less",
		New:     func(n *Node, _ Values) Eviction { return &gdsf{cache: n.Cache} },
	}
}

func (e *gdsf) priority(slot Slot) float64 {
	_, units := e.cache.Chunk(slot)
	return e.age + e.requests[slot]*1e6/float64(units)
}

func (e *gdsf) Insert(slot Slot, _ *Data) {
	*order.At(&e.requests, slot) = 1
	e.priorities.Push(slot, e.priority(slot))
}

func (e *gdsf) Hit(slot Slot) {
	e.requests[slot]++
	e.priorities.Set(slot, e.priority(slot))
}

func (e *gdsf) Victim() Slot { return e.priorities.Lowest() }

// Remove ages the cache only for the lowest chunk. Another may leave because it is stale.
func (e *gdsf) Remove(slot Slot) {
	if slot == e.Victim() {
		e.age = e.priorities.Score(slot)
	}
	e.priorities.Remove(slot)
}
