package results

import "sort"

// Curve is the hit ratios of one LRU cache by its size, for a trace.
type Curve struct {
	// Unit is what sizes count: bytes, or objects if the trace has no sizes.
	Unit string `json:"unit"`
	// ExactFrom is the size of the largest object if objects differ in size, and otherwise 0. For a
	// smaller cache the curve is a lower bound: it lets an object that does not fit empty the cache,
	// while a real cache passes that object on.
	ExactFrom int64 `json:"exact_from"`
	// Resized says that some objects change size during the trace, which makes the curve an estimate.
	Resized bool `json:"resized"`
	// Points has the sizes at which the hit ratio rises, in order. Sizes are rounded up: a number of
	// objects to four significant digits, and the bytes of unequal objects to three.
	Points []CurvePoint `json:"points"`
}

// CurvePoint is the hit ratios of a cache of one size.
type CurvePoint struct {
	Size         int64   `json:"size"`
	HitRatio     float64 `json:"hit_ratio"`
	ByteHitRatio float64 `json:"byte_hit_ratio"`
}

// At returns the hit ratios at any size: those of the last point that is no larger.
func (c *Curve) At(size int64) (p CurvePoint) {
	if n := sort.Search(len(c.Points), func(i int) bool { return c.Points[i].Size > size }); n > 0 {
		p = c.Points[n-1]
	}
	p.Size = size
	return p
}
