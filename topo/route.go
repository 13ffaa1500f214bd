package topo

import (
	"cmp"
	"math"
	"slices"
)

// costScale makes every cost a whole number, so that sums are exact and equal paths tie.
const costScale = 1e6

func (l Link) cost() float64 {
	if l.Weight > 0 {
		return math.Round(l.Weight * costScale)
	}
	return float64(l.Delay)
}

// ShortestPaths computes the routes from all nodes to the destination node. link[i] is the index of
// the first link on node i's shortest path, and distance[i] is that path's cost (see [Link.Weight]).
// The link is -1 at the destination. Where there is no path, it is -1 and the cost is infinite.
// Link j is not used if down[j] is true; down may be nil.
//
// Among paths of equal cost the one of fewest hops wins, then the one whose next hop comes first
// in Nodes. The paths form a tree, and none passes through a producer or a consumer.
func (n *Network) ShortestPaths(node int, down []bool) (link []int, distance []float64) {
	var p Paths
	n.PathFinder(down).Find(&p, node)
	link = make([]int, len(p.Link))
	for i, l := range p.Link {
		link[i] = int(l)
	}
	return link, p.Cost
}

// PathFinder finds the routes of [Network.ShortestPaths] for many destinations, at less cost for each.
// It is safe for concurrent use.
type PathFinder struct {
	nodes []Node
	// arcs[first[i]:first[i+1]] leave node i.
	first []int32
	arcs  []arc
}

// arc is one direction of a link.
type arc struct {
	cost     float64
	to, link int32
}

// PathFinder returns a finder for the links as they now are. Link j is not used if down[j] is true; down may be nil.
func (n *Network) PathFinder(down []bool) *PathFinder {
	f := &PathFinder{nodes: n.Nodes, first: make([]int32, len(n.Nodes)+1)}
	for i := range n.Links {
		if l := &n.Links[i]; i >= len(down) || !down[i] {
			f.first[l.A+1]++
			f.first[l.B+1]++
		}
	}
	for i := range n.Nodes {
		f.first[i+1] += f.first[i]
	}
	f.arcs = make([]arc, f.first[len(n.Nodes)])
	free := slices.Clone(f.first)
	for i, l := range n.Links {
		if i >= len(down) || !down[i] {
			f.arcs[free[l.A]] = arc{l.cost(), int32(l.B), int32(i)}
			free[l.A]++
			f.arcs[free[l.B]] = arc{l.cost(), int32(l.A), int32(i)}
			free[l.B]++
		}
	}
	return f
}

// Paths is every node's shortest path to a destination, as [PathFinder.Find] fills it in.
type Paths struct {
	// Link is each node's first link, and Next the node that it leads to. Both are -1 at a destination
	// and where there is no path.
	Link, Next []int32
	// Hops and Cost are each path's number of links and its cost. Where there is no path, they are 0 and infinite.
	Hops []int32
	Cost []float64
	// Order lists the nodes that have a path, each after its Next.
	Order []int32

	// end is the index of each path's destination among the destinations.
	end   []int32
	queue frontier
}

// Find fills p with each node's path to the nearest of the destinations, and reuses p's memory. Of
// destinations at equal cost and hops, the first is the nearest.
func (f *PathFinder) Find(p *Paths, destinations ...int) {
	n := len(f.nodes)
	p.Link, p.Next, p.Hops, p.end = filled(p.Link, n, -1), filled(p.Next, n, -1), filled(p.Hops, n, 0), filled(p.end, n, 0)
	p.Cost, p.Order = filled(p.Cost, n, math.Inf(1)), slices.Grow(p.Order[:0], n)
	for i, v := range destinations {
		if p.Cost[v] != 0 {
			p.Cost[v], p.end[v] = 0, int32(i)
			p.queue.add(reached{node: int32(v)})
		}
	}
	// This is Dijkstra's algorithm. Cost and hops together grow along every path, even over links of
	// zero cost, so all ties for a node are settled before it leaves the queue.
	for at, ok := p.queue.pop(); ok; at, ok = p.queue.pop() {
		v := at.node
		if at.cost != p.Cost[v] || at.hops != p.Hops[v] {
			continue
		}
		if p.Order = append(p.Order, v); at.hops > 0 && f.nodes[v].Role != Router {
			continue
		}
		for _, a := range f.arcs[f.first[v]:f.first[v+1]] {
			w, cost, hops := a.to, at.cost+a.cost, at.hops+1
			if cost > p.Cost[w] || cost == p.Cost[w] && hops > p.Hops[w] {
				continue
			}
			switch {
			case cost == p.Cost[w] && hops == p.Hops[w]:
				if cmp.Or(p.end[v]-p.end[w], v-p.Next[w]) >= 0 {
					continue
				}
			case f.first[w+1]-f.first[w] == 1: // No other link reaches w, and none leads on.
				p.Order = append(p.Order, w)
			default:
				p.queue.add(reached{cost, hops, w})
			}
			p.Link[w], p.Next[w], p.Hops[w], p.Cost[w], p.end[w] = a.link, v, hops, cost, p.end[v]
		}
	}
	for i := range p.Cost {
		p.Cost[i] /= costScale
	}
}

// filled returns n copies of a value, in the memory of list if it has room.
func filled[T int32 | float64](list []T, n int, value T) []T {
	list = append(slices.Grow(list[:0], n), value)
	for len(list) < n {
		list = append(list, list[:min(len(list), n-len(list))]...)
	}
	return list[:n]
}

// reached is a node with the cost and hops of a path to it.
type reached struct {
	cost       float64
	hops, node int32
}

func (r reached) before(s reached) bool {
	return r.cost < s.cost || r.cost == s.cost && r.hops < s.hops
}

// frontier is a priority queue. Nodes that arrive in order, as all do if the links cost the same, wait
// in a plain list. Only the others pay for the binary heap.
type frontier struct {
	sorted []reached
	head   int
	heap   []reached
}

func (q *frontier) add(r reached) {
	if q.head == len(q.sorted) {
		q.sorted, q.head = q.sorted[:0], 0
	}
	if len(q.sorted) == 0 || !r.before(q.sorted[len(q.sorted)-1]) {
		q.sorted = append(q.sorted, r)
		return
	}
	i := len(q.heap)
	for q.heap = append(q.heap, r); i > 0 && r.before(q.heap[(i-1)/2]); i = (i - 1) / 2 {
		q.heap[i] = q.heap[(i-1)/2]
	}
	q.heap[i] = r
}

func (q *frontier) pop() (_ reached, ok bool) {
	if q.head < len(q.sorted) && (len(q.heap) == 0 || !q.heap[0].before(q.sorted[q.head])) {
		q.head++
		return q.sorted[q.head-1], true
	}
	if len(q.heap) == 0 {
		return reached{}, false
	}
	h, n, i := q.heap, len(q.heap)-1, 0
	least := h[0]
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && h[child+1].before(h[child]) {
			child++
		}
		if !h[child].before(h[n]) {
			break
		}
		h[i], i = h[child], child
	}
	h[i], q.heap = h[n], h[:n]
	return least, true
}
