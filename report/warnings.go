package report

import (
	"fmt"
	"math"

	"github.com/cachenet/cachenet/report/internal/page"
	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/table"
	"github.com/cachenet/cachenet/report/results"
)

const warmLonger = "Raise workload.warmup, unless the workload is meant to change."

// warnings are what may mislead in a point's ranking.
func (p *point) warnings() []page.Alert {
	var alerts []page.Alert
	var drifting, failing []string
	for _, e := range p.entries {
		if early, late, drifts := e.drift(); drifts {
			drifting = append(drifting, fmt.Sprintf("%s (%.1f%% to %.1f%%)", e.label, early, late))
		}
		if failed := e.mean(failedShare).Mean; failed > 0 {
			failing = append(failing, fmt.Sprintf("%s (%s%% of interests)", e.label, plain.Number(failed)))
		}
	}
	if drifting != nil {
		alerts = append(alerts, page.Alert{Tone: table.Caution, Title: "The caches had not settled.",
			Text: "The hit ratio moved from the first third of the counted time to the last under " + plain.List(drifting, 5) +
				". " + warmLonger})
	}
	if failing != nil {
		alerts = append(alerts, page.Alert{Tone: table.Caution, Title: "Some requests failed.",
			Text: "Latency and hops leave them out, which flatters " + plain.List(failing, 5) + "."})
	}
	return alerts
}

// drift is the hit ratio in the first and the last third of the counted time, over all seeds, and
// whether the two differ by more than a point and by more than chance.
func (e *entry) drift() (early, late float64, drifts bool) {
	const points, deviations = 1, 3
	var thirds [2]Interval
	for _, run := range e.runs {
		steady := steadyIntervals(run)
		n := len(steady) / 3
		for i, part := range [][]Interval{steady[:n], steady[len(steady)-n:]} {
			for _, interval := range part {
				thirds[i].Requests += interval.Requests
				thirds[i].Interests += interval.Interests
				thirds[i].CacheHits += interval.CacheHits
			}
		}
	}
	early, late = share(thirds[0].CacheHits, thirds[0].Interests), share(thirds[1].CacheHits, thirds[1].Interests)
	// The chunks of one request hit or miss together, so it is requests that are independent.
	variance := results.Ratio(early*(100-early), float64(thirds[0].Requests)) + results.Ratio(late*(100-late), float64(thirds[1].Requests))
	return early, late, math.Abs(late-early) > max(points, deviations*math.Sqrt(variance))
}

// steadyIntervals is the intervals from the end of the warm-up to the next event, which may rightly change things.
func steadyIntervals(r *Run) []Interval {
	end := math.Inf(1)
	for _, event := range r.Events {
		if event.TimeS > r.WarmupS {
			end = min(end, event.TimeS)
		}
	}
	var steady []Interval
	for _, interval := range r.Timeline {
		if interval.TimeS+interval.WidthS/2 >= r.WarmupS && interval.TimeS+interval.WidthS <= end {
			steady = append(steady, interval)
		}
	}
	return steady
}
