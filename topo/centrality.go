package topo

import (
	"math"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// Centrality scores every node, counting hops over the whole graph with its producers and
// consumers. Nodes that tie get exactly the same score. The metrics are:
//
//   - betweenness: over all pairs of other nodes, the share of their shortest paths through it
//   - stress: the number of those paths
//   - degree: its links
//   - closeness: one over the sum of its hops to all nodes
//   - graph: one over its hops to the farthest node
//   - eccentricity: its hops to the farthest node, the only metric that is highest at the rim
func (n *Network) Centrality(metric string) ([]float64, error) {
	adj := make(graph.Adjacency, len(n.Nodes))
	for _, l := range n.Links {
		adj.Join(l.A, l.B)
	}
	var score []float64
	switch strings.ToLower(metric) {
	case "betweenness":
		score = adj.Betweenness()
	case "stress":
		score = adj.Stress()
	case "degree":
		score = adj.Degree()
	case "closeness":
		score = adj.ByDistance(func(total, _ float64) float64 { return 1 / total })
	case "graph":
		score = adj.ByDistance(func(_, farthest float64) float64 { return 1 / farthest })
	case "eccentricity":
		score = adj.ByDistance(func(_, farthest float64) float64 { return farthest })
	default:
		return nil, badinput.Errorf("%s", badinput.Unknown("centrality metric", metric,
			[]string{"betweenness", "degree", "closeness", "eccentricity", "graph", "stress"}))
	}
	if slices.ContainsFunc(score, func(s float64) bool { return math.IsNaN(s) || math.IsInf(s, 0) }) {
		return nil, badinput.Errorf("%s has too many shortest paths to count for %s; use degree, closeness or graph", n.Name, metric)
	}
	return score, nil
}

// Center returns the one of some routers with the fewest hops in all to the others, over the links
// among them. If those do not connect them all it looks in the largest part. A tie goes to the
// first in among, and an empty among gives -1.
func (n *Network) Center(among []int) int {
	if len(among) == 0 {
		return -1
	}
	place := make(map[int]int, len(among))
	for i, r := range among {
		place[r] = i
	}
	adj := make(graph.Adjacency, len(among))
	for _, l := range n.Links {
		a, hasA := place[l.A]
		b, hasB := place[l.B]
		if hasA && hasB {
			adj.Join(a, b)
		}
	}
	center, _ := adj.Center()
	return among[center]
}
