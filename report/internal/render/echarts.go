package render

import (
	"encoding/json"
	"math"
	"strconv"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/cachenet/cachenet/report/internal/plain"
)

// Live is what the page's script needs to draw a chart with ECharts. The script adds the parts that need
// functions, such as tooltips and error bars, so that names from the results never end up in code.
type Live struct {
	// Option is for setOption. Each item of data is [x, y, margin], with x the value in a chart of rows.
	Option json.RawMessage `json:"option"`
	// Kind is lines, bars, stacked or dots.
	Kind string `json:"kind"`
	// Keys are the series' keys for a legend, as SVG without any text, or nil for no legend.
	Keys []string `json:"keys"`
	// Dense says which series have few markers, and bands for intervals if the chart is Banded.
	Dense  []bool `json:"dense"`
	Banded bool   `json:"banded"`
	// Values is what is written at the end of each bar.
	Values [][]string  `json:"values,omitempty"`
	XTicks []Tick      `json:"xTicks"`
	YTicks []Tick      `json:"yTicks"`
	Dashes [][]float64 `json:"dashes"`
	// Colours is by row, and Pitch the distance between the series of a row.
	Colours []string  `json:"colours,omitempty"`
	Pitch   float64   `json:"pitch"`
	Warmup  float64   `json:"warmup,omitempty"`
	Events  []float64 `json:"events,omitempty"`
	// Height is that of the chart without its legend, in pixels.
	Height float64 `json:"height"`
}

// triple is an item of data, in which NaN is null: go-echarts gives up on a chart that holds one.
type triple [3]float64

func (t triple) MarshalJSON() ([]byte, error) {
	text := []byte{'['}
	for i, v := range t {
		if math.IsNaN(v) {
			text = append(text, "null,"...)
		} else {
			// X keeps enough digits to be found among the ticks.
			text = append(strconv.AppendFloat(text, v, 'g', [...]int{9, 6, 3}[i], 64), ',')
		}
	}
	text[len(text)-1] = ']'
	return text, nil
}

// Live describes the chart for ECharts, with the scales of its drawing.
func (c *Chart) Live() (Live, error) {
	live := Live{Kind: "lines", Warmup: c.Warmup, Events: c.Events, Height: 290}
	xAxis := opts.XAxis{NameLocation: "middle", NameGap: 28, SplitLine: &opts.SplitLine{Show: opts.Bool(c.rows())}}
	yAxis := opts.YAxis{NameLocation: "middle"}
	var x, y scale
	if c.rows() {
		x = c.rowScale()
		var row float64
		row, live.Pitch = c.rowSizes()
		live.Kind, live.Height = "bars", row*float64(len(c.Categories))+52
		if c.dots() {
			live.Kind = "dots"
		} else if c.Stacked {
			live.Kind = "stacked"
		}
		names := make([]string, len(c.Categories))
		for i, name := range c.Categories {
			names[i] = plain.Text(name)
		}
		xAxis.Name = plain.Text(c.Y.Label)
		yAxis.Type, yAxis.Data, yAxis.Inverse = "category", names, opts.Bool(true)
	} else {
		x, y = c.lineScales()
		live.Banded = c.banded()
		xAxis.Name, yAxis.Name = plain.Text(c.X.Label), plain.Text(c.Y.Label)
		yAxis.Type, yAxis.Min, yAxis.Max = y.kind(), y.low, y.high
	}
	xAxis.Type, xAxis.Min, xAxis.Max = x.kind(), x.low, x.high
	live.XTicks, live.YTicks = x.ticks, y.ticks
	for _, colour := range c.Colours {
		live.Colours = append(live.Colours, colour.String())
	}

	plot := charts.NewLine()
	plot.SetGlobalOptions(charts.WithXAxisOpts(xAxis), charts.WithYAxisOpts(yAxis), charts.WithAnimation(false),
		charts.WithLegendOpts(opts.Legend{Show: opts.Bool(false)}), charts.WithTooltipOpts(opts.Tooltip{Show: opts.Bool(true), Trigger: "axis"}))
	for _, s := range c.Series {
		plot.AddSeries(plain.Text(s.Name), nil, c.seriesOptions(s))
		live.Dashes, live.Dense = append(live.Dashes, s.dash), append(live.Dense, !c.rows() && s.dense())
		if c.hasLegend() {
			live.Keys = append(live.Keys, c.key(s))
		}
		if live.Kind == "bars" {
			live.Values = append(live.Values, c.values(s))
		}
	}
	plot.Validate()
	var err error
	live.Option, err = json.Marshal(plot.JSON())
	return live, err
}

func (c *Chart) key(s Series) string {
	d := &Drawing{Width: c.keyWidth(), Height: 12}
	c.drawKey(d, s, 0, 6)
	return string(d.SVG())
}

func (c *Chart) values(s Series) []string {
	texts := make([]string, len(s.Samples))
	decimals := c.decimals()
	for i, sample := range s.Samples {
		texts[i] = plain.Fixed(sample.Y, decimals)
	}
	return texts
}

func (s scale) kind() string {
	if s.log {
		return "log"
	}
	return "value"
}

func (c *Chart) seriesOptions(s Series) charts.SeriesOpts {
	data := make([]triple, len(s.Samples))
	for i, sample := range s.Samples {
		data[i] = triple{sample.X, sample.Y, sample.Margin}
		if c.rows() {
			data[i] = triple{sample.Y, sample.X, sample.Margin}
		}
	}
	return func(out *charts.SingleSeries) {
		out.Data, out.Color = data, s.Colour.String()
		out.Symbol, out.SymbolSize = [...]string{"circle", "rect", "triangle", "diamond"}[s.marker], 8
		switch {
		case !c.rows():
			out.LineStyle = &opts.LineStyle{Width: float32(s.line().Width)}
		case c.dots():
			out.Type = "scatter"
		default:
			out.Type, out.BarWidth, out.BarGap = "bar", plain.Exact(c.barHeight()), plain.Exact(100*2/c.barHeight())+"%"
			if c.Stacked {
				out.Stack = "all"
			}
		}
	}
}
