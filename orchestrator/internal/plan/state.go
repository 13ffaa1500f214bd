package plan

import (
	"cmp"
	"slices"
	"sync"

	"github.com/cachenet/cachenet/internal/setup"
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
	// face is setup.Here at the root, and setup.NoFace where there is no path.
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
	first, cost := network.Toward(root, s.down)
	t := &tree{face: make([]int32, len(first)), cost: cost}
	for node, link := range first {
		if t.face[node] = setup.NoFace; link >= 0 {
			t.face[node] = s.face(node, link)
		}
	}
	t.face[root] = setup.Here
	t.hops = sumAlong(s, t, func(topo.Link) int32 { return 1 })
	s.paths.trees[root] = t
	return t
}

// next returns a node's first link in a tree, or -1 at its root and where there is no path.
func (s *state) next(t *tree, node int) int {
	if t.face[node] < 0 {
		return -1
	}
	return s.links[node][t.face[node]]
}

// sumAlong returns for each node the sum of weight over the links of its path in a tree.
func sumAlong[N int32 | float64](s *state, t *tree, weight func(topo.Link) N) []N {
	sums, known := make([]N, len(t.face)), make([]bool, len(t.face))
	var sum func(node int) N
	sum = func(node int) N {
		if link := s.next(t, node); link >= 0 && !known[node] {
			sums[node], known[node] = weight(s.now[link])+sum(s.peer(node, link)), true
		}
		return sums[node]
	}
	for node := range sums {
		sum(node)
	}
	return sums
}

func (s *state) facesOf(node int) []setup.Face {
	faces := make([]setup.Face, len(s.links[node]))
	for f, i := range s.links[node] {
		l, peer := s.now[i], s.peer(node, i)
		faces[f] = setup.Face{
			Link: i, Peer: peer, PeerFace: int(s.face(peer, i)),
			Delay: l.Delay, Rate: l.Rate, Loss: l.Loss, Queue: l.Queue, Down: s.down[i],
		}
	}
	return faces
}

func (s *state) routesOf(node int, servers []server) setup.Routes {
	routes := setup.Routes{Producers: make([]int32, len(s.producers))}
	for i, producer := range s.producers {
		routes.Producers[i] = s.toward(producer).face[node]
	}
	// Every node ranks the servers by the same rule, under which the next hop is strictly nearer
	// to its choice. So no Interest goes round in a loop.
	nearest := slices.Clone(servers)
	slices.SortStableFunc(nearest, func(a, b server) int {
		ta, tb := s.toward(a.router), s.toward(b.router)
		return cmp.Or(cmp.Compare(ta.cost[node], tb.cost[node]), cmp.Compare(ta.hops[node], tb.hops[node]))
	})
	var covered uint32
	for _, server := range nearest {
		if face := s.toward(server.router).face[node]; face != setup.NoFace && server.ranks > covered {
			routes.Servers, covered = append(routes.Servers, setup.ServerRoute{Ranks: server.ranks, Face: face}), server.ranks
		}
	}
	return routes
}
