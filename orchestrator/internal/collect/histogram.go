package collect

import (
	"math"
	"math/bits"
	"time"
)

// rowBits sets the precision: each doubling of time has 128 buckets, so one is under 0.8% wide.
const rowBits = 7

// bucket keeps the sum of its times as well, so equal times come back exactly.
type bucket struct {
	N   int64
	Sum float64
}

// Histogram is a distribution of times. The zero Histogram is empty.
type Histogram struct {
	// Rows are made when first needed.
	Rows [][]bucket
	N    int64
	Max  time.Duration
}

func (h *Histogram) row(i int) []bucket {
	row := grown(&h.Rows, i)
	if len(*row) == 0 {
		*row = make([]bucket, 1<<rowBits)
	}
	return *row
}

// Add counts a time.
func (h *Histogram) Add(d time.Duration) {
	v := uint64(max(d, 0))
	row := bits.Len64(v >> rowBits)
	b := &h.row(row)[v>>max(row-1, 0)&(1<<rowBits-1)]
	b.N++
	b.Sum += float64(v)
	h.N++
	h.Max = max(h.Max, d)
}

// Merge adds the times of another histogram.
func (h *Histogram) Merge(other *Histogram) {
	for i, row := range other.Rows {
		for j, b := range row {
			if b.N > 0 {
				mine := &h.row(i)[j]
				mine.N += b.N
				mine.Sum += b.Sum
			}
		}
	}
	h.N += other.N
	h.Max = max(h.Max, other.Max)
}

// MeanMS is the mean in milliseconds, or 0 of nothing.
func (h *Histogram) MeanMS() float64 {
	sum := 0.0
	for _, row := range h.Rows {
		for _, b := range row {
			sum += b.Sum
		}
	}
	return sum / float64(max(h.N, 1)) / 1e6
}

// QuantileMS is the time, in milliseconds, that a share q of the times do not exceed; 0 of nothing.
func (h *Histogram) QuantileMS(q float64) float64 {
	left := max(1, int64(math.Ceil(q*float64(h.N)-1e-9)))
	for _, row := range h.Rows {
		for _, b := range row {
			if left -= b.N; left <= 0 {
				return b.Sum / float64(b.N) / 1e6
			}
		}
	}
	return 0
}

// grown returns item i of a list, which it lengthens as needed.
func grown[T any](list *[]T, i int) *T {
	if i >= len(*list) {
		*list = append(*list, make([]T, i+1-len(*list))...)
	}
	return &(*list)[i]
}
