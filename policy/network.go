package policy

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cachenet/cachenet/topo"
)

// NoNode means no node. Nodes are otherwise numbered by their place in [Network.Nodes].
const NoNode = -1

// Network is the network at one moment, as a link-state routing protocol would show it to a router.
// It must not be changed. One that [NewNetwork] made is safe for concurrent use.
type Network struct {
	// Nodes holds the routers, the producers and the consumers.
	Nodes []topo.Node
	Links []topo.Link
	// Down says which of Links have failed.
	Down []bool
	// Caches has an entry for each of Nodes.
	Caches []CacheInfo

	derived *derived
}

// CacheInfo describes a router's cache to other nodes.
type CacheInfo struct {
	// Capacity counts bytes if InBytes, and otherwise chunks. It is 0 where there is no cache.
	Capacity int64
	InBytes  bool
	// Policy is the name of the policy that the node runs.
	Policy string
}

// Neighbour is the node at the other end of a face.
type Neighbour struct {
	// Link is an index into Network.Links.
	Node, Link int
}

// Route is the path that packets take from one node to another: the one of least cost.
type Route struct {
	// Next is the first node after the start, and Face the face that leads to it. Both are -1 if the
	// path is empty or does not exist.
	Next, Face int
	// Hops is the number of links, or -1 if there is no path.
	Hops int
	// Delay is the sum of the links' one-way delays, and Cost that of their routing costs.
	Delay time.Duration
	Cost  float64
}

// derived is what follows from the nodes and links. Routes are worked out when first asked for.
type derived struct {
	neighbours [][]Neighbour
	toward     []atomic.Pointer[[]Route]
	diameter   func() int
}

// NewNetwork returns a network without caches. down may be nil.
func NewNetwork(nodes []topo.Node, links []topo.Link, down []bool) *Network {
	if down == nil {
		down = make([]bool, len(links))
	}
	n := &Network{Nodes: nodes, Links: links, Down: down, Caches: make([]CacheInfo, len(nodes))}
	n.derive()
	return n
}

// WithCaches returns the network with other caches. The two share the work of finding routes.
func (n *Network) WithCaches(caches []CacheInfo) *Network {
	return &Network{Nodes: n.Nodes, Links: n.Links, Down: n.Down, Caches: caches, derived: n.derive()}
}

func (n *Network) derive() *derived {
	if n.derived == nil {
		n.derived = &derived{
			neighbours: make([][]Neighbour, len(n.Nodes)), toward: make([]atomic.Pointer[[]Route], len(n.Nodes)),
			diameter: sync.OnceValue(n.findDiameter),
		}
		for i, l := range n.Links {
			n.derived.neighbours[l.A] = append(n.derived.neighbours[l.A], Neighbour{l.B, i})
			n.derived.neighbours[l.B] = append(n.derived.neighbours[l.B], Neighbour{l.A, i})
		}
	}
	return n.derived
}

// Neighbours lists a node's neighbours by face, those behind a failed link too.
func (n *Network) Neighbours(node int) []Neighbour { return n.derive().neighbours[node] }

// Route returns the path from one node to another.
func (n *Network) Route(from, to int) Route {
	memo := &n.derive().toward[to]
	if memo.Load() == nil {
		memo.Store(new(n.routesTo(to)))
	}
	return (*memo.Load())[from]
}

func (n *Network) routesTo(to int) []Route {
	first, cost := (&topo.Network{Nodes: n.Nodes, Links: n.Links}).ShortestPaths(to, n.Down)
	routes := slices.Repeat([]Route{{Next: NoNode, Face: -1, Hops: -1}}, len(n.Nodes))
	routes[to].Hops = 0
	var find func(from int) Route
	find = func(from int) Route {
		if link := first[from]; link >= 0 && routes[from].Hops < 0 {
			next := n.Links[link].Other(from)
			rest := find(next)
			face := slices.Index(n.Neighbours(from), Neighbour{next, link})
			routes[from] = Route{next, face, rest.Hops + 1, rest.Delay + n.Links[link].Delay, cost[from]}
		}
		return routes[from]
	}
	for from := range routes {
		find(from)
	}
	return routes
}

// Diameter is the most links that lie between two nodes, consumers and producers included, on the
// path of fewest links.
func (n *Network) Diameter() int { return n.derive().diameter() }

func (n *Network) findDiameter() (most int) {
	hops := make([]int, len(n.Nodes))
	for start := range n.Nodes {
		clear(hops)
		for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
			for _, next := range n.Neighbours(queue[0]) {
				if !n.Down[next.Link] && next.Node != start && hops[next.Node] == 0 {
					hops[next.Node] = hops[queue[0]] + 1
					most, queue = max(most, hops[next.Node]), append(queue, next.Node)
				}
			}
		}
	}
	return most
}

// Placement is a network before a run, for [Definition.Place] to move caches in and to preload.
type Placement struct {
	// Network gives the nodes and links. It must not be changed.
	Network *topo.Network
	// Caches has an entry for each router. Place may change Capacity and InBytes. Policy is empty at
	// the routers that run the policy being placed.
	Caches []CacheInfo
	// Preload makes a router a server that holds the most popular objects that fit in a capacity,
	// from the start and for good. The FIBs then lead to the nearest server that has an object.
	Preload func(router int, capacity int64, inBytes bool)
}
