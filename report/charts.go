package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/render"
	"github.com/cachenet/cachenet/report/results"
)

func sample(x float64, e results.Estimate) render.Sample {
	return render.Sample{X: x, Y: e.Mean, Margin: e.Margin}
}

// byPolicy is a bar for each policy, in the order of the ranking.
func (st *setting) byPolicy(m metric) *render.Chart { return bars(st.ranked(), m) }

func bars(entries []*entry, m metric) *render.Chart {
	c := &render.Chart{Title: m.name, X: render.Axis{Label: "Policy"}, Y: render.Axis{Label: m.label()}, Series: []render.Series{{Name: m.name}}}
	for _, e := range entries {
		addBar(c, e.name, e.style, e.mean(m.of))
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
		c.Series = append(c.Series, render.Series{Name: e.name, Style: e.style, Samples: samples(e)})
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
		for i, mean := range e.means(measuresOf(rows, func(r row) measure { return r.of })) {
			samples[i] = sample(float64(i), mean)
		}
		return samples
	})
}

// highestOf returns the n items whose measures have the highest mean over all runs, in descending order. Items
// with equal means keep their order.
func highestOf[T any](st *setting, items []T, n int, of func(T) measure) []T {
	var all entry
	for _, e := range st.entries {
		all.runs = append(all.runs, e.runs...)
	}
	type weighed struct {
		item T
		mean float64
	}
	order := make([]weighed, len(items))
	for i, mean := range all.means(measuresOf(items, of)) {
		order[i] = weighed{items[i], mean.Mean}
	}
	slices.SortStableFunc(order, func(a, b weighed) int { return cmp.Compare(b.mean, a.mean) })
	top := make([]T, min(n, len(items)))
	for i := range top {
		top[i] = order[i].item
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

// requests is the section on the latency distribution, and on hit ratios by popularity rank and by chunk.
func (st *setting) requests() *render.Section {
	percentAxis := render.Axis{Label: "Hit ratio (%)"}
	ranks := &render.Chart{Title: "Hit ratio by popularity rank", X: render.Axis{Label: "Rank of the object (1 is the most popular)", Log: true}, Y: percentAxis}
	byChunk := func(title string, y render.Axis, of func(*ChunkGroup) float64) *render.Chart {
		c := &render.Chart{Title: title + " by chunk", X: render.Axis{Label: "Index of the chunk in its object", Whole: true}, Y: y}
		return alongList(st, c, func(r *Run) []ChunkGroup { return r.Chunks }, func(g *ChunkGroup) float64 { return float64(g.From+g.To) / 2 }, of)
	}
	hops := byChunk("Mean hops", render.Axis{Label: "Mean hops (links)"}, func(g *ChunkGroup) float64 { return value(g.MeanHops) })
	failed := byChunk("Failed", render.Axis{Label: "Failed (" + ofInterests + ")"}, func(g *ChunkGroup) float64 { return share(g.Failed, g.Interests) })
	// Chunk groups do not count cut-off requests, and in older results they do not count failures either. The
	// footnote then gives the shares of the whole run.
	overall := omissionsBy(st.byPolicy)
	if aboveZero(failed) {
		overall.failed = nil
	}
	hopCharts := omissions{failed: failed}.beside(hops)
	overall.footnote(hops)
	return (&render.Section{Title: "Requests"}).Add(
		st.latencyDistribution(),
		alongList(st, ranks, func(r *Run) []RankGroup { return r.Ranks },
			func(g *RankGroup) float64 { return math.Sqrt(float64(g.From) * float64(g.To)) },
			func(g *RankGroup) float64 { return percent(g.HitRatio) }),
		byChunk("Hit ratio", percentAxis, func(g *ChunkGroup) float64 { return percent(g.HitRatio) }),
	).Add(hopCharts...)
}

// latencyDistribution counts all requests, so a policy's curve ends below 100% if some of them have no latency.
func (st *setting) latencyDistribution() *render.Chart {
	quantiles := func(r *Run) []Quantile { return r.Latency }
	c := &render.Chart{Title: "Latency distribution", X: render.Axis{Label: "Latency (ms)"}, Y: render.Axis{Label: "Requests answered by then (%)"}}
	least, median, most := math.Inf(1), 0.0, 0.0
	st.eachPolicy(c, func(e *entry) []render.Sample {
		var samples []render.Sample
		completed := 100 - e.mean(omittedShare).Mean
		for i, q := range longest(st, quantiles) {
			ms := e.mean(itemAt(quantiles, i, func(q *Quantile) float64 { return q.MS })).Mean
			if math.IsNaN(ms) {
				continue
			}
			if least, most = min(least, ms), max(most, ms); q.Q <= 0.5 {
				median = max(median, ms)
			}
			samples = append(samples, render.Sample{X: ms, Y: completed * q.Q, Margin: math.NaN()})
		}
		return samples
	})
	// A few retransmissions would otherwise squeeze all other requests against the axis.
	c.X.Log = least > 0 && most > 10*median
	if omissionsBy(st.byPolicy).footnote(c); c.Footnotes != nil {
		c.Caption = "A curve ends below 100% by the share of requests that failed or were cut off."
	}
	return c
}

// group is a named part of each run's requests: a consumer's or a class's.
type group struct {
	name string
	outcomesOf
}

func consumerName(n *Node) string { return strings.TrimPrefix(n.Name, "consumer-") }

func meanLatencyOf(o *Outcomes) float64 { return value(o.LatencyMS.Mean) }

// byGroup draws a value of each group under each policy. kind is "Consumer" or "Class".
func (st *setting) byGroup(kind string, groups []group, m metric, of func(*Outcomes) float64) *render.Chart {
	var rows []row
	for _, g := range groups {
		rows = append(rows, row{g.name, g.measure(of)})
	}
	return st.byRow(&render.Chart{Title: m.name + " by " + strings.ToLower(kind), X: render.Axis{Label: kind}, Y: render.Axis{Label: m.label()}}, rows)
}

// latencyByGroup draws each group's mean latency, followed by the requests that it omits.
func (st *setting) latencyByGroup(kind string, groups []group) []*render.Chart {
	return omissions{st.byGroup(kind, groups, failedMetric(), failedPercent), st.byGroup(kind, groups, cutOffMetric(), cutOffPercent)}.
		beside(st.byGroup(kind, groups, latencyMetric(), meanLatencyOf))
}

// latencyByConsumer shows the slowest consumers first. If there are too many to draw, it prefers those that
// omit most requests, since a consumer whose requests all failed has no latency at all.
func (st *setting) latencyByConsumer() []*render.Chart {
	var consumers []group
	for i, n := range longest(st, nodesOf) {
		if n.Consumer != nil {
			consumers = append(consumers, group{consumerName(&n), func(r *Run) *Outcomes {
				if nodes := r.AllNodes(); i < len(nodes) {
					return nodes[i].Consumer
				}
				return nil
			}})
		}
	}
	if consumers == nil {
		return nil
	}
	total := len(consumers)
	consumers = highestOf(st, consumers, total, func(g group) measure { return g.measure(meanLatencyOf) })
	var caption string
	if total > mostRows {
		caption = fmt.Sprintf("The %d slowest of %d consumers.", mostRows, total)
		if st.some(omittedShare) {
			caption = fmt.Sprintf("The %d of %d consumers with the largest share of failed and cut-off requests, and then the slowest.", mostRows, total)
		}
		consumers = highestOf(st, consumers, mostRows, func(g group) measure {
			return g.measure(func(o *Outcomes) float64 { return failedPercent(o) + cutOffPercent(o) })
		})
	}
	charts := st.latencyByGroup("Consumer", consumers)
	charts[0].Title, charts[0].Caption = "Latency by consumer", caption
	return charts
}

func (st *setting) classes() *render.Section {
	s, classes := &render.Section{Title: "Traffic classes"}, longest(st, func(r *Run) []Class { return r.Classes })
	if len(classes) < 2 {
		return s
	}
	var groups []group
	for i, class := range classes[:min(len(classes), mostRows)] {
		groups = append(groups, group{class.Name, func(r *Run) *Outcomes {
			if i < len(r.Classes) {
				return &r.Classes[i].Outcomes
			}
			return nil
		}})
	}
	if len(classes) > mostRows {
		s.Text = []string{fmt.Sprintf("The first %d of %d classes.", mostRows, len(classes))}
	}
	s.Add(st.byGroup("Class", groups, hitRatioMetric(), func(o *Outcomes) float64 { return percent(o.HitRatio) }))
	return s.Add(st.latencyByGroup("Class", groups)...)
}

func (st *setting) caches(networks []Network) *render.Section {
	return (&render.Section{Title: "Caches"}).Add(st.churn(), st.bounds(networks), st.estimators())
}

func (st *setting) churn() *render.Chart {
	if !st.some(func(r *Run) float64 { return float64(r.Summary.Evictions) }) {
		return nil
	}
	c := &render.Chart{Title: "Cache churn", Stacked: true, Categories: namesOf(st.ranked()),
		X: render.Axis{Label: "Policy"}, Y: render.Axis{Label: "Evictions (chunks for 100 interests)"},
		Caption: "A chunk that was evicted without a hit used cache space and a write to no benefit."}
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

// bounds compares the theoretical bounds and models with the first-hop hit ratio. They describe the first
// cache that requests meet, so policies whose first cache lies beyond the consumer's own router are left out.
func (st *setting) bounds(networks []Network) *render.Chart {
	list := func(r *Run) []Yardstick { return r.Yardsticks }
	compared, described := &setting{rank: st.rank}, &setting{}
	for _, e := range st.entries {
		switch {
		case !slices.ContainsFunc(e.runs, func(r *Run) bool { return !cachesAtFirstHop(r, networks) }):
			compared.entries, described.entries = append(compared.entries, e), append(described.entries, e)
		case !slices.ContainsFunc(e.runs[0].AllNodes(), hasCache):
			compared.entries = append(compared.entries, e)
		}
	}
	bounds := longest(described, list)
	if len(bounds) == 0 {
		return nil
	}
	// A bound can depend on the seed, through the requests and the objects' sizes.
	source := described.entries[slices.IndexFunc(described.entries, func(e *entry) bool {
		return slices.ContainsFunc(e.runs, func(r *Run) bool { return len(r.Yardsticks) == len(bounds) })
	})]
	c := compared.byPolicy(columnMetric("first_hop_hit_ratio"))
	c.Name, c.Title = "yardsticks", "First-hop hit ratio against bounds and models"
	names := map[string]string{"che": "Che's approximation", "best_fixed": "Best fixed content", "belady": "Belady's bound"}
	var texts []string
	for i, bound := range bounds {
		addBar(c, cmp.Or(names[bound.Name], bound.Name), render.GreyStyle(1), source.mean(func(r *Run) float64 {
			if at := slices.IndexFunc(r.Yardsticks, func(y Yardstick) bool { return y.Name == bound.Name }); at >= 0 {
				return 100 * r.Yardsticks[at].HitRatio
			}
			return math.NaN()
		}))
		texts = append(texts, fmt.Sprintf("(%d) %s", i+1, sentence(bound.Text)))
	}
	c.Caption = "In grey, for a single cache: " + strings.Join(texts, " ")
	return c
}

func hasCache(n Node) bool { return n.Cache != nil && n.Cache.Size > 0 }

// cachesAtFirstHop reports whether every consumer that sent interests has a cache at its own router.
func cachesAtFirstHop(r *Run, networks []Network) bool {
	nodes := r.AllNodes()
	if len(nodes) == 0 {
		return false
	}
	for _, link := range networks[r.Network].Links {
		for _, ends := range [][2]int{{link.A, link.B}, {link.B, link.A}} {
			if n := &nodes[ends[0]]; n.Role == "consumer" && n.Interests > 0 && !hasCache(nodes[ends[1]]) {
				return false
			}
		}
	}
	return true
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
