// Package graph holds a network of routers as its source states it, before a scenario's defaults
// apply. It also measures graphs in hops (hops.go, centrality.go) and generates the built-in networks
// (builtin*.go).
package graph

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/cachenet/cachenet/internal/units"
)

// Limits on any network, whatever its source.
const (
	MaxRouters = 20_000
	MaxLinks   = 200_000
	MaxNodes   = 60_000 // routers, producers and consumers together
	MaxName    = 1024   // bytes
	MaxDelay   = time.Hour
	MaxRate    = 1e18 // bits per second, itself out of range
	MaxQueue   = 1_000_000_000
	MinWeight  = 1e-6
	MaxWeight  = 1e12
)

// The ranges of a link's delay and rate, as messages give them.
const (
	DelayRange = "0ms to 1h"
	RateRange  = "1bps or more and less than 1000000Tbps, as in 100Mbps"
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

// Pair returns a map key that is the same for both directions of a link.
func Pair(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }

// RouterNames lists the routers' names in order.
func (g *Graph) RouterNames() []string {
	names := make([]string, len(g.Routers))
	for i, r := range g.Routers {
		names[i] = r.Name
	}
	return names
}

// Adjacency lists the neighbours of the routers.
func (g *Graph) Adjacency() Adjacency {
	adj := make(Adjacency, len(g.Routers))
	for _, l := range g.Links {
		adj.Join(l.A, l.B)
	}
	return adj
}

// Keep drops all but one connected component, whose routers are given in ascending order.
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

// Shape is a link's delay, rate, loss and queue. A nil field is not stated. It has the same fields as
// topo.Shape, so that each converts to the other.
type Shape struct {
	Delay *units.Duration
	Rate  *units.Rate
	Loss  *units.Fraction
	Queue *int
}

// Or returns s with its nil fields taken from fallback.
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
		return "delay", fmt.Errorf("a delay of %v is out of range; write %s", *s.Delay, DelayRange)
	case s.Rate != nil && *s.Rate != 0 && !(*s.Rate >= 1 && *s.Rate < MaxRate):
		return "rate", fmt.Errorf("a rate of %g bit/s is out of range; write %s", float64(*s.Rate), RateRange)
	case s.Loss != nil && !(*s.Loss >= 0 && *s.Loss <= 1):
		return "loss", fmt.Errorf("a loss of %g is out of range; write 0 to 1, or 0%% to 100%%", float64(*s.Loss))
	case s.Queue != nil && (*s.Queue < 1 || *s.Queue > MaxQueue):
		return "queue", fmt.Errorf("a queue of %d packets is out of range; write 1 to %d", *s.Queue, MaxQueue)
	}
	return "", nil
}

// NormalizeName makes names that look the same equal. It composes accents, turns each run of white
// space into one space, and removes white space at the ends.
func NormalizeName(name string) string {
	blank := func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }
	return norm.NFC.String(strings.Join(strings.FieldsFunc(name, blank), " "))
}

// CheckName returns an error if a normalized name is not allowed for a router.
func CheckName(name string) error {
	switch {
	case name == "":
		return errors.New("a router's name is empty; give it one")
	case len(name) > MaxName:
		return fmt.Errorf("the name %.40q... has %d bytes; the limit is %d", name, len(name), MaxName)
	case !utf8.ValidString(name) || strings.ContainsAny(name, "\ufffe\uffff") || strings.ContainsFunc(name, unicode.IsControl):
		return fmt.Errorf("the name %.80q holds a control character, or a code that is no character; remove it", name)
	}
	return nil
}

const (
	earthRadius      = 6371 // km
	fibreMicrosPerKm = 5    // light in glass covers 200,000 km per second
)

// FibreDelay is the time that light takes over a link's stated length, or else along the great
// circle between its ends, to the microsecond. It is nil where neither is known.
func (g *Graph) FibreDelay(l Link) *units.Duration {
	km := l.Kilometres
	if km == 0 {
		a, b := g.Routers[l.A], g.Routers[l.B]
		if !a.Located || !b.Located {
			return nil
		}
		km = greatCircle(a, b)
	}
	return new(units.Duration(time.Duration(math.Round(km*fibreMicrosPerKm)) * time.Microsecond))
}

func greatCircle(a, b Router) float64 {
	const radians = math.Pi / 180
	haversine := func(degrees float64) float64 { return math.Pow(math.Sin(degrees*radians/2), 2) }
	h := haversine(b.Latitude-a.Latitude) +
		math.Cos(a.Latitude*radians)*math.Cos(b.Latitude*radians)*haversine(b.Longitude-a.Longitude)
	return 2 * earthRadius * math.Asin(math.Sqrt(min(h, 1)))
}
