package render

import (
	"math"
	"slices"
	"strconv"

	"github.com/cachenet/cachenet/report/internal/plain"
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

func (c *Chart) drawLines(d *Drawing, top, height float64) {
	x, y := c.lineScales()
	y.end = top + 12
	if c.Warmup > 0 || len(c.Events) > 0 {
		y.end += 6
	}
	y.start = y.end + height
	left := d.nameAtLeft(c.Y.Label, y.end, y.start) + 13
	for _, t := range y.ticks {
		x.start = max(x.start, left+d.Format.Measure(t.Label, textSize))
	}
	x.end = d.Width - 14

	if c.Warmup > x.low {
		d.Box(Paint{Fill: Shade}, x.start, y.start, x.pixel(c.Warmup), y.end)
	}
	for _, t := range y.ticks {
		at := y.pixel(t.At)
		d.Line(Paint{Stroke: Grid, Width: 1}, x.start, at, x.end, at)
		d.Text(Label{Text: t.Label, At: Point{X: x.start - 7, Y: at}, Size: textSize, Colour: Muted, Anchor: End})
	}
	x.drawBelow(d, y.start, c.X.Label)
	c.drawMoments(d, x, y)
	banded := c.banded()
	phase := func(series int) float64 { return float64(series+1) / float64(len(c.Series)+1) }
	for i, s := range c.Series {
		if s.dense() && banded {
			s.drawBand(d, x, y)
		} else if !s.dense() || d.PrintWidth > 0 {
			s.drawErrorBars(d, x, y, phase(i))
		}
	}
	for i, s := range c.Series {
		s.drawLine(d, x, y, phase(i))
	}
}

// drawMoments labels the warm-up and marks the events.
func (c *Chart) drawMoments(d *Drawing, x, y scale) {
	label := Label{At: Point{Y: y.end - 8}, Size: textSize - 1, Colour: Muted, Anchor: Middle}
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
			d.Line(Paint{Stroke: Muted, Width: 1, Dash: []float64{3, 3}}, at, y.start, at, y.end)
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

func (s Series) drawBand(d *Drawing, x, y scale) {
	for _, stretch := range s.stretches() {
		var lower, upper []Point
		for _, sample := range stretch {
			low, high := sample.ends()
			lower, upper = append(lower, Point{X: x.pixel(sample.X), Y: y.pixel(low)}), append(upper, Point{X: x.pixel(sample.X), Y: y.pixel(high)})
		}
		if !slices.Equal(lower, upper) {
			slices.Reverse(upper)
			d.Path(Paint{Fill: s.Colour, Fade: 0.9}, append(lower, upper...)...)
		}
	}
}

// marked lists the samples that get a marker. A dense line gets a few, shifted by phase so that those of lines
// that run together stay apart.
func (s Series) marked(phase float64) []Sample {
	every := 1
	if s.dense() {
		every = len(s.Samples) / 4
	}
	var marked []Sample
	for _, stretch := range s.stretches() {
		for i, sample := range stretch {
			if len(stretch) == 1 || i%every == int(phase*float64(every)) {
				marked = append(marked, sample)
			}
		}
	}
	return marked
}

// drawErrorBars draws a bar at each marker. On a screen it leaves out those that the marker would hide.
func (s Series) drawErrorBars(d *Drawing, x, y scale, phase float64) {
	for _, sample := range s.marked(phase) {
		low, high := sample.ends()
		at, bottom, top := x.pixel(sample.X), y.pixel(low), y.pixel(high)
		if bottom-top > 4 || bottom > top && d.PrintWidth > 0 {
			upper, lower := y.capWidth(high), y.capWidth(low)
			d.Path(Paint{Stroke: s.Colour, Width: 1}, Point{X: at - upper, Y: top}, Point{X: at + upper, Y: top}, Point{X: at, Y: top},
				Point{X: at, Y: bottom}, Point{X: at - lower, Y: bottom}, Point{X: at + lower, Y: bottom})
		}
	}
}

// capWidth is half the width of the cap at the end of an error bar. A bar that the axis cuts off has none.
func (s scale) capWidth(end float64) float64 {
	if end < s.low || end > s.high {
		return 0
	}
	return 3
}

// drawLine draws the line and its markers, as far as they lie on the y axis.
func (s Series) drawLine(d *Drawing, x, y scale, phase float64) {
	// Rounding can put a value that lies at the end of the scale just beyond it.
	top, bottom := y.end-0.01, y.start+0.01
	for _, stretch := range s.stretches() {
		points := make([]Point, len(stretch))
		for i, sample := range stretch {
			points[i] = Point{X: x.pixel(sample.X), Y: y.unbounded(sample.Y)}
		}
		for _, part := range clip(points, top, bottom) {
			d.Path(s.line(), part...)
		}
	}
	for _, sample := range s.marked(phase) {
		if at := y.unbounded(sample.Y); at >= top && at <= bottom {
			s.mark(d, x.pixel(sample.X), at)
		}
	}
}

// clip returns the parts of a line that lie between two heights.
func clip(line []Point, top, bottom float64) [][]Point {
	var parts [][]Point
	for i := 1; i < len(line); i++ {
		p, q := line[i-1], line[i]
		if max(p.Y, q.Y) < top || min(p.Y, q.Y) > bottom {
			continue
		}
		within := func(end Point) Point {
			if y := min(max(end.Y, top), bottom); y != end.Y {
				return Point{p.X + (q.X-p.X)*(y-p.Y)/(q.Y-p.Y), y}
			}
			return end
		}
		if from := within(p); parts == nil || from != p {
			parts = append(parts, []Point{from})
		}
		parts[len(parts)-1] = append(parts[len(parts)-1], within(q))
	}
	return parts
}

// dots reports whether there would be too many bars to read. Each value is then drawn as a marker.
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

// drawRows squeezes or stretches the rows to a height, unless that is 0.
func (c *Chart) drawRows(d *Drawing, top, height float64) {
	row, pitch := c.rowSizes()
	half := c.barHeight() / 2
	if height > 0 {
		factor := height / (row * float64(len(c.Categories)))
		row, pitch, half = row*factor, pitch*factor, half*factor
	}
	x, decimals := c.rowScale(), c.decimals()
	top += 4
	bottom := top + row*float64(len(c.Categories)) + 2
	middle := func(place float64) float64 { return top + row*(place+0.5) }

	names := make([]string, len(c.Categories))
	x.start, x.end = 16, d.Width-16
	for i, name := range c.Categories {
		names[i] = d.Format.Fit(name, textSize, min(170, 0.45*d.Width))
		x.start = max(x.start, d.Format.Measure(names[i], textSize)+10)
	}
	if c.valued() {
		c.eachBar(func(_ int, _ float64, s Sample) {
			x.end = min(x.end, d.Width-8-d.Format.Measure(plain.Fixed(s.Y, decimals), textSize-1))
		})
	}
	grid := Paint{Stroke: Grid, Width: 1}
	for _, t := range x.ticks {
		d.Line(grid, x.pixel(t.At), top, x.pixel(t.At), bottom)
	}
	for i, name := range names {
		y := middle(float64(i))
		d.Text(Label{Text: name, At: Point{X: x.start - 8, Y: y}, Size: textSize, Colour: Ink, Anchor: End})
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
				d.Line(Paint{Stroke: style.Colour, Width: 1, Fade: 0.55}, left, y, right, y)
			}
			style.mark(d, x.pixel(s.Y), y)
			return
		}
		if c.Colours != nil {
			style.Colour = c.Colours[int(s.X)]
		}
		if c.Hatched {
			style.hatch(d, Point{x.pixel(from), y - half}, Point{x.pixel(s.Y), y + half})
		} else {
			d.Box(Paint{Fill: style.Colour}, x.pixel(from), y-half, x.pixel(s.Y), y+half)
		}
		if right > left {
			lower, upper := x.capWidth(low), x.capWidth(high)
			d.Path(Paint{Stroke: Ink, Width: 1}, Point{X: left, Y: y - lower}, Point{X: left, Y: y + lower}, Point{X: left, Y: y},
				Point{X: right, Y: y}, Point{X: right, Y: y - upper}, Point{X: right, Y: y + upper})
		}
		if c.valued() {
			d.Text(Label{Text: plain.Fixed(s.Y, decimals), At: Point{X: max(right, x.pixel(0)) + 5, Y: y}, Size: textSize - 1, Colour: Muted, Halo: true})
		}
	})
}
