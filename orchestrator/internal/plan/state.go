package plan

import (
	"cmp"
	"slices"
	"sync"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/topo"
)

// state is a network's links at one moment, with the paths that follow from them. It never
// changes, and is safe for concurrent use.
type state struct {
	*graph
	now  []topo.Link
	down []bool
	// paths is shared by the states that differ only in rates and losses.
	paths *paths
}

// paths holds the trees that have been asked for, by their root.
type paths struct {
	sync.Mutex
	trees map[int]*tree
}

// tree is every node's shortest path to one node, its root.
type tree struct {
	// face is node.Here at the root, and node.NoFace where there is no path.
	face []int32
	cost []float64
	hops []int32
}

func newState(g *graph, links []topo.Link, down []bool) *state {
	return &state{graph: g, now: links, down: down, paths: &paths{trees: map[int]*tree{}}}
}

func (s *state) toward(root int) *tree {
	s.paths.Lock()
	defer s.paths.Unlock()
	if t := s.paths.trees[root]; t != nil {
		return t
	}
	network := topo.Network{Nodes: s.Nodes, Links: s.now}
	first, cost := network.ShortestPaths(root, s.down)
	t := &tree{face: make([]int32, len(first)), cost: cost}
	for id, link := range first {
		if t.face[id] = node.NoFace; link >= 0 {
			t.face[id] = s.face(id, link)
		}
	}
	t.face[root] = node.Here
	t.hops = sumAlong(s, t, func(topo.Link) int32 { return 1 })
	s.paths.trees[root] = t
	return t
}

// next returns a node's first link in a tree, or -1 at its root and where there is no path.
func (s *state) next(t *tree, id int) int {
	if t.face[id] < 0 {
		return -1
	}
	return s.links[id][t.face[id]]
}

// sumAlong returns for each node the sum of weight over the links of its path in a tree.
func sumAlong[N int32 | float64](s *state, t *tree, weight func(topo.Link) N) []N {
	sums, known := make([]N, len(t.face)), make([]bool, len(t.face))
	var sum func(id int) N
	sum = func(id int) N {
		if link := s.next(t, id); link >= 0 && !known[id] {
			sums[id], known[id] = weight(s.now[link])+sum(s.peer(id, link)), true
		}
		return sums[id]
	}
	for id := range sums {
		sum(id)
	}
	return sums
}

func (s *state) facesOf(id int) []node.Face {
	faces := make([]node.Face, len(s.links[id]))
	for f, i := range s.links[id] {
		l, peer := s.now[i], s.peer(id, i)
		faces[f] = node.Face{
			Link: i, Peer: peer, PeerFace: int(s.face(peer, i)),
			Delay: l.Delay, Rate: l.Rate, Loss: l.Loss, Queue: l.Queue, Down: s.down[i],
		}
	}
	return faces
}

func (s *state) routesOf(id int, servers []server) node.Routes {
	routes := node.Routes{Producers: make([]int32, len(s.producers))}
	for i, producer := range s.producers {
		routes.Producers[i] = s.toward(producer).face[id]
	}
	// Every node ranks the servers by the same rule, under which the next hop is strictly nearer
	// to its choice. So no Interest goes round in a loop.
	nearest := slices.Clone(servers)
	slices.SortStableFunc(nearest, func(a, b server) int {
		ta, tb := s.toward(a.router), s.toward(b.router)
		return cmp.Or(cmp.Compare(ta.cost[id], tb.cost[id]), cmp.Compare(ta.hops[id], tb.hops[id]))
	})
	var covered uint32
	for _, server := range nearest {
		if face := s.toward(server.router).face[id]; face != node.NoFace && server.ranks > covered {
			routes.Servers, covered = append(routes.Servers, node.ServerRoute{Ranks: server.ranks, Face: face}), server.ranks
		}
	}
	return routes
}
