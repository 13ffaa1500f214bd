package render

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/report/internal/plain"
)

// Chart is lines over a numeric axis or, if it has Categories, a row for each of those. Rows run
// across the page, so that their names have room however many or long they are.
type Chart struct {
	// Name is what the chart's files are named after.
	Name, Title, Caption string
	// X is the axis of the samples' X or of the categories, and Y that of the values.
	X, Y       Axis
	Categories []string
	// Colours, if set, colours the bars by category instead of by series.
	Colours []Colour
	Stacked bool
	Series  []Series
	// Warmup is the X up to which the chart is shaded.
	Warmup float64
	// Events are the X at which something happened. They are numbered from 1.
	Events []float64
	// Footnotes are drawn under the chart, and so stay with it in its SVG and PDF files.
	Footnotes []string
	// Extra names the columns that the chart's CSV file has after the usual ones.
	Extra []string
}

// Axis is one of a chart's two axes.
type Axis struct {
	Label string
	Log   bool
	// Ticks, if set, replace the round numbers. They are in rising order.
	Ticks []Tick
	// Whole keeps ticks to whole numbers.
	Whole bool
}

// Tick is a named place on an axis.
type Tick struct {
	At    float64 `json:"at"`
	Label string  `json:"label"`
}

// Series is a line, or a bar in each row.
type Series struct {
	Name string
	Style
	Samples []Sample
}

// Sample is one value. In a chart of rows, X is the row's place. NaN stands for a gap in Y, and
// for no error bar in Margin.
type Sample struct {
	X, Y, Margin float64
	// Extra has a value for each of the chart's Extra columns.
	Extra []float64
}

// ends returns the ends of the sample's error bar. Without one, both are its value.
func (s Sample) ends() (low, high float64) {
	if s.Margin > 0 {
		return s.Y - s.Margin, s.Y + s.Margin
	}
	return s.Y, s.Y
}

// Tidy turns what cannot be drawn into gaps, drops the series that have nothing else, and reports
// whether anything is left. The other methods need a tidy chart that is not empty.
func (c *Chart) Tidy() bool {
	if c.rows() {
		c.X.Log, c.Y.Log = false, false
	}
	for i := range c.Series {
		series := &c.Series[i]
		series.Samples = slices.DeleteFunc(series.Samples, func(s Sample) bool { return !c.X.holds(s.X) })
		for j, s := range series.Samples {
			if !c.Y.holds(s.Y) {
				series.Samples[j].Y = math.NaN()
			}
			if !c.Y.holds(s.Y) || !plain.Defined(s.Margin) || s.Margin < 0 {
				series.Samples[j].Margin = math.NaN()
			}
		}
	}
	c.Series = slices.DeleteFunc(c.Series, func(s Series) bool {
		return !slices.ContainsFunc(s.Samples, func(s Sample) bool { return !math.IsNaN(s.Y) })
	})
	return len(c.Series) > 0
}

func (a Axis) holds(v float64) bool { return plain.Defined(v) && (!a.Log || v > 1e-100) }

func (c *Chart) rows() bool { return len(c.Categories) > 0 }

// The sizes of a drawing, in pixels. At this width it is legible in one column of a paper, and on a phone.
const (
	chartWidth = 480
	textSize   = 12
)

// Draw lays the chart out for a format.
func (c *Chart) Draw(format Format) *Drawing {
	d := &Drawing{Format: format, Title: c.Title, Width: chartWidth}
	top := c.drawLegend(d)
	if c.rows() {
		c.drawRows(d, top)
	} else {
		c.drawLines(d, top)
	}
	for _, note := range c.Footnotes {
		for _, line := range format.wrap(note, textSize-1, chartWidth-4) {
			d.Text(Label{Text: line, At: Point{X: 2, Y: d.Height + 7}, Size: textSize - 1, Colour: Ink})
			d.Height += 15
		}
	}
	return d
}

