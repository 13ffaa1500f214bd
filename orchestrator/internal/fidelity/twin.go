package fidelity

import (
	"fmt"
	"math"

	"github.com/cachenet/cachenet/report"
)

// How far a run may be from its twin. A difference that chance explains passes too: packets that
// swap places draw other losses, and other choices of a random policy.
const (
	maxRatioGap     = 0.01
	maxLatencyGap   = 0.05
	maxLatencyGapMS = 0.5
	// chance is three standard errors of the difference between two independent means.
	chance = 3 * math.Sqrt2
)

func (v *verdict) judgeAgainst(twin *report.Run, got *report.Summary) {
	want := &twin.Summary
	requests := float64(max(want.Requests, 1))
	v.judgeShare("the hit ratio is", share(got.CacheHits, got), share(want.CacheHits, want), requests)
	v.judgeShare("the share of failed interests is", share(got.Failed, got), share(want.Failed, want), requests)
	if got.LatencyMS.Mean == nil || want.LatencyMS.Mean == nil {
		return
	}
	measured, simulated := *got.LatencyMS.Mean, *want.LatencyMS.Mean
	limit := max(maxLatencyGap*simulated, maxLatencyGapMS, chance*deviation(twin.Latency, simulated)/math.Sqrt(requests))
	if math.Abs(measured-simulated) > limit {
		v.object(fmt.Sprintf("the mean latency is %.2f ms, against %.2f ms in simulation (limit: %.2f ms apart)", measured, simulated, limit))
	}
}

func share(part int64, of *report.Summary) float64 {
	return float64(part) / float64(max(of.Interests, 1))
}

func (v *verdict) judgeShare(what string, measured, simulated, requests float64) {
	limit := max(maxRatioGap, chance*math.Sqrt(simulated*(1-simulated)/requests))
	if math.Abs(measured-simulated) > limit {
		v.object(fmt.Sprintf("%s %.3f, against %.3f in simulation (limit: %.3f apart)", what, measured, simulated, limit))
	}
}

// deviation is the standard deviation of a distribution, from its quantiles.
func deviation(quantiles []report.Quantile, mean float64) float64 {
	variance := 0.0
	for i := 1; i < len(quantiles); i++ {
		low, high := quantiles[i-1], quantiles[i]
		gap := (low.MS+high.MS)/2 - mean
		variance += (high.Q - low.Q) * gap * gap
	}
	return math.Sqrt(variance)
}
