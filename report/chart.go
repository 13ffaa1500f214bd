package report

import (
	"cmp"
	"slices"

	"github.com/cachenet/cachenet/report/internal/chart"
	"github.com/cachenet/cachenet/report/results"
)

func sample(x float64, e results.Estimate) chart.Sample {
	return chart.Sample{X: x, Y: e.Mean, Margin: e.Margin}
}

// byPolicy is a bar for each policy, in the order of the ranking.
func (p *point) byPolicy(m metric) *chart.Chart {
	c := &chart.Chart{Title: m.name, X: chart.Axis{Label: "Policy"}, Y: chart.Axis{Label: m.label()}, Series: []chart.Series{{Name: m.name}}}
	for _, e := range p.ranked() {
		addBar(c, e.label, e.style, e.mean(m.of))
	}
	return c
}

// addBar adds a row to a chart of one series.
func addBar(c *chart.Chart, name string, style chart.Style, e results.Estimate) {
	c.Series[0].Samples = append(c.Series[0].Samples, sample(float64(len(c.Categories)), e))
	c.Categories, c.Colours = append(c.Categories, name), append(c.Colours, style.Colour)
}

// eachPolicy gives a chart a series for each policy.
func (p *point) eachPolicy(c *chart.Chart, samples func(*entry) []chart.Sample) *chart.Chart {
	for _, e := range p.drawn() {
		c.Series = append(c.Series, chart.Series{Name: e.label, Style: e.style, Samples: samples(e)})
	}
	return c
}

// row is a category of a chart, or a row of a table.
type row struct {
	name string
	of   measure
}

// byRow gives a chart the rows, each with a value for each policy.
func (p *point) byRow(c *chart.Chart, rows []row) *chart.Chart {
	if len(rows) == 0 {
		return nil
	}
	for _, r := range rows {
		c.Categories = append(c.Categories, r.name)
	}
	return p.eachPolicy(c, func(e *entry) []chart.Sample {
		samples := make([]chart.Sample, len(rows))
		for i, r := range rows {
			samples[i] = sample(float64(i), e.mean(r.of))
		}
		return samples
	})
}

// highest is at most n rows, from the highest mean over all runs down.
func (p *point) highest(rows []row, n int) []row {
	var all entry
	for _, e := range p.entries {
		all.runs = append(all.runs, e.runs...)
	}
	type weighed struct {
		row
		mean float64
	}
	order := make([]weighed, len(rows))
	for i, r := range rows {
		order[i] = weighed{r, all.mean(r.of).Mean}
	}
	slices.SortStableFunc(order, func(a, b weighed) int { return cmp.Compare(b.mean, a.mean) })
	top := make([]row, min(n, len(rows)))
	for i := range top {
		top[i] = order[i].row
	}
	return top
}

// alongList gives a chart a line for each policy through the items of one of a run's lists.
func alongList[T any](p *point, c *chart.Chart, list func(*Run) []T, x, y func(*T) float64) *chart.Chart {
	items := longest(p, list)
	if len(items) < 2 {
		return nil
	}
	return p.eachPolicy(c, func(e *entry) []chart.Sample {
		samples := make([]chart.Sample, len(items))
		for i := range items {
			samples[i] = sample(x(&items[i]), e.mean(at(list, i, y)))
		}
		return samples
	})
}
