// Package stats estimates means over seeds, with 95% Student-t intervals.
package stats

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Estimate is the mean of N samples. Mean is NaN when there are none.
type Estimate struct {
	N    int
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
// A pair that lacks either side is left out.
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

// Excludes reports whether there is an interval and x lies outside it. A paired difference tells
// two things apart when it excludes 0.
func (e Estimate) Excludes(x float64) bool { return x < e.Low() || x > e.High() }

// critical is the 97.5% quantile of Student's t with the given degrees of freedom.
func critical(freedom float64) float64 {
	x := mathext.InvRegIncBeta(freedom/2, 0.5, 0.05)
	return math.Sqrt(freedom * (1 - x) / x)
}
