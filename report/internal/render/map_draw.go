package render

import (
	"math"
	"slices"

	"github.com/cachenet/cachenet/report/internal/plain"
)

// View is what one policy did in the network.
type View struct {
	Name  string
	Style Style
	// File is the name of the view's files, without the extension. WriteFigures completes it, starting
	// from Name if it is empty.
	File string
	// HitRatios is by router, in percent, and NaN for one whose cache was never asked or that has none.
	HitRatios []float64
	// Bytes is by link.
	Bytes []float64
}

// mapScale is the hit ratio of the darkest colour and the load of the thickest link.
type mapScale struct{ hitRatio, bytes float64 }

// scaleOf is one scale for several views, so that they can be compared.
func scaleOf(views []View) mapScale {
	s := mapScale{hitRatio: 1, bytes: 1}
	for _, v := range views {
		for _, h := range v.HitRatios {
			if plain.Defined(h) {
				s.hitRatio = max(s.hitRatio, math.Ceil(h))
			}
		}
		for _, b := range v.Bytes {
			s.bytes = max(s.bytes, b)
		}
	}
	if s.hitRatio > 10 {
		s.hitRatio = math.Ceil(s.hitRatio/10) * 10
	}
	return s
}

// Look is all that differs between the drawings of two views, so that a page's script can turn
// one into the other. Routers have the class "router", their names "name" and links "link".
type Look struct {
	Fills     []Colour  `json:"fills"`
	Inks      []Colour  `json:"inks"`
	HitRatios []string  `json:"hitRatios"`
	Widths    []float64 `json:"widths"`
	Loads     []string  `json:"loads"`
}

// Look is how a view is drawn.
func (m *Map) Look(v View, s mapScale) Look {
	var look Look
	for _, h := range v.HitRatios {
		fill, ink, text := White, Ink, "no cache, or never asked"
		if plain.Defined(h) {
			fill, text = ramp(h/s.hitRatio), "hit ratio "+plain.Fixed(h, 1)+"%"
		}
		if h/s.hitRatio > 0.58 {
			ink = White
		}
		look.Fills, look.Inks, look.HitRatios = append(look.Fills, fill), append(look.Inks, ink), append(look.HitRatios, text)
	}
	for _, b := range v.Bytes {
		look.Widths, look.Loads = append(look.Widths, m.thickness(b/s.bytes)), append(look.Loads, byteText(b))
	}
	return look
}

func byteText(bytes float64) string {
	unit, size := plain.ByteUnit(bytes)
	return plain.Number(bytes/size) + " " + unit
}

func (m *Map) thickness(share float64) float64 {
	return math.Round(10*(0.5+max(0, share)*max(4, m.radius*0.85))) / 10
}

// ramp runs from pale yellow through green to dark blue, and so grows darker all the way.
func ramp(share float64) Colour {
	stops := [...][3]float64{{253, 246, 190}, {168, 219, 168}, {72, 178, 190}, {36, 112, 176}, {24, 42, 112}}
	at := min(max(share, 0), 0.9999) * float64(len(stops)-1)
	from, to, part := stops[int(at)], stops[int(at)+1], at-math.Floor(at)
	var c Colour
	for i := range from {
		c = c<<8 | Colour(math.Round(from[i]+part*(to[i]-from[i])))
	}
	return Opaque | c
}

// reach is the distance from a router's centre to the edge of its symbol.
func (m *Map) reach(router int) float64 {
	if m.Routers[router].Producer {
		return m.radius + 4
	}
	return m.radius
}

func linkPaint(width float64) Paint {
	return Paint{Stroke: Opaque | 0x7d8898, Width: width, Fade: 0.3}
}

func (m *Map) routerPaint(fill Colour, consumer bool) Paint {
	if consumer {
		return Paint{Fill: fill, Stroke: Ink, Width: max(0.8, m.radius/7)}
	}
	return Paint{Fill: fill, Stroke: Rule, Width: 0.7}
}

func drawProducer(d *Drawing, p Point, r float64) {
	d.Box(Paint{Fill: White, Stroke: Opaque | 0xd55e00, Width: 2.2}, p.X-r, p.Y-r, p.X+r, p.Y+r)
}

// Draw draws a view, with a legend under it.
func (m *Map) Draw(format Format, v View, s mapScale) *Drawing {
	d := &Drawing{Format: format, Title: "The network under " + v.Name, Width: mapWidth, Height: m.height + 54}
	if format != SVG {
		d.PrintWidth = PageWidth
	}
	look := m.Look(v, s)
	for i, l := range m.Links {
		p := linkPaint(look.Widths[i])
		p.Class, p.Tip = "link", m.linkName(i)+": "+look.Loads[i]
		d.Path(p, m.at[l[0]], m.at[l[1]])
	}
	for i, r := range m.Routers {
		if r.Producer {
			drawProducer(d, m.at[i], m.reach(i))
		}
	}
	for i, r := range m.Routers {
		p := m.routerPaint(look.Fills[i], r.Consumer)
		p.Class, p.Tip = "router", r.Name+": "+look.HitRatios[i]
		d.Circle(p, m.at[i], m.radius)
	}
	m.drawNames(d, look)
	m.drawLegend(d, s)
	return d
}

func (m *Map) linkName(link int) string {
	return m.Routers[m.Links[link][0]].Name + " – " + m.Routers[m.Links[link][1]].Name
}

