package report

import (
	"maps"
	"math"
	"slices"

	"github.com/cachenet/cachenet/report/internal/render"
	"github.com/cachenet/cachenet/report/results"
)

// measure reads a number from a run, in the unit that the report shows. It is NaN if undefined.
type measure func(*Run) float64

// metric is a measure with its name and unit.
type metric struct {
	name, unit string
	of         measure
}

// label is the name and the unit, for an axis.
func (m metric) label() string {
	if m.unit == "" {
		return m.name
	}
	return m.name + " (" + m.unit + ")"
}

func value(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}

func percent(v *float64) float64 { return 100 * value(v) }

func share(part, whole int64) float64 { return 100 * results.Ratio(float64(part), float64(whole)) }

func hitRatio(r *Run) float64         { return percent(r.Summary.HitRatio) }
func firstHopHitRatio(r *Run) float64 { return percent(r.Summary.FirstHopHitRatio) }
func meanLatency(r *Run) float64      { return value(r.Summary.LatencyMS.Mean) }
func meanHops(r *Run) float64         { return value(r.Summary.MeanHops) }
func producerLoad(r *Run) float64     { return share(producerInterests(r), r.Summary.Interests) }
func aggregatedShare(r *Run) float64  { return share(r.Summary.Aggregated, r.Summary.Interests) }

// producerInterests is how many interests reached the producers. Results from before the summary had this
// field have the same count at the producers' nodes.
func producerInterests(r *Run) int64 {
	if r.Summary.ProducerInterests > 0 {
		return r.Summary.ProducerInterests
	}
	var sum int64
	for i := range r.Nodes {
		if r.Nodes[i].Role == "producer" {
			sum += r.Nodes[i].Interests
		}
	}
	return sum
}

const ofInterests = "% of interests"

func hitRatioMetric() metric   { return metric{"Hit ratio", "%", hitRatio} }
func latencyMetric() metric    { return metric{"Mean latency", "ms", meanLatency} }
func hopsMetric() metric       { return metric{"Mean hops", "links", meanHops} }
func loadMetric() metric       { return metric{"Producer load", ofInterests, producerLoad} }
func aggregatedMetric() metric { return metric{"Aggregated", ofInterests, aggregatedShare} }

// mainMetrics are shown in every comparison of policies. The hit ratio comes first.
func mainMetrics() []metric {
	return []metric{hitRatioMetric(), latencyMetric(), hopsMetric(), loadMetric()}
}

// sideMetrics are the shares that can distort the main metrics. It returns those that are large enough to
// show at any of the settings.
func sideMetrics(settings ...*setting) []metric {
	var metrics []metric
	if slices.ContainsFunc(settings, (*setting).aggregates) {
		metrics = append(metrics, aggregatedMetric())
	}
	for _, m := range []metric{failedMetric(), cutOffMetric()} {
		if slices.ContainsFunc(settings, func(st *setting) bool { return st.some(m.of) }) {
			metrics = append(metrics, m)
		}
	}
	return metrics
}

