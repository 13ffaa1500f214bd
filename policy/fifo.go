package policy

import "github.com/cachenet/cachenet/policy/order"

// fifo is First In, First Out.
type fifo struct {
	EvictionBase
	links order.Links[Slot]
	queue order.List[Slot]
}

func fifoDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:    "fifo",
		Summary: "the chunk that came first goes",
		New:     func(*Node, Values) Eviction { return &fifo{} },
	}
}

func (e *fifo) Insert(slot Slot, _ *Data) { e.links.Push(&e.queue, slot) }
func (e *fifo) Victim() Slot              { return e.queue.Oldest() }
func (e *fifo) Remove(slot Slot)          { e.links.Remove(&e.queue, slot) }
