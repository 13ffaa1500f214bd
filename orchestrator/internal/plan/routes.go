package plan

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/units"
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
	// nextHops is worked out by state.nextHops when it is first needed.
	ranking  sync.Once
	nextHops [][]node.NextHop
}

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
	return &state{graph: g, now: links, down: down, paths: &paths{trees: map[int]*tree{}}}
}

func (s *state) toward(root int) *tree {
	s.paths.Lock()
	defer s.paths.Unlock()
	return s.tree(root)
}

// tree needs the lock of paths.
func (s *state) tree(root int) *tree {
	if t := s.paths.trees[root]; t != nil {
		return t
	}
	if root == anyProducer {
		s.paths.trees[root] = s.towardNearest()
		return s.paths.trees[root]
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

// towardNearest gives each node its path to the nearest producer. Every node ranks the producers by
// the same rule, so the next node on a path chooses the same one.
func (s *state) towardNearest() *tree {
	first := s.tree(s.producers[0])
	t := &tree{face: slices.Clone(first.face), cost: slices.Clone(first.cost), hops: slices.Clone(first.hops)}
	for _, producer := range s.producers[1:] {
		other := s.tree(producer)
		for id := range t.face {
			if other.face[id] != node.NoFace && cmp.Or(cmp.Compare(other.cost[id], t.cost[id]), cmp.Compare(other.hops[id], t.hops[id])) < 0 {
				t.face[id], t.cost[id], t.hops[id] = other.face[id], other.cost[id], other.hops[id]
			}
		}
	}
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

func (s *state) routesOf(id int, want routing) node.Routes {
	routes := node.Routes{Producers: make([]int32, len(s.origins))}
	for i, origin := range s.origins {
		t := s.toward(origin)
		if routes.Producers[i] = t.face[id]; want.ranked {
			routes.Ranked = append(routes.Ranked, s.nextHops(t)[id])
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

// Wiring is a network's links as they now are, and the routes that follow from them. Nodes and
// links are numbered as in the run's Network. It is not safe for concurrent use, and the caller
// owns whatever its methods return.
type Wiring struct {
	state   *state
	routing routing
}

// LinkChange is what to change of a link, in both directions. Nil leaves a value as it is.
type LinkChange struct {
	Down  *bool
	Delay *time.Duration
	// Rate is in bits per second, 0 for unlimited. Loss is from 0 to 1.
	Rate, Loss *float64
}

// Update is what one node must be told after a change. Faces and Routes are nil where they stay.
type Update struct {
	Node   int
	Faces  []node.Face
	Routes *node.Routes
}

// Node finds a node by name. Its error is bad input, and offers the name that was probably meant.
func (w *Wiring) Node(name string) (int, error) {
	node, err := w.state.find("node", name, len(w.state.Nodes))
	if err != nil {
		return 0, badinput.Errorf("%w", err)
	}
	return node, nil
}

// Link finds the link between two nodes, given by name in either order. Its error is bad input.
func (w *Wiring) Link(a, b string) (int, error) {
	from, err := w.Node(a)
	if err != nil {
		return 0, err
	}
	to, err := w.Node(b)
	if err != nil {
		return 0, err
	}
	var peers []string
	for _, link := range w.state.links[from] {
		peer := w.state.peer(from, link)
		if peer == to {
			return link, nil
		}
		peers = append(peers, w.state.Nodes[peer].Name)
	}
	return 0, badinput.Errorf("no link joins %s and %s; %s is linked to %s", a, b, a, some(peers))
}

// Change alters a link, and returns the updates of the nodes whose faces or routes that alters.
// Its error is bad input, after which nothing has changed.
func (w *Wiring) Change(link int, c LinkChange) ([]Update, error) {
	before := w.state
	after, err := before.with(link, c)
	if err != nil {
		return nil, err
	}
	w.state = after
	return updates(before, after, w.routing), nil
}

// Faces returns a node's faces, which are its links in the order of Network.Links.
func (w *Wiring) Faces(node int) []node.Face { return w.state.facesOf(node) }

// Routes returns a node's routes to the producers and servers. It holds no prefixes.
func (w *Wiring) Routes(node int) node.Routes { return w.state.routesOf(node, w.routing) }

// Toward returns every node's face on its shortest path to a node of any role: node.Here at that
// node itself, and node.NoFace where there is no path.
func (w *Wiring) Toward(node int) []int32 { return slices.Clone(w.state.toward(node).face) }

// NextHops returns every node's ranked, loop-free next hops towards a node. That node has none, and
// nor has one without a path.
func (w *Wiring) NextHops(root int) [][]node.NextHop {
	hops := slices.Clone(w.state.nextHops(w.state.toward(root)))
	for id := range hops {
		hops[id] = slices.Clone(hops[id])
	}
	return hops
}

// with returns the state after a change to a link.
func (s *state) with(link int, c LinkChange) (*state, error) {
	stated := topo.Shape{Delay: (*units.Duration)(c.Delay), Rate: (*units.Rate)(c.Rate), Loss: (*units.Fraction)(c.Loss)}
	if key, err := stated.Check(); err != nil {
		return nil, badinput.Key(key, "%w", err)
	}
	after := newState(s.graph, slices.Clone(s.now), slices.Clone(s.down))
	l := &after.now[link]
	set(&after.down[link], c.Down)
	set(&l.Delay, c.Delay)
	set(&l.Rate, c.Rate)
	set(&l.Loss, c.Loss)
	if after.down[link] == s.down[link] && l.Delay == s.now[link].Delay {
		after.paths = s.paths
	}
	return after, nil
}

func set[T bool | time.Duration | float64](field, value *T) {
	if value != nil {
		*field = *value
	}
}

func updates(before, after *state, want routing) (list []Update) {
	for node := range after.Nodes {
		u := Update{Node: node}
		if slices.ContainsFunc(after.links[node], func(l int) bool { return before.now[l] != after.now[l] || before.down[l] != after.down[l] }) {
			u.Faces = after.facesOf(node)
		}
		if before.paths != after.paths || want.caches != nil {
			was, is := before.routesOf(node, want), after.routesOf(node, want)
			if want.caches != nil || !slices.Equal(was.Producers, is.Producers) || !slices.Equal(was.Servers, is.Servers) || !slices.EqualFunc(was.Ranked, is.Ranked, slices.Equal) {
				u.Routes = &is
			}
		}
		if u.Faces != nil || u.Routes != nil {
			list = append(list, u)
		}
	}
	return list
}
