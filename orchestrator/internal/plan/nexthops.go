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
// The nodes are put in one order, and a node may forward only to routers that come before it. So no
// choice of next hops makes a loop.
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
		slices.SortStableFunc(hops[1:], func(a, b node.NextHop) int { return cmp.Compare(a.Cost, b.Cost) })
		all[id] = hops
	}
	return all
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
