package plan

// What runs will cost, worked out before they start. The constants were measured on the machine of
// docs/performance.md.

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// Seconds of one core.
const (
	// treeTime is for each node and link in a tree of shortest paths. It takes unevenTime more if the links
	// differ in cost, and rankedTime more to rank its next hops.
	treeTime, unevenTime, rankedTime = 12e-9, 18e-9, 250e-9
	// momentTime is for each node and link, whenever events change the links.
	momentTime = 60e-9
	// nodeTime is for making a node and saving its counts, and mapTime for drawing it in the report.
	nodeTime, mapTime = 35e-6, 50e-6
	runTime           = 1e-3
	// hopTime is for an Interest and its Data on one link, in a network of smallNetwork nodes. A larger network
	// fits the processor's caches less well, and the time grows with its size to the power of hopGrowth.
	hopTime, smallNetwork, hopGrowth = 0.13e-6, 12, 0.4
)

// SimSeconds estimates the time that all runs and their report take in sim, on one core.
func (p *Plan) SimSeconds(ctx context.Context) (total float64) {
	type routes struct {
		schedule *schedule
		ranked   bool
	}
	routed, hops := map[routes]bool{}, map[*graph]float64{}
	for i := range p.Runs {
		run := &p.Runs[i]
		g, s := run.setting.graph, run.setting.schedule
		nodes, size := float64(len(g.Nodes)), float64(len(g.Nodes)+len(g.Links))
		if _, seen := hops[g]; !seen {
			hops[g] = g.meanHops()
			total += nodes * mapTime
		}
		if key := (routes{s, run.placement.ranked}); !routed[key] {
			routed[key] = true
			tree, moments := treeTime, float64(len(s.moments))
			if slices.ContainsFunc(g.Links, func(l topo.Link) bool { return cost(&l) != cost(&g.Links[0]) }) {
				tree += unevenTime
			}
			if key.ranked {
				tree += rankedTime
			}
			total += size * (moments*momentTime + (1+moments)*float64(len(g.origins))*tree)
		}
		perHop := float64(run.setting.info.Interests) * hopTime * math.Pow(max(1, nodes/smallNetwork), hopGrowth)
		crossed := hops[g]
		// Hits change the time much only on long paths, and only a long run is worth asking theory about them.
		if crossed > 8 && perHop*crossed > 0.1 {
			crossed = 1 + (crossed-1)*(1-run.firstHits(ctx))
		}
		total += runTime + nodes*nodeTime + perHop*crossed
	}
	return total
}

// sampledTrees returns the trees of a few origins, evenly spaced, to stand for all.
func (g *graph) sampledTrees() []*tree {
	trees := make([]*tree, min(len(g.origins), 8))
	for i := range trees {
		trees[i] = g.start.toward(g.origins[i*len(g.origins)/len(trees)])
	}
	return trees
}

// meanHops is about the mean number of links from a consumer to an origin.
func (g *graph) meanHops() (mean float64) {
	trees := g.sampledTrees()
	for _, t := range trees {
		for _, c := range g.consumers {
			mean += float64(t.Hops[c]) / float64(len(trees)*len(g.consumers))
		}
	}
	return mean
}

// firstHits guesses the share of Interests that the first cache answers. It is 0 where theory does not tell.
func (r *Run) firstHits(ctx context.Context) float64 {
	p := r.setting
	if p.bounds == nil || p.Workload.File != "" || r.Policy.Name == "none" {
		return 0
	}
	bounds, _ := r.Bounds(ctx)
	if len(bounds) == 0 {
		return 0
	}
	// A cache has few hits until it has filled.
	asked := float64(p.info.Interests) / float64(len(p.graph.consumers))
	return bounds[0].HitRatio * asked / (asked + p.chunksIn(p.bounds.cache))
}

// chunksIn is how many chunks a cache has room for, at least, but no more than there are.
func (p *setting) chunksIn(c node.Cache) float64 {
	if c.InBytes {
		c.Size /= max(1, p.info.LargestChunk)
	}
	return float64(min(c.Size, p.info.Chunks))
}

// Bytes, each somewhat less than was measured.
const (
	nodeBytes, chunkBytes = 4000, 150
	// sampleBytes is for what the estimators hold of one chunk at one router, and sampledObjectBytes of one object.
	sampleBytes, sampledObjectBytes = 40, 100
	faceBytes, rankedBytes          = 4, 64
	changeBytes, resultBytes        = 56, 120
)

