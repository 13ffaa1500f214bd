package results

import (
	"fmt"
	"math"
	"strings"
)

// Remedy is a sentence, without its full stop, on how to make the runs that were not faithful so.
// It names the largest dilation factor and the lowest rate that any of them suggests. format writes the rate.
func (r *Results) Remedy(format func(rate float64) string) string {
	factor, rate := 0.0, math.Inf(1)
	for i := range r.Runs {
		if f := &r.Runs[i].Fidelity; !f.OK {
			factor = max(factor, f.SuggestedDilation)
			if f.SustainableRate > 0 {
				rate = min(rate, f.SustainableRate)
			}
		}
	}
	var ways []string
	if factor > 0 {
		ways = append(ways, fmt.Sprintf("--dilate %g", factor))
	}
	if !math.IsInf(rate, 1) {
		ways = append(ways, "a workload.rate of "+format(max(1, rate))+" requests per second")
	}
	if ways == nil {
		return "Try again on an idle machine, or use --backend sim"
	}
	return "This machine should keep up with " + strings.Join(ways, ", or with ") + "; --backend sim has no such limit"
}
