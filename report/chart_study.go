package report

import (
	"slices"
	"strconv"

	"github.com/cachenet/cachenet/report/internal/chart"
)

// figureChart draws a figure. names is those that have a colour so far, by its place; the figure's are added.
func figureChart(f Figure, names *[]string) *chart.Chart {
	style := func(name string) chart.Style {
		if !slices.Contains(*names, name) {
			*names = append(*names, name)
		}
		return chart.Nth(slices.Index(*names, name))
	}
	c := &chart.Chart{Name: f.Name, Title: f.Title, Caption: f.Caption, Categories: f.Categories, Stacked: f.Stacked,
		X: chart.Axis{Label: f.X.Label, Log: f.X.Log}, Y: chart.Axis{Label: f.Y.Label, Log: f.Y.Log}}
	for i, s := range f.Series {
		series := chart.Series{Name: s.Name}
		switch {
		case len(f.Categories) > 0 && f.Stacked:
			series.Style = chart.Part(i)
		case len(f.Categories) > 0 && len(f.Series) == 1:
			for _, name := range f.Categories {
				bar := chart.Part(2)
				if slices.Contains(*names, name) {
					bar = style(name)
				}
				c.Colours = append(c.Colours, bar.Colour)
			}
		default:
			series.Style = style(s.Name)
		}
		for _, v := range s.Samples {
			series.Samples = append(series.Samples, chart.Sample{X: v.X, Y: value(v.Y), Margin: value(v.Margin)})
		}
		c.Series = append(c.Series, series)
	}
	if len(f.Categories) == 0 {
		c.X.Ticks = figureTicks(f)
	}
	return c
}

// figureTicks marks the values of X themselves if they are few, as in a sweep.
func figureTicks(f Figure) []chart.Tick {
	const most = 8
	var places []float64
	for _, s := range f.Series {
		for _, v := range s.Samples {
			places = append(places, v.X)
		}
	}
	slices.Sort(places)
	if places = slices.Compact(places); len(places) < 3 || len(places) > most {
		return nil
	}
	ticks := make([]chart.Tick, len(places))
	for i, at := range places {
		ticks[i] = chart.Tick{At: at, Label: strconv.FormatFloat(at, 'g', 10, 64)}
	}
	return ticks
}
