// Package netmap lays out a network's routers, and draws them coloured by hit ratio, with links
// as thick as their load. The same network always gives the same drawing.
package netmap

import (
	"cmp"
	"math"
	"slices"

	"github.com/cachenet/cachenet/report/internal/canvas"
)

// Router is a router, and whether a producer or a consumer is attached to it.
type Router struct {
	Name                string
	Producer, Consumer  bool
	Located             bool
	Latitude, Longitude float64
}

// Map is routers and the links between them, laid out.
type Map struct {
	Routers []Router
	Links   [][2]int
	// Geographic says that the routers are drawn about where they stand.
	Geographic bool

	at             []canvas.Point
	radius, height float64
}

// The width of a map, and the room around its routers for their names, in pixels.
const (
	width   = 900
	marginX = 70
	marginY = 34
)

// New lays out one or more routers.
func New(routers []Router, links [][2]int) *Map {
	neighbours := make([][]int, len(routers))
	for _, l := range links {
		neighbours[l[0]], neighbours[l[1]] = append(neighbours[l[0]], l[1]), append(neighbours[l[1]], l[0])
	}
	m := &Map{Routers: routers, Links: links, at: byGeography(routers, neighbours)}
	m.radius = min(12, max(2, 120/math.Sqrt(float64(len(routers)))))
	if m.Geographic = m.at != nil; m.Geographic {
		m.radius = min(10, max(2, m.radius*0.7))
	} else {
		m.at = byDistance(neighbours)
	}
	m.fit()
	m.separate()
	return m
}

// fit scales the places to pixels. A small network does not fill the page, and one that is not
// drawn by geography may be stretched across it.
func (m *Map) fit() {
	from, to := extent(m.at)
	w, h := max(to.X-from.X, 1e-9), max(to.Y-from.Y, 1e-9)
	tallest := min(640, 110*math.Sqrt(float64(len(m.at))))
	scaleY := min((width-2*marginX)/w, tallest/h)
	scaleX := scaleY
	if !m.Geographic {
		scaleY = min(scaleY, 130)
		scaleX = min((width-2*marginX)/w, 1.4*scaleY)
		if len(m.at) > 50 {
			scaleY = min(tallest/h, 1.6*scaleY)
		}
	}
	m.height = max(h*scaleY, min(tallest, float64(len(m.at)-1)*4)) + 2*marginY
	for i, p := range m.at {
		m.at[i] = canvas.Point{X: width/2 + (p.X-from.X-w/2)*scaleX, Y: m.height/2 + (p.Y-from.Y-h/2)*scaleY}
	}
}

// separate pushes apart the routers that would hide each other, or the links between them.
func (m *Map) separate() {
	apart := 3.3 * m.radius
	if m.Geographic {
		apart = 3 * m.radius
	}
	order := make([]int, len(m.at))
	for i := range order {
		// Routers at one spot need a direction to part in.
		sin, cos := math.Sincos(float64(i) * 2.4)
		order[i], m.at[i].X, m.at[i].Y = i, m.at[i].X+cos/100, m.at[i].Y+sin/100
	}
	for round, moved := 0, true; moved && round < min(200, 60_000/len(m.at)); round++ {
		moved = false
		slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(m.at[a].X, m.at[b].X), a-b) })
		for k, i := range order {
			a := &m.at[i]
			for _, j := range order[k+1:] {
				b := &m.at[j]
				dx, dy := b.X-a.X, b.Y-a.Y
				if dx > apart {
					break
				}
				if dx*dx+dy*dy < 0.96*apart*apart {
					space(a, b, apart, 1)
					moved = true
				}
			}
		}
		edge := m.radius + 6
		for i, p := range m.at {
			m.at[i] = canvas.Point{X: min(max(p.X, edge), width-edge), Y: min(max(p.Y, edge), m.height-edge)}
		}
	}
}
