package study

import (
	"math"
	"slices"

	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

const chunkCount = "catalog.chunks"

func wave() Study {
	const few = "catalog.objects=1000 cache.size=2GB workload.rate=50 seeds=1 "
	return Study{
		Name:  "wave",
		paper: "Cho, Lee, Park, Kwon, Choi and Pack, “WAVE: Popularity-based and Collaborative In-network Caching for Content-Oriented Networks”",
		Parts: []Part{
			{Example: "wave", changes: map[Size]string{
				Reduced:  "catalog.chunks=20 workload.warmup=15000 workload.requests=10000 seeds=3",
				Emulated: few + "catalog.chunks=8 workload.warmup=600 workload.requests=400",
			}},
			{Example: "wave-chunks", title: "By the number of chunks in an object", changes: map[Size]string{
				Reduced:  "sweep.catalog.chunks=1,10,100 workload.warmup=5000 workload.requests=2500",
				Emulated: few + "sweep.catalog.chunks=1,8 workload.warmup=600 workload.requests=400",
			}},
		},
		smaller: map[Size][]string{
			Reduced:  {"20 chunks an object, not 100, and 25,000 requests, not 40,000, under 3 seeds.", "By number of chunks: up to 100, not 1,000, and half the requests."},
			Emulated: {"1,000 objects of 8 chunks, caches of 2 objects, and 1,000 requests at 50 a second.", "By number of chunks: only 1 and 8."},
		},
		assumptions: []string{
			"The paper gives no rate or length. Requests come at 1 a second, and 20,000 are counted after 20,000 of warm-up; by number of chunks, 5,000 after 10,000.",
			"The paper's graph came from GT-ITM. Ours is one random graph with its counts, the same under every seed, with links of 1 ms and no rate limit.",
			"ProbCache is what the paper calls so: fix with p 0.1. AllCache is lce, and Client-server is none.",
			"Hops include the user's own link. Link load and inter-domain traffic count Data, in both directions; the most loaded links are between routers.",
			"“The others” are the schemes that cache on the path: ProbCache, UniCache and AllCache.",
		},
		claims: waveClaims, figures: waveFigures,
	}
}

func waveClaims(parts []runs) []claim {
	r, others := parts[0], []string{"ProbCache", "UniCache", "AllCache"}
	own := func(m measure) values { return r.under("WAVE").values(m) }
	// extreme is the minimum or maximum over the other policies, seed by seed.
	extreme := func(m measure, pick func(a, b float64) float64) values {
		v := r.under(others[0]).values(m)
		for _, label := range others[1:] {
			v = v.with(r.under(label).values(m), pick)
		}
		return v
	}
	fewerUnused, moreHits := r.below(unusedShare, "WAVE", others...), r.above(hitsPerChunk, "WAVE", others...)
	first, last := own(relativeHops(0)), own(func(r *report.Run) float64 { return relativeHops(len(r.Chunks) - 1)(r) })
	oneIsWorst, lessUnused := chunkOrders(parts[1])
	return []claim{
		{text: "WAVE has fewer hops than the others", paper: "fewest", unit: "links", order: r.below(hops, "WAVE", "ProbCache", "UniCache", "AllCache", "Client-server")},
		{text: "WAVE has fewer hops than the CDN too", paper: "fewest", unit: "links", order: r.below(hops, "WAVE", "CDN")},
		{text: "WAVE's hit ratio at the first hop", paper: "highest", unit: "points", order: r.above(firstHopHitRatio, "WAVE", others...)},
		{text: "WAVE's hit ratio over all routers", paper: "highest", unit: "points", order: r.above(routerHitRatio, "WAVE", others...)},
		{text: "Inter-domain traffic", paper: "CDN < WAVE < the rest", unit: "MB a request",
			order: slices.Concat(r.above(interDomain, "WAVE", "CDN"), r.below(interDomain, "WAVE", "ProbCache", "UniCache", "AllCache", "Client-server"))},
		{text: "WAVE's evicted chunks that were never used", paper: "42.8%", unit: "%", ours: own(unusedShare), target: about(42.8), order: fewerUnused},
		{text: "The same for the best of the others", paper: "over 87%", unit: "%", ours: extreme(unusedShare, math.Min), target: atLeast(87), order: fewerUnused},
		{text: "WAVE's hits for each chunk cached", paper: "23.5", ours: own(hitsPerChunk), target: about(23.5), order: moreHits},
		{text: "The same against the best of the others", paper: "16 times or more", unit: "times",
			ours: own(hitsPerChunk).with(extreme(hitsPerChunk, math.Max), results.Ratio), target: atLeast(16), order: moreHits},
		{text: "AllCache's hits for each chunk cached", paper: "0.09", ours: r.under("AllCache").values(hitsPerChunk), target: about(0.09),
			order: r.below(hitsPerChunk, "AllCache", "WAVE", "ProbCache", "UniCache")},
		{text: "WAVE's first chunk is nearer than its last", paper: "by 15%", unit: "%", ours: last.with(first, minus).with(last, percentOf), target: about(15),
			order: []inequality{{name: "last − first", high: last, low: first}}},
		{text: "Hit ratio with one chunk an object", paper: "lowest", unit: "points", order: oneIsWorst},
		{text: "Never-used volume with more chunks", paper: "falls", unit: "MB a request", order: lessUnused},
	}
}

// chunkOrders is what the paper says of the number of chunks in an object.
func chunkOrders(r runs) (oneIsWorst, lessUnused []inequality) {
	r = r.under("WAVE")
	between := func(m measure, high, low string) inequality {
		return inequality{name: "at " + high + " − at " + low, high: r.at(chunkCount, high).values(m), low: r.at(chunkCount, low).values(m)}
	}
	counts := r.swept(chunkCount)
	for i := 1; i < len(counts); i++ {
		oneIsWorst = append(oneIsWorst, between(hitRatio, counts[i], "1"))
		lessUnused = append(lessUnused, between(unusedVolume, counts[i-1], counts[i]))
	}
	return oneIsWorst, lessUnused
}

func waveFigures(parts []runs) []report.Figure {
	const volume, mostLoaded = "MB for each request", 20
	r := parts[0]
	onPath := r.where(func(run *report.Run) bool { return run.Policy != "cdn" && run.Policy != "none" })
	evictions := onPath.byPolicy("fig4b-evictions", "Figure 4b: evictions", "Chunks evicted for each request",
		onPath.bars("Used", perRequest(func(s *report.Summary) int64 { return s.Evictions - s.EvictedUnused })),
		onPath.bars("Never used", perRequest(func(s *report.Summary) int64 { return s.EvictedUnused })))
	evictions.Stacked = true
	hits := figure("fig4a-hit-ratio", "Figure 4a: hit ratio", "Where", "Hit ratio (%)", onPath.eachPolicy(func(r runs) []report.Sample {
		return []report.Sample{sample(0, r.values(firstHopHitRatio)), sample(1, r.values(routerHitRatio))}
	})...)
	hits.Categories = []string{"First hop", "All routers"}
	byChunks := func(name, title, y string, m measure) report.Figure {
		f := figure(name, title, "Chunks in an object", y, parts[1].eachPolicy(func(r runs) []report.Sample { return r.along(chunkCount, m) })...)
		f.X.Log = true
		return f
	}
	return []report.Figure{
		r.byPolicy("fig3a-hops", "Figure 3a: mean hops", "Mean hops (links)", r.bars("Mean hops", hops)),
		figure("fig3b-link-stress", "Figure 3b: the 20 most loaded links", "Rank of the link by its load", "Load ("+volume+")",
			r.eachPolicy(func(r runs) (samples []report.Sample) {
				for rank := range mostLoaded {
					samples = append(samples, sample(float64(rank+1), r.values(linkLoad(rank))))
				}
				return samples
			})...),
		r.byPolicy("fig3c-inter-domain", "Figure 3c: inter-domain traffic", "Traffic ("+volume+")", r.bars("Traffic", interDomain)),
		hits, evictions,
		onPath.byPolicy("fig4c-efficiency", "Figure 4c: caching efficiency", "Hits for each chunk cached", onPath.bars("Hits", hitsPerChunk)),
		figure("fig4d-relative-hops", "Figure 4d: relative hops by chunk", "Index of the chunk", "Hops (% of the policy's mean)",
			onPath.eachPolicy(func(r runs) (samples []report.Sample) {
				for i, group := range r[0].Chunks {
					samples = append(samples, report.Sample{X: float64(group.From), Y: sample(0, r.values(relativeHops(i))).Y})
				}
				return samples
			})...),
		byChunks("fig4e-chunks-hit-ratio", "Figure 4e: hit ratio by number of chunks", "Hit ratio (%)", hitRatio),
		byChunks("fig4f-chunks-unused", "Figure 4f: never-used volume by number of chunks", "Evicted unused ("+volume+")", unusedVolume),
	}
}

func hops(r *report.Run) float64             { return number(r.Summary.MeanHops) }
func firstHopHitRatio(r *report.Run) float64 { return 100 * number(r.Summary.FirstHopHitRatio) }
func routerHitRatio(r *report.Run) float64   { return 100 * number(r.Summary.RouterHitRatio) }
func interDomain(r *report.Run) float64      { return megabytesEach(r, r.Summary.InterDomainBytes) }
func unusedVolume(r *report.Run) float64     { return megabytesEach(r, r.Summary.EvictedUnusedBytes) }

func unusedShare(r *report.Run) float64 {
	return percentOf(float64(r.Summary.EvictedUnused), float64(r.Summary.Evictions))
}

func hitsPerChunk(r *report.Run) float64 {
	return results.Ratio(float64(r.Summary.CacheHits), float64(r.Summary.Insertions))
}

func megabytesEach(r *report.Run, bytes int64) float64 {
	return results.Ratio(float64(bytes)/1e6, float64(r.Summary.Requests))
}

func perRequest(count func(*report.Summary) int64) measure {
	return func(r *report.Run) float64 {
		return results.Ratio(float64(count(&r.Summary)), float64(r.Summary.Requests))
	}
}

// relativeHops is the mean hop count of the chunks at an index of Run.Chunks, in percent of the run's
// mean.
func relativeHops(place int) measure {
	return func(r *report.Run) float64 {
		if place < 0 || place >= len(r.Chunks) {
			return math.NaN()
		}
		return percentOf(number(r.Chunks[place].MeanHops), hops(r))
	}
}

// linkLoad is the load of the link between routers with a given rank. Rank 0 is the busiest.
func linkLoad(rank int) measure {
	return func(r *report.Run) float64 {
		routers := map[string]bool{}
		for _, n := range r.Nodes {
			routers[n.Name] = n.Role == "router"
		}
		var loads []int64
		for _, link := range r.Links {
			if routers[link.A] && routers[link.B] {
				loads = append(loads, link.Bytes)
			}
		}
		if slices.Sort(loads); rank >= len(loads) {
			return math.NaN()
		}
		return megabytesEach(r, loads[len(loads)-1-rank])
	}
}
