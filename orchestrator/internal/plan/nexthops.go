package plan

import (
	"cmp"
	"slices"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/topo"
)

// rankedToward returns nextHops for a root. The result is shared, and must not be changed.
func (s *state) rankedToward(root int) [][]node.NextHop {
	s.paths.Lock()
	hops := s.paths.ranked[root]
	s.paths.Unlock()
	if hops == nil {
		hops = s.nextHops(s.borrow(root, new(tree)))
		s.paths.Lock()
		s.paths.ranked[root] = hops
		s.paths.Unlock()
	}
	return hops
}

// nextHops returns every node's next hops towards the root of a tree: the shortest path first, and
// the others by cost.
//
// The nodes are put in one order, and a node may forward to routers that come before it. It may also
// go uphill, to a later router whose other next hops all come before the node. A router that is reached
// uphill has no uphill hops of its own. So every hop, or pair of hops, leads to an earlier node, and no choice of
// next hops makes a loop.
func (s *state) nextHops(t *tree) [][]node.NextHop {
	place, all := s.forwardingOrder(t), make([][]node.NextHop, len(s.Nodes))
	for id := range all {
		best := s.faceIn(t, id)
		if best < 0 {
			continue
		}
		hops := []node.NextHop{{Face: best, Cost: t.Cost[id]}}
		for face, link := range s.links[id] {
			peer := s.peer(id, link)
			onward := s.faceIn(t, peer)
			leadsOn := onward == node.Here || onward >= 0 && s.Nodes[peer].Role == topo.Router
			if int32(face) != best && !s.down[link] && leadsOn && place[peer] < place[id] {
				hops = append(hops, node.NextHop{Face: int32(face), Cost: cost(&s.now[link]) + t.Cost[peer]})
			}
		}
		all[id] = hops
	}
	uphill, reached, byPlace := make([][]node.NextHop, len(all)), make([]bool, len(all)), make([]int, len(all))
	for id, i := range place {
		byPlace[i] = id
	}
	for _, id := range byPlace {
		if from, hop, ok := s.uphillTo(id, all[id], place); ok && !reached[from] && all[from] != nil {
			uphill[from], reached[id] = append(uphill[from], hop), true
		}
	}
	for id := range all {
		if all[id] = append(all[id], uphill[id]...); len(all[id]) > 1 {
			slices.SortStableFunc(all[id][1:], func(a, b node.NextHop) int { return cmp.Compare(a.Cost, b.Cost) })
		}
	}
	return all
}

// uphillTo returns the one node that may go uphill to a router, with that hop. It is the router's
// latest next hop, if the router has another to go on by.
func (s *state) uphillTo(router int, hops []node.NextHop, place []int) (from int, hop node.NextHop, ok bool) {
	if len(hops) < 2 {
		return 0, hop, false
	}
	hops = slices.Clone(hops)
	linkOf := func(h node.NextHop) int { return s.links[router][h.Face] }
	slices.SortFunc(hops, func(a, b node.NextHop) int {
		return place[s.peer(router, linkOf(b))] - place[s.peer(router, linkOf(a))]
	})
	link, onward := linkOf(hops[0]), slices.MinFunc(hops[1:], func(a, b node.NextHop) int { return cmp.Compare(a.Cost, b.Cost) })
	from = s.peer(router, link)
	return from, node.NextHop{Face: s.face(from, link), Cost: cost(&s.now[link]) + onward.Cost}, true
}

// noteSinglePaths says so if a strategy that chooses among next hops has none to choose from.
func (p *setting) noteSinglePaths(forwarding string, n *notes) {
	start := p.graph.start
	for _, origin := range p.graph.origins {
		t, onPath := start.borrow(origin, new(tree)), make([]bool, len(p.graph.Nodes))
		start.markPaths(t, onPath)
		for id, hops := range start.rankedToward(origin) {
			if onPath[id] && len(hops) > 1 {
				return
			}
		}
	}
	n.add("forwarding " + forwarding + " has no choice to make: no router on the consumers' paths has a second loop-free next hop")
}

// forwardingOrder returns each node's place in an order in which it comes after the next node on its
// shortest path. Nodes on the consumers' shortest paths come by their hops from the root. Every other
// node comes as early as it can, which makes it a detour for those that carry traffic.
func (s *state) forwardingOrder(t *tree) (place []int) {
	onPath := make([]bool, len(s.Nodes))
	s.markPaths(t, onPath)
	nearer := func(a, b int) int {
		return cmp.Or(cmp.Compare(t.Hops[a], t.Hops[b]), cmp.Compare(t.Cost[a], t.Cost[b]), a-b)
	}
	order := make([]int, len(s.Nodes))
	for id := range order {
		order[id] = id
	}
	slices.SortFunc(order, nearer)
	// anchor is the first node on a node's shortest path that carries traffic, or else the root.
	anchor := make([]int, len(s.Nodes))
	for _, id := range order {
		if t.Next[id] < 0 || onPath[id] {
			anchor[id] = id
		} else {
			anchor[id] = anchor[t.Next[id]]
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return nearer(anchor[a], anchor[b]) })
	place = make([]int, len(order))
	for i, id := range order {
		place[id] = i
	}
	return place
}

// markPaths marks the nodes on the consumers' paths in a tree, all but the root.
func (s *state) markPaths(t *tree, onPath []bool) {
	seen := make([]bool, len(onPath))
	for _, at := range s.consumers {
		for t.Next[at] >= 0 && !seen[at] {
			seen[at], onPath[at], at = true, true, int(t.Next[at])
		}
	}
}
