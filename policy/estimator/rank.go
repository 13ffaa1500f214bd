package estimator

import (
	"cmp"
	"math"
	"slices"
)

// Distance says how far an estimator's ranking of chunks lies from the producers'.
type Distance struct {
	Name string
	// Mean is the mean distance between a chunk's two ranks.
	Mean float64
	// Chunks is how many were ranked: those that a router measured and a producer was asked for.
	Chunks int64
}

// RankDistances ranks chunks by each estimator and by requests at the producers. A chunk's value
// is the mean, over the routers that measured it, of its mean at each. Ties share their average
// rank. With no chunk to rank it returns nil.
func RankDistances(routers []Samples, producers []Counts) []Distance {
	type total struct {
		sum               Values
		routers, requests uint32
	}
	var totals ByChunk[total]
	for _, p := range producers {
		for chunk, n := range p.Chunks.all {
			totals.at(chunk).requests += n
		}
	}
	for _, r := range routers {
		for chunk, s := range r.Chunks.all {
			t := totals.at(chunk)
			t.routers++
			for i, sum := range s.Sum {
				t.sum[i] += sum / float64(s.Entries)
			}
		}
	}
	rankBy := func(value func(total) float64) []float64 {
		var values []float64
		for _, t := range totals.all {
			if t.routers > 0 && t.requests > 0 {
				values = append(values, value(t))
			}
		}
		return ranks(values)
	}
	truth := rankBy(func(t total) float64 { return float64(t.requests) })
	if len(truth) == 0 {
		return nil
	}
	var distances []Distance
	for i, name := range Names() {
		sum := 0.0
		// Rounding to float32 keeps the error of a sum from parting equal means.
		for j, rank := range rankBy(func(t total) float64 { return float64(float32(t.sum[i] / float64(t.routers))) }) {
			sum += math.Abs(rank - truth[j])
		}
		distances = append(distances, Distance{Name: name, Mean: sum / float64(len(truth)), Chunks: int64(len(truth))})
	}
	return distances
}

// ranks replaces each value with its rank: 1 for the highest, and the average for ties.
func ranks(values []float64) []float64 {
	type item struct {
		value float64
		place int
	}
	sorted := make([]item, len(values))
	for i, v := range values {
		sorted[i] = item{v, i}
	}
	slices.SortFunc(sorted, func(a, b item) int { return cmp.Compare(b.value, a.value) })
	for first, end := 0, 0; first < len(sorted); first = end {
		for end < len(sorted) && sorted[end].value == sorted[first].value {
			end++
		}
		for _, tied := range sorted[first:end] {
			values[tied.place] = float64(first+1+end) / 2
		}
	}
	return values
}
