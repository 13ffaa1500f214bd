package report

// One figure for a paper, as the command plot draws it.

import (
	"cmp"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/cachenet/cachenet/internal/atomicfile"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
)

// PlotOptions describes a figure for [Results.Plot]. Only Y is required. Errors name the fields as the flags of
// the command plot.
type PlotOptions struct {
	// Y is a column of summary.csv.
	Y string
	// X is a swept key, "time" or "policy". By default it is the one swept key that Where and Panels leave open,
	// or "policy" if there is none.
	X     string
	Where []Condition
	// Panels are swept keys whose values each get a panel, on shared axes.
	Panels []string
	// WidthMM is the figure's width on paper, 85 by default. HeightMM is that of the area between the axes, and by
	// default suits the width. Text is 8 to 9 points high at any size.
	WidthMM, HeightMM float64
	// Mono draws in black and grey.
	Mono         bool
	XAxis, YAxis PlotAxis
	Renames      []Rename
}

// PlotAxis changes an axis of a plot. The zero value changes nothing.
type PlotAxis struct {
	Label string
	// Min and Max are the ends of the axis. A metric's are numbers in the axis's unit, and a swept key's are
	// written like its values: "2%", "10MB".
	Min, Max string
	// Scale is "linear" or "log".
	Scale string
}

// The values of PlotOptions.X that are no swept key.
const (
	timeAxis   = "time"
	policyAxis = "policy"
)

var plotFormats = map[string]render.Format{".pdf": render.PDF, ".svg": render.SVG, ".png": render.PNG}

// Plot draws a metric into a file, whose name ends in .pdf, .svg or .png. The policies differ in marker and
// dashes, so that the figure can be printed in grey. The notes say what a caption needs, such as what the error
// bars mean.
func (r *Results) Plot(path string, o PlotOptions) (notes []string, err error) {
	format, known := plotFormats[strings.ToLower(filepath.Ext(path))]
	if !known {
		return nil, badinput.Errorf("cannot tell the format of %q; end the name with .pdf, .svg or .png", path)
	}
	size := render.Size{Width: cmp.Or(o.WidthMM, render.ColumnWidth), Height: o.HeightMM}
	if !(size.Width >= 40 && size.Width <= 500) {
		return nil, badinput.Errorf("--width is %s mm; give 40mm to 500mm", plain.Number(size.Width))
	} else if size.Height != 0 && !(size.Height >= 20 && size.Height <= 300) {
		return nil, badinput.Errorf("--height is %s mm; give 20mm to 300mm", plain.Number(size.Height))
	}
	grid, notes, err := r.plotted(o)
	if err != nil {
		return nil, err
	}
	drawing := grid.DrawAt(format, size)
	if o.Mono {
		drawing.Grey()
	}
	for _, caveat := range drawing.Caveats() {
		notes = append(notes, caveat.Title+" "+caveat.Text)
	}
	return notes, atomicfile.Write(path, func(w io.Writer) error { return drawing.Write(w) })
}

// mostPlotPanels keeps a mistaken --panels from making a figure that is metres long.
const mostPlotPanels = 36

func (r *Results) plotted(o PlotOptions) (g *render.ChartGrid, notes []string, err error) {
	c, err := r.where(o.Where)
	if err != nil {
		return nil, nil, err
	}
	m, err := c.measured(o.Y)
	if err = cmp.Or(err, c.rename(o.Renames)); err != nil {
		return nil, nil, err
	}
	x, err := c.plotAxis(o)
	if err != nil {
		return nil, nil, err
	}
	if len(c.labels) > mostDrawn && x != policyAxis {
		return nil, nil, badinput.Errorf("%d policies are too many for one plot; choose up to %d with --where label=NAME", len(c.labels), mostDrawn)
	}
	panels := panelsBy(o.Panels, c.settings)
	if len(panels) > mostPlotPanels {
		return nil, nil, badinput.Errorf("--panels makes %d panels; choose up to %d with --where", len(panels), mostPlotPanels)
	}
	var key *sweptKey
	switch x {
	case timeAxis:
		if g, err = c.timeGrid(m, panels); err != nil {
			return nil, nil, err
		}
	case policyAxis:
		g = c.grid(m, panels, func(settings []*setting, m metric) *render.Chart { return bars(settings[0].entries, m) })
	default:
		key = newSweptKey(x, c.settings)
		g = c.grid(m, panels, func(settings []*setting, m metric) *render.Chart { return c.curve(key, settings, m) })
	}
	for _, chart := range g.Panels {
		if err := o.setAxes(chart, key); err != nil {
			return nil, nil, err
		}
		c.styleForPrint(chart, o.Mono)
		if hidden := chart.Y.Log && slices.ContainsFunc(chart.Series, hasZero); hidden && notes == nil {
			notes = []string{"A logarithmic axis cannot show 0, so such values are left out."}
		}
	}
	if g.Panels = slices.DeleteFunc(g.Panels, func(chart *render.Chart) bool { return !chart.Tidy() }); !slices.ContainsFunc(g.Panels, (*render.Chart).ShowsAValue) {
		return nil, nil, badinput.Errorf("there is nothing to draw: no value of %s lies within the ranges; the y axis is in the unit of its name, %s", m.key, m.label())
	}
	if x == timeAxis && len(c.Runs[0].Events) > 0 {
		notes = append(notes, "Upright dashed lines mark the scenario's events, numbered in order.")
	}
	return g, append(c.caveats(m), notes...), nil
}

func hasZero(s render.Series) bool {
	return slices.ContainsFunc(s.Samples, func(s render.Sample) bool { return s.Y == 0 })
}

