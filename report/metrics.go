package report

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
	"github.com/cachenet/cachenet/report/results"
)

// measure reads a number from a run, in the unit that the report shows. It is NaN if undefined.
type measure func(*Run) float64

// metric is a measure with its name and unit.
type metric struct {
	// key is the metric's column in summary.csv, if it has one, and stored its number there.
	key        string
	stored     measure
	name, unit string
	of         measure
	best       extreme
}

// extreme says which end of a metric ranks first, in the word that suits its name: the lowest latency, the
// fewest evictions.
type extreme string

const (
	highest extreme = "highest"
	most    extreme = "most"
	lowest  extreme = "lowest"
	fewest  extreme = "fewest"
	least   extreme = "least"
)

// label is the name and the unit, for an axis.
func (m metric) label() string {
	if m.unit == "" {
		return m.name
	}
	return m.name + " (" + m.unit + ")"
}

// sign is 1 if higher values rank first, and otherwise -1.
func (m metric) sign() float64 {
	if m.best == highest || m.best == most {
		return 1
	}
	return -1
}

// superlative is what the best policy has: "highest hit ratio".
func (m metric) superlative() string { return string(m.best) + " " + plain.Small(m.name) }

// amount writes a value with its unit: "40.0%", "12.5 ms". An index has none.
func (m metric) amount(v float64, decimals int) string {
	switch text := plain.Fixed(v, decimals); {
	case strings.HasPrefix(m.unit, "%"):
		return text + m.unit
	case m.unit == "" || strings.HasSuffix(m.unit, "index"):
		return text
	default:
		return text + " " + m.unit
	}
}

// difference is the metric of a difference between two values of m. That between percentages is in points.
func (m metric) difference() metric {
	if strings.HasPrefix(m.unit, "%") {
		m.unit = "percentage points"
	}
	return m
}

// omits reports whether the metric leaves out the requests that failed or were cut off.
func (m metric) omits() bool { return strings.HasPrefix(m.key, "latency_") || m.key == "mean_hops" }

// union joins lists of metrics, and keeps the first of each.
func union(lists ...[]metric) []metric {
	var all []metric
	for _, m := range slices.Concat(lists...) {
		if !slices.ContainsFunc(all, func(other metric) bool { return other.label() == m.label() }) {
			all = append(all, m)
		}
	}
	return all
}

func value(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}

func percent(v *float64) float64 { return 100 * value(v) }

func share(part, whole int64) float64 { return 100 * results.Ratio(float64(part), float64(whole)) }

func hitRatio(r *Run) float64        { return percent(r.Summary.HitRatio) }
func meanLatency(r *Run) float64     { return value(r.Summary.LatencyMS.Mean) }
func producerLoad(r *Run) float64    { return share(producerInterests(r), r.Summary.Interests) }
func aggregatedShare(r *Run) float64 { return share(r.Summary.Aggregated, r.Summary.Interests) }

// producerInterests is how many interests reached the producers. Results from before the summary had this
// field have the same count at the producers' nodes.
func producerInterests(r *Run) int64 {
	if r.Summary.ProducerInterests > 0 {
		return r.Summary.ProducerInterests
	}
	var sum int64
	for _, n := range r.AllNodes() {
		if n.Role == "producer" {
			sum += n.Interests
		}
	}
	return sum
}

const ofInterests = "% of interests"

func hitRatioMetric() metric     { return columnMetric("hit_ratio") }
func byteHitRatioMetric() metric { return columnMetric("byte_hit_ratio") }
func latencyMetric() metric      { return columnMetric("latency_ms_mean") }
func hopsMetric() metric         { return columnMetric("mean_hops") }
func loadMetric() metric         { return columnMetric("producer_load") }

func aggregatedMetric() metric {
	return metric{name: "Aggregated", unit: ofInterests, of: aggregatedShare, best: highest}
}

// shownMetrics are the columns of a ranking. The one that ranks comes first.
func shownMetrics(rank metric, settings ...*setting) []metric {
	return union([]metric{rank}, hitMetrics(rank, settings...), mainMetrics(), sideMetrics(settings...))
}

// hitMetrics has the hit ratio and the byte hit ratio if the two differ, as they do when objects differ in size.
func hitMetrics(rank metric, settings ...*setting) []metric {
	first, other := hitRatios(rank)
	differ := func(r *Run) float64 { return math.Abs(first.of(r)-other.of(r)) - 1e-9 }
	if slices.ContainsFunc(settings, func(st *setting) bool { return st.some(differ) }) {
		return []metric{first, other}
	}
	return nil
}

// hitRatios returns the byte hit ratio first if that ranks the policies, and otherwise the hit ratio.
func hitRatios(rank metric) (first, other metric) {
	if rank.key == "byte_hit_ratio" {
		return rank, hitRatioMetric()
	}
	return hitRatioMetric(), byteHitRatioMetric()
}

// mainMetrics are shown in every comparison of policies.
func mainMetrics() []metric {
	return []metric{hitRatioMetric(), latencyMetric(), hopsMetric(), loadMetric()}
}

// sideMetrics are shown only if they matter at any of the settings: goodput and fairness behind a bottleneck,
// what cooperation costs, and the shares that can distort the main metrics.
func sideMetrics(settings ...*setting) []metric {
	var metrics []metric
	if slices.ContainsFunc(settings, (*setting).hasBottleneck) {
		metrics = append(metrics, goodputMetric(), fairnessMetric())
	}
	if slices.ContainsFunc(settings, (*setting).aggregates) {
		metrics = append(metrics, aggregatedMetric())
	}
	for _, m := range []metric{staleMetric(), columnMetric("control_bytes"), columnMetric("prefetched")} {
		if slices.ContainsFunc(settings, func(st *setting) bool { return st.some(m.of) }) {
			metrics = append(metrics, m)
		}
	}
	return append(metrics, omittedMetrics(settings)...)
}

// allMetrics lists the main metrics, then the other columns of summary.csv with a unit, some shares, and the
// counts.
func allMetrics() []metric {
	var all, counts []metric
	for _, c := range columns() {
		if c.unit == "" {
			counts = append(counts, c.metric())
		} else {
			all = append(all, c.metric())
		}
	}
	ratio := func(name, unit string, best extreme, of func(*Summary) float64) metric {
		return metric{name: name, unit: unit, best: best, of: func(r *Run) float64 { return of(&r.Summary) }}
	}
	return union(mainMetrics(), all, []metric{
		aggregatedMetric(),
		staleMetric(),
		ratio("Answered by producers", ofInterests, lowest, func(s *Summary) float64 { return share(s.ProducerHits, s.Interests) }),
		ratio("Failed", ofInterests, lowest, func(s *Summary) float64 { return share(s.Failed, s.Interests) }),
		failedMetric(),
		cutOffMetric(),
		ratio("Hits per chunk cached", "", most, func(s *Summary) float64 { return share(s.CacheHits, s.Insertions) / 100 }),
		ratio("Evicted without a hit", "% of evictions", lowest, func(s *Summary) float64 { return share(s.EvictedUnused, s.Evictions) }),
	}, counts)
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

func nodesOf(r *Run) []Node { return r.AllNodes() }
func linksOf(r *Run) []Link { return r.AllLinks() }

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
	s.Tables = append(s.Tables, all)
	return s
}

// counterSum sums a policy's counter over the nodes, and is NaN if none has it.
func counterSum(r *Run, name string) float64 {
	var sum, held float64
	for _, node := range r.AllNodes() {
		if n, found := node.Counters[name]; found {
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
