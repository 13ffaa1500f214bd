package results_test

import (
	"fmt"

	"github.com/cachenet/cachenet/report/results"
)

// The hit ratios of two policies vary widely between seeds, so their own intervals overlap.
// Paired by seed, the difference is clear.
func ExamplePaired() {
	lce := []float64{20, 30, 40} // in percent, for seeds 1, 2 and 3
	lcd := []float64{24, 35, 46}

	a, b, gain := results.Mean(lce), results.Mean(lcd), results.Paired(lcd, lce)
	fmt.Printf("lce %.1f ± %.1f\n", a.Mean, a.Margin)
	fmt.Printf("lcd %.1f ± %.1f\n", b.Mean, b.Margin)
	fmt.Printf("lcd - lce %.1f ± %.1f, significant: %v\n", gain.Mean, gain.Margin, gain.Excludes(0))
	// Output:
	// lce 30.0 ± 24.8
	// lcd 35.0 ± 27.3
	// lcd - lce 5.0 ± 2.5, significant: true
}