// Memory is the least memory that the parts of a run take, in bytes.
type Memory struct {
	// Nodes is for the nodes in sim, Routes for their FIBs, and Events for what they are told in mid-run.
	Nodes, Routes, Events float64
	// Caches is for the chunks that the caches will hold, and Samples for those that the estimators will measure.
	Caches, Samples float64
	// Results is for the run's counts of nodes and links.
	Results float64
}

// Memory returns the least that a run takes. Caches and Samples cost time to work out, so each
// is left at 0 if it cannot be more than ample bytes.
func (r *Run) Memory(ctx context.Context, ample float64) Memory {
	g := r.setting.graph
	nodes, origins := float64(len(g.Nodes)), float64(len(g.origins))
	m := Memory{Nodes: nodes * nodeBytes, Routes: float64(g.routers) * origins * faceBytes, Results: float64(len(g.Nodes)+len(g.Links)) * resultBytes}
	if r.placement.ranked {
		m.Routes += nodes * origins * rankedBytes
	}
	if r.placement.needs.Network { // Every node then hears of every event.
		m.Events = nodes * float64(len(r.setting.schedule.moments)) * changeBytes
	}
	passing := sync.OnceValue(func() []float64 { return r.leastPassing(ctx) })
	var full float64
	for _, c := range r.placement.caches {
		full += min(r.setting.chunksIn(c), float64(r.setting.info.Interests))
	}
	if full*chunkBytes > ample && !r.Source.Content().Expires() {
		for router, chunks := range passing() {
			// Only lce is sure to keep every chunk that passes. Another policy may keep next to nothing.
			if c := r.placement.caches[router]; r.placement.variant(router).Name == "lce" && c.MaxObject == 0 {
				m.Caches += min(r.setting.chunksIn(c), chunks) * chunkBytes
			}
		}
	}
	info := &r.setting.info
	perChunk := sampleBytes + sampledObjectBytes*float64(info.Objects)/float64(max(info.Chunks, 1))
	if r.setting.Measure.Estimators && float64(g.routers)*float64(info.Chunks)*perChunk > ample {
		for _, chunks := range passing() {
			m.Samples += chunks * perChunk
		}
	}
	return m
}

// leastPassing is a low estimate, for each router, of how many different chunks pass it in a run.
func (r *Run) leastPassing(ctx context.Context) []float64 {
	p, g := r.setting, r.setting.graph
	// passing is each node's share of the Interests, were there no caches.
	passing, trees := make([]float64, len(g.Nodes)), g.sampledTrees()
	for _, t := range trees {
		below := make([]float64, len(g.Nodes))
		for _, c := range g.consumers {
			below[c] = 1 / float64(len(trees)*len(g.consumers))
		}
		for i := len(t.Order) - 1; i >= 0; i-- {
			id := t.Order[i]
			if passing[id] += below[id]; t.Next[id] >= 0 {
				below[t.Next[id]] += below[id]
			}
		}
	}
	distinct, chunks := p.leastDistinct(ctx), make([]float64, len(r.placement.caches))
	for router := range chunks {
		chunks[router] = distinct(passing[router])
	}
	return chunks
}

// leastDistinct returns a low estimate of how many different chunks a share of the Interests asks for.
func (p *setting) leastDistinct(ctx context.Context) func(share float64) float64 {
	interests := float64(p.info.Interests)
	if p.Workload.File != "" {
		return func(share float64) float64 {
			if !p.wholeTrace {
				return 0
			}
			return share * min(interests, float64(p.info.Chunks))
		}
	}
	// Until k different chunks have been seen, a request is for a new one at least as often as it
	// misses the best k chunks.
	misses := map[float64]float64{}
	for k := min(interests, float64(p.info.Chunks)); k >= 1; k = math.Floor(k * 0.7) {
		bounds, _ := p.source.Bounds(ctx, int64(k), false, true)
		if i := slices.IndexFunc(bounds, func(b traffic.Bound) bool { return b.Name == "best_fixed" }); i >= 0 {
			misses[k] = 1 - bounds[i].HitRatio
		}
	}
	return func(share float64) (most float64) {
		for k, missed := range misses {
			most = max(most, min(k, share*interests*missed))
		}
		return most
	}
}
