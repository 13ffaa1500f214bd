// Package graph holds a network of routers as its source states it, before a scenario's defaults
// apply, and measures it in hops.
package graph

import (
	"cmp"
	"fmt"
	"time"

	"github.com/cachenet/cachenet/internal/units"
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

// Shape is what is stated of a link. Nil is not stated.
type Shape struct {
	Delay *units.Duration
	Rate  *units.Rate
	Loss  *units.Fraction
	Queue *int
}

// Or takes from fallback whatever s does not state.
func (s Shape) Or(fallback Shape) Shape {
	return Shape{
		Delay: cmp.Or(s.Delay, fallback.Delay),
		Rate:  cmp.Or(s.Rate, fallback.Rate),
		Loss:  cmp.Or(s.Loss, fallback.Loss),
		Queue: cmp.Or(s.Queue, fallback.Queue),
	}
}

// Check returns the first key whose value is out of range, and why.
func (s Shape) Check() (key string, err error) {
	switch {
	case s.Delay != nil && (*s.Delay < 0 || time.Duration(*s.Delay) > MaxDelay):
		return "delay", fmt.Errorf("a delay of %v is out of range; write 0ms to 1h", *s.Delay)
	case s.Rate != nil && *s.Rate != 0 && !(*s.Rate >= 1 && *s.Rate < 1e18):
		return "rate", fmt.Errorf("a rate of %g bit/s is out of range; write 1bps or more, as in 100Mbps", float64(*s.Rate))
	case s.Loss != nil && !(*s.Loss >= 0 && *s.Loss <= 1):
		return "loss", fmt.Errorf("a loss of %g is out of range; write 0 to 1, or 0%% to 100%%", float64(*s.Loss))
	case s.Queue != nil && (*s.Queue < 1 || *s.Queue > MaxQueue):
		return "queue", fmt.Errorf("a queue of %d packets is out of range; write 1 to %d", *s.Queue, MaxQueue)
	}
	return "", nil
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
