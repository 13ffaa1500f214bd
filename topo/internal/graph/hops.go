package graph

import (
	"math/bits"
	"slices"
	"sync"
)

// Adjacency lists each vertex's neighbours. It uses slices because the map-based graph libraries are
// too slow for a search from each of thousands of vertices.
type Adjacency [][]int32

// Join adds a link.
func (adj Adjacency) Join(a, b int) {
	adj[a] = append(adj[a], int32(b))
	adj[b] = append(adj[b], int32(a))
}

// bfs is a breadth-first search that reuses its memory.
type bfs struct {
	adj   Adjacency
	order []int32 // the vertices reached, nearest first
	hops  []int32 // -1 where not reached
	steps []step  // the links on shortest paths, nearest first
}

type step struct{ from, to int32 }

func newBFS(adj Adjacency) *bfs {
	return &bfs{adj: adj, hops: slices.Repeat([]int32{-1}, len(adj))}
}

// from runs a new search from source, replacing the previous result.
func (s *bfs) from(source int) {
	hops := s.hops
	for _, v := range s.order {
		hops[v] = -1
	}
	order, steps := append(s.order[:0], int32(source)), s.steps[:0]
	hops[source] = 0
	for i := 0; i < len(order); i++ {
		v := order[i]
		next := hops[v] + 1
		for _, w := range s.adj[v] {
			if hops[w] < 0 {
				hops[w] = next
				order = append(order, w)
			}
			if hops[w] == next {
				steps = append(steps, step{v, w})
			}
		}
	}
	s.order, s.steps = order, steps
}

// Components returns the connected components, largest first and then by first vertex. Each lists its
// vertices in ascending order.
func (adj Adjacency) Components() [][]int {
	var parts [][]int
	seen := make([]bool, len(adj))
	s := newBFS(adj)
	for v := range adj {
		if seen[v] {
			continue
		}
		s.from(v)
		part := make([]int, len(s.order))
		for i, w := range s.order {
			part[i], seen[w] = int(w), true
		}
		slices.Sort(part)
		parts = append(parts, part)
	}
	slices.SortStableFunc(parts, func(a, b []int) int { return len(b) - len(a) })
	return parts
}

// Center returns the vertex of the largest component with the least total hops to the others (the
// first on a tie), and that component's diameter. The graph must not be empty.
func (adj Adjacency) Center() (center, diameter int) {
	total, farthest := adj.distances()
	largest := adj.Components()[0]
	center = largest[0]
	for _, v := range largest {
		if total[v] < total[center] {
			center = v
		}
		diameter = max(diameter, farthest[v])
	}
	return center, diameter
}

// Spread returns count vertices of the largest component, which must have that many: its center, and
// then each time the vertex with the most hops to the nearest one chosen (the first on a tie).
func (adj Adjacency) Spread(count int) []int {
	center, _ := adj.Center()
	s := newBFS(adj)
	s.from(center)
	chosen, nearest := []int{center}, s.hops
	for len(chosen) < count {
		next := slices.Index(nearest, slices.Max(nearest))
		chosen, nearest[next] = append(chosen, next), 0
		// The search covers only the vertices to which next is nearer than any other chosen one.
		for queue := []int32{int32(next)}; len(queue) > 0; queue = queue[1:] {
			v := queue[0]
			for _, w := range adj[v] {
				if nearest[w] > nearest[v]+1 {
					nearest[w], queue = nearest[v]+1, append(queue, w)
				}
			}
		}
	}
	return chosen
}

// LeastDegree returns the vertices of the least degree.
func (adj Adjacency) LeastDegree() []int {
	var edge []int
	for v := range adj {
		switch {
		case len(edge) == 0 || len(adj[v]) < len(adj[edge[0]]):
			edge = append(edge[:0], v)
		case len(adj[v]) == len(adj[edge[0]]):
			edge = append(edge, v)
		}
	}
	return edge
}

// batch is how many searches multiSourceBFS runs at once, one for each bit of a uint64.
const batch = 64

