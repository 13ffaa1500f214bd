package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/chart"
	"github.com/cachenet/cachenet/report/internal/page"
	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/results"
)

// clock is the bins that all of a point's runs are drawn in.
type clock struct {
	*point
	width float64
}

// clock makes bins of whole intervals, with requests enough that the curves are not noise.
func (p *point) clock() clock {
	const requestsInBin, fewest, most = 400, 25, 80
	var width, end, requests float64
	for _, e := range p.entries {
		for _, run := range e.runs {
			var sum float64
			for _, interval := range run.Timeline {
				width, end, sum = max(width, interval.WidthS), max(end, interval.TimeS+interval.WidthS), sum+float64(interval.Requests)
			}
			requests = max(requests, sum)
		}
	}
	bins := min(max(requests/requestsInBin, fewest), most)
	return clock{p, width * max(1, math.Ceil(end/width/bins-0.25))}
}

// bins is how many bins every run of a policy fills. The last interval of a run is left out,
// because the requests ended somewhere within it and a rate would seem to fall.
func (k clock) bins(e *entry) int {
	end := math.Inf(1)
	for _, run := range e.runs {
		if len(run.Timeline) == 0 {
			return 0
		}
		end = min(end, run.Timeline[len(run.Timeline)-1].TimeS)
	}
	if bins := end/k.width + 1e-6; bins >= 1 && bins < 1e4 {
		return int(bins)
	}
	return 1
}

// chart draws the mean over the seeds of a curve that has a value for each bin.
func (k clock) chart(m metric, curve func(run *Run, bins int) []float64) *chart.Chart {
	c := &chart.Chart{Title: m.name + " over time", X: chart.Axis{Label: "Time (s)"}, Y: chart.Axis{Label: m.label()}}
	c.Warmup = k.entries[0].mean(warmup).Mean
	for _, event := range k.first().Events {
		c.Events = append(c.Events, event.TimeS)
	}
	return k.eachPolicy(c, func(e *entry) []chart.Sample {
		var curves [][]float64
		for _, run := range e.runs {
			curves = append(curves, curve(run, k.bins(e)))
		}
		var samples []chart.Sample
		for bin, mean := range meanCurve(curves) {
			samples = append(samples, sample((float64(bin)+0.5)*k.width, mean))
		}
		return samples
	})
}

// warmup is 0 for a run in which every request counted, however late the first one was due.
func warmup(r *Run) float64 {
	var requests int64
	for _, interval := range r.Timeline {
		requests += interval.Requests
	}
	if requests == r.Summary.Requests {
		return 0
	}
	return r.WarmupS
}

// ratio draws a ratio of two things that each interval holds.
func (k clock) ratio(name, unit string, sides func(*Interval) (part, whole float64)) *chart.Chart {
	return k.chart(metric{name: name, unit: unit}, func(run *Run, bins int) []float64 {
		var spans []span
		for i := range run.Timeline {
			interval := &run.Timeline[i]
			if part, whole := sides(interval); !math.IsNaN(part) {
				spans = append(spans, span{From: interval.TimeS, Width: interval.WidthS, Part: part, Whole: whole})
			}
		}
		return resample(spans, k.width, bins)
	})
}

func (p *point) overTime() *page.Section {
	s, k := &page.Section{Title: "Over time"}, p.clock()
	if !(k.width > 0) {
		return s
	}
	s.Add(
		k.ratio("Hit ratio", "%", func(i *Interval) (float64, float64) { return 100 * float64(i.CacheHits), float64(i.Interests) }),
		k.ratio("Producer load", "interests/s", func(i *Interval) (float64, float64) { return float64(i.ProducerHits), i.WidthS }),
		k.ratio("Mean latency", "ms", func(i *Interval) (float64, float64) { return weighted(i.LatencyMS, i.Requests-i.Failed) }),
		k.ratio("Mean hops", "links", func(i *Interval) (float64, float64) { return weighted(i.MeanHops, i.Interests-i.Failed) }),
	)
	if p.some(failedShare) {
		s.Add(k.ratio("Failed", ofInterests, func(i *Interval) (float64, float64) { return 100 * float64(i.Failed), float64(i.Interests) }))
	}
	s.Add(k.recorded()...)
	if len(s.Charts) > 0 && s.Charts[0].Warmup > 0 {
		s.Text = append(s.Text, "The warm-up is shaded, and left out of every other figure.")
	}
	if _, seeds := p.seeds(); seeds > 1 {
		s.Text = append(s.Text, "Each line is the mean over the seeds, with its 95% interval unless the bands would swamp the chart.")
	}
	const listed = 30
	var events []string
	for i, event := range p.first().Events {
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

// weighted is the two sides of a mean over n things, which are at least one if the mean is defined.
func weighted(mean *float64, n int64) (part, whole float64) {
	whole = float64(max(1, n))
	return value(mean) * whole, whole
}

// recorded draws the series that the policies recorded themselves.
func (k clock) recorded() []*chart.Chart {
	const most = 6
	names := map[string]bool{}
	k.eachNode(func(n *Node) {
		for name := range n.Series {
			names[name] = true
		}
	})
	var charts []*chart.Chart
	for _, name := range slices.Sorted(maps.Keys(names))[:min(len(names), most)] {
		c := k.chart(metric{name: name}, func(run *Run, bins int) []float64 { return latestMean(run, name, k.width, bins) })
		c.Caption = "Recorded by the policy: the mean, over the routers, of the latest value at each."
		charts = append(charts, c)
	}
	return charts
}

// latestMean is, at the end of each bin, the mean over the nodes of the last value that each recorded.
func latestMean(r *Run, series string, width float64, bins int) []float64 {
	sums, counts := make([]float64, bins), make([]float64, bins)
	for i := range r.Nodes {
		points, next := r.Nodes[i].Series[series], 0
		for bin := range sums {
			for next < len(points) && points[next].TimeS <= float64(bin+1)*width {
				next++
			}
			if next > 0 {
				sums[bin], counts[bin] = sums[bin]+points[next-1].Value, counts[bin]+1
			}
		}
	}
	for bin := range sums {
		sums[bin] = results.Ratio(sums[bin], counts[bin])
	}
	return sums
}

func (p *point) eachNode(visit func(*Node)) {
	for _, e := range p.entries {
		for _, run := range e.runs {
			for i := range run.Nodes {
				visit(&run.Nodes[i])
			}
		}
	}
}

// span is a stretch of time from From for Width, and the two sides of a ratio over it: hits and
// interests, say.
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

// meanCurve estimates the mean of the curves, one for each seed, at each place that any of them reaches.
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
