package topo

import (
	"fmt"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

func defaultShape() Shape {
	return Shape{Delay: new(units.Duration(time.Millisecond)), Rate: new(units.Rate), Loss: new(units.Fraction), Queue: new(1000)}
}

func checkShape(key string, s Shape) error {
	if field, err := s.Check(); err != nil {
		return badinput.Key(key+"."+field, "%w", err)
	}
	return nil
}

// newLink gives a link the defaults for whatever its shape does not state.
func newLink(l graph.Link) Link {
	s := l.Or(defaultShape())
	return Link{A: l.A, B: l.B, Delay: time.Duration(*s.Delay), Rate: float64(*s.Rate), Loss: float64(*s.Loss), Queue: *s.Queue, Weight: l.Weight}
}

// shapeLinks makes the links between routers. It returns spec.Link with those defaults filled in
// that can be written down without overriding a built-in's value or seeming to override a file's delay.
func (n *Network) shapeLinks(g *graph.Graph, spec Spec) Shape {
	user := spec.Link
	own := g.ProducerLink.Or(g.ConsumerLink)
	var derived, guessed, weighted, keptDelay int
	for _, l := range g.Links {
		if spec.Name != "" {
			own = own.Or(l.Shape)
			l.Shape = user.Or(l.Shape)
		} else {
			if l.Delay != nil {
				keptDelay++
			}
			l.Shape = l.Or(user)
		}
		if l.Delay == nil {
			if l.Delay = g.FibreDelay(l); l.Delay != nil {
				own.Delay = l.Delay
				derived++
			} else {
				guessed++
			}
		}
		if l.Weight > 0 {
			weighted++
		}
		n.Links = append(n.Links, newLink(l))
	}

	note := func(when bool, format string, count int) {
		if when && count > 0 {
			n.Notes = append(n.Notes, fmt.Sprintf(format, count, len(g.Links)))
		}
	}
	note(true, "%d of %d links take their delay from distance, at 200 km a millisecond", derived)
	note(spec.File != "", "%d of %d links have no delay or distance and take 1ms", guessed)
	note(spec.File != "" && user.Delay != nil, "%d of %d links keep the file's delay in place of topology.link.delay", keptDelay)
	note(spec.File != "" && weighted == len(g.Links), "routes follow the file's weights (%d of %d links), not delay", weighted)
	note(weighted < len(g.Links), "%d of %d links have a routing weight; the others cost their delay in milliseconds", weighted)

	fill := defaultShape()
	if own.Delay != nil || spec.File != "" && keptDelay > 0 {
		fill.Delay = nil
	}
	if own.Rate != nil {
		fill.Rate = nil
	}
	return user.Or(fill)
}
