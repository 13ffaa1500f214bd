package render

import (
	"cmp"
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
	// Hatched tells the bars of different series apart by pattern, for print in grey.
	Hatched bool
	Series  []Series
	// Warmup is the X up to which the chart is shaded.
	Warmup float64
	// Events are the X at which something happened. They are numbered from 1.
	Events []float64
	// Footnotes are drawn under the chart, and so stay with it in its SVG and PDF files.
	Footnotes []string
	// Extra names the columns that the chart's CSV file has after the usual ones.
	Extra []string

	// filed says that WriteFigures wrote the chart's files.
	filed bool
}

// Axis is one of a chart's two axes.
type Axis struct {
	Label string
	Log   bool
	// Ticks, if set, replace the round numbers. They are in rising order.
	Ticks []Tick
	// Whole keeps ticks to whole numbers.
	Whole bool
	// Min and Max, if set, are the ends of the axis. What lies beyond them is cut off.
	Min, Max *float64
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
		series.Samples = slices.DeleteFunc(series.Samples, func(s Sample) bool { return !c.X.holds(s.X) || !c.X.spans(s.X) })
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

func (a Axis) spans(v float64) bool {
	return (a.Min == nil || v >= *a.Min) && (a.Max == nil || v <= *a.Max)
}

// ShowsAValue reports whether any value lies between the ends of the y axis.
func (c *Chart) ShowsAValue() bool {
	return slices.ContainsFunc(c.Series, func(series Series) bool {
		return slices.ContainsFunc(series.Samples, func(s Sample) bool { return !math.IsNaN(s.Y) && c.Y.spans(s.Y) })
	})
}

func (c *Chart) rows() bool { return len(c.Categories) > 0 }

// The sizes of a drawing, in pixels of 1/96 inch. In print, text is 9 points high, and small text 8.25.
const (
	chartWidth = 480
	textSize   = 12
	lineHeight = 15
)

// The widths of one column and of both in a two-column paper, in millimetres.
const (
	ColumnWidth = 85
	PageWidth   = 178
)

const pixelsPerMM = 96 / 25.4

// Size is the size of a drawing in print, in millimetres. Height is that of the area between the axes, and 0
// chooses one that suits the width.
type Size struct{ Width, Height float64 }

// Draw lays the chart out for a format: an SVG for the screen, and the others for a column of a paper.
func (c *Chart) Draw(format Format) *Drawing {
	if format != SVG {
		return c.DrawAt(format, Size{Width: ColumnWidth})
	}
	return c.draw(&Drawing{Format: format, Title: c.Title, Width: chartWidth}, 0)
}

// DrawAt lays the chart out for print at a size.
func (c *Chart) DrawAt(format Format, size Size) *Drawing {
	return c.draw(newPrinted(format, c.Title, size.Width), size.Height*pixelsPerMM)
}

func newPrinted(format Format, title string, width float64) *Drawing {
	return &Drawing{Format: format, Title: title, Width: width * pixelsPerMM, PrintWidth: width}
}

func (c *Chart) draw(d *Drawing, height float64) *Drawing {
	c.drawPlot(d, c.drawLegend(d), height)
	d.footnotes(c.Footnotes)
	return d
}

// drawPlot draws the axes and the values below top.
func (c *Chart) drawPlot(d *Drawing, top, height float64) {
	if c.rows() {
		c.drawRows(d, top, height)
	} else {
		c.drawLines(d, top, cmp.Or(height, min(220, max(130, d.Width*0.5))))
	}
}

// footnotes adds small print at the bottom.
func (d *Drawing) footnotes(notes []string) {
	for _, note := range notes {
		for _, line := range d.Format.wrap(note, textSize-1, d.Width-4) {
			d.Text(Label{Text: line, At: Point{X: 2, Y: d.Height + 7}, Size: textSize - 1, Colour: Ink})
			d.Height += lineHeight
		}
	}
}

// nameBelow adds the name of an axis at the bottom, centred between two places.
func (d *Drawing) nameBelow(name string, from, to float64) {
	lines := d.Format.wrap(name, textSize, d.Width-4)
	for _, line := range lines {
		half := d.Format.Measure(line, textSize) / 2
		at := Point{X: min(max((from+to)/2, half+2), d.Width-half-2), Y: d.Height + 9}
		d.Text(Label{Text: line, At: at, Size: textSize, Colour: Ink, Anchor: Middle})
		d.Height += lineHeight
	}
	if lines != nil {
		d.Height += 4
	}
}

// nameAtLeft adds the name of an axis at the left edge, centred between two heights. It returns the width that
// the name takes.
func (d *Drawing) nameAtLeft(name string, top, bottom float64) float64 {
	lines := d.Format.wrap(name, textSize, bottom-top+20)
	for i, line := range lines {
		d.Text(Label{Text: line, At: Point{X: 8 + lineHeight*float64(i), Y: (top + bottom) / 2}, Size: textSize, Colour: Ink, Anchor: Middle, Upright: true})
	}
	return lineHeight * float64(len(lines))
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

// hasLegend is false for a single series whose bars are already named by their rows.
func (c *Chart) hasLegend() bool {
	return len(c.Series) > 1 || c.Colours == nil && c.Series[0].Name != ""
}

// drawLegend draws the series' names in rows at the top, and returns where they end.
func (c *Chart) drawLegend(d *Drawing) float64 {
	const gap, rowHeight, margin = 12, 18, 2
	if !c.hasLegend() {
		return 0
	}
	key := c.keyWidth() + 5
	x, y := float64(margin), 10.0
	for _, s := range c.Series {
		name := d.Format.Fit(s.Name, textSize, d.Width-key-2*margin)
		w := key + d.Format.Measure(name, textSize)
		if x > margin && x+w > d.Width-margin {
			x, y = margin, y+rowHeight
		}
		c.drawKey(d, s, x, y)
		d.Text(Label{Text: name, At: Point{X: x + key, Y: y}, Size: textSize, Colour: Ink})
		x += w + gap
	}
	return y + 12
}

// keyWidth is the width of a series' key in the legend. Dashes need more room to be told apart.
func (c *Chart) keyWidth() float64 {
	if !c.rows() && slices.ContainsFunc(c.Series, func(s Series) bool { return s.dash != nil }) {
		return 34
	}
	return 19
}

// drawKey draws what stands for a series in the legend, from x to the right.
func (c *Chart) drawKey(d *Drawing, s Series, x, y float64) {
	switch w := c.keyWidth(); {
	case !c.rows():
		d.Line(s.line(), x, y, x+w, y)
		s.mark(d, x+w/2, y)
	case c.dots():
		s.mark(d, x+w-5, y)
	case c.Hatched:
		s.hatch(d, Point{x + 1, y - 5}, Point{x + w - 1, y + 5})
	default:
		d.Box(Paint{Fill: s.Colour}, x+w-11, y-5, x+w-1, y+5)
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
func (s scale) pixel(v float64) float64 { return s.unbounded(min(max(v, s.low), s.high)) }

// unbounded is where a value would lie if the scale went on.
func (s scale) unbounded(v float64) float64 {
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
	if a.Min != nil {
		low, high = *a.Min, max(high, *a.Min)
	}
	if a.Max != nil {
		low, high = min(low, *a.Max), *a.Max
	}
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
	if round && a.Min == nil {
		s.low = places[0]
	}
	if round && a.Max == nil {
		s.high = places[len(places)-1]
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
		if x = min(max(x, half), d.Width-half); x-half > taken+3 {
			taken = x + half
			d.Text(Label{Text: t.Label, At: Point{X: x, Y: y + 14}, Size: textSize, Colour: Muted, Anchor: Middle})
		}
	}
	d.Line(Paint{Stroke: Rule, Width: 1}, s.start, y, s.end, y)
	d.Height = y + 24
	d.nameBelow(label, s.start, s.end)
}
