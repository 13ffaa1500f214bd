package render

import "math"

// Style tells a series from the others: by colour, and without it by marker and dashes.
type Style struct {
	Colour Colour
	marker marker
	hollow bool
	dash   []float64
	// pattern chooses how a bar is hatched.
	pattern int
}

type marker int

const (
	circle marker = iota
	square
	triangle
	diamond
	markers
)

// palette has the colours of Okabe and Ito, then a grey and those of Paul Tol's schemes. Both were chosen for colour-blind
// readers.
var palette = [...]Colour{
	0x0072b2, 0xe69f00, 0x009e73, 0xd55e00, 0xcc79a7, 0x56b4e9, 0x332288, 0x999933, 0x882255, 0x777777,
	0xaa4499, 0x117733, 0xee3377, 0x997700, 0x44aa99, 0xcc3311, 0x6699cc, 0x663333, 0xddcc77, 0x225555,
}

// Colours is how many styles have a colour of their own.
const Colours = len(palette)

var dashes = [...][]float64{nil, {7, 3}, {2, 2.5}, {8, 2.5, 2, 2.5}, {3.5, 4.5}, {13, 3}, {7, 2, 2, 2, 2, 2}}

// NthStyle is the style of the series at a place, from 0. When the colours run out they come again with dashes.
func NthStyle(place int) Style {
	return Style{Colour: Opaque | palette[place%Colours], marker: marker(place) % markers, dash: dashes[place/Colours%len(dashes)]}
}

// PrintStyle is the style of the series at a place in a figure that may be printed in grey. The first 56 differ
// in marker or dashes, and the first 7 in both.
func PrintStyle(place int, colour Colour) Style {
	return Style{Colour: colour, marker: marker(place) % markers, hollow: (place+place/int(markers))%2 == 1, dash: dashes[place%len(dashes)], pattern: place}
}

// GreyStyle is the style of one part of a stacked bar. Its greys are no policy's colour.
func GreyStyle(place int) Style {
	greys := [...]Colour{0x45505f, 0xb4bcc8, 0x7d8898, 0xd9dde4}
	return Style{Colour: Opaque | greys[place%len(greys)], marker: square}
}

func (s Style) line() Paint {
	return Paint{Stroke: s.Colour, Width: 1.8, Dash: s.dash}
}

// mark draws the style's marker.
func (s Style) mark(d *Drawing, x, y float64) {
	r, p := 3.6, Paint{Fill: s.Colour}
	if s.hollow {
		r, p = 3.1, Paint{Fill: White, Stroke: s.Colour, Width: 1.3}
	}
	at := func(dx, dy float64) Point { return Point{X: x + dx*r, Y: y + dy*r} }
	switch s.marker {
	case square:
		d.Path(p, at(-0.9, -0.9), at(0.9, -0.9), at(0.9, 0.9), at(-0.9, 0.9))
	case triangle:
		d.Path(p, at(0, -1.25), at(1.2, 0.9), at(-1.2, 0.9))
	case diamond:
		d.Path(p, at(0, -1.25), at(1.25, 0), at(0, 1.25), at(-1.25, 0))
	default:
		d.Circle(p, at(0, 0), r)
	}
}

// hatch draws a bar with the style's pattern, between its top left and bottom right corners.
func (s Style) hatch(d *Drawing, from, to Point) {
	// Each pattern has a shade and some sets of lines. A line's lean is 0 if it is upright, and ±1 if diagonal.
	patterns := [...]struct {
		fade  float64
		leans []float64
	}{{0.45, nil}, {1, []float64{1}}, {1, nil}, {1, []float64{1, -1}}, {1, []float64{0}}, {0.75, []float64{-1}}, {0.82, nil}, {0.6, []float64{0}}}
	const gap = 5
	pattern, height := patterns[s.pattern%len(patterns)], to.Y-from.Y
	d.Box(Paint{Fill: White}, from.X, from.Y, to.X, to.Y)
	d.Box(Paint{Fill: s.Colour, Fade: pattern.fade}, from.X, from.Y, to.X, to.Y)
	edge := Paint{Stroke: s.Colour, Width: 0.9}
	for _, lean := range pattern.leans {
		for x := from.X - math.Ceil(height/gap)*gap; x < to.X+height; x += gap {
			// clip works on Y, so X and Y change places.
			for _, part := range clip([]Point{{to.Y, x}, {from.Y, x + lean*height}}, from.X, to.X) {
				d.Line(edge, part[0].Y, part[0].X, part[1].Y, part[1].X)
			}
		}
	}
	d.Path(edge, from, Point{to.X, from.Y}, to, Point{from.X, to.Y}, from)
}
