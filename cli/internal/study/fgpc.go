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

const (
	fewPopular      reading = "if only 0.25% of the objects are popular"
	powerLaw        reading = "if popularity follows a power law"
	mustExceed      reading = "if FGPC's count must exceed the threshold"
	cumulativeRatio reading = "if the hit ratio counts from the start of the run"
)

func fgpc() Study {
	// Objects, caches, time and beta shrink together, so that each object is asked for as often
	// as in the paper and D-FGPC has the same thresholds.
	const (
		fifth    = "catalog.objects=100000 workload.start=20s..27s workload.duration=4000s measure.interval=200s policies.dfgpc.beta=3 seeds=3 "
		fiftieth = "catalog.objects=10000 workload.start=2s..9s workload.duration=400s measure.interval=20s policies.dfgpc.beta=0.3 " +
			"workload.speedup=200 topology.params.pc_nodes=false topology.link.rate=unlimited seeds=1 "
	)
	// pair is the sweeps by cache size and by object size.
	pair := func(reduced, emulated string) (byCache, byObject Part) {
		return Part{Example: "fgpc", changes: map[Size]string{
				Reduced:  fifth + "sweep.cache.size=0.05%,0.1%,0.25%,0.3% " + reduced,
				Emulated: fiftieth + "sweep.cache.size=0.05%,0.1%,0.25%,0.3% " + emulated,
			}}, Part{Example: "fgpc-objects", title: "By object size", changes: map[Size]string{
				Reduced:  fifth + "cache.size=150MB sweep.catalog.size=0.5MB,1.5MB,3MB " + reduced,
				Emulated: fiftieth + "cache.size=15MB sweep.catalog.size=0.5MB,3MB " + emulated,
			}}
	}
	byCache, byObject := pair("", "")
	// At each size, alpha gives 20% of the objects 80% of the requests.
	zipfByCache, zipfByObject := pair("workload.alpha=0.914", "workload.alpha=0.95")
	const (
		four = "policies=[{name: lce, label: LRU}, {name: mpc, label: MPC}, {name: fgpc, label: FGPC}, {name: dfgpc, beta: 15, label: D-FGPC}]"
		few  = "workload.popular=0.25%"
	)
	zipf := []string{four, "workload.kind=zipf", "workload.alpha=0.9", "workload.share=null", "workload.popular=null", "workload.split=null"}
	return Study{
		Name:  "fgpc",
		paper: "Ong Mau, Chen, Taleb, Wang and Leung, “FGPC: Fine-Grained Popularity-based Caching Design for Content Centric Networking”",
		Parts: []Part{
			byCache, byObject,
			byCache.varied("few", "If only 0.25% of the objects are popular", four, few),
			byObject.varied("few", "If only 0.25% of the objects are popular, by object size", four, few),
			zipfByCache.varied("zipf", "If popularity follows a power law", zipf...),
			zipfByObject.varied("zipf", "If popularity follows a power law, by object size", zipf...),
		},
		assumptions: []string{
			"The paper says that 80% of the users ask for the popular 20% of the objects. Here {workload.share} ask for {workload.popular}, evenly, and the others for the rest. " +
				"The paper also says that a cache of 0.25% serves most popular requests, which only a steeper distribution allows.",
			"The paper gives no delays, and only draws its network. There are {topology.params.aggregations} aggregation routers, and links take {topology.link.delay}.",
			"The paper says both that a count must reach the threshold and that it must exceed it. FGPC keeps a chunk from a count of {policies.FGPC.threshold}.",
			"D-FGPC has beta {policies.D-FGPC.beta}. The paper sets beta so that a cache of the middle size has a threshold of 5.",
			"The paper reports a hit ratio for each twentieth of the run. Each point here covers its own {measure.interval}, and the final hit ratio is the last point.",
			"A policy converges faster if its hit ratio in the first quarter is a larger share of its final one, on average over the cache sizes.",
			"“Slightly higher” means by at most 10%. A cache serves most popular requests if its hit ratio is over 40%, half of their share.",
		},
		open:   []reading{fewPopular, powerLaw, mustExceed, cumulativeRatio},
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
		f := figure("fig4-"+strings.ToLower(strings.ReplaceAll(label, " ", "-")), "Figure 4: "+label+" over time, by cache size", timeAxis, hits)
		for _, size := range r.swept(cacheSize) {
			f.Series = append(f.Series, report.Series{Name: size, Samples: r.under(label).at(cacheSize, size).overTime(intervalHitRatio)})
		}
		figures = append(figures, f)
	}
	along := func(r runs, key string) []report.Series {
		return r.eachPolicy(func(r runs) []report.Sample { return r.along(key, curve(eachInterval).final) })
	}
	return append(figures,
		figure("fig5-policies", "Figure 5: the policies over time, with caches of 0.1%", timeAxis, hits,
			r.at(cacheSize, "0.1%").eachPolicy(func(r runs) []report.Sample { return r.overTime(intervalHitRatio) })...),
		captioned(figure("fig6-cache-size", "Figure 6: final hit ratio by cache size", share, final, along(r, cacheSize)...), hidden),
		captioned(figure("fig7-object-size", "Figure 7: final hit ratio by object size", "Object size (MB)", final, along(parts[1], objectSize)...), hidden),
		captioned(figure("fig6-few", "Figure 6, "+string(fewPopular), share, final, along(parts[2], cacheSize)...), hidden),
		captioned(figure("fig6-zipf", "Figure 6, "+string(powerLaw), share, final, along(parts[4], cacheSize)...), hidden),
	)
}

