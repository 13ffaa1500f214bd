package plan

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
)

// state is a network's links at one moment, with the paths that follow from them. It never
// changes, and is safe for concurrent use.
type state struct {
	*graph
	now  []topo.Link
	down []bool
	// paths is shared by the states that differ only in rates and losses.
	paths   *paths
	mapping sync.Once
	mapped  *policy.Network
}

// paths holds what has been worked out from the links' costs, each part when it was first needed.
type paths struct {
	finder func() *topo.PathFinder
	// table is every node's node.Routes.Producers.
	table func() [][]int32

	sync.Mutex
	// trees and ranked are by their root.
	trees  map[int]*tree
	ranked map[int][][]node.NextHop
}

// tree is every node's shortest path to one node, its root.
type tree = topo.Paths

// anyProducer stands for a root, and means the nearest producer.
const anyProducer = -1

// routing is what a run needs in its routes beyond the shortest paths to the producers.
type routing struct {
	servers []server
	// ranked asks for every loop-free next hop.
	ranked bool
	// caches, if it is set, asks for the map of the network, with these caches on it.
	caches []policy.CacheInfo
}

func newState(g *graph, links []topo.Link, down []bool) *state {
	s := &state{graph: g, now: links, down: down}
	s.paths = &paths{
		finder: sync.OnceValue(func() *topo.PathFinder { return (&topo.Network{Nodes: g.Nodes, Links: links}).PathFinder(down) }),
		table:  sync.OnceValue(s.routeTable), trees: map[int]*tree{}, ranked: map[int][][]node.NextHop{},
	}
	return s
}

// toward returns the tree of a root, and keeps it.
func (s *state) toward(root int) *tree { return s.borrow(root, nil) }

// keptNodes bounds the memory of the trees that borrow keeps, as a number of nodes in all of them.
const keptNodes = 1 << 20

// borrow is toward for a caller that goes through many roots. Once enough trees are kept, it makes
// the others in scratch, where each lasts until the next call.
func (s *state) borrow(root int, scratch *tree) *tree {
	s.paths.Lock()
	defer s.paths.Unlock()
	t := s.paths.trees[root]
	if t != nil {
		return t
	}
	if t = scratch; t == nil || len(s.paths.trees)*len(s.Nodes) < keptNodes {
		t = new(tree)
		s.paths.trees[root] = t
	}
	if root == anyProducer {
		s.paths.finder().Find(t, s.producers...)
	} else {
		s.paths.finder().Find(t, root)
	}
	return t
}

// faceIn returns a node's face in a tree: node.Here at the root, and node.NoFace where there is no path.
func (g *graph) faceIn(t *tree, id int) int32 {
	switch {
	case t.Link[id] >= 0:
		return g.face(id, int(t.Link[id]))
	case t.Cost[id] == 0:
		return node.Here
	}
	return node.NoFace
}

// routeTable returns each node's face towards each origin. Rows may share memory.
func (s *state) routeTable() [][]int32 {
	n := len(s.origins)
	rows, faces := make([][]int32, len(s.Nodes)), make([]int32, s.routers*n)
	var scratch tree
	for i, origin := range s.origins {
		t := s.borrow(origin, &scratch)
		for r := range s.routers {
			faces[r*n+i] = s.faceIn(t, r)
		}
	}
	for r := range s.routers {
		rows[r] = faces[r*n : (r+1)*n : (r+1)*n]
	}
	// A producer or a consumer has one face, 0. If it reaches every origin, its row is a stretch of
	// this list: a consumer's is all zeros, and a producer's has node.Here in its own place.
	zeros := make([]int32, 2*n)
	zeros[n] = node.Here
	for id := s.routers; id < len(rows); id++ {
		own := n
		if s.Nodes[id].Role == topo.Producer {
			own = min(id-s.routers, n-1)
		}
		rows[id] = zeros[n-own : 2*n-own : 2*n-own]
		if down, via := s.down[s.links[id][0]], rows[s.Nodes[id].Router]; down || slices.Contains(via, node.NoFace) {
			rows[id] = slices.Clone(rows[id])
			for i, face := range via {
				if i != own && (down || face == node.NoFace) {
					rows[id][i] = node.NoFace
				}
			}
		}
	}
	return rows
}

func (s *state) facesOf(id int) []node.Face {
	faces := make([]node.Face, len(s.links[id]))
	for f, i := range s.links[id] {
		l, peer := s.now[i], s.peer(id, i)
		faces[f] = node.Face{
			Link: i, Peer: peer, PeerFace: int(s.face(peer, i)),
			Delay: l.Delay, Rate: l.Rate, Loss: l.Loss, Queue: l.Queue, Down: s.down[i], ToConsumer: s.Nodes[peer].Role == topo.Consumer,
		}
	}
	return faces
}

