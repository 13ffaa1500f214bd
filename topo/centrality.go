package topo

import (
	"math"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// Centrality returns a score for each of Nodes. Paths are measured in hops over the whole graph,
// producers and consumers included. Nodes that tie get exactly the same score. The metrics are:
//
//   - betweenness: over all pairs of other nodes, the share of their shortest paths through it
//   - stress: the number of those paths
//   - degree: the number of its links
//   - closeness: one over the sum of its hops to all nodes
//   - graph: one over its hops to the farthest node
//   - eccentricity: its hops to the farthest node, the only metric that is highest far from the center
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

// Center returns the router in among with the least total hops to the others in among, using only the
// links between them. If those links do not connect them all, it chooses within the largest component.
// A tie goes to the first in among. It returns -1 if among is empty.
func (n *Network) Center(among []int) int {
	if len(among) == 0 {
		return -1
	}
	index := make(map[int]int, len(among))
	for i, r := range among {
		index[r] = i
	}
	adj := make(graph.Adjacency, len(among))
	for _, l := range n.Links {
		a, hasA := index[l.A]
		b, hasB := index[l.B]
		if hasA && hasB {
			adj.Join(a, b)
		}
	}
	center, _ := adj.Center()
	return among[center]
}