// Data is the chart's samples as a table with a header, and a row for each sample.
func (c *Chart) Data() [][]string {
	rows := [][]string{append([]string{"series", c.X.Label, c.Y.Label, "95% interval, low", "95% interval, high"}, c.Extra...)}
	for _, series := range c.Series {
		for _, s := range series.Samples {
			x := plain.Exact(s.X)
			if c.rows() {
				x = c.Categories[int(s.X)]
			} else if i := slices.IndexFunc(c.X.Ticks, func(t Tick) bool { return t.At == s.X }); i >= 0 {
				x = c.X.Ticks[i].Label
			}
			row := []string{series.Name, x, plain.Exact(s.Y), plain.Exact(s.Y - s.Margin), plain.Exact(s.Y + s.Margin)}
			for _, v := range s.Extra {
				row = append(row, plain.Exact(v))
			}
			rows = append(rows, row)
		}
	}
	return rows
}

// Style tells a series from the others: by colour, and without it by marker and dashes.
type Style struct {
	Colour Colour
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

// NthStyle is the style of the series at a place, from 0. The colours are Okabe and Ito's and then
// Tol's, both chosen for colour-blind readers. When they run out they come again with dashes.
func NthStyle(place int) Style {
	colours := [...]Colour{0x0072b2, 0xe69f00, 0x009e73, 0xd55e00, 0xcc79a7, 0x56b4e9, 0x332288, 0x999933, 0x882255, 0x333333}
	dashes := [...][]float64{nil, {7, 3}, {2, 2}, {7, 2, 2, 2}}
	return Style{Opaque | colours[place%len(colours)], circle + marker(place%4), dashes[place/len(colours)%len(dashes)]}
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
	const r = 3.6
	p := Paint{Fill: s.Colour}
	at := func(dx, dy float64) Point { return Point{X: x + dx*r, Y: y + dy*r} }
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

// hasLegend is false for a single series whose bars are already named by their rows.
func (c *Chart) hasLegend() bool {
	return len(c.Series) > 1 || c.Colours == nil && c.Series[0].Name != ""
}

// drawLegend draws the series' names in rows at the top, and returns where they end.
func (c *Chart) drawLegend(d *Drawing) float64 {
	const key, gap, rowHeight, margin = keyWidth + 5, 14, 18, 2
	if !c.hasLegend() {
		return 0
	}
	x, y := float64(margin), 10.0
	for _, s := range c.Series {
		name := d.Format.Fit(s.Name, textSize, chartWidth-key-2*margin)
		w := key + d.Format.Measure(name, textSize)
		if x > margin && x+w > chartWidth-margin {
			x, y = margin, y+rowHeight
		}
		c.drawKey(d, s, x, y)
		d.Text(Label{Text: name, At: Point{X: x + key, Y: y}, Size: textSize, Colour: Ink})
		x += w + gap
	}
	return y + 12
}

const keyWidth = 19

// drawKey draws what stands for a series in the legend, from x to the right.
func (c *Chart) drawKey(d *Drawing, s Series, x, y float64) {
	switch {
	case !c.rows():
		d.Line(s.line(), x, y, x+keyWidth, y)
		s.mark(d, x+keyWidth/2.0, y)
	case c.dots():
		s.mark(d, x+keyWidth-5, y)
	default:
		d.Box(Paint{Fill: s.Colour}, x+keyWidth-11, y-5, x+keyWidth-1, y+5)
	}
}

// scale maps the values from low to high onto the pixels from start to end.
type scale struct {
	low, high  float64
	log        bool
	ticks      []Tick
	start, end float64
}

// pixel is where a value lies. One beyond the scale, as the end of an error bar can be, lies at its edge.
func (s scale) pixel(v float64) float64 {
	v = min(max(v, s.low), s.high)
	share := (v - s.low) / (s.high - s.low)
	if s.log {
		share = math.Log(v/s.low) / math.Log(s.high/s.low)
	}
	return s.start + share*(s.end-s.start)
}

// capped returns the top of an axis, given the highest end of an error bar and the highest value. An error
// bar does not extend an axis of percentages past 100.
func (a Axis) capped(end, value float64) float64 {
	if value <= 100 && strings.Contains(a.Label, "(%") {
		return min(end, 100)
	}
	return end
}

// scale spans the values from low to high. If round, it goes on to the next tick either way.
func (a Axis) scale(low, high float64, round bool) scale {
	if high-low <= 1e-9*max(math.Abs(low), math.Abs(high), 1e-90) {
		switch {
		case a.Log:
			low, high = low/2, high*2
		case math.Abs(low) < 1e-90:
			low, high = 0, 1
		default:
			low, high = low-math.Abs(low)/2, high+math.Abs(high)/2
		}
	}
	s := scale{low: low, high: high, log: a.Log}
	var places []float64
	if a.Log {
		places = logTicks(low, high)
	} else {
		places = linearTicks(low, high, a.Whole)
	}
	if round {
		s.low, s.high = places[0], places[len(places)-1]
	}
	ticks := a.Ticks
	if ticks == nil {
		for _, at := range places {
			ticks = append(ticks, Tick{at, tickLabel(at, places[1]-places[0], a.Log)})
		}
	}
	s.ticks = slices.DeleteFunc(slices.Clone(ticks), func(t Tick) bool { return t.At < s.low || t.At > s.high })
	return s
}

// linearTicks is two or more round numbers that enclose low and high.
func linearTicks(low, high float64, whole bool) []float64 {
	const most = 6
	power := math.Pow(10, math.Floor(math.Log10((high-low)/most)))
	step := power * 10
	for _, factor := range []float64{5, 2, 1} {
		if (high-low)/(factor*power) <= most {
			step = factor * power
		}
	}
	if whole {
		step = max(step, 1)
	}
	var ticks []float64
	for n := math.Floor(low/step + 1e-9); len(ticks) < 2 || ticks[len(ticks)-1] < high-step*1e-9; n++ {
		ticks = append(ticks, roundOff(n*step))
	}
	return ticks
}

// logTicks is round numbers that enclose low and high: powers of ten, and more where those are few.
func logTicks(low, high float64) []float64 {
	first, last := math.Floor(math.Log10(low)), math.Ceil(math.Log10(high))
	factors, stride := []float64{1}, math.Ceil((last-first)/7)
	if high/low < 300 {
		factors, stride = []float64{1, 2, 5}, 1
	}
	var ticks []float64
	for power := first; ; power += stride {
		for _, factor := range factors {
			at := roundOff(factor * math.Pow(10, power))
			if at <= low {
				ticks = ticks[:0]
			}
			if ticks = append(ticks, at); at >= high && len(ticks) > 1 {
				return ticks
			}
		}
	}
}

// roundOff removes floating-point error from a round number: 0.30000000000000004 becomes 0.3.
func roundOff(v float64) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 13, 64), 64)
	return v
}

