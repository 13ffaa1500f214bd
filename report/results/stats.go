package results

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Estimate is the mean of some samples, usually one for each seed, with its 95% Student-t interval.
type Estimate struct {
	// N is the number of samples that were defined.
	N int
	// Mean is NaN if there were none.
	Mean float64
	// Margin is half the width of the 95% interval, and NaN with fewer than two samples.
	Margin float64
}

// Mean estimates the mean of the samples. A NaN stands for a sample that is undefined, and is left out.
func Mean(samples []float64) Estimate {
	var n, mean, squares float64
	for _, x := range samples {
		if math.IsNaN(x) {
			continue
		}
		n++
		step := x - mean
		mean += step / n
		squares += step * (x - mean)
	}
	switch n {
	case 0:
		return Estimate{Mean: math.NaN(), Margin: math.NaN()}
	case 1:
		return Estimate{N: 1, Mean: mean, Margin: math.NaN()}
	}
	return Estimate{N: int(n), Mean: mean, Margin: critical(n-1) * math.Sqrt(squares/(n-1)/n)}
}

// Paired estimates the mean of a[i] - b[i], where a[i] and b[i] come from the same seed.
// A seed gives every policy the same requests, so this interval is often far narrower than that of
// either mean. A pair is left out if either side is NaN or lies beyond the end of its slice.
func Paired(a, b []float64) Estimate {
	differences := make([]float64, min(len(a), len(b)))
	for i := range differences {
		differences[i] = a[i] - b[i]
	}
	return Mean(differences)
}

// Low is the interval's lower end, or NaN.
func (e Estimate) Low() float64 { return e.Mean - e.Margin }

// High is the interval's upper end, or NaN.
func (e Estimate) High() float64 { return e.Mean + e.Margin }

// Excludes reports whether there is an interval and x lies outside it. A paired difference is
// significant at the 5% level if it excludes 0.
func (e Estimate) Excludes(x float64) bool { return x < e.Low() || x > e.High() }

// Ratio is part / whole. If whole is 0 it is NaN, which [Mean] and [Paired] leave out.
func Ratio(part, whole float64) float64 {
	if whole == 0 {
		return math.NaN()
	}
	return part / whole
}

// critical is the 97.5% quantile of Student's t with the given degrees of freedom.
func critical(freedom float64) float64 {
	x := mathext.InvRegIncBeta(freedom/2, 0.5, 0.05)
	return math.Sqrt(freedom * (1 - x) / x)
}
