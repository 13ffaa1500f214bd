package traffic

import (
	"context"
	"iter"
	"slices"
	"sort"

	"github.com/cachenet/cachenet/traffic/internal/yardstick"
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
		return s.traceYardsticks(ctx, size, inBytes)
	case s.replay != nil || s.mix.shifts() || s.mix.byUser && !oneCache && !s.consumersAlike():
		return nil, nil
	}
	var groups []yardstick.Group
	for _, c := range s.mix.classes {
		groups = slices.AppendSeq(groups, c.groups(inBytes))
	}
	return []Bound{
		{"che", "Che's approximation for one LRU cache that keeps every miss", yardstick.Che(groups, float64(size))},
		{"best_fixed", "One cache that always holds the best content for the law of popularity", yardstick.BestFixed(groups, float64(size))},
	}, ctx.Err()
}

// consumersAlike reports whether all consumers have the same share of users who ask for the popular objects.
func (s *Source) consumersAlike() bool {
	if !s.crowds.fixed() {
		return false
	}
	users := s.crowds.of(1)
	for _, c := range s.mix.classes {
		for _, n := range users.before {
			if c.byUser != nil && fans(n, c.fanShare)*users.total() != n*fans(users.total(), c.fanShare) {
				return false
			}
		}
	}
	return true
}

// groups yields all objects of the class: one by one where their sizes are in the table, and else
// by band of popularity and stratum of size.
func (c *class) groups(inBytes bool) iter.Seq[yardstick.Group] {
	return func(yield func(yardstick.Group) bool) {
		for _, band := range c.law.Bands() {
			group := func(objects float64, each stratum) bool {
				return yield(yardstick.Group{Objects: objects, Share: c.weight * band.Share, Chunks: each.chunks, Cost: each.room(inBytes)})
			}
			place, end := band.First, band.First+band.Count
			for ; place < min(end, int64(len(c.head))); place++ {
				if !group(1, c.measure(c.head[place])) {
					return
				}
			}
			for i := 0; place < end && i < len(c.strata); i++ {
				if !group(float64(end-place)/float64(len(c.strata)), c.strata[i]) {
					return
				}
			}
		}
	}
}

func (s *Source) traceYardsticks(ctx context.Context, size int64, inBytes bool) ([]Bound, error) {
	p := s.replay
	if s.info.Stop != 0 {
		return nil, nil // the network decides which requests are made
	}
	// Belady's rule is the best only where every request is for one chunk, and all take equal room.
	slots, unit := size, p.objects[0].size
	if inBytes {
		slots = size / unit
	}
	var belady *yardstick.Belady
	if slots > 0 && s.info.Chunks == s.info.Objects {
		belady = yardstick.NewBelady(slots, len(p.objects)+1, p.Len)
	}
	// An object may be asked for at several sizes. Taking the smallest keeps the figure a bound,
	// unless the number of its chunks varies too.
	groups, counted := make([]yardstick.Group, len(p.objects)), 0.0
	varied := false
	err := s.each(ctx, func(r *Request) {
		if inBytes && r.Size != unit {
			belady = nil
		}
		if belady != nil {
			belady.Request(r.Rank, r.Counted)
		}
		if g, chunks := &groups[r.Rank-1], float64(p.count(r.Size)); r.Counted {
			cost := stratum{float64(r.Size), chunks}.room(inBytes)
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
		groups = slices.DeleteFunc(groups, func(g yardstick.Group) bool { return g.Objects == 0 })
		found = append(found, Bound{"best_fixed", "One cache that holds the best fixed content for the trace from the start", yardstick.BestFixed(groups, float64(size))})
	}
	if belady != nil {
		found = append(found, Bound{"belady", "Belady's bound for one cache that keeps every miss, one request at a time", float64(belady.Hits) / counted})
	}
	return found, nil
}

// Top returns how many of the most popular objects fit whole in size chunks or bytes: those of
// Request.Rank 1 to the result.
func (s *Source) Top(size int64, inBytes bool) uint32 {
	if p := s.replay; p != nil {
		for place, object := range p.ByRank {
			room := p.objects[object].size
			if !inBytes {
				room = p.count(room)
			}
			if size -= room; size < 0 {
				return uint32(place)
			}
		}
		return uint32(len(p.ByRank))
	}
	return uint32(sort.Search(int(s.info.Objects), func(last int) bool {
		room := 0.0
		for i, c := range s.mix.classes {
			n := sort.Search(int(c.objects), func(place int) bool { return int(s.mix.rank(i, int64(place))) > last+1 })
			room += c.room(int64(n), inBytes)
		}
		return room > float64(size)
	}))
}
