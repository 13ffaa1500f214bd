package policy

import "github.com/cachenet/cachenet/policy/order"

// lfuda is LFU with Dynamic Aging (Arlitt et al., 2000). A chunk's priority is its count plus the
// cache's age at its last request, so a chunk that was popular long ago is overtaken in the end.
type lfuda struct {
	EvictionBase
	// age is the priority of the last victim.
	age        int64
	counts     []int64
	priorities order.Heap[Slot, int64]
}

func lfudaDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:    "lfuda",
		Aliases: []string{"LFU-DA"},
		Summary: "lfu in which old hits count for less, so that past favourites leave",
		New:     func(*Node, Values) Eviction { return &lfuda{} },
	}
}

func (e *lfuda) Victim() Slot { return e.priorities.Lowest() }

// Remove ages the cache only for the lowest chunk. Another may leave because it is stale.
func (e *lfuda) Remove(slot Slot) {
	if slot == e.Victim() {
		e.age = e.priorities.Score(slot)
	}
	e.priorities.Remove(slot)
}

func (e *lfuda) Insert(slot Slot, _ *Data) {
	*order.At(&e.counts, slot) = 1
	e.priorities.Push(slot, e.age+1)
}

func (e *lfuda) Hit(slot Slot) {
	e.counts[slot]++
	e.priorities.Set(slot, e.age+e.counts[slot])
}
