package report

import (
	"math"

	"github.com/cachenet/cachenet/report/results"
)

// measure reads a number from a run, in the unit that the report shows. It is NaN if undefined.
type measure func(*Run) float64

// metric is a measure and what to call it.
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
func producerLoad(r *Run) float64     { return share(r.Summary.ProducerHits, r.Summary.Interests) }
func failedShare(r *Run) float64      { return share(r.Summary.Failed, r.Summary.Interests) }

const ofInterests = "% of interests"

// mainMetrics are those by which policies are compared everywhere, the hit ratio first.
func mainMetrics() []metric {
	return []metric{
		{"Hit ratio", "%", hitRatio},
		{"Mean latency", "ms", meanLatency},
		{"Mean hops", "links", meanHops},
		{"Producer load", ofInterests, producerLoad},
	}
}

// allMetrics is the whole of a summary, for reading.
func allMetrics() []metric {
	return append(mainMetrics(), []metric{
		{"Byte hit ratio", "%", func(r *Run) float64 { return percent(r.Summary.ByteHitRatio) }},
		{"First-hop hit ratio", "%", firstHopHitRatio},
		{"Mean of the caches' hit ratios", "%", func(r *Run) float64 { return percent(r.Summary.RouterHitRatio) }},
		{"Aggregated", ofInterests, func(r *Run) float64 { return share(r.Summary.Aggregated, r.Summary.Interests) }},
		{"Failed", ofInterests, failedShare},
		{"Median latency", "ms", func(r *Run) float64 { return value(r.Summary.LatencyMS.P50) }},
		{"95th percentile of latency", "ms", func(r *Run) float64 { return value(r.Summary.LatencyMS.P95) }},
		{"99th percentile of latency", "ms", func(r *Run) float64 { return value(r.Summary.LatencyMS.P99) }},
		{"Requests", "", func(r *Run) float64 { return float64(r.Summary.Requests) }},
		{"Interests", "", func(r *Run) float64 { return float64(r.Summary.Interests) }},
		{"Retransmissions", "", func(r *Run) float64 { return float64(r.Summary.Retransmissions) }},
		{"Chunks cached", "", func(r *Run) float64 { return float64(r.Summary.Insertions) }},
		{"Hits for each chunk cached", "", func(r *Run) float64 { return share(r.Summary.CacheHits, r.Summary.Insertions) / 100 }},
		{"Evicted without a hit", "% of evictions", func(r *Run) float64 { return share(r.Summary.EvictedUnused, r.Summary.Evictions) }},
		{"Data over all links", "MB", func(r *Run) float64 { return float64(r.Summary.LinkBytes) / 1e6 }},
		{"Data between domains", "MB", func(r *Run) float64 { return float64(r.Summary.InterDomainBytes) / 1e6 }},
	}...)
}

// at measures the item at a place of one of a run's lists, and is NaN for a run that lacks it.
func at[T any](list func(*Run) []T, place int, of func(*T) float64) measure {
	return func(r *Run) float64 {
		if items := list(r); place < len(items) {
			return of(&items[place])
		}
		return math.NaN()
	}
}

func nodesOf(r *Run) []Node { return r.Nodes }
func linksOf(r *Run) []Link { return r.Links }

// longest is the longest of the lists of a point's runs.
func longest[T any](p *point, list func(*Run) []T) []T {
	var found []T
	for _, e := range p.entries {
		for _, run := range e.runs {
			if items := list(run); len(items) > len(found) {
				found = items
			}
		}
	}
	return found
}
