package study

import (
	"fmt"
	"math"
	"slices"

	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

const chunkCount = "catalog.chunks"

// mostLoaded is how many links the paper's link stress covers.
const mostLoaded = 20

const (
	coldCaches       reading = "if the count starts from empty caches"
	producerIsAHop   reading = "if a producer is one hop from its router"
	gainInPoints     reading = "if “% higher” means percentage points"
	meanOverRouters  reading = "if hits per cached chunk are averaged over the routers"
	chunksAtFirstHop reading = "if Figure 4e shows the first hop's hit ratio"
	chunksAtAnyCache reading = "if Figure 4e shows the share of Interests that any cache answered"
)

func wave() Study {
	const few = "catalog.objects=1000 cache.size=2GB workload.rate=50 seeds=1 workload.requests=400 "
	schemes := func(reduced, emulated string) Part {
		return Part{Example: "wave", changes: map[Size]string{
			Reduced:  "catalog.chunks=20 workload.requests=7500 seeds=3 " + reduced,
			Emulated: few + "catalog.chunks=8 " + emulated,
		}}
	}
	return Study{
		Name:  "wave",
		paper: "Cho, Lee, Park, Kwon, Choi and Pack, “WAVE: Popularity-based and Collaborative In-network Caching for Content-Oriented Networks”",
		Parts: []Part{
			schemes("workload.warmup=15000", "workload.warmup=600"),
			{Example: "wave-chunks", title: "By the number of chunks in an object", changes: map[Size]string{
				Reduced:  "sweep.catalog.chunks=1,10,100 workload.warmup=5000 workload.requests=2500",
				Emulated: few + "sweep.catalog.chunks=1,8 workload.warmup=600",
			}},
			schemes("", "").varied("cold", "If the count starts from empty caches", "workload.warmup=0"),
		},
		assumptions: []string{
			"The paper gives no rate or length. Requests come at {workload.rate} per second, and {workload.requests} are counted after a warm-up of {workload.warmup}.",
			"The paper's graph came from GT-ITM. Ours is one random graph, the same under every seed, with links of {topology.link.delay}.",
			"The paper's ProbCache is fix with p {policies.ProbCache.p}. AllCache is lce, and Client-server is none.",
			"Hops include the user's own link. They leave out the producer's, since the paper's servers are co-located with routers.",
			"Link load and inter-domain traffic count Data, in both directions. The most loaded links are taken among those between routers.",
			"“13.2% higher” is relative to the other scheme's hit ratio. Hits per cached chunk are all hits over all insertions. Figure 4e shows the mean hit ratio of the routers.",
			"“The others” are the schemes that cache on the path: ProbCache, UniCache and AllCache.",
		},
		open:   []reading{coldCaches, producerIsAHop, gainInPoints, meanOverRouters, chunksAtFirstHop, chunksAtAnyCache},
		claims: waveClaims, figures: waveFigures,
	}
}

func waveClaims(parts []runs, as reading) []claim {
	r, others := parts[0], []string{"ProbCache", "UniCache", "AllCache"}
	path, higher, efficiency, byChunks := colocated, gain, hitsPerChunk, routerHitRatio
	switch as {
	case coldCaches:
		r = parts[2]
	case producerIsAHop:
		path = hopCount{producerLink: true}
	case gainInPoints:
		higher = minus
	case meanOverRouters:
		efficiency = hitsPerChunkByRouter
	case chunksAtFirstHop:
		byChunks = firstHopHitRatio
	case chunksAtAnyCache:
		byChunks = func(r *report.Run) float64 { return 100 * number(r.Summary.HitRatio) }
	}
	own := func(m measure) values { return r.under("WAVE").values(m) }
	// extreme is the minimum or maximum over the other policies, seed by seed.
	extreme := func(m measure, pick func(a, b float64) float64) values {
		v := r.under(others[0]).values(m)
		for _, label := range others[1:] {
			v = v.with(r.under(label).values(m), pick)
		}
		return v
	}
	higherBy := func(text string, paper float64, m measure) claim {
		return claim{text: text, paper: fmt.Sprintf("at least %v%% higher", paper), unit: "% higher",
			ours: own(m).with(extreme(m, math.Max), higher), target: atLeast(0, paper), order: r.above(m, "WAVE", others...)}
	}
	first := own(path.relative(0))
	nearer := func(than string, paper float64, far values) claim {
		return claim{text: "WAVE's first chunk is nearer than " + than, paper: fmt.Sprintf("by %v%%", paper), unit: "%",
			ours: far.with(first, minus).with(far, percentOf), target: about(paper), order: []inequality{{name: than + " − the first", high: far, low: first}}}
	}
	fewerUnused, moreHits := r.below(unusedShare, "WAVE", others...), r.above(efficiency, "WAVE", others...)
	evictions := perRequest(func(s *report.Summary) int64 { return s.Evictions })
	oneIsWorst, lessUnused := chunkOrders(parts[1], byChunks)
	return []claim{
		{text: "WAVE has fewer hops than the others", paper: "fewest", unit: "links", order: r.below(path.mean, "WAVE", "ProbCache", "UniCache", "AllCache", "Client-server")},
		{text: "WAVE has fewer hops than the CDN too", paper: "fewest", unit: "links", order: r.below(path.mean, "WAVE", "CDN")},
		higherBy("WAVE's hit ratio at the first hop", 13.2, firstHopHitRatio),
		higherBy("WAVE's hit ratio over all routers", 3.9, routerHitRatio),
		{text: "Load of the 20 most loaded links", paper: "CDN < WAVE < Client-server", unit: "MB per request",
			order: slices.Concat(r.below(linkStress, "CDN", "WAVE"), r.below(linkStress, "WAVE", "Client-server"))},
		{text: "Inter-domain traffic", paper: "CDN < WAVE < the rest", unit: "MB per request",
			order: slices.Concat(r.above(interDomain, "WAVE", "CDN"), r.below(interDomain, "WAVE", "ProbCache", "UniCache", "AllCache", "Client-server"))},
		{text: "Evictions", paper: "WAVE < ProbCache < UniCache < AllCache", unit: "chunks per request",
			order: slices.Concat(r.below(evictions, "WAVE", "ProbCache"), r.below(evictions, "ProbCache", "UniCache"), r.below(evictions, "UniCache", "AllCache"))},
		{text: "WAVE's evicted chunks that were never used", paper: "42.8%", unit: "%", ours: own(unusedShare), target: about(42.8), order: fewerUnused},
		{text: "The same for the best of the others", paper: "over 87%", unit: "%", ours: extreme(unusedShare, math.Min), target: atLeast(0, 87), order: fewerUnused},
		{text: "WAVE's hits per cached chunk", paper: "23.5", ours: own(efficiency), target: about(23.5), order: moreHits},
		{text: "The same against the best of the others", paper: "16 times or more", unit: "times",
			ours: own(efficiency).with(extreme(efficiency, math.Max), results.Ratio), target: atLeast(1, 16), order: moreHits},
		{text: "AllCache's hits per cached chunk", paper: "0.09", ours: r.under("AllCache").values(efficiency), target: about(0.09),
			order: r.below(efficiency, "AllCache", "WAVE", "ProbCache", "UniCache")},
		nearer("the mean", 8, first.same(100)),
		nearer("the last", 15, own(func(r *report.Run) float64 { return path.relative(len(r.Chunks) - 1)(r) })),
		{text: "Hit ratio with one chunk per object", paper: "lowest", unit: "percentage points", order: oneIsWorst},
		{text: "Never-used volume with more chunks", paper: "falls", unit: "MB per request", order: lessUnused},
	}
}

// chunkOrders is what the paper says of the number of chunks in an object.
func chunkOrders(r runs, hitRatio measure) (oneIsWorst, lessUnused []inequality) {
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
	const volume = "MB per request"
	r := parts[0]
	onPath := r.where(func(run *report.Run) bool { return run.Policy != "cdn" && run.Policy != "none" })
	evictions := onPath.byPolicy("fig4b-evictions", "Figure 4b: evictions", "Chunks evicted per request",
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
		r.byPolicy("fig3a-hops", "Figure 3a: mean hops", "Mean hops (links)", r.bars("Mean hops", colocated.mean)),
		figure("fig3b-link-stress", "Figure 3b: the 20 most loaded links", "Rank of the link by its load", "Load ("+volume+")",
			r.eachPolicy(func(r runs) (samples []report.Sample) {
				for rank := range mostLoaded {
					samples = append(samples, sample(float64(rank+1), r.values(linkLoad(rank))))
				}
				return samples
			})...),
		r.byPolicy("fig3c-inter-domain", "Figure 3c: inter-domain traffic", "Traffic ("+volume+")", r.bars("Traffic", interDomain)),
		hits, evictions,
		onPath.byPolicy("fig4c-efficiency", "Figure 4c: caching efficiency", "Hits per cached chunk", onPath.bars("Hits", hitsPerChunk)),
		figure("fig4d-relative-hops", "Figure 4d: relative hops by chunk", "Index of the chunk", "Hops (% of the policy's mean)",
			onPath.eachPolicy(func(r runs) (samples []report.Sample) {
				for i, group := range r[0].Chunks {
					samples = append(samples, report.Sample{X: float64(group.From), Y: sample(0, r.values(colocated.relative(i))).Y})
				}
				return samples
			})...),
		byChunks("fig4e-chunks-hit-ratio", "Figure 4e: hit ratio by number of chunks", "Mean hit ratio of the routers (%)", routerHitRatio),
		byChunks("fig4f-chunks-unused", "Figure 4f: never-used volume by number of chunks", "Evicted unused ("+volume+")", unusedVolume),
	}
}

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

// hitsPerChunkByRouter is the mean of each router's own ratio, over the routers that cached anything.
func hitsPerChunkByRouter(r *report.Run) float64 {
	var ratios []float64
	for _, n := range r.Nodes {
		if n.Cache != nil {
			ratios = append(ratios, results.Ratio(float64(n.CacheHits), float64(n.Cache.Insertions)))
		}
	}
	return results.Mean(ratios).Mean
}

func megabytesEach(r *report.Run, bytes int64) float64 {
	return results.Ratio(float64(bytes)/1e6, float64(r.Summary.Requests))
}

func perRequest(count func(*report.Summary) int64) measure {
	return func(r *report.Run) float64 {
		return results.Ratio(float64(count(&r.Summary)), float64(r.Summary.Requests))
	}
}

// hopCount is a way to count hops. The results count the link between a producer and its router.
type hopCount struct{ producerLink bool }

// colocated counts a producer as part of its router.
var colocated = hopCount{}

func (h hopCount) mean(r *report.Run) float64 {
	s := &r.Summary
	if h.producerLink {
		return number(s.MeanHops)
	}
	return number(s.MeanHops) - results.Ratio(float64(s.ProducerHits), float64(s.Interests-s.Failed))
}

// relative is the mean hop count of the chunks at an index of Run.Chunks, in percent of the run's mean.
func (h hopCount) relative(place int) measure {
	return func(r *report.Run) float64 {
		if place < 0 || place >= len(r.Chunks) {
			return math.NaN()
		}
		group, s := r.Chunks[place], &r.Summary
		hops := number(group.MeanHops)
		if !h.producerLink && s.ProducerHits > 0 {
			// A group does not say how many of its misses were aggregated, so the run's share stands in.
			missed := 1 - number(group.HitRatio)*results.Ratio(float64(group.Interests), float64(group.Interests-group.Failed))
			hops -= missed * float64(s.ProducerHits) / float64(s.ProducerHits+s.Aggregated)
		}
		return percentOf(hops, h.mean(r))
	}
}

// linkStress is the mean load of the most loaded links.
func linkStress(r *report.Run) float64 {
	loads := make([]float64, mostLoaded)
	for rank := range loads {
		loads[rank] = linkLoad(rank)(r)
	}
	return results.Mean(loads).Mean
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
