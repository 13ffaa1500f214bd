// Package graph holds a network of routers as its source states it, before a scenario's defaults
// apply, and measures it in hops.
package graph

import (
	"time"
)

// Limits on any network, whatever its source.
const (
	MaxRouters = 20_000
	MaxLinks   = 200_000
	MaxNodes   = 60_000 // routers, producers and consumers together
	MaxName    = 1024   // bytes
	MaxDelay   = time.Hour
	MaxQueue   = 1_000_000_000
	MinWeight  = 1e-6
	MaxWeight  = 1e12
)

// Graph has distinctly named routers, no self-loop and at most one link between two routers.
type Graph struct {
	Name    string
	Routers []Router
	Links   []Link
	Notes   []string

	// Only built-in networks bring producers and consumers, and shapes for their access links.
	Producers, Consumers       []Host
	ProducerLink, ConsumerLink Shape
}

// Router is a vertex.
type Router struct {
	Name                string
	Domain              int
	Stub, Located       bool
	Latitude, Longitude float64
}

// Host is a producer or a consumer. Suffix tells several at one router apart.
type Host struct {
	Router, Users int
	Suffix        string
}

// Link joins two routers. Weight and Kilometres are 0 where the source states none.
type Link struct {
	A, B int
	Shape
	Weight, Kilometres float64
}

// Pair is the same for both directions of a link.
func Pair(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }

// Adjacency lists the neighbours of the routers.
func (g *Graph) Adjacency() Adjacency {
	adj := make(Adjacency, len(g.Routers))
	for _, l := range g.Links {
		adj.Join(l.A, l.B)
	}
	return adj
}

// Keep drops all but one connected part, whose routers are given in ascending order.
func (g *Graph) Keep(part []int) {
	index := make(map[int]int, len(part))
	routers := make([]Router, len(part))
	for i, r := range part {
		index[r], routers[i] = i, g.Routers[r]
	}
	var links []Link
	for _, l := range g.Links {
		if a, ok := index[l.A]; ok {
			l.A, l.B = a, index[l.B]
			links = append(links, l)
		}
	}
	g.Routers, g.Links = routers, links
}
