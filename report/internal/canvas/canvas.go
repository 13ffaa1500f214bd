// Package canvas holds a drawing as a list of shapes, and writes it as SVG or PDF.
//
// It stands in for gonum/plot, which parses a dozen fonts whenever the program starts, as it does
// once for every node, and whose PDF holds only Western European letters.
package canvas

import "fmt"

// Colour is 0xRRGGBB with the Opaque bit set. The zero Colour paints nothing.
type Colour uint32

// Opaque turns 0xRRGGBB into a Colour.
const Opaque Colour = 1 << 24

// The colours of everything but data.
const (
	Ink   = Opaque | 0x1c2430
	Muted = Opaque | 0x5b6675
	Rule  = Opaque | 0x9aa3af
	Grid  = Opaque | 0xe6e9ee
	Shade = Opaque | 0xf0f2f5
	White = Opaque | 0xffffff
)

// RGB is the colour's red, green and blue, from 0 to 255.
func (c Colour) RGB() (r, g, b int) { return int(c >> 16 & 255), int(c >> 8 & 255), int(c & 255) }

// String is the colour as CSS writes it.
func (c Colour) String() string {
	if c == 0 {
		return "none"
	}
	return fmt.Sprintf("#%06x", uint32(c&^Opaque))
}

// MarshalText implements encoding.TextMarshaler.
func (c Colour) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// Point is a place in pixels from the top left corner.
type Point struct{ X, Y float64 }

// Paint says how a shape is drawn.
type Paint struct {
	Fill, Stroke Colour
	Width        float64
	Dash         []float64
	// Fade runs from 0 for opaque to 1 for invisible.
	Fade float64
	// Class lets a page's script find the shape, and Tip is shown when it is pointed at. PDF has neither.
	Class, Tip string
}

// Anchor says which part of a text lies at its place.
type Anchor float64

// The anchors, as the share of the text that lies before its place.
const (
	Start  Anchor = 0
	Middle Anchor = 0.5
	End    Anchor = 1
)

// Label is one line of text, centred in height on its place.
type Label struct {
	Text   string
	At     Point
	Size   float64
	Colour Colour
	Anchor Anchor
	// Upright text reads from the bottom to the top.
	Upright bool
	// Halo keeps the text legible over lines.
	Halo  bool
	Class string
}

// baseline is how far below a label's place its baseline lies, as a share of its size.
const baseline = 0.35

// shape is a circle if it has a radius, and otherwise a line through its points, closed if filled.
type shape struct {
	points []Point
	radius float64
	Paint
}

// Drawing is shapes, in the order that they are painted, and labels on top of them.
type Drawing struct {
	Format        Format
	Title         string
	Width, Height float64
	Labels        []Label
	shapes        []shape
}

// Path adds a line through the points, or a polygon if the paint has a fill.
func (d *Drawing) Path(p Paint, points ...Point) {
	d.shapes = append(d.shapes, shape{points: points, Paint: p})
}

// Line adds a straight line.
func (d *Drawing) Line(p Paint, x0, y0, x1, y1 float64) { d.Path(p, Point{x0, y0}, Point{x1, y1}) }

// Box adds a filled rectangle between two corners.
func (d *Drawing) Box(p Paint, x0, y0, x1, y1 float64) {
	d.Path(p, Point{x0, y0}, Point{x1, y0}, Point{x1, y1}, Point{x0, y1})
}

// Circle adds a circle.
func (d *Drawing) Circle(p Paint, centre Point, radius float64) {
	d.shapes = append(d.shapes, shape{points: []Point{centre}, radius: radius, Paint: p})
}

// Text adds a label.
func (d *Drawing) Text(l Label) { d.Labels = append(d.Labels, l) }
