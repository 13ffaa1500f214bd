package study

import (
	"math"
	"slices"

	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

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

// relativeHops is the hops of the chunks at a place in Run.Chunks, in percent of the run's mean.
func relativeHops(place int) measure {
	return func(r *report.Run) float64 {
		if place < 0 || place >= len(r.Chunks) {
			return math.NaN()
		}
		return percentOf(number(r.Chunks[place].MeanHops), hops(r))
	}
}

// linkLoad is the load of the link between routers that has a rank, from 0, by load.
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