func (m *Map) drawLegend(d *Drawing, s mapScale) {
	head, y := m.height+16, m.height+37
	text := func(x, y float64, text string, colour Colour) (end float64) {
		d.Text(Label{Text: text, At: Point{X: x, Y: y}, Size: 12, Colour: colour})
		return x + d.Format.Measure(text, 12)
	}
	text(20, head, "Hit ratio of the router's cache (%)", Ink)
	text(20, y, "0", Muted)
	const steps = 30
	for i := range steps {
		d.Box(Paint{Fill: ramp((float64(i) + 0.5) / steps)}, 32+5*float64(i), y-5, 38+5*float64(i), y+5)
	}
	text(38+5*steps, y, plain.Number(s.hitRatio), Muted)

	x := 260.0
	text(x, head, "Data over the link", Ink)
	for _, share := range []float64{0.2, 1} {
		d.Line(linkPaint(m.thickness(share)), x, y, x+28, y)
		x = text(x+34, y, byteText(share*s.bytes), Muted) + 16
	}
	x = 520
	text(x, head, "Routers", Ink)
	drawProducer(d, Point{X: x + 7, Y: y}, 6)
	x = text(x+20, y, "with a producer", Muted) + 16
	d.Circle(m.routerPaint(ramp(0.2), true), Point{X: x + 7, Y: y}, 6.5)
	x = text(x+20, y, "with consumers", Muted) + 16
	d.Circle(m.routerPaint(White, false), Point{X: x + 7, Y: y}, 6.5)
	text(x+20, y, "no cache, or idle", Muted)
}

// Data is a view as a table with a header: a row for each router, then for each link.
func (m *Map) Data(v View) [][]string {
	rows := [][]string{{"router", "linked to", "Hit ratio (%)", "Data (bytes)"}}
	for i, r := range m.Routers {
		rows = append(rows, []string{r.Name, "", plain.Exact(v.HitRatios[i]), ""})
	}
	for i, l := range m.Links {
		rows = append(rows, []string{m.Routers[l[0]].Name, m.Routers[l[1]].Name, "", plain.Exact(v.Bytes[i])})
	}
	return rows
}

// mostNamed is the number of routers beyond which only those with a producer are named.
const mostNamed = 250

// namesInside reports whether every name fits within its router's circle at the given size.
func (m *Map) namesInside(f Format, size float64) bool {
	return m.radius >= 9 && !slices.ContainsFunc(m.Routers, func(r Router) bool { return f.Measure(r.Name, size) > 2*m.radius-2 })
}

// drawNames names the routers: inside their circles if all names are short, and otherwise on the
// side of each that the fewest links leave. A name that has no room is left to the router's tip.
func (m *Map) drawNames(d *Drawing, look Look) {
	if size := 10.0; m.namesInside(d.Format, size) {
		for i, r := range m.Routers {
			d.Text(Label{Text: r.Name, At: m.at[i], Size: size, Colour: look.Inks[i], Anchor: Middle, Class: "name"})
		}
		return
	}
	taken := make([]box, len(m.at))
	for i, p := range m.at {
		r := m.reach(i)
		taken[i] = box{Point{X: p.X - r, Y: p.Y - r}, Point{X: p.X + r, Y: p.Y + r}}
	}
	size := min(13, max(10, m.radius*1.3))
	for _, producers := range []bool{true, false} {
		for i, r := range m.Routers {
			if r.Producer != producers || !r.Producer && len(m.Routers) > mostNamed {
				continue
			}
			label := Label{Text: d.Format.Fit(r.Name, size, 140), Size: size, Colour: Ink, Halo: true}
			if placed, room := m.placeName(d.Format, label, i, taken); placed.Text != "" {
				d.Text(placed)
				taken = append(taken, room)
			}
		}
	}
}

// placeName finds the best free place for a router's name. The label has no text if there is none.
func (m *Map) placeName(f Format, label Label, router int, taken []box) (best Label, room box) {
	p, r := m.at[router], m.reach(router)+3
	up := r + label.Size/2
	fewest := len(m.Links) + 1
	for _, side := range []struct {
		dx, dy float64
		anchor Anchor
	}{
		{r, 0, Start}, {-r, 0, End}, {0, -up, Middle}, {0, up, Middle},
		{r / 2, -up, Start}, {r / 2, up, Start}, {-r / 2, -up, End}, {-r / 2, up, End},
	} {
		label.At, label.Anchor = Point{X: p.X + side.dx, Y: p.Y + side.dy}, side.anchor
		var b box
		b.from, b.to = f.Bounds(label)
		if b.from.X < 0 || b.to.X > mapWidth || b.from.Y < 0 || b.to.Y > m.height || slices.ContainsFunc(taken, b.touches) {
			continue
		}
		crossings := 0
		for _, l := range m.Links {
			if b.crossedBy(m.at[l[0]], m.at[l[1]]) {
				crossings++
			}
		}
		if crossings < fewest {
			best, room, fewest = label, b, crossings
		}
	}
	return best, room
}

type box struct{ from, to Point }

func (b box) touches(o box) bool {
	const gap = 2
	return b.from.X < o.to.X+gap && o.from.X < b.to.X+gap && b.from.Y < o.to.Y+gap && o.from.Y < b.to.Y+gap
}

// crossedBy reports whether the line from p to q passes through the box.
func (b box) crossedBy(p, q Point) bool {
	if !b.touches(box{Point{X: min(p.X, q.X), Y: min(p.Y, q.Y)}, Point{X: max(p.X, q.X), Y: max(p.Y, q.Y)}}) {
		return false
	}
	left := 0
	for _, corner := range [...]Point{b.from, b.to, {X: b.from.X, Y: b.to.Y}, {X: b.to.X, Y: b.from.Y}} {
		if (q.X-p.X)*(corner.Y-p.Y) > (q.Y-p.Y)*(corner.X-p.X) {
			left++
		}
	}
	return left > 0 && left < 4
}