func tickLabel(at, step float64, log bool) string {
	if log {
		step = at
	}
	switch {
	case at == 0:
		return "0"
	case step < 1e-6 || step >= 1e12:
		return strconv.FormatFloat(at, 'g', -1, 64)
	case step >= 1e6:
		return plain.Fixed(at/1e6, 0) + "M"
	case step >= 1e4:
		return plain.Fixed(at/1e3, 0) + "k"
	}
	return plain.Fixed(at, max(0, -int(math.Floor(math.Log10(step)+1e-6))))
}

// drawBelow draws a scale's ticks and label under the line y, and sets the drawing's height.
// A tick's label is left out where it would touch the one before.
func (s scale) drawBelow(d *Drawing, y float64, label string) {
	taken := math.Inf(-1)
	for _, t := range s.ticks {
		x, half := s.pixel(t.At), d.Format.Measure(t.Label, textSize)/2
		d.Line(Paint{Stroke: Rule, Width: 1}, x, y, x, y+4)
		if x = min(max(x, half), chartWidth-half); x-half > taken+6 {
			taken = x + half
			d.Text(Label{Text: t.Label, At: Point{X: x, Y: y + 14}, Size: textSize, Colour: Muted, Anchor: Middle})
		}
	}
	d.Line(Paint{Stroke: Rule, Width: 1}, s.start, y, s.end, y)
	middle := (s.start + s.end) / 2
	d.Text(Label{Text: d.Format.Fit(label, textSize, 2*(chartWidth-middle)), At: Point{X: middle, Y: y + 33}, Size: textSize, Colour: Ink, Anchor: Middle})
	d.Height = y + 43
}
