package estimator

import (
	"math"

	"github.com/cachenet/cachenet/internal/flat"
)

// Distance says how far an estimator's ranking of chunks lies from the producers'.
type Distance struct {
	Name string
	// Mean is the mean distance between a chunk's two ranks.
	Mean float64
	// Chunks is how many were ranked: those that a router measured and a producer was asked for.
	Chunks int64
}

// SeenSuffix ends the name of a [Distance] whose values were averaged only over the routers that
// measured the chunk, as in "cm-seen".
const SeenSuffix = "-seen"

// RankDistances ranks chunks by each estimator and by requests at the producers. Ties share their
// average rank. With no chunk to rank it returns nil.
//
// A chunk's value at a router is the mean over its PIT entries there. The first four distances, in
// the order of [Names], average that over all routers, as the paper does: a router that never
// measured the chunk counts as 0. The next four leave such routers out, and have [SeenSuffix].
func RankDistances(routers []Samples, producers []Counts) []Distance {
	totals := totalsOf(routers, producers)
	if len(totals) == 0 {
		return nil
	}
	sorted, spare := flat.MakeLarge[uint64](len(totals)), flat.MakeLarge[uint64](len(totals))
	sortBy := func(value func(*total) uint32) {
		for i := range totals {
			sorted[i] = uint64(value(&totals[i]))<<32 | uint64(i)
		}
		sortByHighHalf(sorted, spare)
	}
	truth, estimated := flat.MakeLarge[float64](len(totals)), flat.MakeLarge[float64](len(totals))
	sortBy(func(t *total) uint32 { return t.requests })
	rank(sorted, truth)
	var distances []Distance
	for _, suffix := range []string{"", SeenSuffix} {
		for i, name := range Names() {
			sortBy(func(t *total) uint32 {
				over := float64(len(routers))
				if suffix == SeenSuffix {
					over = float64(t.routers)
				}
				// Rounding to float32 keeps equal means tied despite the rounding error of their sums.
				// The means are not negative, so their bits sort as they do.
				return math.Float32bits(float32(t.sum[i] / over))
			})
			rank(sorted, estimated)
			sum := 0.0
			for j, rank := range estimated {
				sum += math.Abs(rank - truth[j])
			}
			distances = append(distances, Distance{Name: name + suffix, Mean: sum / float64(len(truth)), Chunks: int64(len(truth))})
		}
	}
	return distances
}

// total sums a chunk's mean values over the routers that measured it, and its requests over the producers.
type total struct {
	sum               Values
	routers, requests uint32
}

// totalsOf returns the totals of the chunks that a router measured and a producer was asked for.
func totalsOf(routers []Samples, producers []Counts) []total {
	var totals ByChunk[total]
	for _, p := range producers {
		for _, page := range p.Chunks.Pages {
			into := totals.matching(page.First, len(page.Values))
			for i, n := range page.Values {
				into[i].requests += n
			}
		}
	}
	for _, r := range routers {
		for _, page := range r.Chunks.Pages {
			into := totals.matching(page.First, len(page.Values))
			for i := range page.Values {
				if s := &page.Values[i]; s.Entries > 0 {
					into[i].routers++
					for k, sum := range &s.Sum {
						into[i].sum[k] += sum / float64(s.Entries)
					}
				}
			}
		}
	}
	room := 0
	for _, page := range totals.Pages {
		room += len(page.Values)
	}
	ranked := flat.MakeLarge[total](room)[:0]
	for _, page := range totals.Pages {
		for _, t := range page.Values {
			if t.routers > 0 && t.requests > 0 {
				ranked = append(ranked, t)
			}
		}
	}
	return ranked
}

// sortByHighHalf is a radix sort, which is much faster than slices.Sort for millions of chunks.
// spare is as long as items.
func sortByHighHalf(items, spare []uint64) {
	for shift := 32; shift < 64; shift += 8 { // After an even number of passes the result is in items.
		var next [256]int
		for _, item := range items {
			next[uint8(item>>shift)]++
		}
		start := 0
		for digit, n := range next {
			next[digit], start = start, start+n
		}
		for _, item := range items {
			digit := uint8(item >> shift)
			spare[next[digit]] = item
			next[digit]++
		}
		items, spare = spare, items
	}
}

// rank fills in ranks: 1 for the highest value, and the average for ties. Each item of sorted has a value
// in its high half, and that value's place in ranks in its low half. The values rise.
func rank(sorted []uint64, ranks []float64) {
	for first, end := 0, 0; first < len(sorted); first = end {
		for end < len(sorted) && sorted[end]>>32 == sorted[first]>>32 {
			end++
		}
		for _, tied := range sorted[first:end] {
			ranks[uint32(tied)] = float64(2*len(sorted)+1-first-end) / 2
		}
	}
}
