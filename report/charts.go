package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
	"github.com/cachenet/cachenet/report/results"
)

func sample(x float64, e results.Estimate) render.Sample {
	return render.Sample{X: x, Y: e.Mean, Margin: e.Margin}
}

// byPolicy is a bar for each policy, in the order of the ranking.
func (st *setting) byPolicy(m metric) *render.Chart {
	c := &render.Chart{Title: m.name, X: render.Axis{Label: "Policy"}, Y: render.Axis{Label: m.label()}, Series: []render.Series{{Name: m.name}}}
	for _, e := range st.ranked() {
		addBar(c, e.label, e.style, e.mean(m.of))
	}
	return c
}

// addBar adds a row to a chart of one series.
func addBar(c *render.Chart, name string, style render.Style, e results.Estimate) {
	c.Series[0].Samples = append(c.Series[0].Samples, sample(float64(len(c.Categories)), e))
	c.Categories, c.Colours = append(c.Categories, name), append(c.Colours, style.Colour)
}

// eachPolicy gives a chart a series for each policy.
func (st *setting) eachPolicy(c *render.Chart, samples func(*entry) []render.Sample) *render.Chart {
	for _, e := range st.drawn() {
		c.Series = append(c.Series, render.Series{Name: e.label, Style: e.style, Samples: samples(e)})
	}
	return c
}

// row is a category of a chart, or a row of a table.
type row struct {
	name string
	of   measure
}

// byRow gives a chart the rows, each with a value for each policy.
func (st *setting) byRow(c *render.Chart, rows []row) *render.Chart {
	if len(rows) == 0 {
		return nil
	}
	for _, r := range rows {
		c.Categories = append(c.Categories, r.name)
	}
	return st.eachPolicy(c, func(e *entry) []render.Sample {
		samples := make([]render.Sample, len(rows))
		for i, r := range rows {
			samples[i] = sample(float64(i), e.mean(r.of))
		}
		return samples
	})
}

