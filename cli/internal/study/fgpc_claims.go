package study

import (
	"math"
	"slices"

	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

func fgpcClaims(parts []runs) []claim {
	const points, order = "points", "D-FGPC ≥ FGPC ≥ MPC ≥ LRU"
	r := parts[0]
	at := func(size string) runs { return r.at(cacheSize, size) }
	final := func(label, size string) values { return at(size).under(label).values(hitRatio) }
	lead := func(size string) values { return final("MPC", size).with(final("LRU", size), minus) }
	// The paper excepts this step itself, in the claim about 0.05%.
	bySize := slices.DeleteFunc(fgpcOrder(r, cacheSize), func(s step) bool { return s.name == "FGPC − MPC at 0.05%" })
	return []claim{
		{text: "Final hit ratios with caches of 0.1%", paper: order, unit: points, order: fgpcOrder(at("0.1%"), cacheSize)},
		{text: "The same at every cache size", paper: order, unit: points, order: bySize},
		{text: "The same at every object size", paper: order, unit: points, order: fgpcOrder(parts[1], objectSize)},
		{text: "FGPC converges faster than MPC", paper: "faster", unit: points, order: r.above(converged, "FGPC", "MPC")},
		{text: "LRU leads at first, with caches of 0.1%", paper: "for 32% of the run", unit: "%", ours: lruLeads(at("0.1%")), target: about(32),
			order: at("0.1%").above(hitRatioIn(0), "LRU", "MPC", "FGPC", "D-FGPC")},
		{text: "MPC falls to near LRU at 0.3%", paper: "about 100% of LRU", unit: "%", ours: final("MPC", "0.3%").with(final("LRU", "0.3%"), percentOf), target: about(100),
			order: []step{{name: "MPC's lead at 0.25% − at 0.3%", high: lead("0.25%"), low: lead("0.3%")}}},
		{text: "FGPC is below MPC at 0.05%", paper: "below", unit: points, order: at("0.05%").below(hitRatio, "FGPC", "MPC")},
		servesMost("0.25% serves most popular requests", r),
		servesMost("The same if 20% of objects are popular", parts[2]),
	}
}

// fgpcOrder is the paper's order of the policies at each value of a key.
func fgpcOrder(r runs, key string) []step {
	labels := []string{"D-FGPC", "FGPC", "MPC", "LRU"}
	var steps []step
	for _, value := range r.swept(key) {
		for i, next := range labels[1:] {
			s := r.at(key, value).above(hitRatio, labels[i], next)[0]
			s.name, s.orEqual = s.name+" at "+value, true
			steps = append(steps, s)
		}
	}
	return steps
}

// servesMost holds FGPC's hit ratio against half of the 80% of requests that are for popular objects.
func servesMost(text string, r runs) claim {
	const half = 40
	ours := r.at(cacheSize, "0.25%").under("FGPC").values(hitRatio)
	return claim{text: text, paper: "a hit ratio over 40%", unit: "%", ours: ours, target: atLeast(half),
		order: []step{{name: "FGPC − 40%", high: ours, low: ours.same(half)}}}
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
