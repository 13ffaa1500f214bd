package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

func abc() Study {
	return Study{
		Name:  "abc",
		paper: "Ming, Xu and Wang, “Age-based Cooperative Caching in Information-Centric Networks”",
		Parts: []Part{{Example: "abc", changes: map[Size]string{
			Reduced:  "workload.duration=5m",
			Emulated: "workload.duration=4s workload.speedup=0.3 measure.interval=200ms",
		}}},
		smaller: map[Size][]string{
			Reduced:  {"5 minutes, not 100."},
			Emulated: {"4 seconds, not 100 minutes, played at 0.3 of their speed. The caches are cold for much of that time."},
		},
		assumptions: []string{
			"The trace is not public. Requests follow the Zipf law under which 20% of the objects draw 80% of them (alpha 0.953).",
			"60% of the users are in Beijing, and the rest are spread evenly. Most cities' places in the graph are assigned by geography.",
			"Links have no rate limit: sending 1 MB at 2.5 Gbit/s would add 3.2 ms a hop, for which the paper's delays leave no room.",
			"The paper gives 10 ms between routers only. The links of users and of the producer take 1 ms. Delay is the whole round trip of a request.",
			"The saving in producer traffic is against one Interest for each request, so it includes aggregation. The whole run counts, from empty caches.",
			"ABC has the paper's weight, an object's share of all requests. ABC top is our variant, which weighs against the most popular object.",
		},
		claims: abcClaims, figures: abcFigures,
	}
}

func abcClaims(parts []runs) []claim {
	r := parts[0]
	delayed := func(label string, paper float64, order []inequality) claim {
		return claim{text: "Mean delay under " + label, paper: fmt.Sprintf("%v ms", paper),
			ours: r.under(label).values(delay), unit: "ms", target: about(paper), order: order}
	}
	saves := func(label string, paper float64, order []inequality) claim {
		return claim{text: "Producer traffic saved by " + label, paper: fmt.Sprintf("%v%%", paper),
			ours: r.under(label).values(saved), unit: "%", target: about(paper), order: order}
	}
	inCity := func(label, city string, paper float64) claim {
		m := delayIn(city)
		return claim{text: label + "'s delay against LRU's in " + city, paper: fmt.Sprintf("%v%%", paper),
			ours: r.under(label).values(m).with(r.under("LRU").values(m), percentOf), unit: "%", target: aboutFrom(100, paper), order: r.below(m, label, "LRU")}
	}
	claims := []claim{
		delayed("LRU", 21, r.below(delay, "LRU", "FIFO")), delayed("FIFO", 29, r.above(delay, "FIFO", "LRU")),
		saves("LRU", 33, r.above(saved, "LRU", "FIFO")), saves("FIFO", 14, r.below(saved, "FIFO", "LRU")),
	}
	for _, label := range []string{"ABC", "ABC top"} {
		claims = append(claims, delayed(label, 16, r.below(delay, label, "LRU", "FIFO")), saves(label, 50, r.above(saved, label, "LRU", "FIFO")),
			inCity(label, "Beijing", 88.4), inCity(label, "Hangzhou", 69.7))
	}
	return claims
}

func abcFigures(parts []runs) []report.Figure {
	r := parts[0]
	overTime := func(of func(report.Interval) float64) []report.Series {
		return r.eachPolicy(func(r runs) []report.Sample { return r.overTime(of) })
	}
	cities := citiesByDelay(r)
	byCity := figure("fig5b-delay-by-city", "Figure 5b: delay by city", "City", "Mean delay (ms)", r.eachPolicy(func(r runs) (samples []report.Sample) {
		for i, city := range cities {
			samples = append(samples, sample(float64(i), r.values(delayIn(city))))
		}
		return samples
	})...)
	byCity.Categories = cities
	return []report.Figure{
		figure("fig5a-delay", "Figure 5a: mean delay over time", "Time (s)", "Mean delay (ms)",
			overTime(func(i report.Interval) float64 { return number(i.LatencyMS) })...),
		figure("fig5c-producer-load", "Figure 5c: producer load over time", "Time (s)", "Interests at the producer (per second)",
			overTime(func(i report.Interval) float64 { return results.Ratio(float64(i.ProducerHits), i.WidthS) })...),
		byCity,
	}
}

func delay(r *report.Run) float64 { return number(r.Summary.LatencyMS.Mean) }

func saved(r *report.Run) float64 {
	return percentOf(float64(r.Summary.CacheHits+r.Summary.Aggregated), float64(r.Summary.Interests))
}

const consumerPrefix = "consumer-"

func delayIn(city string) measure {
	return func(r *report.Run) float64 {
		for _, n := range r.Nodes {
			if n.Consumer != nil && n.Name == consumerPrefix+city {
				return number(n.Consumer.LatencyMS.Mean)
			}
		}
		return math.NaN()
	}
}

func citiesByDelay(r runs) []string {
	var cities []string
	delays := map[string]float64{}
	for _, n := range r[0].Nodes {
		if n.Consumer != nil {
			city := strings.TrimPrefix(n.Name, consumerPrefix)
			cities, delays[city] = append(cities, city), results.Mean(r.values(delayIn(city))).Mean
		}
	}
	slices.SortStableFunc(cities, func(a, b string) int { return cmp.Compare(delays[a], delays[b]) })
	return cities
}