// reach is the result of one search: the sum and the maximum of the hops to the vertices reached, and
// their number. Leaves are included.
type reach struct{ total, farthest, vertices int }

// distances returns the sum and the largest of each vertex's hops to the vertices that it reaches.
func (adj Adjacency) distances() (total, farthest []int) {
	total, farthest = make([]int, len(adj)), make([]int, len(adj))
	c := adj.core()
	inShards(func(shard int) {
		for first := shard * batch; first < len(c.adj); first += shards * batch {
			for i, r := range c.multiSourceBFS(first, min(batch, len(c.adj)-first)) {
				v := c.vertex[first+i]
				total[v], farthest[v] = r.total, r.farthest
				for _, w := range adj[v] {
					if adj.isLeaf(int(w)) { // a leaf is one hop farther than v from every other vertex
						total[w], farthest[w] = r.total+r.vertices-2, r.farthest+1
					}
				}
			}
		}
	})
	return total, farthest
}

// multiSourceBFS runs a breadth-first search from each of count vertices, starting with first. Bit i
// of a vertex's word belongs to search i. Searches that reach a vertex after the same number of hops,
// as most do in a real network, share one pass over its links.
func (c core) multiSourceBFS(first, count int) []reach {
	found := make([]reach, count)
	seen, now, next := make([]uint64, len(c.adj)), make([]uint64, len(c.adj)), make([]uint64, len(c.adj))
	var frontier, nextFrontier []int32
	for i := range count {
		seen[first+i], now[first+i], frontier = 1<<i, 1<<i, append(frontier, int32(first+i))
	}
	for hops := 0; len(frontier) > 0; hops++ {
		for _, v := range frontier {
			arrived, leaves := now[v], c.leaves[v]
			now[v] = 0
			for rest := arrived; rest != 0; rest &= rest - 1 {
				r := &found[bits.TrailingZeros64(rest)]
				*r = reach{r.total + hops + leaves*(hops+1), max(r.farthest, hops+min(leaves, 1)), r.vertices + 1 + leaves}
			}
			for _, w := range c.adj[v] {
				if fresh := arrived &^ seen[w]; fresh != 0 {
					if next[w] == 0 {
						nextFrontier = append(nextFrontier, w)
					}
					seen[w], next[w] = seen[w]|fresh, next[w]|fresh
				}
			}
		}
		frontier, nextFrontier, now, next = nextFrontier, frontier[:0], next, now
	}
	return found
}

// core is a graph with its leaves removed. Each remaining vertex counts the leaves attached to it.
// Every producer and consumer is a leaf, so this often halves both the number of searches and the cost
// of each.
type core struct {
	adj    Adjacency
	vertex []int // each vertex's index in the whole graph
	leaves []int
}

func (adj Adjacency) isLeaf(v int) bool { return len(adj[v]) == 1 && len(adj[adj[v][0]]) > 1 }

func (adj Adjacency) core() core {
	var c core
	index, ends := make([]int32, len(adj)), 0
	for v := range adj {
		if !adj.isLeaf(v) {
			index[v], ends = int32(len(c.vertex)), ends+len(adj[v])
			c.vertex = append(c.vertex, v)
		}
	}
	c.leaves = make([]int, len(c.vertex))
	neighbours := make([]int32, 0, ends) // one allocation, for cache locality
	for i, v := range c.vertex {
		start := len(neighbours)
		for _, w := range adj[v] {
			if adj.isLeaf(int(w)) {
				c.leaves[i]++
			} else {
				neighbours = append(neighbours, index[w])
			}
		}
		c.adj = append(c.adj, neighbours[start:])
	}
	return c
}

// shards is the number of goroutines that share the searches. It is fixed, so that floating-point sums
// round the same way on every machine.
const shards = 16

// inShards calls work for every shard concurrently, and waits for all of them.
func inShards(work func(shard int)) {
	var group sync.WaitGroup
	for shard := range shards {
		group.Go(func() { work(shard) })
	}
	group.Wait()
}
