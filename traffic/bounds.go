package traffic

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
	"sort"
)

// Bound is a reference hit ratio for a single cache, computed from the workload alone. It is an
// upper bound (best_fixed, belady) or a model (che).
type Bound struct {
	// Name is che, best_fixed or belady, and later releases may add others. Text describes the
	// figure for a reader.
	Name, Text string
	// HitRatio is the share of Interests that hit, from 0 to 1.
	HitRatio float64
}

// Bounds returns the bounds and models that apply to the first cache on the consumers' paths, which
// may be none. size is the cache's capacity, in bytes if inBytes is set and otherwise in chunks.
// oneCache says that all consumers share that cache.
func (s *Source) Bounds(ctx context.Context, size int64, inBytes, oneCache bool) ([]Bound, error) {
	switch {
	case size <= 0:
		return nil, nil
	case s.replay != nil && oneCache:
		return s.traceBounds(ctx, size, inBytes)
	case s.replay != nil || s.scopes != nil || s.synthetic.shifts() || s.synthetic.byUser && !oneCache && !s.consumersAlike():
		return nil, nil
	}
	var groups []objectGroup
	for _, c := range s.synthetic.classes {
		groups = slices.AppendSeq(groups, c.groups(inBytes))
	}
	var found []Bound
	if cheApplies(groups, float64(size)) {
		found = append(found, Bound{"che", "Che's approximation for one LRU cache that keeps every miss", che(groups, float64(size))})
	}
	return append(found, Bound{"best_fixed", "One cache that always holds the best content for the popularity distribution", bestFixed(groups, float64(size))}), ctx.Err()
}

// consumersAlike reports whether all consumers have the same share of users who ask for the popular objects.
func (s *Source) consumersAlike() bool {
	if !s.userRanges.fixed() {
		return false
	}
	users := s.userRanges.of(1)
	for _, c := range s.synthetic.classes {
		for _, n := range users.before {
			if c.byUser != nil && popularUsers(n, c.userShare)*users.total() != n*popularUsers(users.total(), c.userShare) {
				return false
			}
		}
	}
	return true
}

// groups yields all objects of the class in groups. An object whose size is counted exactly is a group of
// its own. The others are grouped by band of popularity and stratum of size.
func (c *class) groups(inBytes bool) iter.Seq[objectGroup] {
	return func(yield func(objectGroup) bool) {
		for _, band := range c.popularity.Bands() {
			emit := func(objects float64, each stratum) bool {
				return yield(objectGroup{Objects: objects, Share: c.weight * band.Share, Chunks: each.chunks, Cost: each.space(inBytes)})
			}
			place, end := band.First, band.First+band.Count
			for ; place < min(end, c.exact); place++ {
				if !emit(1, c.measure(c.size(place))) {
					return
				}
			}
			for i := 0; place < end && i < len(c.strata); i++ {
				if !emit(float64(end-place)/float64(len(c.strata)), c.strata[i]) {
					return
				}
			}
		}
	}
}

// traceBounds replays the trace to compute the best fixed content and Belady's bound.
func (s *Source) traceBounds(ctx context.Context, size int64, inBytes bool) ([]Bound, error) {
	p := s.replay
	if s.info.Stop != 0 {
		return nil, nil // the network decides which requests are made
	}
	// Belady's rule is optimal only if every object is one chunk and all take equal space.
	slots, unit := size, p.objects[0].size
	if inBytes {
		slots = size / unit
	}
	var optimal *belady
	if slots > 0 && s.info.Chunks == s.info.Objects {
		optimal = newBelady(slots, len(p.objects)+1, p.Len)
	}
	// A trace may give one object several sizes. With the smallest, best_fixed is still an upper
	// bound. It is left out if the object's number of chunks varies too.
	groups, counted := make([]objectGroup, len(p.objects)), 0.0
	varied := false
	err := s.eachRequest(ctx, func(r *Request) {
		if inBytes && r.Size != unit {
			optimal = nil
		}
		if optimal != nil {
			optimal.Request(r.Rank, r.Counted)
		}
		if g, chunks := &groups[r.Rank-1], float64(p.count(r.Size)); r.Counted {
			cost := stratum{float64(r.Size), chunks}.space(inBytes)
			if varied = varied || g.Objects > 0 && g.Chunks != chunks; g.Objects == 0 || cost < g.Cost {
				g.Cost = cost
			}
			g.Objects, g.Share, g.Chunks, counted = 1, g.Share+1, chunks, counted+1
		}
	})
	if err != nil || counted == 0 {
		return nil, err
	}
	var found []Bound
	if !varied {
		groups = slices.DeleteFunc(groups, func(g objectGroup) bool { return g.Objects == 0 })
		found = append(found, Bound{"best_fixed", "One cache that holds the best fixed content for the trace from the start", bestFixed(groups, float64(size))})
	}
	if optimal != nil {
		found = append(found, Bound{"belady", "Belady's bound for one cache that keeps every miss, one request at a time", float64(optimal.Hits) / counted})
	}
	return found, nil
}