// plotAxis returns what lies on the x axis, and refuses a plot that would mix the values of another key.
func (c *comparison) plotAxis(o PlotOptions) (string, error) {
	for _, key := range o.Panels {
		if !slices.Contains(c.Swept, key) {
			return "", badinput.Errorf("--panels: %s", badinput.Unknown("swept key", key, c.Swept))
		} else if key == o.X {
			return "", badinput.Errorf("--x and --panels both name %s; keep one", key)
		}
	}
	if choices := slices.Concat(c.Swept, []string{timeAxis, policyAxis}); o.X != "" && !slices.Contains(choices, o.X) {
		return "", badinput.Errorf("--x: %s", badinput.Unknown("key", o.X, choices))
	}
	open := slices.DeleteFunc(c.openKeys(), func(k *sweptKey) bool { return k.key == o.X || slices.Contains(o.Panels, k.key) })
	switch {
	case len(open) == 0:
		return cmp.Or(o.X, policyAxis), nil
	case len(open) == 1 && o.X == "":
		return open[0].key, nil
	}
	var choices []string
	for _, k := range open {
		choices = append(choices, k.key+" ("+strings.Join(k.values, ", ")+")")
	}
	last, fix := open[len(open)-1], ""
	if o.X == "" {
		fix = "put one key on the axis with --x, and "
	}
	return "", badinput.Errorf("the sweep leaves %s open; %schoose a value, as in --where %s, or draw a panel for each with --panels %s",
		plain.List(choices, len(choices)), fix, shellquote.Join(last.key+"="+last.values[0]), last.key)
}

// timeGrid draws a metric over time, in panels of one setting each.
func (c *comparison) timeGrid(m metric, panels []*panel) (*render.ChartGrid, error) {
	var keys []string
	for _, t := range timeMetrics {
		keys = append(keys, t.key)
	}
	if !slices.Contains(keys, m.key) {
		return nil, badinput.Errorf("--y: %s is measured only for a whole run; against time, the choices are %s", m.key, strings.Join(keys, ", "))
	}
	g := &render.ChartGrid{Title: m.name + " over time"}
	if m.omits() {
		g.Footnotes = c.omissionNotes(c.settings)
	}
	for _, p := range panels {
		if tb := p.settings[0].timeBins(); tb.width > 0 {
			chart := tb.column(m.key)
			if chart.Title, chart.Footnotes = p.title, g.Footnotes; chart.Tidy() {
				g.Panels = append(g.Panels, chart)
			}
		}
	}
	if g.Panels == nil {
		return nil, badinput.Errorf("--y: these results do not record %s over time; run the scenario again", m.key)
	}
	return g, nil
}

// setAxes applies the user's labels, ranges and scales. key is nil unless a swept key lies on x.
func (o *PlotOptions) setAxes(chart *render.Chart, key *sweptKey) error {
	if chart.Categories != nil && o.XAxis != (PlotAxis{}) {
		return badinput.Errorf("this plot has bars, which are named by their rows; --x-label, --x-range and --x-scale are for curves")
	} else if chart.Categories != nil && o.YAxis.Scale == "log" {
		return badinput.Errorf("this plot has bars, which start at 0; --y-scale log is for curves")
	}
	kind := plainNumber
	if key != nil {
		kind = key.kind
	}
	if o.XAxis.Scale == "log" && key != nil && slices.Contains(key.places, 0) {
		return badinput.Errorf("--x-scale: a logarithmic axis cannot show %s=0; choose the other values with --where", key.key)
	}
	return cmp.Or(o.XAxis.apply(&chart.X, "--x", kind), o.YAxis.apply(&chart.Y, "--y", plainNumber))
}

func (p PlotAxis) apply(axis *render.Axis, flag string, kind quantityKind) error {
	if scales := []string{"linear", "log"}; p.Scale != "" && !slices.Contains(scales, p.Scale) {
		return badinput.Errorf("%s-scale: %s", flag, badinput.Unknown("scale", p.Scale, scales))
	}
	axis.Label, axis.Log = cmp.Or(p.Label, axis.Label), p.Scale == "log" || p.Scale == "" && axis.Log
	examples := map[quantityKind]string{plainNumber: "0..50", percentage: "1%..10%", byteSize: "1MB..1GB", duration: "1ms..1s", linkRate: "1Mbps..1Gbps"}
	for i, text := range []string{p.Min, p.Max} {
		if text == "" {
			continue
		}
		end, own := quantity(text)
		if own == "" || own != kind && end != 0 {
			return badinput.Errorf("%s-range: %q is no value of this axis; write a range as in %s", flag, text, examples[kind])
		}
		// An axis that is logarithmic only by default gives way.
		if axis.Log = axis.Log && end > 1e-100; !axis.Log && p.Scale == "log" {
			return badinput.Errorf("%s-range: a logarithmic axis cannot reach %s", flag, text)
		}
		*[]**float64{&axis.Min, &axis.Max}[i] = &end
	}
	if low, high := value(axis.Min), value(axis.Max); high-low <= 1e-6*math.Abs(high) {
		return badinput.Errorf("%s-range: %s is not below %s", flag, p.Min, p.Max)
	}
	return nil
}

// styleForPrint gives each policy a marker, dashes and a pattern by its place, so that no two share one.
func (c *comparison) styleForPrint(chart *render.Chart, mono bool) {
	if chart.Colours != nil {
		if mono {
			chart.Colours = slices.Repeat([]render.Colour{render.Rule}, len(chart.Colours))
		}
		return
	}
	chart.Hatched = true
	for i, s := range chart.Series {
		place := slices.IndexFunc(c.labels, func(label string) bool { return c.names[label] == s.Name })
		if mono {
			s.Colour = render.Opaque
		}
		chart.Series[i].Style = render.PrintStyle(place, s.Colour)
	}
}
