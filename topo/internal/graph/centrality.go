package graph

import (
	"cmp"
	"slices"
)

// Degree counts each vertex's links.
func (adj Adjacency) Degree() []float64 {
	score := make([]float64, len(adj))
	for v := range adj {
		score[v] = float64(len(adj[v]))
	}
	return score
}

// ByDistance scores each vertex from the sum and the largest of its hops to the vertices that it
// reaches. One that reaches none scores 0.
func (adj Adjacency) ByDistance(of func(total, farthest float64) float64) []float64 {
	score := make([]float64, len(adj))
	total, farthest := adj.distances()
	for v := range adj {
		if total[v] > 0 {
			score[v] = of(float64(total[v]), float64(farthest[v]))
		}
	}
	return score
}

// Betweenness sums, over all pairs of other vertices, the share of their shortest paths that cross
// a vertex.
func (adj Adjacency) Betweenness() []float64 { return adj.brandes(true) }

// Stress counts the shortest paths between other vertices that cross a vertex.
func (adj Adjacency) Stress() []float64 { return adj.brandes(false) }

func (adj Adjacency) brandes(shares bool) []float64 {
	c := adj.core()
	var found [shards][]float64
	inShards(func(shard int) { found[shard] = c.brandes(shard, shares) })
	score := make([]float64, len(adj))
	for i, v := range c.vertex {
		score[v] = float64(c.leaves[i] * (c.leaves[i] - 1) / 2) // the paths between two of its own leaves
	}
	for _, part := range found {
		for i, crossed := range part {
			score[c.vertex[i]] += crossed
		}
	}
	restoreTies(score)
	return score
}

// brandes runs Brandes's algorithm from one shard's sources. paths[v] counts the shortest paths from
// the source to v, and beyond[v] sums the ways to continue from v to a farther vertex, so their
// product is what crosses v. A path that ends at w counts as way[w]: 1 for stress, and 1/paths[w] for
// betweenness (shares is true).
func (c core) brandes(shard int, shares bool) []float64 {
	score := make([]float64, len(c.adj))
	paths, way, beyond := slices.Clone(score), slices.Clone(score), slices.Clone(score)
	s := newBFS(c.adj)
	for source := shard; source < len(c.adj); source += shards {
		s.from(source)
		clear(paths)
		clear(beyond)
		paths[source] = 1
		for _, step := range s.steps {
			paths[step.to] += paths[step.from]
		}
		for _, v := range s.order {
			if way[v] = 1; shares {
				way[v] /= paths[v]
			}
		}
		for _, step := range slices.Backward(s.steps) {
			beyond[step.from] += beyond[step.to] + way[step.to]*float64(1+c.leaves[step.to])
		}
		starts := float64(1 + c.leaves[source])
		for _, v := range s.order[1:] {
			// A path that goes beyond v is counted from both its ends, so it is halved. A path to a leaf
			// of v is counted from this end only.
			score[v] += starts * paths[v] * (beyond[v]/2 + way[v]*float64(c.leaves[v]))
		}
	}
	return score
}

// restoreTies makes scores equal that differ only by the order in which their terms were added.
// All terms are positive, so that error is relative, and below the tolerance up to MaxNodes terms.
func restoreTies(score []float64) {
	const tolerance = 1e-11
	order := make([]int, len(score))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(score[a], score[b]) })
	for i := 1; i < len(order); i++ {
		if below := score[order[i-1]]; score[order[i]]-below <= below*tolerance {
			score[order[i]] = below
		}
	}
}