// routesOf returns a node's routes. Their Producers are shared, and must not be changed.
func (s *state) routesOf(id int, want routing) node.Routes {
	routes := node.Routes{Producers: s.paths.table()[id]}
	if want.ranked {
		routes.Ranked = make([][]node.NextHop, len(s.origins))
		for i, origin := range s.origins {
			routes.Ranked[i] = s.rankedToward(origin)[id]
		}
	}
	if want.caches != nil {
		s.mapping.Do(func() { s.mapped = policy.NewNetwork(s.Nodes, s.now, s.down) })
		routes.Network = s.mapped.WithCaches(want.caches)
	}
	// Every node ranks the servers by the same rule, under which the next hop is strictly nearer
	// to its choice. So no Interest goes round in a loop.
	nearest := slices.Clone(want.servers)
	slices.SortStableFunc(nearest, func(a, b server) int {
		ta, tb := s.toward(a.router), s.toward(b.router)
		return cmp.Or(cmp.Compare(ta.Cost[id], tb.Cost[id]), cmp.Compare(ta.Hops[id], tb.Hops[id]))
	})
	var covered uint32
	for _, server := range nearest {
		if face := s.faceIn(s.toward(server.router), id); face != node.NoFace && server.ranks > covered {
			routes.Servers, covered = append(routes.Servers, node.ServerRoute{Ranks: server.ranks, Face: face}), server.ranks
		}
	}
	return routes
}

// edit is a checked change to a link.
type edit struct {
	link int
	LinkChange
}

// with returns the state after some edits. It takes over the trees that they cannot have changed.
func (s *state) with(edits ...edit) *state {
	if len(edits) == 0 {
		return s
	}
	after := newState(s.graph, slices.Clone(s.now), slices.Clone(s.down))
	for _, e := range edits {
		l := &after.now[e.link]
		set(&after.down[e.link], e.Down)
		set(&l.Delay, e.Delay)
		set(&l.Rate, e.Rate)
		set(&l.Loss, e.Loss)
	}
	rerouting := slices.DeleteFunc(slices.Clone(edits), func(e edit) bool {
		return after.down[e.link] == s.down[e.link] && after.now[e.link].Delay == s.now[e.link].Delay
	})
	if len(rerouting) == 0 {
		after.paths = s.paths
		return after
	}
	s.paths.Lock()
	defer s.paths.Unlock()
	for root, t := range s.paths.trees {
		if !slices.ContainsFunc(rerouting, func(e edit) bool { return after.mayChange(t, e.link) }) {
			after.paths.trees[root] = t
		}
	}
	return after
}

// mayChange reports whether an earlier state's tree uses a link, or could use it as it now is.
func (s *state) mayChange(t *tree, link int) bool {
	l := &s.now[link]
	if int(t.Link[l.A]) == link || int(t.Link[l.B]) == link {
		return true
	}
	near, far := min(t.Cost[l.A], t.Cost[l.B]), max(t.Cost[l.A], t.Cost[l.B])
	return !s.down[link] && !math.IsInf(near, 1) && near+leastCost(l) <= far*(1+slack)
}

// slack is a relative margin, far above the rounding error of a sum along a path.
const slack = 1e-9

// cost is a link's routing cost.
func cost(l *topo.Link) float64 { return cmp.Or(l.Weight, l.Delay.Seconds()*1000) }

// leastCost is no more than a link adds to tree.Cost, where a weight is rounded to millionths.
func leastCost(l *topo.Link) float64 {
	if l.Weight > 0 {
		return max(0, l.Weight-1e-6)
	}
	return cost(l)
}

func set[T bool | time.Duration | float64](field, value *T) {
	if value != nil {
		*field = *value
	}
}

// updates yields what the nodes must be told of a new state. An update's Routes last until the next.
func updates(before, after *state, want routing) iter.Seq[Update] {
	return func(yield func(Update) bool) {
		newFaces := make([]bool, len(after.Nodes))
		for i := range after.now {
			if l := &after.now[i]; before.now[i] != *l || before.down[i] != after.down[i] {
				newFaces[l.A], newFaces[l.B] = true, true
			}
		}
		var is node.Routes
		oldTable, newTable := before.paths.table(), after.paths.table()
		for id := range after.Nodes {
			u := Update{Node: id}
			if newFaces[id] {
				u.Faces = after.facesOf(id)
			}
			if want.caches != nil || before.paths != after.paths && !slices.Equal(oldTable[id], newTable[id]) {
				is, u.Routes = after.routesOf(id, want), &is
			} else if before.paths != after.paths && (want.ranked || want.servers != nil) {
				was := before.routesOf(id, want)
				if is = after.routesOf(id, want); !slices.Equal(was.Servers, is.Servers) || !slices.EqualFunc(was.Ranked, is.Ranked, slices.Equal) {
					u.Routes = &is
				}
			}
			if (u.Faces != nil || u.Routes != nil) && !yield(u) {
				return
			}
		}
	}
}
