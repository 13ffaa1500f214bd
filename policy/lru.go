package policy

import "github.com/cachenet/cachenet/policy/order"

// lru is Least Recently Used: a queue in which a hit moves the chunk to the back.
type lru struct {
	EvictionBase
	links order.Links[Slot]
	queue order.List[Slot]
}

func lruDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:    "lru",
		Summary: "the least recently used chunk goes",
		New:     func(*Node, Values) Eviction { return &lru{} },
	}
}

func (e *lru) Insert(slot Slot, _ *Data) { e.links.Push(&e.queue, slot) }
func (e *lru) Victim() Slot              { return e.queue.Oldest() }
func (e *lru) Remove(slot Slot)          { e.links.Remove(&e.queue, slot) }
func (e *lru) Hit(slot Slot)             { e.links.Renew(&e.queue, slot) }
