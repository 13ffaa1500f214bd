package policy

import (
	"math/rand/v2"
	"time"
)

// The three strategies of NFD that keep no state. They follow its rules: any Interest that finds a
// pending out-record counts as a retransmission, even if it is another consumer's.

type bestRoute struct{ BaseStrategy }

func bestRouteDefinition() StrategyDefinition {
	return StrategyDefinition{
		Name:    "best-route",
		Summary: "the cheapest next hop; a retransmission tries the next",
		New:     func(*rand.Rand) Strategy { return bestRoute{} },
	}
}

func (bestRoute) Forward(f *Forwarding) {
	var sends int
	var last time.Duration
	var pending bool
	var unused, oldest *NextHop
	for i := range f.NextHops {
		hop := &f.NextHops[i]
		sends, last, pending = sends+hop.Sends, max(last, hop.LastSent), pending || hop.Pending
		if unused == nil && !hop.Pending {
			unused = hop
		}
		if oldest == nil || hop.LastSent < oldest.LastSent {
			oldest = hop
		}
	}
	switch {
	case pending && Suppressed(sends, f.Now-last):
	case unused != nil:
		unused.Send = true
	default:
		oldest.Send = true
	}
}

type multicast struct{ BaseStrategy }

func multicastDefinition() StrategyDefinition {
	return StrategyDefinition{
		Name:      "multicast",
		Summary:   "every next hop",
		New:       func(*rand.Rand) Strategy { return multicast{} },
		Multicast: true,
	}
}

func (multicast) Forward(f *Forwarding) {
	for i := range f.NextHops {
		hop := &f.NextHops[i]
		hop.Send = !hop.Pending || !Suppressed(hop.Sends, f.Now-hop.LastSent)
	}
}

type randomHop struct {
	BaseStrategy
	random *rand.Rand
}

func randomHopDefinition() StrategyDefinition {
	return StrategyDefinition{
		Name:    "random",
		Summary: "one next hop, drawn uniformly for each Interest",
		New:     func(random *rand.Rand) Strategy { return randomHop{random: random} },
	}
}

func (s randomHop) Forward(f *Forwarding) { f.NextHops[s.random.IntN(len(f.NextHops))].Send = true }
