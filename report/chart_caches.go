package report

import (
	"fmt"
	"strings"

	"github.com/cachenet/cachenet/report/internal/chart"
	"github.com/cachenet/cachenet/report/internal/page"
	"github.com/cachenet/cachenet/report/results"
)

func (p *point) caches() *page.Section {
	return (&page.Section{Title: "Caches"}).Add(p.churn(), p.yardsticks(), p.estimators())
}

func (p *point) churn() *chart.Chart {
	if !p.some(func(r *Run) float64 { return float64(r.Summary.Evictions) }) {
		return nil
	}
	c := &chart.Chart{Title: "Cache churn", Stacked: true, Categories: labelsOf(p.ranked()),
		X: chart.Axis{Label: "Policy"}, Y: chart.Axis{Label: "Evictions (chunks for 100 interests)"},
		Caption: "A chunk that was evicted without a hit took room and a write for nothing."}
	for i, part := range []row{
		{"Evicted after a hit", func(r *Run) float64 { return share(r.Summary.Evictions-r.Summary.EvictedUnused, r.Summary.Interests) }},
		{"Evicted without a hit", func(r *Run) float64 { return share(r.Summary.EvictedUnused, r.Summary.Interests) }},
	} {
		series := chart.Series{Name: part.name, Style: chart.Part(i)}
		for place, e := range p.ranked() {
			series.Samples = append(series.Samples, sample(float64(place), e.mean(part.of)))
		}
		c.Series = append(c.Series, series)
	}
	return c
}

// yardsticks sets theory beside the caches that it is about: those that consumers meet first.
func (p *point) yardsticks() *chart.Chart {
	list := func(r *Run) []Yardstick { return r.Yardsticks }
	yardsticks := longest(p, list)
	if len(yardsticks) == 0 {
		return nil
	}
	c := p.byPolicy(metric{"First-hop hit ratio", "%", firstHopHitRatio})
	c.Name, c.Title = "yardsticks", "First-hop hit ratio against theory"
	names := map[string]string{"che": "Che's approximation", "best_fixed": "Best fixed content", "belady": "Belady's bound"}
	var texts []string
	for i, y := range yardsticks {
		name, known := names[y.Name]
		if !known {
			name = y.Name
		}
		addBar(c, name, chart.Part(1), results.Mean([]float64{100 * y.HitRatio}))
		texts = append(texts, fmt.Sprintf("(%d) %s", i+1, sentence(y.Text)))
	}
	c.Caption = "In grey, for a cache by itself: " + strings.Join(texts, " ")
	return c
}

// sentence ends a text with a full stop.
func sentence(text string) string {
	if text == "" {
		return ""
	}
	return strings.TrimSuffix(text, ".") + "."
}

const rankDistance = "Mean rank distance (ranks)"

// estimatorRows has a row for each estimator that the runs measured.
func (p *point) estimatorRows() []row {
	list := func(r *Run) []Estimator { return r.Estimators }
	var rows []row
	for i, e := range longest(p, list) {
		rows = append(rows, row{e.Name, at(list, i, func(e *Estimator) float64 { return e.RankDistance })})
	}
	return rows
}

func (p *point) estimators() *chart.Chart {
	return p.byRow(&chart.Chart{Title: "Popularity estimators", X: chart.Axis{Label: "Estimator"}, Y: chart.Axis{Label: rankDistance},
		Caption: "How far a chunk's rank by the routers' estimate lies from its rank by requests at the producers. Lower is better."}, p.estimatorRows())
}