// highest returns the n rows with the highest mean over all runs, in descending order.
func (st *setting) highest(rows []row, n int) []row {
	var all entry
	for _, e := range st.entries {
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

// alongList adds a line for each policy, with a sample for each item of one of a run's lists.
func alongList[T any](st *setting, c *render.Chart, list func(*Run) []T, x, y func(*T) float64) *render.Chart {
	items := longest(st, list)
	if len(items) < 2 {
		return nil
	}
	return st.eachPolicy(c, func(e *entry) []render.Sample {
		samples := make([]render.Sample, len(items))
		for i := range items {
			samples[i] = sample(x(&items[i]), e.mean(itemAt(list, i, y)))
		}
		return samples
	})
}

// mostRows is how many consumers, links or classes a chart names.
const mostRows = 20

func (st *setting) policies() *render.Section {
	s := &render.Section{Title: "By policy"}
	if len(st.entries) > mostDrawn {
		s.Text = []string{fmt.Sprintf("The charts after these, and the map, show only the scenario's first %d policies.", mostDrawn)}
	}
	for _, m := range mainMetrics() {
		s.Add(st.byPolicy(m))
	}
	return s
}

// requests is the section on the latency distribution, and on hit ratios by popularity rank and by chunk.
func (st *setting) requests() *render.Section {
	percentAxis := render.Axis{Label: "Hit ratio (%)"}
	ranks := &render.Chart{Title: "Hit ratio by popularity rank", X: render.Axis{Label: "Rank of the object (1 is the most popular)", Log: true}, Y: percentAxis}
	byChunk := func(title string, y render.Axis, of func(*ChunkGroup) float64) *render.Chart {
		c := &render.Chart{Title: title + " by chunk", X: render.Axis{Label: "Index of the chunk in its object", Whole: true}, Y: y}
		return alongList(st, c, func(r *Run) []ChunkGroup { return r.Chunks }, func(g *ChunkGroup) float64 { return float64(g.From+g.To) / 2 }, of)
	}
	return (&render.Section{Title: "Requests"}).Add(
		st.latencyDistribution(),
		alongList(st, ranks, func(r *Run) []RankGroup { return r.Ranks },
			func(g *RankGroup) float64 { return math.Sqrt(float64(g.From) * float64(g.To)) },
			func(g *RankGroup) float64 { return percent(g.HitRatio) }),
		byChunk("Hit ratio", percentAxis, func(g *ChunkGroup) float64 { return percent(g.HitRatio) }),
		byChunk("Mean hops", render.Axis{Label: "Mean hops (links)"}, func(g *ChunkGroup) float64 { return value(g.MeanHops) }),
	)
}

func (st *setting) latencyDistribution() *render.Chart {
	quantiles := func(r *Run) []Quantile { return r.Latency }
	c := &render.Chart{Title: "Latency distribution", X: render.Axis{Label: "Latency (ms)"}, Y: render.Axis{Label: "Requests answered by then (%)"}}
	least, median, most := math.Inf(1), 0.0, 0.0
	st.eachPolicy(c, func(e *entry) []render.Sample {
		var samples []render.Sample
		for i, q := range longest(st, quantiles) {
			ms := e.mean(itemAt(quantiles, i, func(q *Quantile) float64 { return q.MS })).Mean
			if math.IsNaN(ms) {
				continue
			}
			if least, most = min(least, ms), max(most, ms); q.Q <= 0.5 {
				median = max(median, ms)
			}
			samples = append(samples, render.Sample{X: ms, Y: 100 * q.Q, Margin: math.NaN()})
		}
		return samples
	})
	// A few retransmissions would otherwise squeeze all other requests against the axis.
	c.X.Log = least > 0 && most > 10*median
	return c
}

func (st *setting) delayByConsumer() *render.Chart {
	var rows []row
	for i, n := range longest(st, nodesOf) {
		if n.Consumer != nil {
			rows = append(rows, row{strings.TrimPrefix(n.Name, "consumer-"), itemAt(nodesOf, i, func(n *Node) float64 {
				if n.Consumer == nil {
					return math.NaN()
				}
				return value(n.Consumer.LatencyMS.Mean)
			})})
		}
	}
	c := &render.Chart{Title: "Latency by consumer", X: render.Axis{Label: "Consumer"}, Y: render.Axis{Label: "Mean latency (ms)"}}
	if len(rows) > mostRows {
		c.Caption = fmt.Sprintf("The %d slowest of %s.", mostRows, plain.Count(len(rows), "consumer"))
	}
	return st.byRow(c, st.highest(rows, mostRows))
}

func (st *setting) classes() *render.Section {
	list := func(r *Run) []Class { return r.Classes }
	s, classes := &render.Section{Title: "Traffic classes"}, longest(st, list)
	if len(classes) < 2 {
		return s
	}
	byClass := func(m metric, of func(*Class) float64) *render.Chart {
		var rows []row
		for i, class := range classes[:min(len(classes), mostRows)] {
			rows = append(rows, row{class.Name, itemAt(list, i, of)})
		}
		return st.byRow(&render.Chart{Title: m.name + " by class", X: render.Axis{Label: "Class"}, Y: render.Axis{Label: m.label()}}, rows)
	}
	if len(classes) > mostRows {
		s.Text = []string{fmt.Sprintf("The first %d of %d classes.", mostRows, len(classes))}
	}
	return s.Add(
		byClass(metric{name: "Hit ratio", unit: "%"}, func(c *Class) float64 { return percent(c.HitRatio) }),
		byClass(metric{name: "Mean latency", unit: "ms"}, func(c *Class) float64 { return value(c.LatencyMS.Mean) }),
	)
}

func (st *setting) caches() *render.Section {
	return (&render.Section{Title: "Caches"}).Add(st.churn(), st.bounds(), st.estimators())
}

func (st *setting) churn() *render.Chart {
	if !st.some(func(r *Run) float64 { return float64(r.Summary.Evictions) }) {
		return nil
	}
	c := &render.Chart{Title: "Cache churn", Stacked: true, Categories: labelsOf(st.ranked()),
		X: render.Axis{Label: "Policy"}, Y: render.Axis{Label: "Evictions (chunks for 100 interests)"},
		Caption: "A chunk that was evicted without a hit took room and a write for nothing."}
	for i, part := range []row{
		{"Evicted after a hit", func(r *Run) float64 { return share(r.Summary.Evictions-r.Summary.EvictedUnused, r.Summary.Interests) }},
		{"Evicted without a hit", func(r *Run) float64 { return share(r.Summary.EvictedUnused, r.Summary.Interests) }},
	} {
		series := render.Series{Name: part.name, Style: render.GreyStyle(i)}
		for place, e := range st.ranked() {
			series.Samples = append(series.Samples, sample(float64(place), e.mean(part.of)))
		}
		c.Series = append(c.Series, series)
	}
	return c
}

// bounds compares the theoretical bounds and models with the first-hop hit ratio. They describe a single
// cache, which only a consumer's own router resembles.
func (st *setting) bounds() *render.Chart {
	list := func(r *Run) []Yardstick { return r.Yardsticks }
	bounds := longest(st, list)
	if len(bounds) == 0 {
		return nil
	}
	c := st.byPolicy(metric{"First-hop hit ratio", "%", firstHopHitRatio})
	c.Name, c.Title = "yardsticks", "First-hop hit ratio against theory"
	names := map[string]string{"che": "Che's approximation", "best_fixed": "Best fixed content", "belady": "Belady's bound"}
	var texts []string
	for i, y := range bounds {
		name, known := names[y.Name]
		if !known {
			name = y.Name
		}
		addBar(c, name, render.GreyStyle(1), results.Mean([]float64{100 * y.HitRatio}))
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
func (st *setting) estimatorRows() []row {
	list := func(r *Run) []Estimator { return r.Estimators }
	var rows []row
	for i, e := range longest(st, list) {
		rows = append(rows, row{e.Name, itemAt(list, i, func(e *Estimator) float64 { return e.RankDistance })})
	}
	return rows
}

func (st *setting) estimators() *render.Chart {
	return st.byRow(&render.Chart{Title: "Popularity estimators", X: render.Axis{Label: "Estimator"}, Y: render.Axis{Label: rankDistance},
		Caption: "How far a chunk's rank by the routers' estimate lies from its rank by requests at the producers. Lower is better."}, st.estimatorRows())
}
