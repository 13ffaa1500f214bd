package node

import (
	"bytes"
	"slices"

	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
)

// fib is the Forwarding Information Base: for each prefix, its next hops in order of rank. The
// catalogue has one prefix for each producer, which decoding has already turned into a number.
// Applications' prefixes are matched by the longest.
type fib struct {
	producers []int32
	ranked    [][]NextHop
	servers   []ServerRoute
	prefixes  map[string][]NextHop
	// strategies holds the strategy that applications have chosen for a prefix.
	strategies map[string]string
	// network, if it is set, gives the routes from node self to all others.
	network *policy.Network
	self    int
	// links is the node's number of links. Higher faces lead to applications.
	links int
	// eligible is the buffer that nextHops returns.
	eligible []NextHop
}

func (t *fib) set(routes *Routes, self, links int) {
	*t = fib{producers: routes.Producers, ranked: routes.Ranked, servers: routes.Servers, network: routes.Network, self: self, links: links}
	if len(routes.Prefixes)+len(routes.Strategies) > 0 {
		t.prefixes, t.strategies = map[string][]NextHop{}, map[string]string{}
	}
	for _, route := range routes.Prefixes {
		t.prefixes[string(route.Name)] = route.NextHops
	}
	for _, choice := range routes.Strategies {
		t.strategies[string(choice.Prefix)] = choice.Strategy
	}
}

// longestMatch returns the longest prefix of a name that a table has, with its value.
func longestMatch[V []NextHop | string](table map[string]V, name []byte) (prefix []byte, value V) {
	for end := range wire.Prefixes(name) {
		if v, ok := table[string(name[:end])]; ok {
			prefix, value = name[:end], v
		}
	}
	return prefix, value
}

// owns reports whether an Interest has reached its producer.
func (t *fib) owns(p *wire.Packet) bool {
	return !p.Outside() && int(p.Producer) < len(t.producers) && t.producers[p.Producer] == Here
}

// toward returns the face towards the target of an address: a face, Here or NoFace.
func (t *fib) toward(target int32) int32 {
	switch to := int(target) - 1; {
	case t.network == nil || to < 0 || to >= len(t.network.Nodes):
		return NoFace
	case to == t.self:
		return Here
	default:
		return int32(t.network.Route(t.self, to).Face)
	}
}

// best returns the first next hop of an Interest that came in by a face: a face, Here or NoFace.
func (t *fib) best(face int, p *wire.Packet) int32 {
	if p.Outside() {
		if hops := t.nextHops(face, p, false); len(hops) > 0 {
			return hops[0].Face
		}
		return NoFace
	}
	next, _ := t.catalogueHop(p)
	if p.Target != 0 {
		next = t.toward(p.Target)
	}
	if next >= 0 && p.Raw != nil && !t.mayLeave(p, face, next) {
		return NoFace
	}
	return next
}

// catalogueHop returns the face towards the nearest preloaded router that has the object, or else towards
// its producer.
func (t *fib) catalogueHop(p *wire.Packet) (face int32, toServer bool) {
	for _, server := range t.servers {
		if p.Rank != 0 && p.Rank <= server.Ranks {
			return server.Face, true
		}
	}
	if int(p.Producer) < len(t.producers) {
		return t.producers[p.Producer], false
	}
	return NoFace, false
}

// nextHops returns the hops that an Interest may take. For an application's prefix they lead to the
// first application other than the one that asks, or with everyone to all. The result is valid
// until the next call.
func (t *fib) nextHops(face int, p *wire.Packet, everyone bool) []NextHop {
	var hops []NextHop
	if p.Outside() {
		_, hops = longestMatch(t.prefixes, p.Raw.Name)
	} else if next, toServer := t.catalogueHop(p); !toServer && int(p.Producer) < len(t.ranked) {
		hops = t.ranked[p.Producer]
	} else if next >= 0 {
		hops = append(t.eligible[:0], NextHop{Face: next})
	}
	eligible, application := t.eligible[:0], int32(0)
	for _, hop := range hops {
		if p.Outside() {
			if hop.Application == int32(p.Rank) || !everyone && application != 0 && hop.Application != application {
				continue
			}
			application = hop.Application
		}
		listed := p.Outside() && slices.ContainsFunc(eligible, func(h NextHop) bool { return h.Face == hop.Face })
		if int(hop.Face) != face && !listed && (p.Raw == nil || t.mayLeave(p, face, hop.Face)) {
			eligible = append(eligible, hop)
		}
	}
	t.eligible = eligible
	return eligible
}

// localhop starts the names that may cross one link at most.
const localhop = "\x08\x08localhop"

// mayLeave reports whether an encoded Interest's scope lets it go out by next. It may always reach
// an application. It may not cross a link once its HopLimit is used up, or a second link under /localhop.
func (t *fib) mayLeave(p *wire.Packet, face int, next int32) bool {
	if int(next) >= t.links {
		return true
	}
	return (p.Raw.HopLimit == nil || p.Raw.HopLimit[0] > 0) && (face >= t.links || !bytes.HasPrefix(p.Raw.Name, []byte(localhop)))
}