func fgpcClaims(parts []runs, as reading) []claim {
	const points, order = "percentage points", "D-FGPC > FGPC > MPC > LRU"
	r, byObject, hits := parts[0], parts[1], curve(eachInterval)
	switch as {
	case fewPopular:
		r, byObject = parts[2], parts[3]
	case powerLaw:
		r, byObject = parts[4], parts[5]
	case mustExceed:
		r, byObject = r.replacing("FGPC", "FGPC threshold 6"), byObject.replacing("FGPC", "FGPC threshold 6")
	case cumulativeRatio:
		hits = sinceStart
	}
	at := func(size string) runs { return r.at(cacheSize, size) }
	final := func(label, size string) values { return at(size).under(label).values(hits.final) }
	ranked := func(r runs) []inequality {
		return slices.Concat(r.above(hits.final, "D-FGPC", "FGPC"), r.above(hits.final, "FGPC", "MPC"), r.above(hits.final, "MPC", "LRU"))
	}
	// The paper itself makes an exception of FGPC and MPC at 0.05%.
	bothLead := slices.DeleteFunc(r.atEach(cacheSize, func(r runs) []inequality {
		return slices.Concat(r.above(hits.final, "D-FGPC", "MPC", "LRU"), r.above(hits.final, "FGPC", "MPC", "LRU"))
	}), func(s inequality) bool { return s.name == "FGPC − MPC at 0.05%" })
	// Half of the 80% of requests that are for popular objects.
	const half = 40
	served := final("FGPC", "0.25%")
	return []claim{
		{text: "Final hit ratios with caches of 0.1%", paper: order, unit: points, order: ranked(at("0.1%"))},
		{text: "The same at every object size", paper: order, unit: points, order: byObject.atEach(objectSize, ranked)},
		{text: "FGPC and D-FGPC beat MPC and LRU", paper: "at every cache size", unit: points, order: bothLead},
		{text: "D-FGPC has the highest hit ratio", paper: "at every cache size", unit: points,
			order: r.atEach(cacheSize, func(r runs) []inequality { return r.above(hits.final, "D-FGPC", "FGPC", "MPC", "LRU") })},
		{text: "FGPC converges faster than MPC", paper: "faster", unit: points, order: r.above(hits.converged, "FGPC", "MPC")},
		{text: "LRU leads at first, with caches of 0.1%", paper: "for 32% of the run", unit: "%", ours: hits.lruLeads(at("0.1%")), target: about(32),
			order: at("0.1%").above(hits.at(0), "LRU", "MPC", "FGPC", "D-FGPC")},
		{text: "MPC falls to near LRU at 0.3%", paper: "slightly higher than LRU", unit: "% higher", ours: final("MPC", "0.3%").with(final("LRU", "0.3%"), gain),
			target: &span{low: math.SmallestNonzeroFloat64, high: 100 * tolerance},
			order:  []inequality{{name: "MPC at 0.25% − at 0.3%", high: final("MPC", "0.25%"), low: final("MPC", "0.3%")}}},
		{text: "FGPC is below MPC at 0.05%", paper: "below", unit: points, order: at("0.05%").below(hits.final, "FGPC", "MPC")},
		{text: "Caches of 0.25% serve most popular requests", paper: "a hit ratio over 40%", unit: "%", ours: served, target: atLeast(0, half),
			order: []inequality{{name: "FGPC − 40%", high: served, low: served.same(half)}}},
	}
}

// atEach is an order at each value of a swept key.
func (r runs) atEach(key string, order func(runs) []inequality) []inequality {
	var all []inequality
	for _, value := range r.swept(key) {
		for _, s := range order(r.at(key, value)) {
			s.name += " at " + value
			all = append(all, s)
		}
	}
	return all
}

// curve gives a point of the hit ratio over time, in percent, from the intervals up to that point.
type curve func([]report.Interval) float64

func eachInterval(upTo []report.Interval) float64 { return sinceStart(upTo[len(upTo)-1:]) }

func sinceStart(upTo []report.Interval) float64 {
	var hits, interests int64
	for _, i := range upTo {
		hits, interests = hits+i.CacheHits, interests+i.Interests
	}
	return percentOf(float64(hits), float64(interests))
}

func (c curve) at(interval int) measure {
	return func(r *report.Run) float64 {
		if interval < 0 || interval >= len(r.Timeline) {
			return math.NaN()
		}
		return c(r.Timeline[:interval+1])
	}
}

func (c curve) final(r *report.Run) float64 { return c.at(len(whole(r)) - 1)(r) }

// converged is the hit ratio of a run's first quarter, in percent of its final one. It is 0 for a run that
// ends without hits.
func (c curve) converged(r *report.Run) float64 {
	if c.final(r) == 0 {
		return 0
	}
	timeline := whole(r)
	return percentOf(sinceStart(timeline[:len(timeline)/4]), c.final(r))
}

// lruLeads is the percentage of the run that passes before one of the paper's policies catches up with LRU.
func (c curve) lruLeads(r runs) values {
	return r.under("LRU").values(func(lru *report.Run) float64 {
		rivals := r.where(func(run *report.Run) bool {
			return run.Seed == lru.Seed && slices.Contains([]string{"MPC", "FGPC", "D-FGPC"}, run.Label)
		})
		led, intervals := 0, len(whole(lru))
		for led < intervals && !slices.ContainsFunc(rivals, func(run *report.Run) bool { return c.at(led)(run) >= c.at(led)(lru) }) {
			led++
		}
		return 100 * results.Ratio(float64(led), float64(intervals))
	})
}
