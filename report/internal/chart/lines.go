package chart

import (
	"math"
	"slices"
	"strconv"

	"github.com/cachenet/cachenet/report/internal/canvas"
)

// dense says that a line has too many samples for a marker and an error bar on each.
func (s Series) dense() bool { return len(s.Samples) > 14 }

// lineScales spans the samples and their error bars. Values start at 0 unless that would flatten them.
func (c *Chart) lineScales() (x, y scale) {
	left, right, least, low, high := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(1), math.Inf(-1)
	most := math.Inf(-1)
	for _, series := range c.Series {
		for _, s := range series.Samples {
			left, right = min(left, s.X), max(right, s.X)
			if from, to := s.ends(); !math.IsNaN(s.Y) {
				// The intervals of few seeds can be so wide that no line would be left to see.
				if series.dense() {
					from, to = s.Y, s.Y
				}
				least, most, low, high = min(least, s.Y), max(most, s.Y), min(low, from), max(high, to)
			}
		}
	}
	high = c.Y.capped(high, most)
	if c.Y.Log && !c.Y.holds(low) {
		low = least
	} else if !c.Y.Log && least >= 0 && low < 0.6*high {
		low = 0
	}
	if !c.X.Log && c.X.Ticks == nil && left > 0 && left < right/10 {
		left = 0
	}
	return c.X.scale(left, right, false), c.Y.scale(low, high, true)
}

// banded says that the dense lines' intervals are drawn. They are not if together they would
// cover half the chart, as those of a few short runs do.
func (c *Chart) banded() bool {
	_, y := c.lineScales()
	y.start, y.end = 0, 1
	var covered float64
	for _, series := range c.Series {
		for _, s := range series.Samples {
			if low, high := s.ends(); series.dense() && high > low {
				covered += (y.pixel(high) - y.pixel(low)) / float64(len(series.Samples))
			}
		}
	}
	return covered < 0.5
}

func (c *Chart) drawLines(d *canvas.Drawing, top float64) {
	const plotHeight = 220
	x, y := c.lineScales()
	y.end = top + 12
	if c.Warmup > 0 || len(c.Events) > 0 {
		y.end += 6
	}
	y.start = y.end + plotHeight
	for _, t := range y.ticks {
		x.start = max(x.start, 28+d.Format.Measure(t.Label, textSize))
	}
	x.end = width - 14

	if c.Warmup > x.low {
		d.Box(canvas.Paint{Fill: canvas.Shade}, x.start, y.start, x.pixel(c.Warmup), y.end)
	}
	for _, t := range y.ticks {
		at := y.pixel(t.At)
		d.Line(canvas.Paint{Stroke: canvas.Grid, Width: 1}, x.start, at, x.end, at)
		d.Text(canvas.Label{Text: t.Label, At: canvas.Point{X: x.start - 7, Y: at}, Size: textSize, Colour: canvas.Muted, Anchor: canvas.End})
	}
	d.Text(canvas.Label{Text: d.Format.Fit(c.Y.Label, textSize, plotHeight+20), At: canvas.Point{X: 8, Y: (y.start + y.end) / 2},
		Size: textSize, Colour: canvas.Ink, Anchor: canvas.Middle, Upright: true})
	x.drawBelow(d, y.start, c.X.Label)
	c.drawMoments(d, x, y)
	banded := c.banded()
	for _, s := range c.Series {
		if banded || !s.dense() {
			s.drawErrors(d, x, y)
		}
	}
	for i, s := range c.Series {
		s.drawLine(d, x, y, float64(i+1)/float64(len(c.Series)+1))
	}
}

// drawMoments names the warm-up and marks the events.
func (c *Chart) drawMoments(d *canvas.Drawing, x, y scale) {
	label := canvas.Label{At: canvas.Point{Y: y.end - 8}, Size: textSize - 1, Colour: canvas.Muted, Anchor: canvas.Middle}
	taken := x.start - 4
	name := func(text string, at float64) {
		if half := d.Format.Measure(text, label.Size) / 2; at-half >= taken {
			label.Text, label.At.X, taken = text, at, at+half+3
			d.Text(label)
		}
	}
	if c.Warmup > x.low {
		name("warm-up", max((x.start+x.pixel(c.Warmup))/2, x.start+22))
	}
	for i, event := range c.Events {
		if event >= x.low && event <= x.high {
			at := x.pixel(event)
			d.Line(canvas.Paint{Stroke: canvas.Muted, Width: 1, Dash: []float64{3, 3}}, at, y.start, at, y.end)
			name(strconv.Itoa(i+1), at)
		}
	}
}

// stretches splits a line at its gaps.
func (s Series) stretches() [][]Sample {
	var all [][]Sample
	from := 0
	for i := 0; i <= len(s.Samples); i++ {
		if i == len(s.Samples) || math.IsNaN(s.Samples[i].Y) {
			if i > from {
				all = append(all, s.Samples[from:i])
			}
			from = i + 1
		}
	}
	return all
}

// drawErrors draws the intervals: as a band along a dense line, and otherwise as bars.
func (s Series) drawErrors(d *canvas.Drawing, x, y scale) {
	for _, stretch := range s.stretches() {
		var lower, upper []canvas.Point
		for _, sample := range stretch {
			low, high := sample.ends()
			at, bottom, top := x.pixel(sample.X), y.pixel(low), y.pixel(high)
			lower, upper = append(lower, canvas.Point{X: at, Y: bottom}), append(upper, canvas.Point{X: at, Y: top})
			if !s.dense() && bottom-top > 4 {
				d.Path(canvas.Paint{Stroke: s.Colour, Width: 1}, canvas.Point{X: at - 3, Y: top}, canvas.Point{X: at + 3, Y: top}, canvas.Point{X: at, Y: top},
					canvas.Point{X: at, Y: bottom}, canvas.Point{X: at - 3, Y: bottom}, canvas.Point{X: at + 3, Y: bottom})
			}
		}
		if s.dense() && !slices.Equal(lower, upper) {
			slices.Reverse(upper)
			d.Path(canvas.Paint{Fill: s.Colour, Fade: 0.9}, append(lower, upper...)...)
		}
	}
}

// drawLine draws the line. A dense one gets a few markers, shifted by phase so that those of
// lines that run together stay apart.
func (s Series) drawLine(d *canvas.Drawing, x, y scale, phase float64) {
	every := 1
	if s.dense() {
		every = len(s.Samples) / 4
	}
	for _, stretch := range s.stretches() {
		points := make([]canvas.Point, len(stretch))
		for i, sample := range stretch {
			points[i] = canvas.Point{X: x.pixel(sample.X), Y: y.pixel(sample.Y)}
		}
		if len(points) == 1 {
			s.mark(d, points[0].X, points[0].Y)
			continue
		}
		d.Path(s.line(), points...)
		for i := int(phase * float64(every)); i < len(points); i += every {
			s.mark(d, points[i].X, points[i].Y)
		}
	}
}
