package chart

import (
	"math"

	"github.com/cachenet/cachenet/report/internal/canvas"
	"github.com/cachenet/cachenet/report/internal/plain"
)

// nameWidth is the most that a row's name may take.
const nameWidth = 170

// dots says that there would be too many bars to read, so that each value is a marker on its row's line.
func (c *Chart) dots() bool {
	return !c.Stacked && len(c.Series) > 1 && len(c.Series)*len(c.Categories) > 24
}

// valued says that each bar has its value written at its end.
func (c *Chart) valued() bool { return !c.Stacked && !c.dots() }

// rowSizes is the height of a row, and the distance between its series.
func (c *Chart) rowSizes() (row, pitch float64) {
	n := float64(len(c.Series))
	switch {
	case c.dots():
		return 22, min(3, 12/n)
	case c.Stacked || n == 1:
		return min(34, max(20, 200/float64(len(c.Categories)))), 0
	}
	return 14*n + 12, 14
}

// barHeight is how thick a bar is.
func (c *Chart) barHeight() float64 {
	row, pitch := c.rowSizes()
	if pitch > 0 {
		return pitch - 2
	}
	return math.Round(row * 0.62)
}

// eachBar visits the values of a chart of rows, each with where its bar starts. The error bars
// of stacked values are left out, because they would be read as those of the sums.
func (c *Chart) eachBar(visit func(series int, from float64, s Sample)) {
	ends := make([]float64, len(c.Categories))
	for i, series := range c.Series {
		for _, s := range series.Samples {
			if math.IsNaN(s.Y) {
				continue
			}
			from := ends[int(s.X)]
			if c.Stacked {
				s.Y, s.Margin = from+s.Y, math.NaN()
				ends[int(s.X)] = s.Y
			}
			visit(i, from, s)
		}
	}
}

// decimals is how many decimals the values at the bars' ends have.
func (c *Chart) decimals() int {
	var largest float64
	c.eachBar(func(_ int, _ float64, s Sample) { largest = max(largest, math.Abs(s.Y)) })
	return plain.Decimals(largest)
}

func (c *Chart) rowScale() scale {
	var least, most, low, high float64
	c.eachBar(func(_ int, _ float64, s Sample) {
		from, to := s.ends()
		least, most, low, high = min(least, s.Y), max(most, s.Y), min(low, from), max(high, to)
	})
	if least >= 0 {
		low = 0
	}
	return c.Y.scale(low, c.Y.capped(high, most), true)
}

func (c *Chart) drawRows(d *canvas.Drawing, top float64) {
	row, pitch := c.rowSizes()
	x, decimals := c.rowScale(), c.decimals()
	top += 4
	bottom := top + row*float64(len(c.Categories)) + 2
	middle := func(place float64) float64 { return top + row*(place+0.5) }

	names := make([]string, len(c.Categories))
	x.start, x.end = 16, width-16
	for i, name := range c.Categories {
		names[i] = d.Format.Fit(name, textSize, nameWidth)
		x.start = max(x.start, d.Format.Measure(names[i], textSize)+10)
	}
	if c.valued() {
		c.eachBar(func(_ int, _ float64, s Sample) {
			x.end = min(x.end, width-8-d.Format.Measure(plain.Fixed(s.Y, decimals), textSize-1))
		})
	}
	grid := canvas.Paint{Stroke: canvas.Grid, Width: 1}
	for _, t := range x.ticks {
		d.Line(grid, x.pixel(t.At), top, x.pixel(t.At), bottom)
	}
	for i, name := range names {
		y := middle(float64(i))
		d.Text(canvas.Label{Text: name, At: canvas.Point{X: x.start - 8, Y: y}, Size: textSize, Colour: canvas.Ink, Anchor: canvas.End})
		if c.dots() {
			d.Line(grid, x.start, y, x.end, y)
		}
	}
	x.drawBelow(d, bottom, c.Y.Label)

	c.eachBar(func(i int, from float64, s Sample) {
		style, y := c.Series[i].Style, middle(s.X)+pitch*(float64(i)-float64(len(c.Series)-1)/2)
		low, high := s.ends()
		left, right := x.pixel(low), x.pixel(high)
		if c.dots() {
			if right-left > 7 {
				d.Line(canvas.Paint{Stroke: style.Colour, Width: 1, Fade: 0.55}, left, y, right, y)
			}
			style.mark(d, x.pixel(s.Y), y)
			return
		}
		if c.Colours != nil {
			style.Colour = c.Colours[int(s.X)]
		}
		d.Box(canvas.Paint{Fill: style.Colour}, x.pixel(from), y-c.barHeight()/2, x.pixel(s.Y), y+c.barHeight()/2)
		if right > left {
			d.Path(canvas.Paint{Stroke: canvas.Ink, Width: 1}, canvas.Point{X: left, Y: y - 3}, canvas.Point{X: left, Y: y + 3}, canvas.Point{X: left, Y: y},
				canvas.Point{X: right, Y: y}, canvas.Point{X: right, Y: y - 3}, canvas.Point{X: right, Y: y + 3})
		}
		if c.valued() {
			d.Text(canvas.Label{Text: plain.Fixed(s.Y, decimals), At: canvas.Point{X: max(right, x.pixel(0)) + 5, Y: y}, Size: textSize - 1, Colour: canvas.Muted, Halo: true})
		}
	})
}
