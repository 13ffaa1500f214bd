package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
	"github.com/cachenet/cachenet/report/results"
)

// timeBins divides time into bins of equal width, the same for all of a setting's runs.
type timeBins struct {
	*setting
	width float64
}

// timeBins chooses a width that is a whole number of intervals, and holds enough requests to give a smooth
// curve.
func (st *setting) timeBins() timeBins {
	const requestsInBin, fewest, most = 400, 25, 80
	var width, end, requests float64
	for _, e := range st.entries {
		for _, run := range e.runs {
			var sum float64
			for _, interval := range run.AllIntervals() {
				width, end, sum = max(width, interval.WidthS), max(end, interval.TimeS+interval.WidthS), sum+float64(interval.Requests)
			}
			requests = max(requests, sum)
		}
	}
	bins := min(max(requests/requestsInBin, fewest), most)
	return timeBins{st, width * max(1, math.Ceil(end/width/bins-0.25))}
}

// bins is how many bins every run of a policy fills. The last interval of a run is left out,
// because the requests ended somewhere within it and a rate would seem to fall.
func (tb timeBins) bins(e *entry) int {
	end := math.Inf(1)
	for _, run := range e.runs {
		timeline := run.AllIntervals()
		if len(timeline) == 0 {
			return 0
		}
		end = min(end, timeline[len(timeline)-1].TimeS)
	}
	if bins := end/tb.width + 1e-6; bins >= 1 && bins < 1e4 {
		return int(bins)
	}
	return 1
}

// chart draws the mean over the seeds of a curve that has a value for each bin.
func (tb timeBins) chart(m metric, curve func(run *Run, bins int) []float64) *render.Chart {
	c := &render.Chart{Title: m.name + " over time", X: render.Axis{Label: "Time (s)"}, Y: render.Axis{Label: m.label()}}
	c.Warmup = tb.entries[0].mean(warmup).Mean
	for _, event := range tb.first().Events {
		c.Events = append(c.Events, event.TimeS)
	}
	return tb.eachPolicy(c, func(e *entry) []render.Sample {
		var curves [][]float64
		bins := tb.bins(e)
		for _, run := range e.runs {
			curves = append(curves, curve(run, bins))
		}
		var samples []render.Sample
		for bin, mean := range meanCurve(curves) {
			samples = append(samples, sample((float64(bin)+0.5)*tb.width, oneSampleIf(e.identical, mean)))
		}
		return samples
	})
}

// warmup is 0 for a run in which every request counted, however late the first one was due.
func warmup(r *Run) float64 {
	var requests int64
	for _, interval := range r.AllIntervals() {
		requests += interval.Requests
	}
	if requests == r.Summary.Requests {
		return 0
	}
	return r.WarmupS
}

// ratio draws part / whole over time, where sides reads the two from an interval.
func (tb timeBins) ratio(name, unit string, sides func(*Interval) (part, whole float64)) *render.Chart {
	return tb.chart(metric{name: name, unit: unit}, func(run *Run, bins int) []float64 {
		var spans []span
		timeline := run.AllIntervals()
		for i := range timeline {
			interval := &timeline[i]
			if part, whole := sides(interval); !math.IsNaN(part) {
				spans = append(spans, span{From: interval.TimeS, Width: interval.WidthS, Part: part, Whole: whole})
			}
		}
		return resample(spans, tb.width, bins)
	})
}

// timeMetric is a column of summary.csv that the timeline has too. A count is shown per second.
type timeMetric struct {
	key, name, unit string
	sides           func(*Interval) (part, whole float64)
}

