package study

import (
	"math"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

const (
	cacheSize  = "cache.size"
	objectSize = "catalog.size"
)

func fgpc() Study {
	// Objects, caches, time and beta shrink together, so that each object is asked for as often
	// as in the paper and D-FGPC has the same thresholds.
	const (
		fifth = "catalog.objects=100000 workload.start=20s..27s workload.warmup=3000s workload.duration=1000s measure.interval=200s " +
			"policies.dfgpc.beta=3 "
		fiftieth = "catalog.objects=10000 workload.start=2s..9s workload.warmup=300s workload.duration=100s measure.interval=20s " +
			"policies.dfgpc.beta=0.3 workload.speedup=100 topology.params.pc_nodes=false topology.link.rate=unlimited seeds=1 "
	)
	return Study{
		Name:  "fgpc",
		paper: "Ong Mau, Chen, Taleb, Wang and Leung, “FGPC: Fine-Grained Popularity-based Caching Design for Content Centric Networking”",
		Parts: []Part{
			{Example: "fgpc", changes: map[Size]string{
				Reduced:  fifth + "workload.popular=250 seeds=5",
				Emulated: fiftieth + "workload.popular=25 sweep.cache.size=0.05%,0.1%,0.25%,0.3%",
			}},
			{Example: "fgpc-objects", title: "By object size", changes: map[Size]string{
				Reduced:  fifth + "workload.popular=250 cache.size=150MB seeds=3",
				Emulated: fiftieth + "workload.popular=25 cache.size=15MB sweep.catalog.size=0.5MB,3MB",
			}},
			{Example: "fgpc-literal", title: "With 20% of the catalogue popular", changes: map[Size]string{
				Reduced:  fifth + "sweep.cache.size=0.05%,0.15%,0.25%",
				Emulated: fiftieth + "sweep.cache.size=0.05%,0.25%",
			}},
		},
		smaller: map[Size][]string{
			Reduced: {"A fifth of the objects, the caches, the time and D-FGPC's beta: 100,000 objects, 250 of them popular, for 4,000 s.",
				"3 to 5 seeds, and three cache sizes for the literal reading."},
			Emulated: {"A fiftieth of the objects, the caches, the time and D-FGPC's beta: 10,000 objects, 25 of them popular, for 400 s played 100 times as fast.",
				"Four cache sizes and two object sizes. An edge router's PCs share one consumer, and links have no rate limit."},
		},
		assumptions: []string{
			"1,250 objects (0.25%) are popular, since the paper says that a cache of that size holds most popular content. " +
				"If 20% were, as the Pareto principle reads literally, no policy could expect a hit ratio over 1.2%; that reading is run too.",
			"Requests are even within the popular objects, and within the others.",
			"The paper's figure of the network is missing. There are three aggregation routers, and links take 1 ms.",
			"D-FGPC has beta 15, which gives a threshold of 5 at 750 MB and 250 requests a minute.",
			"The final hit ratio is that of the last quarter of the run. Over time, each point is of its own interval, a twentieth of the run.",
			"A policy converges faster if its hit ratio in the first quarter is a larger share of its final one, on average over the cache sizes.",
		},
		claims: fgpcClaims, figures: fgpcFigures,
	}
}

func intervalHitRatio(i report.Interval) float64 { return 100 * number(i.HitRatio) }

func fgpcFigures(parts []runs) []report.Figure {
	const timeAxis, hits, final = "Time (s)", "Hit ratio (%)", "Final hit ratio (%)"
	const share, hidden = "Cache size (% of the catalogue)", "The lines of policies that do equally well hide each other."
	r := parts[0]
	var figures []report.Figure
	for _, label := range r.labels() {
		f := figure("fig4-"+strings.ToLower(label), "Figure 4: "+label+" over time, by cache size", timeAxis, hits)
		for _, size := range r.swept(cacheSize) {
			f.Series = append(f.Series, report.Series{Name: size, Samples: r.under(label).at(cacheSize, size).overTime(intervalHitRatio)})
		}
		figures = append(figures, f)
	}
	along := func(r runs, key string) []report.Series {
		return r.eachPolicy(func(r runs) []report.Sample { return r.along(key, hitRatio) })
	}
	return append(figures,
		figure("fig5-policies", "Figure 5: the policies over time, with caches of 0.1%", timeAxis, hits,
			r.at(cacheSize, "0.1%").eachPolicy(func(r runs) []report.Sample { return r.overTime(intervalHitRatio) })...),
		captioned(figure("fig6-cache-size", "Figure 6: final hit ratio by cache size", share, final, along(r, cacheSize)...), hidden),
		captioned(figure("fig7-object-size", "Figure 7: final hit ratio by object size", "Object size (MB)", final, along(parts[1], objectSize)...), hidden),
		figure("fig6-literal", "Figure 6, if 20% of the catalogue is popular", share, final, along(parts[2], cacheSize)...),
	)
}

func fgpcClaims(parts []runs) []claim {
	const points, order = "points", "D-FGPC ≥ FGPC ≥ MPC ≥ LRU"
	r := parts[0]
	at := func(size string) runs { return r.at(cacheSize, size) }
	final := func(label, size string) values { return at(size).under(label).values(hitRatio) }
	lead := func(size string) values { return final("MPC", size).with(final("LRU", size), minus) }
	// The paper itself makes an exception of this inequality, in its claim about 0.05%.
	bySize := slices.DeleteFunc(fgpcOrder(r, cacheSize), func(s inequality) bool { return s.name == "FGPC − MPC at 0.05%" })
	return []claim{
		{text: "Final hit ratios with caches of 0.1%", paper: order, unit: points, order: fgpcOrder(at("0.1%"), cacheSize)},
		{text: "The same at every cache size", paper: order, unit: points, order: bySize},
		{text: "The same at every object size", paper: order, unit: points, order: fgpcOrder(parts[1], objectSize)},
		{text: "FGPC converges faster than MPC", paper: "faster", unit: points, order: r.above(converged, "FGPC", "MPC")},
		{text: "LRU leads at first, with caches of 0.1%", paper: "for 32% of the run", unit: "%", ours: lruLeads(at("0.1%")), target: about(32),
			order: at("0.1%").above(hitRatioIn(0), "LRU", "MPC", "FGPC", "D-FGPC")},
		{text: "MPC falls to near LRU at 0.3%", paper: "about 100% of LRU", unit: "%", ours: final("MPC", "0.3%").with(final("LRU", "0.3%"), percentOf), target: about(100),
			order: []inequality{{name: "MPC's lead at 0.25% − at 0.3%", high: lead("0.25%"), low: lead("0.3%")}}},
		{text: "FGPC is below MPC at 0.05%", paper: "below", unit: points, order: at("0.05%").below(hitRatio, "FGPC", "MPC")},
		servesMost("0.25% serves most popular requests", r),
		servesMost("The same if 20% of objects are popular", parts[2]),
	}
}

// fgpcOrder is the paper's order of the policies at each value of a key.
func fgpcOrder(r runs, key string) []inequality {
	labels := []string{"D-FGPC", "FGPC", "MPC", "LRU"}
	var order []inequality
	for _, value := range r.swept(key) {
		for i, next := range labels[1:] {
			s := r.at(key, value).above(hitRatio, labels[i], next)[0]
			s.name, s.orEqual = s.name+" at "+value, true
			order = append(order, s)
		}
	}
	return order
}

// servesMost compares FGPC's hit ratio with 40%, which is half of the 80% of requests that are for popular
// objects.
func servesMost(text string, r runs) claim {
	const half = 40
	ours := r.at(cacheSize, "0.25%").under("FGPC").values(hitRatio)
	return claim{text: text, paper: "a hit ratio over 40%", unit: "%", ours: ours, target: atLeast(half),
		order: []inequality{{name: "FGPC − 40%", high: ours, low: ours.same(half)}}}
}

// converged is the hit ratio of a run's first quarter, in percent of its final one.
func converged(r *report.Run) float64 {
	var hits, interests int64
	timeline := whole(r)
	for _, i := range timeline[:len(timeline)/4] {
		hits, interests = hits+i.CacheHits, interests+i.Interests
	}
	return percentOf(percentOf(float64(hits), float64(interests)), hitRatio(r))
}

func hitRatioIn(interval int) measure {
	return func(r *report.Run) float64 {
		if interval >= len(r.Timeline) {
			return math.NaN()
		}
		return intervalHitRatio(r.Timeline[interval])
	}
}

// lruLeads is the percentage of the run that passes before one of the paper's policies catches up with LRU.
func lruLeads(r runs) values {
	return r.under("LRU").values(func(lru *report.Run) float64 {
		rivals := r.where(func(run *report.Run) bool {
			return run.Seed == lru.Seed && slices.Contains([]string{"MPC", "FGPC", "D-FGPC"}, run.Label)
		})
		led, intervals := 0, len(whole(lru))
		for led < intervals && !slices.ContainsFunc(rivals, func(run *report.Run) bool { return hitRatioIn(led)(run) >= hitRatioIn(led)(lru) }) {
			led++
		}
		return 100 * results.Ratio(float64(led), float64(intervals))
	})
}
