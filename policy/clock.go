package policy

import "github.com/cachenet/cachenet/policy/internal/order"

// clock is a fifo with a second chance. Each step of Victim is paid for by an earlier hit.
type clock struct {
	fifo
	visited []bool
}

func clockDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:    "clock",
		Summary: "fifo in which a chunk that was hit goes round once more",
		New:     func(*Node, Values) Eviction { return &clock{} },
	}
}

func (e *clock) Insert(slot Slot, data *Data) {
	*order.At(&e.visited, slot) = false
	e.fifo.Insert(slot, data)
}

func (e *clock) Hit(slot Slot) { e.visited[slot] = true }

func (e *clock) Victim() Slot {
	for slot := e.queue.Oldest(); e.visited[slot]; slot = e.queue.Oldest() {
		e.visited[slot] = false
		e.links.Renew(&e.queue, slot)
	}
	return e.queue.Oldest()
}
