package policy

import (
	"cmp"
	"slices"
)

// nrr is nearest replica routing: the consumer's router sends an Interest to the holder at the least delay.
type nrr struct {
	Base
	node     *Node
	copyDown bool
	// nearest lists the caches of network that can be reached, by their delay from here.
	network *Network
	nearest []int
}

func nrrDefinition() Definition {
	return Definition{
		Name:    "nrr",
		Summary: "nearest replica routing: an Interest goes straight to the nearest node that holds its chunk",
		Params:  []Param{Option("fill", "lce", []string{"lce", "lcd"}, "who keeps the Data on its way back: every cache, or the first")},
		Needs:   func(Values) Needs { return Needs{Network: true, Holders: true} },
		New:     func(n *Node, v Values) Policy { return &nrr{node: n, copyDown: v.Option("fill") == "lcd"} },
	}
}

func (p *nrr) Arrive(in *Interest) bool {
	if in.FromConsumer {
		in.Target = p.nearestHolder(in.Chunk)
	}
	return in.Target == p.node.ID
}

// nearestHolder returns NoNode if no cache that holds a chunk is as near as its producer.
func (p *nrr) nearestHolder(chunk Chunk) int {
	network, self := p.node.Network(), p.node.ID
	if network != p.network {
		p.network, p.nearest = network, p.nearest[:0]
		for id, c := range network.Caches {
			if c.Capacity > 0 && network.Route(self, id).Hops >= 0 {
				p.nearest = append(p.nearest, id)
			}
		}
		slices.SortStableFunc(p.nearest, func(a, b int) int {
			ra, rb := network.Route(self, a), network.Route(self, b)
			return cmp.Or(cmp.Compare(ra.Delay, rb.Delay), ra.Hops-rb.Hops)
		})
	}
	producer := network.Route(self, p.node.Producer(chunk))
	for _, id := range p.nearest {
		if producer.Hops >= 0 && network.Route(self, id).Delay > producer.Delay {
			break
		}
		if p.node.Holds(id, chunk) {
			return id
		}
	}
	return NoNode
}

func (p *nrr) Keep(_ *Interest, data *Data) bool { return !p.copyDown || data.Above == 0 }
