package netmap

import (
	"slices"

	"github.com/cachenet/cachenet/report/internal/canvas"
)

// mostNamed is the number of routers beyond which only those with a producer are named.
const mostNamed = 250

// namesInside reports whether every name fits within its router's circle at the given size.
func (m *Map) namesInside(f canvas.Format, size float64) bool {
	return m.radius >= 9 && !slices.ContainsFunc(m.Routers, func(r Router) bool { return f.Measure(r.Name, size) > 2*m.radius-2 })
}

// drawNames names the routers: inside their circles if all names are short, and otherwise on the
// side of each that the fewest links leave. A name that has no room is left to the router's tip.
func (m *Map) drawNames(d *canvas.Drawing, look Look) {
	if size := 10.0; m.namesInside(d.Format, size) {
		for i, r := range m.Routers {
			d.Text(canvas.Label{Text: r.Name, At: m.at[i], Size: size, Colour: look.Inks[i], Anchor: canvas.Middle, Class: "name"})
		}
		return
	}
	taken := make([]box, len(m.at))
	for i, p := range m.at {
		r := m.reach(i)
		taken[i] = box{canvas.Point{X: p.X - r, Y: p.Y - r}, canvas.Point{X: p.X + r, Y: p.Y + r}}
	}
	size := min(13, max(10, m.radius*1.3))
	for _, producers := range []bool{true, false} {
		for i, r := range m.Routers {
			if r.Producer != producers || !r.Producer && len(m.Routers) > mostNamed {
				continue
			}
			label := canvas.Label{Text: d.Format.Fit(r.Name, size, 140), Size: size, Colour: canvas.Ink, Halo: true}
			if placed, room := m.placeName(d.Format, label, i, taken); placed.Text != "" {
				d.Text(placed)
				taken = append(taken, room)
			}
		}
	}
}

// placeName finds the best free place for a router's name. The label has no text if there is none.
func (m *Map) placeName(f canvas.Format, label canvas.Label, router int, taken []box) (best canvas.Label, room box) {
	p, r := m.at[router], m.reach(router)+3
	up := r + label.Size/2
	fewest := len(m.Links) + 1
	for _, side := range []struct {
		dx, dy float64
		anchor canvas.Anchor
	}{
		{r, 0, canvas.Start}, {-r, 0, canvas.End}, {0, -up, canvas.Middle}, {0, up, canvas.Middle},
		{r / 2, -up, canvas.Start}, {r / 2, up, canvas.Start}, {-r / 2, -up, canvas.End}, {-r / 2, up, canvas.End},
	} {
		label.At, label.Anchor = canvas.Point{X: p.X + side.dx, Y: p.Y + side.dy}, side.anchor
		var b box
		b.from, b.to = f.Bounds(label)
		if b.from.X < 0 || b.to.X > width || b.from.Y < 0 || b.to.Y > m.height || slices.ContainsFunc(taken, b.touches) {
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

type box struct{ from, to canvas.Point }

func (b box) touches(o box) bool {
	const gap = 2
	return b.from.X < o.to.X+gap && o.from.X < b.to.X+gap && b.from.Y < o.to.Y+gap && o.from.Y < b.to.Y+gap
}

// crossedBy reports whether the line from p to q passes through the box.
func (b box) crossedBy(p, q canvas.Point) bool {
	if !b.touches(box{canvas.Point{X: min(p.X, q.X), Y: min(p.Y, q.Y)}, canvas.Point{X: max(p.X, q.X), Y: max(p.Y, q.Y)}}) {
		return false
	}
	left := 0
	for _, corner := range [...]canvas.Point{b.from, b.to, {X: b.from.X, Y: b.to.Y}, {X: b.to.X, Y: b.from.Y}} {
		if (q.X-p.X)*(corner.Y-p.Y) > (q.Y-p.Y)*(corner.X-p.X) {
			left++
		}
	}
	return left > 0 && left < 4
}