var timeMetrics = []timeMetric{
	{"hit_ratio", "Hit ratio", "%", func(i *Interval) (float64, float64) { return 100 * float64(i.CacheHits), float64(i.Interests) }},
	{"byte_hit_ratio", "Byte hit ratio", "%", func(i *Interval) (float64, float64) {
		return percent(i.ByteHitRatio) * float64(i.Bytes), float64(i.Bytes)
	}},
	{"latency_ms_mean", "Mean latency", "ms", func(i *Interval) (float64, float64) { return weighted(i.LatencyMS, completed(i)) }},
	{"mean_hops", "Mean hops", "links", func(i *Interval) (float64, float64) { return weighted(i.MeanHops, i.Interests-i.Failed) }},
	{"goodput_bps", "Goodput", "Mbit/s", func(i *Interval) (float64, float64) { return value(i.GoodputBPS) / 1e6 * i.WidthS, i.WidthS }},
	{"requests", "Requests", "requests/s", perSecond(func(i *Interval) int64 { return i.Requests })},
	{"interests", "Interests", "interests/s", perSecond(func(i *Interval) int64 { return i.Interests })},
	{"cache_hits", "Cache hits", "interests/s", perSecond(func(i *Interval) int64 { return i.CacheHits })},
	{"aggregated", "Aggregated", "interests/s", perSecond(func(i *Interval) int64 { return i.Interests - i.CacheHits - i.ProducerHits - i.Failed })},
	{"producer_hits", "Answered by producers", "interests/s", perSecond(func(i *Interval) int64 { return i.ProducerHits })},
	{"failed", "Failed", "interests/s", perSecond(func(i *Interval) int64 { return i.Failed })},
	{"failed_requests", "Failed", "requests/s", perSecond(func(i *Interval) int64 { return i.FailedRequests })},
	{"cut_off_requests", "Cut off", "requests/s", perSecond(func(i *Interval) int64 { return i.CutOffRequests })},
}

func perSecond(count func(*Interval) int64) func(*Interval) (part, whole float64) {
	return func(i *Interval) (float64, float64) { return float64(count(i)), i.WidthS }
}

// column draws one of timeMetrics.
func (tb timeBins) column(key string) *render.Chart {
	m := timeMetrics[slices.IndexFunc(timeMetrics, func(m timeMetric) bool { return m.key == key })]
	return tb.ratio(m.name, m.unit, m.sides)
}

func (st *setting) overTime() *render.Section {
	s, tb := &render.Section{Title: "Over time"}, st.timeBins()
	if !(tb.width > 0) {
		return s
	}
	// Intervals do not count the interests that reached producers, so this is not the producer load. Its files
	// keep the name that scripts know.
	answered := tb.column("producer_hits")
	answered.Name = "Producer load over time"
	s.Add(tb.column("hit_ratio"))
	if hitMetrics(st.rank, st) != nil {
		s.Add(tb.column("byte_hit_ratio"))
	}
	s.Add(answered).Add(tb.omissions().beside(tb.column("latency_ms_mean"), tb.column("mean_hops"))...)
	if st.hasBottleneck() {
		s.Add(tb.column("goodput_bps"))
	}
	s.Add(tb.recorded()...)
	if len(s.Charts) > 0 && s.Charts[0].Warmup > 0 {
		s.Text = append(s.Text, "The warm-up is shaded, and left out of every other figure.")
	}
	if haveIntervals(st.entries) {
		s.Text = append(s.Text, "Each line is the mean over the seeds, with its 95% interval unless the bands would hide the lines.")
	}
	const listed = 30
	var events []string
	for i, event := range st.first().Events {
		events = append(events, fmt.Sprintf("(%d) at %s s, %s", i+1, plain.Number(event.TimeS), event.Text))
	}
	if events != nil {
		s.Text = append(s.Text, "Dashed lines mark the events: "+strings.Join(events[:min(len(events), listed)], "; ")+".")
	}
	if len(events) > listed {
		s.Text = append(s.Text, fmt.Sprintf("The scenario has %d more.", len(events)-listed))
	}
	return s
}

