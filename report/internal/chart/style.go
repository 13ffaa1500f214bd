package chart

import "github.com/cachenet/cachenet/report/internal/canvas"

// Style tells a series from the others: by colour, and without it by marker and dashes.
type Style struct {
	Colour canvas.Colour
	marker marker
	dash   []float64
}

type marker int

const (
	circle marker = iota
	square
	triangle
	diamond
)

// Nth is the style of the series at a place, from 0. The colours are Okabe and Ito's and then
// Tol's, both chosen for colour-blind readers. When they run out they come again with dashes.
func Nth(place int) Style {
	colours := [...]canvas.Colour{0x0072b2, 0xe69f00, 0x009e73, 0xd55e00, 0xcc79a7, 0x56b4e9, 0x332288, 0x999933, 0x882255, 0x333333}
	dashes := [...][]float64{nil, {7, 3}, {2, 2}, {7, 2, 2, 2}}
	return Style{canvas.Opaque | colours[place%len(colours)], circle + marker(place%4), dashes[place/len(colours)%len(dashes)]}
}

// Part is the style of one part of a stacked bar. Its greys are no policy's colour.
func Part(place int) Style {
	greys := [...]canvas.Colour{0x45505f, 0xb4bcc8, 0x7d8898, 0xd9dde4}
	return Style{Colour: canvas.Opaque | greys[place%len(greys)], marker: square}
}

func (s Style) line() canvas.Paint {
	return canvas.Paint{Stroke: s.Colour, Width: 1.8, Dash: s.dash}
}

// mark draws the style's marker.
func (s Style) mark(d *canvas.Drawing, x, y float64) {
	const r = 3.6
	p := canvas.Paint{Fill: s.Colour}
	at := func(dx, dy float64) canvas.Point { return canvas.Point{X: x + dx*r, Y: y + dy*r} }
	switch s.marker {
	case circle:
		d.Circle(p, at(0, 0), r)
	case square:
		d.Path(p, at(-0.9, -0.9), at(0.9, -0.9), at(0.9, 0.9), at(-0.9, 0.9))
	case triangle:
		d.Path(p, at(0, -1.25), at(1.2, 0.9), at(-1.2, 0.9))
	case diamond:
		d.Path(p, at(0, -1.25), at(1.25, 0), at(0, 1.25), at(-1.25, 0))
	}
}

// hasLegend is false where the rows' names already say all.
func (c *Chart) hasLegend() bool {
	return len(c.Series) > 1 || c.Colours == nil && c.Series[0].Name != ""
}

// drawLegend draws the series' names in rows at the top, and returns where they end.
func (c *Chart) drawLegend(d *canvas.Drawing) float64 {
	const key, gap, rowHeight, margin = keyWidth + 5, 14, 18, 2
	if !c.hasLegend() {
		return 0
	}
	x, y := float64(margin), 10.0
	for _, s := range c.Series {
		name := d.Format.Fit(s.Name, textSize, width-key-2*margin)
		w := key + d.Format.Measure(name, textSize)
		if x > margin && x+w > width-margin {
			x, y = margin, y+rowHeight
		}
		c.drawKey(d, s, x, y)
		d.Text(canvas.Label{Text: name, At: canvas.Point{X: x + key, Y: y}, Size: textSize, Colour: canvas.Ink})
		x += w + gap
	}
	return y + 12
}

const keyWidth = 19

// drawKey draws what stands for a series in the legend, from x to the right.
func (c *Chart) drawKey(d *canvas.Drawing, s Series, x, y float64) {
	switch {
	case !c.rows():
		d.Line(s.line(), x, y, x+keyWidth, y)
		s.mark(d, x+keyWidth/2.0, y)
	case c.dots():
		s.mark(d, x+keyWidth-5, y)
	default:
		d.Box(canvas.Paint{Fill: s.Colour}, x+keyWidth-11, y-5, x+keyWidth-1, y+5)
	}
}
