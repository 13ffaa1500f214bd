package results

import (
	"math"
	"math/rand/v2"
	"testing"
)

func near(a, b, tolerance float64) bool {
	return math.Abs(a-b) <= tolerance || math.IsNaN(a) && math.IsNaN(b)
}

func TestCriticalValuesAreThoseOfTheTables(t *testing.T) {
	for freedom, want := range map[float64]float64{1: 12.7062, 2: 4.3027, 4: 2.7764, 9: 2.2622, 29: 2.0452, 120: 1.9799, 1e6: 1.9600} {
		if got := critical(freedom); !near(got, want, 1e-4) {
			t.Errorf("%v degrees of freedom: %v, want %v", freedom, got, want)
		}
	}
}

// Student's own example, Cushny and Peebles's hours of sleep, has the interval 0.7001 to 2.4599.
func TestPairedOnStudentsData(t *testing.T) {
	first := []float64{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0}
	second := []float64{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4}
	e := Paired(second, first)
	if e.N != 10 || !near(e.Mean, 1.58, 1e-9) || !near(e.Low(), 0.7001, 1e-4) || !near(e.High(), 2.4599, 1e-4) || !e.Excludes(0) || e.Excludes(1) {
		t.Errorf("got %+v", e)
	}
}

func TestMeanOfFewOrUndefinedSamples(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		samples []float64
		want    Estimate
	}{
		{nil, Estimate{0, nan, nan}},
		{[]float64{nan, 3}, Estimate{1, 3, nan}},
		{[]float64{1, nan, 3}, Estimate{2, 2, 12.7062}},
		{[]float64{0.1, 0.1, 0.1}, Estimate{3, 0.1, 0}},
		{[]float64{1e9 + 1, 1e9 + 2, 1e9 + 3}, Estimate{3, 1e9 + 2, 2.4841}},
	} {
		got := Mean(c.samples)
		if got.N != c.want.N || !near(got.Mean, c.want.Mean, 1e-9) || !near(got.Margin, c.want.Margin, 1e-4) {
			t.Errorf("Mean(%v) = %+v, want %+v", c.samples, got, c.want)
		}
		if got.N < 2 && got.Excludes(-1) {
			t.Errorf("Mean(%v) has no interval, and yet excludes -1", c.samples)
		}
	}
}

func TestIntervalsHoldTheMean95TimesIn100(t *testing.T) {
	const trials = 10000
	random, missed := rand.New(rand.NewPCG(1, 2)), 0
	for range trials {
		if Mean([]float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}).Excludes(0) {
			missed++
		}
	}
	if !near(float64(missed)/trials, 0.05, 0.007) {
		t.Errorf("%d of %d intervals missed the mean", missed, trials)
	}
}
