package topo

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/cachenet/cachenet/internal/flat"
)

// costScale makes every cost a whole number, so that sums are exact and equal paths tie.
const costScale = 1e6

func (l Link) cost() float64 {
	if l.Weight > 0 {
		return math.Round(l.Weight * costScale)
	}
	return float64(l.Delay)
}

// path is a node's best known path to the destination. next is the node that it leads to first.
type path struct {
	cost       float64
	hops, next int
}

func (p path) better(q path) bool {
	return cmp.Or(cmp.Compare(p.cost, q.cost), p.hops-q.hops, p.next-q.next) < 0
}

// ShortestPaths computes the routes from all nodes to the destination node. link[i] is the index of
// the first link on node i's shortest path, and distance[i] is that path's cost (see [Link.Weight]).
// The link is -1 at the destination. Where there is no path, it is -1 and the cost is infinite.
// Link j is not used if down[j] is true; down may be nil.
//
// Among paths of equal cost the one of fewest hops wins, then the one whose next hop comes first
// in Nodes. The paths form a tree, and none passes through a producer or a consumer.
func (n *Network) ShortestPaths(node int, down []bool) (link []int, distance []float64) {
	linksAt := make([][]int, len(n.Nodes))
	for i, l := range n.Links {
		if i >= len(down) || !down[i] {
			linksAt[l.A] = append(linksAt[l.A], i)
			linksAt[l.B] = append(linksAt[l.B], i)
		}
	}
	link = slices.Repeat([]int{-1}, len(n.Nodes))
	best := slices.Repeat([]path{{cost: math.Inf(1)}}, len(n.Nodes))
	best[node] = path{}

	// This is Dijkstra's algorithm, with the queue ordered by cost alone. Over links of zero cost, a
	// visited node can still get a path that wins the tie. It is then visited again.
	visited := make([]bool, len(n.Nodes))
	var queue flat.EventQueue
	queue.Add(0, int32(node))
	for queue.Len() > 0 {
		_, item := queue.Pop()
		v := int(item)
		if visited[v] || v != node && n.Nodes[v].Role != Router {
			continue
		}
		visited[v] = true
		for _, i := range linksAt[v] {
			w := n.Links[i].Other(v)
			if p := (path{cost: best[v].cost + n.Links[i].cost(), hops: best[v].hops + 1, next: v}); p.better(best[w]) {
				best[w], link[w], visited[w] = p, i, false
				// The bits of a float64 that is not negative sort in the same order as its value.
				queue.Add(time.Duration(math.Float64bits(p.cost)), int32(w))
			}
		}
	}
	distance = make([]float64, len(best))
	for i, p := range best {
		distance[i] = p.cost / costScale
	}
	return link, distance
}
