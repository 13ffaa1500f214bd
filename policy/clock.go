package policy

import "github.com/cachenet/cachenet/policy/order"

// clock is FIFO with a second chance. Victim skips a chunk only once for each hit, so it takes
// amortised constant time.
type clock struct {
	EvictionBase
	links   order.Links[Slot]
	queue   order.List[Slot]
	visited []bool
}

func clockDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:    "clock",
		Summary: "fifo in which a chunk that was hit goes round once more",
		New:     func(*Node, Values) Eviction { return &clock{} },
	}
}

func (e *clock) Insert(slot Slot, _ *Data) {
	*order.At(&e.visited, slot) = false
	e.links.Push(&e.queue, slot)
}

func (e *clock) Remove(slot Slot) { e.links.Remove(&e.queue, slot) }
func (e *clock) Hit(slot Slot)    { e.visited[slot] = true }

func (e *clock) Victim() Slot {
	for slot := e.queue.Oldest(); e.visited[slot]; slot = e.queue.Oldest() {
		e.visited[slot] = false
		e.links.Renew(&e.queue, slot)
	}
	return e.queue.Oldest()
}
