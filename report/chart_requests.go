package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/cachenet/cachenet/report/internal/chart"
	"github.com/cachenet/cachenet/report/internal/page"
	"github.com/cachenet/cachenet/report/internal/plain"
)

// mostRows is how many consumers, links or classes a chart names.
const mostRows = 20

func (p *point) policies() *page.Section {
	s := &page.Section{Title: "By policy"}
	if len(p.entries) > mostDrawn {
		s.Text = []string{fmt.Sprintf("The charts after these, and the map, show only the scenario's first %d policies.", mostDrawn)}
	}
	for _, m := range mainMetrics() {
		s.Add(p.byPolicy(m))
	}
	return s
}

// requests is what the consumers saw, by how long they waited and by what they asked for.
func (p *point) requests() *page.Section {
	percentAxis := chart.Axis{Label: "Hit ratio (%)"}
	ranks := &chart.Chart{Title: "Hit ratio by popularity rank", X: chart.Axis{Label: "Rank of the object (1 is the most popular)", Log: true}, Y: percentAxis}
	byChunk := func(title string, y chart.Axis, of func(*ChunkGroup) float64) *chart.Chart {
		c := &chart.Chart{Title: title + " by chunk", X: chart.Axis{Label: "Index of the chunk in its object", Whole: true}, Y: y}
		return alongList(p, c, func(r *Run) []ChunkGroup { return r.Chunks }, func(g *ChunkGroup) float64 { return float64(g.From+g.To) / 2 }, of)
	}
	return (&page.Section{Title: "Requests"}).Add(
		p.latencyDistribution(),
		alongList(p, ranks, func(r *Run) []RankGroup { return r.Ranks },
			func(g *RankGroup) float64 { return math.Sqrt(float64(g.From) * float64(g.To)) },
			func(g *RankGroup) float64 { return percent(g.HitRatio) }),
		byChunk("Hit ratio", percentAxis, func(g *ChunkGroup) float64 { return percent(g.HitRatio) }),
		byChunk("Mean hops", chart.Axis{Label: "Mean hops (links)"}, func(g *ChunkGroup) float64 { return value(g.MeanHops) }),
	)
}

func (p *point) latencyDistribution() *chart.Chart {
	quantiles := func(r *Run) []Quantile { return r.Latency }
	c := &chart.Chart{Title: "Latency distribution", X: chart.Axis{Label: "Latency (ms)"}, Y: chart.Axis{Label: "Requests answered by then (%)"}}
	least, median, most := math.Inf(1), 0.0, 0.0
	p.eachPolicy(c, func(e *entry) []chart.Sample {
		var samples []chart.Sample
		for i, q := range longest(p, quantiles) {
			ms := e.mean(at(quantiles, i, func(q *Quantile) float64 { return q.MS })).Mean
			if math.IsNaN(ms) {
				continue
			}
			if least, most = min(least, ms), max(most, ms); q.Q <= 0.5 {
				median = max(median, ms)
			}
			samples = append(samples, chart.Sample{X: ms, Y: 100 * q.Q, Margin: math.NaN()})
		}
		return samples
	})
	// A few retransmissions would otherwise squeeze all other requests against the axis.
	c.X.Log = least > 0 && most > 10*median
	return c
}

func (p *point) delayByConsumer() *chart.Chart {
	var rows []row
	for i, n := range longest(p, nodesOf) {
		if n.Consumer != nil {
			rows = append(rows, row{strings.TrimPrefix(n.Name, "consumer-"), at(nodesOf, i, func(n *Node) float64 {
				if n.Consumer == nil {
					return math.NaN()
				}
				return value(n.Consumer.LatencyMS.Mean)
			})})
		}
	}
	c := &chart.Chart{Title: "Latency by consumer", X: chart.Axis{Label: "Consumer"}, Y: chart.Axis{Label: "Mean latency (ms)"}}
	if len(rows) > mostRows {
		c.Caption = fmt.Sprintf("The %d slowest of %s.", mostRows, plain.Count(len(rows), "consumer"))
	}
	return p.byRow(c, p.highest(rows, mostRows))
}

func (p *point) classes() *page.Section {
	list := func(r *Run) []Class { return r.Classes }
	s, classes := &page.Section{Title: "Traffic classes"}, longest(p, list)
	if len(classes) < 2 {
		return s
	}
	byClass := func(m metric, of func(*Class) float64) *chart.Chart {
		var rows []row
		for i, class := range classes[:min(len(classes), mostRows)] {
			rows = append(rows, row{class.Name, at(list, i, of)})
		}
		return p.byRow(&chart.Chart{Title: m.name + " by class", X: chart.Axis{Label: "Class"}, Y: chart.Axis{Label: m.label()}}, rows)
	}
	if len(classes) > mostRows {
		s.Text = []string{fmt.Sprintf("The first %d of %d classes.", mostRows, len(classes))}
	}
	return s.Add(
		byClass(metric{name: "Hit ratio", unit: "%"}, func(c *Class) float64 { return percent(c.HitRatio) }),
		byClass(metric{name: "Mean latency", unit: "ms"}, func(c *Class) float64 { return value(c.LatencyMS.Mean) }),
	)
}
