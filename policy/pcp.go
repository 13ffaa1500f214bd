package policy

import (
	"slices"

	"github.com/cachenet/cachenet/policy/order"
	"github.com/cachenet/cachenet/topo"
)

// pcp is Progressive Caching (Wang and Bensaou, 2012), as a third party's simulator has it.
type pcp struct {
	Base
	threshold int
}

func pcpDefinition() Definition {
	lru, _ := BuiltinEviction("lru")
	return Definition{
		Name:          "pcp",
		Summary:       "the first cache downstream of the server keeps a chunk, and so does one where several faces wait for it",
		Params:        []Param{Integer("threshold", 2, 1, 1_000_000, "how many waiting faces make a router keep a chunk")},
		Reconstructed: true,
		Needs:         func(Values) Needs { return Needs{Network: true} },
		New:           func(_ *Node, v Values) Policy { return pcp{threshold: v.Integer("threshold")} },
		Evictions: []OwnEviction{{
			Name: "greedydual", Summary: "GreedyDual with hops as the cost at routers with a consumer, and lru elsewhere",
			New: func(n *Node, v Values, _ Policy) Eviction {
				network := n.Network()
				if slices.ContainsFunc(network.Neighbours(n.ID), func(b Neighbour) bool { return network.Nodes[b.Node].Role == topo.Consumer }) {
					return &greedyDual{}
				}
				return lru.New(n, v)
			},
		}, {
			Name: "lru", Summary: "lru at every router",
			New: func(n *Node, v Values, _ Policy) Eviction { return lru.New(n, v) },
		}},
	}
}

func (p pcp) Keep(in *Interest, data *Data) bool { return data.Above == 0 || in.Waiting >= p.threshold }

// greedyDual gives a chunk the priority of the last victim plus its cost, on insertion and at each hit.
type greedyDual struct {
	EvictionBase
	priorities order.Heap[Slot, int64]
	costs      []int64
	floor      int64
}

func (e *greedyDual) Insert(slot Slot, data *Data) {
	*order.At(&e.costs, slot) = int64(data.Hops)
	e.priorities.Push(slot, e.floor+e.costs[slot])
}

func (e *greedyDual) Hit(slot Slot)    { e.priorities.Set(slot, e.floor+e.costs[slot]) }
func (e *greedyDual) Remove(slot Slot) { e.priorities.Remove(slot) }

func (e *greedyDual) Victim() Slot {
	victim := e.priorities.Lowest()
	e.floor = e.priorities.Score(victim)
	return victim
}
