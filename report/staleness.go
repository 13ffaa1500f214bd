package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/render"
)

func staleShare(r *Run) float64 { return share(r.Summary.StaleHits, r.Summary.Interests) }

func staleMetric() metric {
	return metric{name: "Stale hits", unit: ofInterests, of: staleShare, best: lowest}
}

// staleness draws the hit ratio against the share of stale hits. In a sweep a curve follows catalog.ttl, or
// else the main key. The section is empty if no hit was stale.
func (c *comparison) staleness() *render.Section {
	s := &render.Section{Title: "Hit ratio against staleness"}
	if !slices.ContainsFunc(c.settings, func(st *setting) bool { return st.some(staleShare) }) {
		return s
	}
	const meaning = "A stale hit was served after its object had changed, and counts in the hit ratio too. Up and to the left is better."
	if len(c.settings) == 1 {
		return s.Add(c.stalenessChart(c.settings, "", meaning))
	}
	keys := c.keys()
	x := slices.IndexFunc(keys, func(k *sweptKey) bool { return k.key == "catalog.ttl" })
	if x < 0 {
		x = mainKey(keys)
	}
	panels, held := c.picked(keys, firstPick(keys, x))
	for _, p := range panels {
		s.Add(c.stalenessChart(p.settings, strings.Trim(p.title+", "+held, ", "), "Each marker is one value of "+keys[x].key+". "+meaning))
	}
	return s
}

func (c *comparison) stalenessChart(settings []*setting, at, caption string) *render.Chart {
	chart := &render.Chart{Title: "Hit ratio against staleness", Caption: caption, X: render.Axis{Label: staleMetric().label()}, Y: render.Axis{Label: hitRatioMetric().label()}}
	if at != "" {
		chart.Title += ", at " + at
	}
	for _, label := range c.drawnLabels() {
		series := render.Series{Name: c.names[label], Style: c.styles.of(label)}
		for _, st := range settings {
			if e := st.entry(label); e != nil {
				y := e.mean(hitRatio)
				series.Samples = append(series.Samples, render.Sample{X: e.mean(staleShare).Mean, Y: y.Mean, Margin: y.Margin})
			}
		}
		slices.SortStableFunc(series.Samples, func(a, b render.Sample) int { return cmp.Compare(a.X, b.X) })
		chart.Series = append(chart.Series, series)
	}
	return chart
}
