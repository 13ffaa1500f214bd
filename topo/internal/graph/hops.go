package graph

import "slices"

// Adjacency lists each vertex's neighbours. Searches from every vertex run over it, which map-based
// graph libraries make too slow for thousands of vertices.
type Adjacency [][]int32

// Join adds a link.
func (adj Adjacency) Join(a, b int) {
	adj[a] = append(adj[a], int32(b))
	adj[b] = append(adj[b], int32(a))
}

// search is a breadth-first search that reuses its memory.
type search struct {
	adj   Adjacency
	order []int32 // the vertices reached, nearest first
	hops  []int32 // -1 where not reached
	steps []step  // the links on shortest paths, nearest first
}

type step struct{ from, to int32 }

func newSearch(adj Adjacency) *search {
	return &search{adj: adj, hops: slices.Repeat([]int32{-1}, len(adj))}
}

// from searches anew.
func (s *search) from(source int) {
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

// Parts returns the connected parts, largest first and then by first vertex, each in ascending order.
func (adj Adjacency) Parts() [][]int {
	var parts [][]int
	seen := make([]bool, len(adj))
	s := newSearch(adj)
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

// Center returns the vertex with the fewest hops in all to the rest of the largest part, the first
// of them on a tie, and that part's diameter. There must be a vertex.
func (adj Adjacency) Center() (center, diameter int) {
	total, farthest := adj.distances()
	largest := adj.Parts()[0]
	center = largest[0]
	for _, v := range largest {
		if total[v] < total[center] {
			center = v
		}
		diameter = max(diameter, farthest[v])
	}
	return center, diameter
}

// Edge returns the vertices of the least degree.
func (adj Adjacency) Edge() []int {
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