// Top returns the largest n such that the objects of Request.Rank 1 to n fit whole in a cache. size
// is the cache's capacity, in bytes if inBytes is set and otherwise in chunks.
func (s *Source) Top(size int64, inBytes bool) uint32 {
	if p := s.replay; p != nil {
		for place, object := range p.ByRank {
			space := p.objects[object].size
			if !inBytes {
				space = p.count(space)
			}
			if size -= space; size < 0 {
				return uint32(place)
			}
		}
		return uint32(len(p.ByRank))
	}
	return uint32(sort.Search(int(s.info.Objects), func(last int) bool {
		space := 0.0
		for i, c := range s.synthetic.classes {
			n := sort.Search(int(c.objects), func(place int) bool { return int(s.synthetic.rank(i, int64(place))) > last+1 })
			space += c.space(int64(n), inBytes)
		}
		return space > float64(size)
	}))
}

// objectGroup is a set of objects that have the same popularity and size.
type objectGroup struct {
	Objects float64
	// Share is each object's share of the requests, Chunks its number of chunks, and Cost the space
	// that it takes, in the cache's unit.
	Share, Chunks, Cost float64
}

func (g objectGroup) interests() float64 { return g.Objects * g.Share * g.Chunks }

// cheApplies reports whether objects are small beside the cache, as Che's approximation assumes. A
// large object pushes much of the cache out at once, and one that is larger than the cache pushes
// out its own first chunks. It allows objects of over a tenth of the cache to be 10% of what passes
// through it.
func cheApplies(groups []objectGroup, size float64) bool {
	var large, all float64
	for _, g := range groups {
		if passing := g.Objects * g.Share * g.Cost; g.Cost/g.Chunks <= size {
			if all += passing; g.Cost > max(1, size/10) {
				large += passing
			}
		}
	}
	return large <= all/10
}

// che is the hit ratio of one LRU cache under independent requests, by the approximation of Che,
// Tung and Wang (2002): an object stays for a fixed time after its last request, the time at which
// the cache is just full.
func che(groups []objectGroup, size float64) float64 {
	at := func(logTime float64) (space, hitRatio float64) {
		var hits, all float64
		time := math.Exp(logTime)
		for _, g := range groups {
			if g.Cost/g.Chunks <= size { // a larger chunk is never kept
				held := -math.Expm1(-g.Share * time)
				space, hits = space+held*g.Objects*g.Cost, hits+held*g.interests()
			}
			all += g.interests()
		}
		return space, hits / all
	}
	low, high := -40.0, 60.0
	for range 36 {
		if space, _ := at((low + high) / 2); space < size {
			low = (low + high) / 2
		} else {
			high = (low + high) / 2
		}
	}
	_, hitRatio := at(high)
	return hitRatio
}

// bestFixed is the hit ratio of a cache that always holds the chunks with the most Interests per
// unit of space. The last chunk may be held in part, so that the figure is an upper bound even if
// sizes differ. It reorders the groups.
func bestFixed(groups []objectGroup, size float64) float64 {
	slices.SortStableFunc(groups, func(a, b objectGroup) int { return cmp.Compare(b.Share*b.Chunks/b.Cost, a.Share*a.Chunks/a.Cost) })
	var hits, all float64
	free := size
	for _, g := range groups {
		if g.Cost/g.Chunks <= size {
			space := min(free, g.Objects*g.Cost)
			hits, free = hits+g.interests()*(space/(g.Objects*g.Cost)), free-space
		}
		all += g.interests()
	}
	return hits / all
}
