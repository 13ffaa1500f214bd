package traffic

import (
	"context"
	"maps"
	"slices"

	"github.com/cachenet/cachenet/report/results"
)

// LRUCurve works out the hit ratios of one LRU cache of every size, in one pass over a trace's
// requests. It takes them as a run of the trace would: in the same order and with the same sizes.
// The cache starts empty, and serves one request at a time.
func LRUCurve(ctx context.Context, path string, format TraceFormat) (*results.Curve, error) {
	var traces Traces
	defer traces.Close()
	s, err := Open(ctx, Catalog{}, Workload{File: path, TraceFormat: format}, "", make([]Consumer, 1), &traces)
	if err != nil {
		return nil, err
	}
	p := s.replay
	curve := &results.Curve{Unit: "bytes", ExactFrom: s.info.LargestChunk, Resized: p.Resized && !p.Log}
	// Objects of one size are counted, so that the sizes of the curve are multiples of theirs.
	alike, grain, digits := !curve.Resized && s.info.Bytes/s.info.Objects == s.info.LargestChunk, int64(1), int64(1000)
	if p.Sized == 0 {
		curve.Unit = "objects"
	}
	if alike {
		if curve.ExactFrom, digits = 0, 10_000; p.Sized > 0 {
			grain = s.info.LargestChunk
		}
	}

	type hits struct{ requests, bytes float64 }
	var all hits
	stack, bySize := newLRUStack(len(p.objects)), map[int64]hits{}
	err = s.eachRequest(ctx, func(r *Request) {
		space, bytes := r.Size, float64(r.Size-r.Unlogged)
		if alike {
			space = 1
		}
		all = hits{all.requests + 1, all.bytes + bytes}
		if needed := stack.request(r.Rank-1, space); needed > 0 {
			size := roundUp(needed, digits) * grain
			bySize[size] = hits{bySize[size].requests + 1, bySize[size].bytes + bytes}
		}
	})
	var sum hits
	curve.Points = make([]results.CurvePoint, 0, len(bySize))
	for _, size := range slices.Sorted(maps.Keys(bySize)) {
		sum = hits{sum.requests + bySize[size].requests, sum.bytes + bySize[size].bytes}
		curve.Points = append(curve.Points, results.CurvePoint{Size: size, HitRatio: sum.requests / all.requests, ByteHitRatio: sum.bytes / max(all.bytes, 1)})
	}
	return curve, err
}

// roundUp returns the least number from n on that is at most limit times a power of ten.
func roundUp(n, limit int64) int64 {
	step := int64(1)
	for (n-1)/step >= limit {
		step *= 10
	}
	return ((n-1)/step + 1) * step
}

// lruStack orders objects by their last request, as in Mattson's algorithm. An LRU cache holds the
// most recent objects that fit, so a request hits if the cache has room for its object and all that
// were requested since. Each request takes the next place, and a Fenwick tree sums the space in use
// at the places. A request costs logarithmic time, and memory grows only with the objects.
type lruStack struct {
	// place is each object's place, from 1, or 0 if it has not been requested. space is its size.
	place []int
	space []int64
	// owner has the object that took each place, and tree the partial sums. Neither uses index 0.
	owner []uint32
	tree  []int64
	total int64
}

func newLRUStack(objects int) *lruStack {
	return &lruStack{
		place: make([]int, objects), space: make([]int64, objects),
		owner: make([]uint32, 1, 2*objects+1), tree: make([]int64, 2*objects+1),
	}
}

// request moves an object to the top. It returns the smallest cache that would hit, or 0 if the
// object is new.
func (s *lruStack) request(object uint32, space int64) (needed int64) {
	if at := s.place[object]; at > 0 {
		needed = s.total
		for i := at - 1; i > 0; i &= i - 1 {
			needed -= s.tree[i]
		}
		s.add(at, -s.space[object])
		s.place[object] = 0
	}
	if len(s.owner) == len(s.tree) {
		s.compact()
	}
	s.space[object] = space
	s.push(object)
	return needed
}

func (s *lruStack) add(at int, space int64) {
	for s.total += space; at < len(s.tree); at += at & -at {
		s.tree[at] += space
	}
}

func (s *lruStack) push(object uint32) {
	s.place[object], s.owner = len(s.owner), append(s.owner, object)
	s.add(s.place[object], s.space[object])
}

// compact closes the gaps that objects left when they moved, which frees at least half of the places.
func (s *lruStack) compact() {
	old := s.owner
	clear(s.tree)
	s.owner, s.total = s.owner[:1], 0
	for at := 1; at < len(old); at++ {
		if s.place[old[at]] == at {
			s.push(old[at])
		}
	}
}
