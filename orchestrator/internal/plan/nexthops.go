package plan

import (
	"cmp"
	"slices"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/topo"
)

// nextHops returns every node's next hops towards the root of a tree: the shortest path first, and
// the others by cost. The result is shared, and must not be changed.
//
// The nodes are put in one order, and a node may forward only to routers that come before it. So no
// choice of next hops makes a loop.
func (s *state) nextHops(t *tree) [][]node.NextHop {
	t.ranking.Do(func() {
		place := s.forwardingOrder(t)
		t.nextHops = make([][]node.NextHop, len(s.Nodes))
		for id, best := range t.face {
			if best < 0 {
				continue
			}
			hops := []node.NextHop{{Face: best, Cost: t.cost[id]}}
			for face, link := range s.links[id] {
				peer := s.peer(id, link)
				leadsOn := t.face[peer] == node.Here || t.face[peer] >= 0 && s.Nodes[peer].Role == topo.Router
				if int32(face) != best && !s.down[link] && leadsOn && place[peer] < place[id] {
					hops = append(hops, node.NextHop{Face: int32(face), Cost: cmp.Or(s.now[link].Weight, s.now[link].Delay.Seconds()*1000) + t.cost[peer]})
				}
			}
			slices.SortStableFunc(hops[1:], func(a, b node.NextHop) int { return cmp.Compare(a.Cost, b.Cost) })
			t.nextHops[id] = hops
		}
	})
	return t.nextHops
}

// forwardingOrder returns each node's place in an order in which it comes after the next node on its
// shortest path. Nodes on the consumers' shortest paths come by their hops from the root. Every other
// node comes as early as it can, which makes it a detour for those that carry traffic.
func (s *state) forwardingOrder(t *tree) (place []int) {
	onPath := make([]bool, len(s.Nodes))
	s.markPaths(t, onPath)
	nearer := func(a, b int) int {
		return cmp.Or(cmp.Compare(t.hops[a], t.hops[b]), cmp.Compare(t.cost[a], t.cost[b]), a-b)
	}
	order := make([]int, len(s.Nodes))
	for id := range order {
		order[id] = id
	}
	slices.SortFunc(order, nearer)
	// anchor is the first node on a node's shortest path that carries traffic, or else the root.
	anchor := make([]int, len(s.Nodes))
	for _, id := range order {
		if link := s.next(t, id); link < 0 || onPath[id] {
			anchor[id] = id
		} else {
			anchor[id] = anchor[s.peer(id, link)]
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
		for link := s.next(t, at); link >= 0 && !seen[at]; link = s.next(t, at) {
			seen[at], onPath[at], at = true, true, s.peer(at, link)
		}
	}
}
