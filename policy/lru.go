package policy

// lru is a fifo whose hits go to the back of the queue.
type lru struct{ fifo }

func lruDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:    "lru",
		Summary: "the least recently used chunk goes",
		New:     func(*Node, Values) Eviction { return &lru{} },
	}
}

func (e *lru) Hit(slot Slot) { e.links.Renew(&e.queue, slot) }
