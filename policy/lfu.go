package policy

import "github.com/cachenet/cachenet/policy/order"

// lfu is in-cache Least Frequently Used: a chunk's count is forgotten when it is evicted.
type lfu struct {
	EvictionBase
	counts order.Heap[Slot, int64]
}

func lfuDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:    "lfu",
		Summary: "the chunk with the fewest hits goes; of equals, the least recently used",
		New:     func(*Node, Values) Eviction { return &lfu{} },
	}
}

func (e *lfu) Insert(slot Slot, _ *Data) { e.counts.Push(slot, 1) }
func (e *lfu) Hit(slot Slot)             { e.counts.Set(slot, e.counts.Score(slot)+1) }
func (e *lfu) Victim() Slot              { return e.counts.Lowest() }
func (e *lfu) Remove(slot Slot)          { e.counts.Remove(slot) }