// allMetrics are the rows of the table "All measures".
func allMetrics() []metric {
	return append(mainMetrics(), []metric{
		{"Byte hit ratio", "%", func(r *Run) float64 { return percent(r.Summary.ByteHitRatio) }},
		{"First-hop hit ratio", "%", firstHopHitRatio},
		{"Mean of the caches' hit ratios", "%", func(r *Run) float64 { return percent(r.Summary.RouterHitRatio) }},
		aggregatedMetric(),
		{"Answered by producers", ofInterests, func(r *Run) float64 { return share(r.Summary.ProducerHits, r.Summary.Interests) }},
		{"Failed", ofInterests, func(r *Run) float64 { return share(r.Summary.Failed, r.Summary.Interests) }},
		failedMetric(),
		cutOffMetric(),
		{"Median latency", "ms", func(r *Run) float64 { return value(r.Summary.LatencyMS.P50) }},
		{"95th percentile of latency", "ms", func(r *Run) float64 { return value(r.Summary.LatencyMS.P95) }},
		{"99th percentile of latency", "ms", func(r *Run) float64 { return value(r.Summary.LatencyMS.P99) }},
		{"Requests", "", func(r *Run) float64 { return float64(r.Summary.Requests) }},
		{"Interests", "", func(r *Run) float64 { return float64(r.Summary.Interests) }},
		{"Retransmissions", "", func(r *Run) float64 { return float64(r.Summary.Retransmissions) }},
		{"Chunks cached", "", func(r *Run) float64 { return float64(r.Summary.Insertions) }},
		{"Hits per chunk cached", "", func(r *Run) float64 { return share(r.Summary.CacheHits, r.Summary.Insertions) / 100 }},
		{"Evicted without a hit", "% of evictions", func(r *Run) float64 { return share(r.Summary.EvictedUnused, r.Summary.Evictions) }},
		{"Data over all links", "MB", func(r *Run) float64 { return float64(r.Summary.LinkBytes) / 1e6 }},
		{"Data between domains", "MB", func(r *Run) float64 { return float64(r.Summary.InterDomainBytes) / 1e6 }},
	}...)
}

// itemAt measures the item at an index of one of a run's lists. It gives NaN if the list is shorter.
func itemAt[T any](list func(*Run) []T, place int, of func(*T) float64) measure {
	return func(r *Run) float64 {
		if items := list(r); place < len(items) {
			return of(&items[place])
		}
		return math.NaN()
	}
}

func nodesOf(r *Run) []Node { return r.Nodes }
func linksOf(r *Run) []Link { return r.Links }

// longest returns the longest such list among a setting's runs.
func longest[T any](st *setting, list func(*Run) []T) []T {
	var found []T
	for _, e := range st.entries {
		for _, run := range e.runs {
			if items := list(run); len(items) > len(found) {
				found = items
			}
		}
	}
	return found
}

// numbers is the section with tables of every metric and of the policies' own counters.
func (st *setting) numbers() *render.Section {
	s := &render.Section{Title: "In numbers"}
	names := map[string]bool{}
	st.eachNode(func(n *Node) {
		for name := range n.Counters {
			names[name] = true
		}
	})
	var counters []metric
	for _, name := range slices.Sorted(maps.Keys(names)) {
		counters = append(counters, metric{name: name, of: func(r *Run) float64 { return counterSum(r, name) }})
	}
	if counters != nil {
		s.Tables = append(s.Tables, st.table("Policy counters", "Counter", counters))
		s.Tables[0].Caption = "The policies' own counters, summed over the nodes."
	}
	all := st.table("All measures", "Measure", allMetrics())
	all.Folded = true
	s.Tables = append(s.Tables, all)
	return s
}

// counterSum sums a policy's counter over the nodes, and is NaN if none has it.
func counterSum(r *Run, name string) float64 {
	var sum, held float64
	for i := range r.Nodes {
		if n, found := r.Nodes[i].Counters[name]; found {
			sum, held = sum+float64(n), 1
		}
	}
	return results.Ratio(sum, held)
}

// table has a row for each metric and a column for each policy.
func (st *setting) table(title, heading string, metrics []metric) *render.Table {
	t := &render.Table{Title: title, Columns: []render.Column{{Name: heading, Words: true}}}
	for _, e := range st.drawn() {
		t.Columns = append(t.Columns, render.Column{Name: e.name, Colour: e.style.Colour})
	}
	for _, m := range metrics {
		cells, decimals := []render.Cell{{Text: m.label()}}, st.decimals(m.of)
		if fractional := st.some(func(r *Run) float64 { return math.Mod(m.of(r), 1) }); !fractional && m.unit == "" {
			decimals = 0
		}
		for _, e := range st.drawn() {
			cells = append(cells, render.EstimateCell(e.mean(m.of), decimals))
		}
		t.Rows = append(t.Rows, cells)
	}
	return t
}
