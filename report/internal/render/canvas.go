package render

import (
	"fmt"
	"slices"
	"sort"
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/text/unicode/norm"

	"github.com/cachenet/cachenet/report/internal/plain"
)

// Drawing and its SVG and PDF writers stand in for gonum/plot. That library parses a dozen fonts when
// the program starts, which is once for every node, and its PDF has only Western European letters.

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

// Anchor says whether a text starts at, is centred on or ends at its position.
type Anchor float64

// Each anchor is the fraction of the text's width that lies before its position.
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
	// PrintWidth is the width on paper, in millimetres. If it is 0, a pixel is 1/96 inch.
	PrintWidth float64
	Labels     []Label
	shapes     []shape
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

// atResolution returns a copy whose lengths are in units of which an inch of paper has so many.
func (d *Drawing) atResolution(perInch float64) *Drawing {
	factor := perInch / 96
	if d.PrintWidth > 0 {
		factor = d.PrintWidth / 25.4 * perInch / d.Width
	}
	scaled := &Drawing{Format: d.Format, Title: d.Title, Width: d.Width * factor, Height: d.Height * factor}
	scaled.place(d, Point{}, factor)
	return scaled
}

// place adds another drawing, enlarged by a factor, with its top left corner at a point.
func (d *Drawing) place(other *Drawing, at Point, factor float64) {
	move := func(p Point) Point { return Point{at.X + factor*p.X, at.Y + factor*p.Y} }
	for _, s := range other.shapes {
		s.points, s.Dash, s.radius, s.Width = slices.Clone(s.points), slices.Clone(s.Dash), factor*s.radius, factor*s.Width
		for i, p := range s.points {
			s.points[i] = move(p)
		}
		for i := range s.Dash {
			s.Dash[i] *= factor
		}
		d.shapes = append(d.shapes, s)
	}
	for _, l := range other.Labels {
		l.At, l.Size = move(l.At), factor*l.Size
		d.Text(l)
	}
}

// Grey turns each colour into the grey of the same brightness.
func (d *Drawing) Grey() {
	grey := func(c Colour) Colour {
		r, g, b := c.RGB()
		return c&Opaque | Colour((299*r+587*g+114*b)/1000)*0x010101
	}
	for i, s := range d.shapes {
		d.shapes[i].Fill, d.shapes[i].Stroke = grey(s.Fill), grey(s.Stroke)
	}
	for i, l := range d.Labels {
		d.Labels[i].Colour = grey(l.Colour)
	}
}

// Format is what a drawing will be written as. It decides how wide a text is.
type Format int

// An SVG leaves the letters to its viewer. A PDF embeds the built-in font, and draws other characters
// from the machine's fonts. It shows a character that it cannot draw by its code point: [U+5317]. A PNG
// has the same letters as a PDF.
const (
	SVG Format = iota
	PDF
	PNG
)

// spell escapes the characters that the format cannot show.
func (f Format) spell(text string) string {
	text = plain.Text(text)
	if f == SVG {
		return text
	}
	var out strings.Builder
	var b sfnt.Buffer
	for _, r := range norm.NFC.String(text) {
		if printable(&b, r) {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, "[%U]", r)
		}
	}
	return out.String()
}

// Measure is the width of a text in pixels.
func (f Format) Measure(text string, size float64) float64 {
	var b sfnt.Buffer
	var sum float64
	for _, r := range f.spell(text) {
		w, held := advance(&b, r)
		if !held && f != SVG {
			w = machineFonts.outline(r).width
		}
		sum += w
	}
	return sum * size
}

// Fit shortens a text to a width. It cuts the middle out, because names often differ only at the end.
func (f Format) Fit(text string, size, width float64) string {
	if f.Measure(text, size) <= width {
		return text
	}
	runes := []rune(text)
	keep := func(n int) string { return string(runes[:(n+1)/2]) + "…" + string(runes[len(runes)-n/2:]) }
	tooMany := sort.Search(len(runes), func(n int) bool { return f.Measure(keep(n), size) > width })
	return keep(max(0, tooMany-1))
}

// wrap breaks a text at spaces into lines of at most a width.
func (f Format) wrap(text string, size, width float64) []string {
	var lines []string
	for _, word := range strings.Fields(text) {
		if last := len(lines) - 1; last >= 0 && f.Measure(lines[last]+" "+word, size) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, f.Fit(word, size, width))
		}
	}
	return lines
}

// unprintable lists the characters of the labels that a PDF or a PNG shows by their code points.
func (d *Drawing) unprintable() []rune {
	var found []rune
	var b sfnt.Buffer
	for _, l := range d.Labels {
		for _, r := range norm.NFC.String(plain.Text(l.Text)) {
			if !printable(&b, r) {
				found = append(found, r)
			}
		}
	}
	return found
}

// Bounds is the top left and the bottom right corner of a label.
func (f Format) Bounds(l Label) (from, to Point) {
	w, half := f.Measure(l.Text, l.Size), l.Size/2
	before := w * float64(l.Anchor)
	if l.Upright {
		return Point{l.At.X - half, l.At.Y + before - w}, Point{l.At.X + half, l.At.Y + before}
	}
	return Point{l.At.X - before, l.At.Y - half}, Point{l.At.X - before + w, l.At.Y + half}
}
