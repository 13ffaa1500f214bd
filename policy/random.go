package policy

import (
	"math/rand/v2"

	"github.com/cachenet/cachenet/policy/order"
)

type random struct {
	EvictionBase
	rand   *rand.Rand
	held   []Slot
	places []int32 // in held, by slot
}

func randomDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:    "random",
		Aliases: []string{"rand"},
		Summary: "a chunk chosen uniformly goes",
		New:     func(n *Node, _ Values) Eviction { return &random{rand: n.Rand} },
	}
}

func (e *random) Insert(slot Slot, _ *Data) {
	*order.At(&e.places, slot) = int32(len(e.held))
	e.held = append(e.held, slot)
}

func (e *random) Victim() Slot { return e.held[e.rand.IntN(len(e.held))] }

func (e *random) Remove(slot Slot) {
	place, last := e.places[slot], e.held[len(e.held)-1]
	e.held[place], e.places[last] = last, place
	e.held = e.held[:len(e.held)-1]
}
