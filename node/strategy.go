package node

import (
	"cmp"
	"math/rand/v2"
	"time"

	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
)

// strategy is the instance of a forwarding strategy for one prefix. Nil stands for the default,
// shortest, which needs no instance.
type strategy struct {
	policy.Strategy
	multicast bool
}

func (s *strategy) multicasts() bool { return s != nil && s.multicast }

// strategies makes a node's strategy instances as they are first needed, and calls them.
type strategies struct {
	registry  *policy.Registry
	byDefault policy.StrategyDefinition
	random    *rand.Rand
	// byProducer holds the catalogue's instances, and byPrefix the applications'.
	byProducer []*strategy
	byPrefix   map[strategyKey]*strategy

	forwarding policy.Forwarding
	chosen     []int32
}

type strategyKey struct{ strategy, prefix string }

func (s *strategies) init(n *Node, registry *policy.Registry) (err error) {
	*s = strategies{registry: registry, random: n.stream(streamStrategy)}
	if name := n.config.Forwarding; name != "" {
		s.byDefault, err = registry.Strategy(name)
	}
	return err
}

// forget drops all that the strategies have measured.
func (s *strategies) forget() { s.byProducer, s.byPrefix = nil, nil }

// of returns the strategy for a packet's name.
func (s *strategies) of(t *fib, p *wire.Packet) *strategy {
	// An Interest with a target or an origin takes the shortest path.
	if !p.Outside() && (s.byDefault.New == nil || p.Target|p.Origin != 0) {
		return nil
	}
	return s.instance(t, p)
}

func (s *strategies) instance(t *fib, p *wire.Packet) *strategy {
	if !p.Outside() {
		for len(s.byProducer) <= int(p.Producer) {
			s.byProducer = append(s.byProducer, nil)
		}
		if s.byProducer[p.Producer] == nil {
			s.byProducer[p.Producer] = s.make(s.byDefault)
		}
		return s.byProducer[p.Producer]
	}
	_, name := longestMatch(t.strategies, p.Raw.Name)
	prefix, _ := longestMatch(t.prefixes, p.Raw.Name)
	key := strategyKey{name, string(prefix)}
	if _, made := s.byPrefix[key]; !made {
		if s.byPrefix == nil {
			s.byPrefix = map[strategyKey]*strategy{}
		}
		definition, err := s.registry.Strategy(cmp.Or(name, s.byDefault.Name))
		if err != nil {
			definition = s.byDefault
		}
		s.byPrefix[key] = s.make(definition)
	}
	return s.byPrefix[key]
}

func (s *strategies) make(d policy.StrategyDefinition) *strategy {
	if d.New == nil {
		return nil
	}
	return &strategy{d.New(s.random), d.Multicast}
}

// choose asks a strategy which of the hops get an Interest. e is the Interest's entry, or nil if it
// has none yet. The result is valid until the next call.
func (s *strategies) choose(with *strategy, now time.Duration, hops []NextHop, e *pitEntry, p *wire.Packet) []int32 {
	s.chosen = s.chosen[:0]
	if len(hops) == 0 {
		return s.chosen
	}
	offered := s.forwarding.NextHops[:0]
	for _, hop := range hops {
		next := policy.NextHop{Face: int(hop.Face), Cost: hop.Cost}
		if e != nil {
			if out := e.outRecordOn(hop.Face); out != nil {
				next.Sends, next.LastSent, next.Pending = int(out.sends), out.sent, out.pending(now)
			}
		}
		offered = append(offered, next)
	}
	s.forwarding = policy.Forwarding{Now: now, Chunk: p.Chunk, NextHops: offered}
	with.Forward(&s.forwarding)
	// A strategy may have sorted the hops, but it can send only to those that it was offered.
	for _, hop := range hops {
		for i := range offered {
			if offered[i].Send && offered[i].Face == int(hop.Face) {
				s.chosen = append(s.chosen, hop.Face)
				break
			}
		}
	}
	s.forwarding.NextHops = offered
	return s.chosen
}