// omissions draws the failed and the cut-off requests over time. The intervals of older results count only
// failed interests, which are then drawn instead.
func (tb timeBins) omissions() omissions {
	o := omissions{
		tb.ratio("Failed", ofRequests, func(i *Interval) (float64, float64) { return 100 * float64(i.FailedRequests), float64(i.Requests) }),
		tb.ratio("Cut off", ofRequests, func(i *Interval) (float64, float64) { return 100 * float64(i.CutOffRequests), float64(i.Requests) }),
	}
	if !aboveZero(o.failed) {
		o.failed = tb.ratio("Failed", ofInterests, func(i *Interval) (float64, float64) { return 100 * float64(i.Failed), float64(i.Interests) })
	}
	return o
}

// completed is how many of an interval's requests have a latency.
func completed(i *Interval) int64 { return i.Requests - i.FailedRequests - i.CutOffRequests }

// weighted turns a mean over n items back into a sum and a count, so that intervals can be joined. The
// count is at least 1.
func weighted(mean *float64, n int64) (part, whole float64) {
	whole = float64(max(1, n))
	return value(mean) * whole, whole
}

// recorded draws the series that the policies recorded themselves.
func (tb timeBins) recorded() []*render.Chart {
	const most = 6
	names := map[string]bool{}
	tb.eachNode(func(n *Node) {
		for name := range n.Series {
			names[name] = true
		}
	})
	var charts []*render.Chart
	for _, name := range slices.Sorted(maps.Keys(names))[:min(len(names), most)] {
		c := tb.chart(metric{name: name}, func(run *Run, bins int) []float64 { return latestMean(run, name, tb.width, bins) })
		c.Caption = "Recorded by the policy: the mean, over the routers, of the latest value at each."
		charts = append(charts, c)
	}
	return charts
}

// latestMean is, at the end of each bin, the mean over the nodes of the last value that each recorded.
func latestMean(r *Run, series string, width float64, bins int) []float64 {
	sums, counts := make([]float64, bins), make([]float64, bins)
	for _, node := range r.AllNodes() {
		values, next := node.Series[series], 0
		for bin := range sums {
			for next < len(values) && values[next].TimeS <= float64(bin+1)*width {
				next++
			}
			if next > 0 {
				sums[bin], counts[bin] = sums[bin]+values[next-1].Value, counts[bin]+1
			}
		}
	}
	for bin := range sums {
		sums[bin] = results.Ratio(sums[bin], counts[bin])
	}
	return sums
}

func (st *setting) eachNode(visit func(*Node)) {
	for _, e := range st.entries {
		for _, run := range e.runs {
			nodes := run.AllNodes()
			for i := range nodes {
				visit(&nodes[i])
			}
		}
	}
}

// span is a period of time, with the numerator and denominator of a ratio over it, such as hits and
// interests.
type span struct{ From, Width, Part, Whole float64 }

// resample gives the ratio in each of n bins of a width, from time 0, so that runs whose
// timelines differ can be averaged. A span is shared out over the bins that it overlaps. The ratio
// is NaN in a bin that has nothing to divide by.
func resample(spans []span, width float64, n int) []float64 {
	const rounding = 1e-6
	parts, wholes := make([]float64, n), make([]float64, n)
	for _, s := range spans {
		first := min(max(0, math.Floor(s.From/width)), float64(n))
		for bin := first; bin < float64(n) && bin*width < s.From+s.Width; bin++ {
			overlap := min(s.From+s.Width, (bin+1)*width) - max(s.From, bin*width)
			if share := overlap / s.Width; share > rounding {
				parts[int(bin)] += share * s.Part
				wholes[int(bin)] += share * s.Whole
			}
		}
	}
	for bin := range parts {
		parts[bin] = results.Ratio(parts[bin], wholes[bin])
	}
	return parts
}

// meanCurve takes a curve for each seed and estimates their mean in each bin, up to the end of the
// longest.
func meanCurve(curves [][]float64) []results.Estimate {
	var means []results.Estimate
	for place := 0; ; place++ {
		var samples []float64
		for _, curve := range curves {
			if place < len(curve) {
				samples = append(samples, curve[place])
			}
		}
		if samples == nil {
			return means
		}
		means = append(means, results.Mean(samples))
	}
}
