package topo

import (
	"cmp"
	"container/heap"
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

// ShortestPaths returns, for every node, its first link on the shortest path to node and that path's cost
// (see Link.Weight). The link is -1 at node itself, and -1 with an infinite cost where there is no
// path. down, which may be nil, marks links that cannot be used.
//
// Among paths of equal cost the one of fewest hops wins, then the one whose next node comes first
// in Nodes. Paths form a tree, and none passes through a producer or a consumer.
func (n *Network) ShortestPaths(node int, down []bool) (link []int, distance []float64) {
	faces := make([][]int, len(n.Nodes))
	for i, l := range n.Links {
		if i >= len(down) || !down[i] {
			faces[l.A] = append(faces[l.A], i)
			faces[l.B] = append(faces[l.B], i)
		}
	}
	link = slices.Repeat([]int{-1}, len(n.Nodes))
	best := slices.Repeat([]path{{cost: math.Inf(1)}}, len(n.Nodes))
	best[node] = path{from: node}
	open := &paths{best[node]}
	for open.Len() > 0 {
		p := heap.Pop(open).(path)
		if p != best[p.from] || p.from != node && n.Nodes[p.from].Role != Router {
			continue
		}
		for _, i := range faces[p.from] {
			l := n.Links[i]
			longer := path{from: l.A + l.B - p.from, next: p.from, cost: p.cost + l.cost(), hops: p.hops + 1}
			if longer.beats(best[longer.from]) {
				best[longer.from], link[longer.from] = longer, i
				heap.Push(open, longer)
			}
		}
	}
	distance = make([]float64, len(best))
	for i, p := range best {
		distance[i] = p.cost / costScale
	}
	return link, distance
}

type path struct {
	from, next, hops int
	cost             float64
}

func (p path) beats(q path) bool {
	return cmp.Or(cmp.Compare(p.cost, q.cost), p.hops-q.hops, p.next-q.next) < 0
}

type paths []path

func (h paths) Len() int           { return len(h) }
func (h paths) Less(i, j int) bool { return h[i].beats(h[j]) }
func (h paths) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *paths) Push(p any)        { *h = append(*h, p.(path)) }

func (h *paths) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
