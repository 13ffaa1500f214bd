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

const (
	eagerExpiry      reading = "if expired copies are deleted whenever Data arrives"
	withAggregation  reading = "if routers aggregate Interests"
	slowProducerLink reading = "if the producer's link takes 10 ms"
)

func abc() Study {
	part := Part{Example: "abc", changes: map[Size]string{
		Reduced:  "workload.duration=2m",
		Emulated: "workload.duration=4s workload.speedup=0.3 measure.interval=200ms seeds=1",
	}}
	const three = "policies=[{name: lce, eviction: lru, label: LRU}, {name: lce, eviction: fifo, label: FIFO}, {name: abc, label: ABC}]"
	return Study{
		Name:  "abc",
		paper: "Ming, Xu and Wang, “Age-based Cooperative Caching in Information-Centric Networks”",
		Parts: []Part{
			part,
			part.varied("aggregation", "If routers aggregate Interests", three, "aggregation=true"),
			part.varied("producer-link", "If the producer's link takes 10 ms", three, "events=[{at: 0s, link: [Beijing, producer-Beijing], delay: 10ms}]"),
		},
		assumptions: []string{
			"The trace is not public. The paper says that 20% of the objects draw 80% of the requests, by a power law. Requests follow Zipf with alpha {workload.alpha}.",
			"The paper says that most users are in Beijing. It has {workload.users.at.Beijing} here, and each other city {workload.users.each}. " +
				"Most cities' places in the graph are assigned by geography.",
			"The paper gives no link rate, and its delays leave no time to send an object. The rate is {topology.link.rate}.",
			"The paper gives a delay only between routers. The links of users and of the producer keep the network's own. Delay is a request's round trip, as in the paper's Table I.",
			"In the paper a request is answered by a cache or by the server, and never joins another. So aggregation is {aggregation}.",
			"The paper's prose keeps an expired copy until its room is needed (lazy), and its Algorithm 1 deletes it (eager). ABC's expiry is {policies.ABC.expiry}.",
			"Producer traffic saved is the share of requests that do not reach the producer. The warm-up is {workload.warmup}, as the paper's curves start from empty caches.",
		},
		open:   []reading{eagerExpiry, withAggregation, slowProducerLink},
		claims: abcClaims, figures: abcFigures,
	}
}

func abcClaims(parts []runs, as reading) []claim {
	r := parts[0]
	switch as {
	case eagerExpiry:
		r = r.replacing("ABC", "ABC eager")
	case withAggregation:
		r = parts[1]
	case slowProducerLink:
		r = parts[2]
	}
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
	return []claim{
		delayed("ABC", 16, r.below(delay, "ABC", "LRU", "FIFO")),
		delayed("LRU", 21, r.below(delay, "LRU", "FIFO")),
		delayed("FIFO", 29, r.above(delay, "FIFO", "LRU")),
		saves("ABC", 50, r.above(saved, "ABC", "LRU", "FIFO")),
		saves("LRU", 33, r.above(saved, "LRU", "FIFO")),
		saves("FIFO", 14, r.below(saved, "FIFO", "LRU")),
		inCity("ABC", "Beijing", 88.4),
		inCity("ABC", "Hangzhou", 69.7),
	}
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
