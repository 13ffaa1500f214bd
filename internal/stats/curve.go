package stats

import "math"

// Span is a stretch of time from From for Width, and the two sides of a ratio over it: hits and
// interests, say.
type Span struct{ From, Width, Part, Whole float64 }

// Resample gives the ratio in each of n bins of a width, from time 0, so that runs whose
// timelines differ can be averaged. A span is shared out over the bins that it overlaps. The ratio
// is NaN in a bin that has nothing to divide by.
func Resample(spans []Span, width float64, n int) []float64 {
	const rounding = 1e-6
	parts, wholes := make([]float64, n), make([]float64, n)
	for _, s := range spans {
		first := min(max(0, math.Floor(s.From/width)), float64(n))
		for bin := first; bin < float64(n) && bin*width < s.From+s.Width; bin++ {
			overlap := min(s.From+s.Width, (bin+1)*width) - max(s.From, bin*width)
			if share := overlap / s.Width; share > rounding {
				parts[int(bin)] += share * s.Part
				wholes[int(bin)] += share * s.Whole
			}
		}
	}
	for bin := range parts {
		parts[bin] = Ratio(parts[bin], wholes[bin])
	}
	return parts
}

// Ratio is part over whole, and NaN if whole is 0.
func Ratio(part, whole float64) float64 {
	if whole == 0 {
		return math.NaN()
	}
	return part / whole
}

// MeanCurve estimates the mean of the curves, one for each seed, at each place that any of them reaches.
func MeanCurve(curves [][]float64) []Estimate {
	var means []Estimate
	for place := 0; ; place++ {
		var samples []float64
		for _, curve := range curves {
			if place < len(curve) {
				samples = append(samples, curve[place])
			}
		}
		if samples == nil {
			return means
		}
		means = append(means, Mean(samples))
	}
}
