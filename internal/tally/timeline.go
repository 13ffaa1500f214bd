package tally

import "time"

// maxBins bounds a timeline. One that would pass it joins its bins in pairs.
const maxBins = 2048

// Bin is a stretch of a run, warm-up included.
type Bin struct {
	Group
	Requests, Completed int64
	// Latency sums over the completed requests, in nanoseconds.
	Latency float64
}

func (b *Bin) merge(other *Bin) {
	b.Merge(&other.Group)
	b.Requests += other.Requests
	b.Completed += other.Completed
	b.Latency += other.Latency
}

// Timeline is a run in bins of equal width.
type Timeline struct {
	Width time.Duration
	Bins  []Bin
}

// At returns the bin of a moment.
func (t *Timeline) At(at time.Duration) *Bin {
	for at/t.Width >= maxBins {
		t.Widen()
	}
	return grown(&t.Bins, int(at/t.Width))
}

// Widen joins the bins in pairs.
func (t *Timeline) Widen() {
	var wide []Bin
	for i := range t.Bins {
		grown(&wide, i/2).merge(&t.Bins[i])
	}
	t.Width, t.Bins = 2*t.Width, wide
}

// Merge adds a timeline that started with the same width.
func (t *Timeline) Merge(other *Timeline) {
	if t.Width == 0 {
		t.Width = other.Width
	}
	for t.Width < other.Width {
		t.Widen()
	}
	for i := range other.Bins {
		t.At(time.Duration(i) * other.Width).merge(&other.Bins[i])
	}
}
