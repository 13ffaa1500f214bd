package traffic

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
	"sort"
)

// Bound is a hit ratio that needs no network, to hold results against.
type Bound struct {
	// Name is che, best_fixed or belady. Text says what the figure is of.
	Name, Text string
	HitRatio   float64
}

// Bounds returns those that apply to a cache that consumers meet first, of size chunks or
// bytes. oneCache says that all consumers meet the same one.
func (s *Source) Bounds(ctx context.Context, size int64, inBytes, oneCache bool) ([]Bound, error) {
	switch {
	case size <= 0:
		return nil, nil
	case s.replay != nil && oneCache:
		return s.traceBounds(ctx, size, inBytes)
	case s.replay != nil || s.synthetic.shifts() || s.synthetic.byUser && !oneCache && !s.consumersAlike():
		return nil, nil
	}
	var groups []objectGroup
	for _, c := range s.synthetic.classes {
		groups = slices.AppendSeq(groups, c.groups(inBytes))
	}
	return []Bound{
		{"che", "Che's approximation for one LRU cache that keeps every miss", che(groups, float64(size))},
		{"best_fixed", "One cache that always holds the best content for the law of popularity", bestFixed(groups, float64(size))},
	}, ctx.Err()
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

// groups yields all objects of the class: one by one where their sizes are in the table, and else
// by band of popularity and stratum of size.
func (c *class) groups(inBytes bool) iter.Seq[objectGroup] {
	return func(yield func(objectGroup) bool) {
		for _, band := range c.popularity.Bands() {
			emit := func(objects float64, each stratum) bool {
				return yield(objectGroup{Objects: objects, Share: c.weight * band.Share, Chunks: each.chunks, Cost: each.space(inBytes)})
			}
			place, end := band.First, band.First+band.Count
			for ; place < min(end, int64(len(c.head))); place++ {
				if !emit(1, c.measure(c.head[place])) {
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

func (s *Source) traceBounds(ctx context.Context, size int64, inBytes bool) ([]Bound, error) {
	p := s.replay
	if s.info.Stop != 0 {
		return nil, nil // the network decides which requests are made
	}
	// Belady's rule is the best only where every request is for one chunk, and all take equal room.
	slots, unit := size, p.objects[0].size
	if inBytes {
		slots = size / unit
	}
	var optimal *belady
	if slots > 0 && s.info.Chunks == s.info.Objects {
		optimal = newBelady(slots, len(p.objects)+1, p.Len)
	}
	// An object may be asked for at several sizes. Taking the smallest keeps the figure a bound,
	// unless the number of its chunks varies too.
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

// Top returns how many of the most popular objects fit whole in size chunks or bytes: those of
// Request.Rank 1 to the result.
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

// objectGroup is some objects that are alike.
type objectGroup struct {
	Objects float64
	// Share is each one's share of the requests, Chunks its number of chunks, and Cost the room
	// that it takes, in the cache's unit.
	Share, Chunks, Cost float64
}

func (g objectGroup) interests() float64 { return g.Objects * g.Share * g.Chunks }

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

// bestFixed is the hit ratio of a cache that always holds the chunks that draw most Interests for
// their room. The last one may be held in part, which keeps the figure an upper bound where sizes
// differ. It reorders the groups.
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
