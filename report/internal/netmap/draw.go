package netmap

import (
	"math"

	"github.com/cachenet/cachenet/report/internal/canvas"
	"github.com/cachenet/cachenet/report/internal/plain"
)

// View is what one policy did in the network.
type View struct {
	Name string
	// HitRatios is by router, in percent, and NaN for one whose cache was never asked or that has none.
	HitRatios []float64
	// Bytes is by link.
	Bytes []float64
}

// Scale is the hit ratio of the darkest colour and the load of the thickest link.
type Scale struct{ hitRatio, bytes float64 }

// ScaleOf is one scale for several views, so that they can be compared.
func ScaleOf(views []View) Scale {
	s := Scale{hitRatio: 1, bytes: 1}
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
	Fills     []canvas.Colour `json:"fills"`
	Inks      []canvas.Colour `json:"inks"`
	HitRatios []string        `json:"hitRatios"`
	Widths    []float64       `json:"widths"`
	Loads     []string        `json:"loads"`
}

// Look is how a view is drawn.
func (m *Map) Look(v View, s Scale) Look {
	var look Look
	for _, h := range v.HitRatios {
		fill, ink, text := canvas.White, canvas.Ink, "no cache, or never asked"
		if plain.Defined(h) {
			fill, text = ramp(h/s.hitRatio), "hit ratio "+plain.Fixed(h, 1)+"%"
		}
		if h/s.hitRatio > 0.58 {
			ink = canvas.White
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
func ramp(share float64) canvas.Colour {
	stops := [...][3]float64{{253, 246, 190}, {168, 219, 168}, {72, 178, 190}, {36, 112, 176}, {24, 42, 112}}
	at := min(max(share, 0), 0.9999) * float64(len(stops)-1)
	from, to, part := stops[int(at)], stops[int(at)+1], at-math.Floor(at)
	var c canvas.Colour
	for i := range from {
		c = c<<8 | canvas.Colour(math.Round(from[i]+part*(to[i]-from[i])))
	}
	return canvas.Opaque | c
}

// reach is how far a router's drawing extends from its centre.
func (m *Map) reach(router int) float64 {
	if m.Routers[router].Producer {
		return m.radius + 4
	}
	return m.radius
}

func linkPaint(width float64) canvas.Paint {
	return canvas.Paint{Stroke: canvas.Opaque | 0x7d8898, Width: width, Fade: 0.3}
}

func (m *Map) routerPaint(fill canvas.Colour, consumer bool) canvas.Paint {
	if consumer {
		return canvas.Paint{Fill: fill, Stroke: canvas.Ink, Width: max(0.8, m.radius/7)}
	}
	return canvas.Paint{Fill: fill, Stroke: canvas.Rule, Width: 0.7}
}

func drawProducer(d *canvas.Drawing, p canvas.Point, r float64) {
	d.Box(canvas.Paint{Fill: canvas.White, Stroke: canvas.Opaque | 0xd55e00, Width: 2.2}, p.X-r, p.Y-r, p.X+r, p.Y+r)
}

// Draw draws a view, with a legend under it.
func (m *Map) Draw(format canvas.Format, v View, s Scale) *canvas.Drawing {
	d := &canvas.Drawing{Format: format, Title: "The network under " + v.Name, Width: width, Height: m.height + 54}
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

func (m *Map) drawLegend(d *canvas.Drawing, s Scale) {
	head, y := m.height+16, m.height+37
	text := func(x, y float64, text string, colour canvas.Colour) (end float64) {
		d.Text(canvas.Label{Text: text, At: canvas.Point{X: x, Y: y}, Size: 12, Colour: colour})
		return x + d.Format.Measure(text, 12)
	}
	text(20, head, "Hit ratio of the router's cache (%)", canvas.Ink)
	text(20, y, "0", canvas.Muted)
	const steps = 30
	for i := range steps {
		d.Box(canvas.Paint{Fill: ramp((float64(i) + 0.5) / steps)}, 32+5*float64(i), y-5, 38+5*float64(i), y+5)
	}
	text(38+5*steps, y, plain.Number(s.hitRatio), canvas.Muted)

	x := 260.0
	text(x, head, "Data over the link", canvas.Ink)
	for _, share := range []float64{0.2, 1} {
		d.Line(linkPaint(m.thickness(share)), x, y, x+28, y)
		x = text(x+34, y, byteText(share*s.bytes), canvas.Muted) + 16
	}
	x = 520
	text(x, head, "Routers", canvas.Ink)
	drawProducer(d, canvas.Point{X: x + 7, Y: y}, 6)
	x = text(x+20, y, "with a producer", canvas.Muted) + 16
	d.Circle(m.routerPaint(ramp(0.2), true), canvas.Point{X: x + 7, Y: y}, 6.5)
	x = text(x+20, y, "with consumers", canvas.Muted) + 16
	d.Circle(m.routerPaint(canvas.White, false), canvas.Point{X: x + 7, Y: y}, 6.5)
	text(x+20, y, "no cache, or idle", canvas.Muted)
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
