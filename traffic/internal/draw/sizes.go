package draw

import "math"

// Sizes gives each object a size in bytes, from Min to Max, that depends on its key alone.
type Sizes struct {
	Min, Max int64
	quantile func(u float64) float64
}

// Fixed reports whether all objects have one size.
func (s Sizes) Fixed() bool { return s.Min == s.Max }

// Of returns the size of an object.
func (s Sizes) Of(key uint64) int64 {
	if s.Fixed() {
		return s.Min
	}
	return s.Quantile(open(mix(mix(key))))
}

// Quantile returns the size that a share u of the objects do not exceed, for u strictly between 0 and 1.
func (s Sizes) Quantile(u float64) int64 {
	if s.Fixed() {
		return s.Min
	}
	return int64(math.Round(min(max(s.quantile(u), float64(s.Min)), float64(s.Max))))
}

// UniformSizes makes all sizes from least to most equally likely.
func UniformSizes(least, most int64) Sizes {
	return Sizes{least, most, func(u float64) float64 { return float64(least) + math.Floor(u*float64(most-least+1)) }}
}

func standardNormal(u float64) float64 { return math.Sqrt2 * math.Erfinv(2*u-1) }

// NormalSizes moves a size beyond least or most to that bound.
func NormalSizes(least, most int64, mean, deviation float64) Sizes {
	return Sizes{least, most, func(u float64) float64 { return mean + deviation*standardNormal(u) }}
}

// LognormalSizes takes the mean and deviation of the sizes, not of their logarithms. It moves a
// size beyond least or most to that bound.
func LognormalSizes(least, most int64, mean, deviation float64) Sizes {
	variance := math.Log1p(deviation * deviation / (mean * mean))
	mu, sigma := math.Log(mean)-variance/2, math.Sqrt(variance)
	return Sizes{least, most, func(u float64) float64 { return math.Exp(mu + sigma*standardNormal(u)) }}
}

// ParetoSizes is the bounded Pareto distribution.
func ParetoSizes(least, most int64, shape float64) Sizes {
	within := 1 - math.Pow(float64(least)/float64(most), shape)
	return Sizes{least, most, func(u float64) float64 { return float64(least) * math.Exp(-math.Log(1-u*within)/shape) }}
}
