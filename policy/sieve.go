package policy

import "github.com/cachenet/cachenet/policy/order"

// sieve is SIEVE (Zhang et al., 2024): a clock whose hand moves while the chunks stay in place.
type sieve struct {
	EvictionBase
	links   order.Links[Slot]
	queue   order.List[Slot]
	visited []bool
	hand    Slot
}

func sieveDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:    "sieve",
		Summary: "a hand moves from old to new, and the first chunk not hit since it last passed goes",
		New:     func(*Node, Values) Eviction { return &sieve{hand: NoSlot} },
	}
}

func (e *sieve) Insert(slot Slot, _ *Data) {
	*order.At(&e.visited, slot) = false
	e.links.Push(&e.queue, slot)
}

func (e *sieve) Hit(slot Slot) { e.visited[slot] = true }

func (e *sieve) Victim() Slot {
	for ; ; e.hand = e.links.Newer(e.hand) {
		if e.hand == NoSlot {
			e.hand = e.queue.Oldest()
		}
		if !e.visited[e.hand] {
			return e.hand
		}
		e.visited[e.hand] = false
	}
}

func (e *sieve) Remove(slot Slot) {
	if e.hand == slot {
		e.hand = e.links.Newer(slot)
	}
	e.links.Remove(&e.queue, slot)
}
