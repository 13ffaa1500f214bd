package estimator

import (
	"cmp"
	"math"
	"slices"

	"github.com/cachenet/cachenet/internal/flat"
)

// Meter measures the estimators at one router. The zero Meter is empty.
type Meter struct {
	Window
	samples Samples
	// closed holds values that samples has yet to get. Adding them in batches lets the processor wait for
	// several places in memory at once.
	closed []closedEntry
}

type closedEntry struct {
	chunk  Chunk
	values Values
	page   int32
}

const closedBatch = 128

// Sample sums the values of one chunk's PIT entries.
type Sample struct {
	Sum     Values
	Entries uint32
}

// Samples is what a router measured.
type Samples struct{ Chunks ByChunk[Sample] }

// Close ends a PIT entry that Data answered, and keeps its values if it is counted.
func (m *Meter) Close(ticket uint64, chunk Chunk, counted bool) {
	if counted {
		if m.closed = append(m.closed, closedEntry{chunk: chunk, values: m.Estimate(ticket)}); len(m.closed) == closedBatch {
			m.flush()
		}
	}
	m.Drop(ticket)
}

func (m *Meter) flush() {
	chunks := &m.samples.Chunks
	for i := range m.closed {
		m.closed[i].page = chunks.pageOf(m.closed[i].chunk)
	}
	for i := range m.closed {
		c := &m.closed[i]
		s := chunks.Pages[c.page].at(c.chunk)
		s.Entries++
		s.Sum[CS], s.Sum[CM], s.Sum[OS], s.Sum[OA] = s.Sum[CS]+c.values[CS], s.Sum[CM]+c.values[CM], s.Sum[OS]+c.values[OS], s.Sum[OA]+c.values[OA]
	}
	m.closed = m.closed[:0]
}

// Samples returns what was measured. It shares memory with the meter.
func (m *Meter) Samples() Samples {
	m.flush()
	return m.samples
}

// Counts is a producer's requests by chunk. The zero Counts is empty.
type Counts struct{ Chunks ByChunk[uint32] }

// Add counts a request.
func (c *Counts) Add(chunk Chunk) { *c.Chunks.at(chunk)++ }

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
	for _, suffix := range []string{"", SeenSuffix} {
		for i, name := range Names() {
			estimated := rankBy(func(t total) float64 {
				over := float64(len(routers))
				if suffix == SeenSuffix {
					over = float64(t.routers)
				}
				// Rounding to float32 keeps equal means tied despite the rounding error of their sums.
				return float64(float32(t.sum[i] / over))
			})
			sum := 0.0
			for j, rank := range estimated {
				sum += math.Abs(rank - truth[j])
			}
			distances = append(distances, Distance{Name: name + suffix, Mean: sum / float64(len(truth)), Chunks: int64(len(truth))})
		}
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

// pageSize bounds the memory that a single chunk with a high index takes.
const pageSize = 64

// ByChunk holds a value for each chunk. Objects are read from their start, so neighbouring
// chunks share a page and its key. It can be sent with encoding/gob.
type ByChunk[T comparable] struct {
	Pages []Page[T]
	index flat.Table
}

// Page holds the values of the chunks from First on.
type Page[T comparable] struct {
	First  Chunk
	Values []T
}

// at returns a chunk's value, which is zero at first. The pointer is valid until the next call.
func (b *ByChunk[T]) at(chunk Chunk) *T {
	page := b.pageOf(chunk)
	return b.Pages[page].at(chunk)
}

// pageOf returns the place of a chunk's page, which it adds if need be.
func (b *ByChunk[T]) pageOf(chunk Chunk) int32 {
	for i := b.index.Len(); i < len(b.Pages); i++ { // gob leaves the index out
		b.index.Put(flat.Key(b.Pages[i].First), int32(i))
	}
	first := Chunk{Object: chunk.Object, Index: chunk.Index - (chunk.Index-1)%pageSize}
	i, ok := b.index.Get(flat.Key(first))
	if !ok {
		i = int32(len(b.Pages))
		b.index.Put(flat.Key(first), i)
		b.Pages = append(b.Pages, Page[T]{First: first})
	}
	return i
}

func (p *Page[T]) at(chunk Chunk) *T {
	offset := int(chunk.Index - p.First.Index)
	if offset >= cap(p.Values) {
		// An object that has filled one page will probably fill the next.
		room := pageSize
		if p.First.Index == 1 {
			room = min(pageSize, 4*offset+1)
		}
		p.Values = append(make([]T, 0, room), p.Values...)
	}
	p.Values = p.Values[:max(len(p.Values), offset+1)]
	return &p.Values[offset]
}

// all yields the chunks whose value is not zero, page by page in the order of their first use.
func (b *ByChunk[T]) all(yield func(Chunk, T) bool) {
	var zero T
	for _, page := range b.Pages {
		for i, v := range page.Values {
			if v != zero && !yield(Chunk{Object: page.First.Object, Index: page.First.Index + uint32(i)}, v) {
				return
			}
		}
	}
}
