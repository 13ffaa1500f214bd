// Cooperative-policy is cachenet with one more policy, spill. The consumer's router keeps what passes.
// It pushes what it evicts to a neighbour, and asks that neighbour when the chunk is wanted again.
package main

import (
	"log"

	"github.com/cachenet/cachenet/cli"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/order"
)

type spill struct {
	policy.Base
	node *policy.Node
	// partner is the neighbour that takes this router's victims, and spilled the names that it was sent.
	partner int
	spilled policy.Ghosts
	// edge is set once a consumer has asked here.
	edge bool
}

func newSpill(n *policy.Node, _ policy.Values) policy.Policy {
	s, network := &spill{node: n, partner: policy.NoNode, spilled: policy.NewGhosts(1)}, n.Network()
	for _, neighbour := range network.Neighbours(n.ID) {
		if network.Caches[neighbour.Node].Capacity > 0 {
			s.partner = neighbour.Node
		}
	}
	return s
}

func (s *spill) Arrive(in *policy.Interest) bool {
	s.edge = s.edge || in.FromConsumer
	if in.FromConsumer && s.spilled.Take(in.Chunk) != order.None {
		in.Target = s.partner // If the partner misses, the Interest goes on to the producer.
	}
	return true
}

func (s *spill) Keep(in *policy.Interest, _ *policy.Data) bool { return in.FromConsumer }

// ChunkEvicted pushes only from routers with a consumer.
func (s *spill) ChunkEvicted(slot policy.Slot) {
	chunk, units := s.node.Cache.Chunk(slot)
	if s.edge && s.partner != policy.NoNode && s.node.Push(s.partner, chunk) {
		s.spilled.Take(chunk)
		s.spilled.Add(0, chunk, units)
		s.spilled.Trim(0, s.node.Network().Caches[s.partner].Capacity)
	}
}

// KeepUnsolicited refuses copies at a router with a consumer. Two such partners would otherwise
// answer each push with another, for ever.
func (s *spill) KeepUnsolicited(_ *policy.Data, target int, _ bool) bool {
	return target == s.node.ID && !s.edge
}

func policies() *policy.Registry {
	registry := policy.Builtin()
	if err := registry.Add(policy.Definition{
		Name:    "spill",
		Summary: "the consumer's router pushes its victims to a neighbour, and asks for them there",
		Needs:   func(policy.Values) policy.Needs { return policy.Needs{Network: true} },
		New:     newSpill,
	}); err != nil {
		log.Fatal(err)
	}
	return registry
}

func main() { cli.Main(cli.WithPolicies(policies())) }
