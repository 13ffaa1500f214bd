// Package chart describes a chart once, and gives it as a drawing, as options for ECharts and as data.
package chart

import (
	"math"
	"slices"

	"github.com/cachenet/cachenet/report/internal/canvas"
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
	Colours []canvas.Colour
	Stacked bool
	Series  []Series
	// Warmup is the X up to which the chart is shaded.
	Warmup float64
	// Events are the X at which something happened. They are numbered from 1.
	Events []float64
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
type Sample struct{ X, Y, Margin float64 }

// ends is the sample's error bar, or its value twice.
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
	width    = 480
	textSize = 12
)

// Draw lays the chart out for a format.
func (c *Chart) Draw(format canvas.Format) *canvas.Drawing {
	d := &canvas.Drawing{Format: format, Title: c.Title, Width: width}
	top := c.drawLegend(d)
	if c.rows() {
		c.drawRows(d, top)
	} else {
		c.drawLines(d, top)
	}
	return d
}

// Data is the chart's samples as a table with a header, a row a sample.
func (c *Chart) Data() [][]string {
	rows := [][]string{{"series", c.X.Label, c.Y.Label, "95% interval, low", "95% interval, high"}}
	for _, series := range c.Series {
		for _, s := range series.Samples {
			x := plain.Exact(s.X)
			if c.rows() {
				x = c.Categories[int(s.X)]
			} else if i := slices.IndexFunc(c.X.Ticks, func(t Tick) bool { return t.At == s.X }); i >= 0 {
				x = c.X.Ticks[i].Label
			}
			rows = append(rows, []string{series.Name, x, plain.Exact(s.Y), plain.Exact(s.Y - s.Margin), plain.Exact(s.Y + s.Margin)})
		}
	}
	return rows
}
