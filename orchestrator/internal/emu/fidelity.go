package emu

import (
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/cachenet/cachenet/orchestrator/internal/agent"
	"github.com/cachenet/cachenet/orchestrator/internal/collect"
	"github.com/cachenet/cachenet/report/results"
)

// The thresholds of timing, in the network's time. docs/fidelity.md explains them.
const (
	maxP99LateMS = float64(agent.LateAfter / time.Millisecond)
	maxLateMS    = 200
	// The achieved rate may fall short by maxShortfall, or by as much as the last request was
	// late if that is within rateGrace.
	maxShortfall = 0.02
	rateGrace    = 50 * time.Millisecond
)

// judge gives the verdict on a run. twin may be nil only if the run was cut short.
func judge(run, twin *results.Run, timing *Timing) results.Fidelity {
	v := verdict{Measured: timing.measurements(twin), Reasons: []string{}, Dilation: timing.Dilation}
	v.judgeTiming(timing)
	if twin != nil {
		v.Twin = &twin.Summary
		if !timing.CutShort {
			v.judgeAgainst(twin, &run.Summary)
		}
	}
	v.OK = len(v.Reasons) == 0
	return results.Fidelity(v)
}

type verdict results.Fidelity

func (v *verdict) object(reason string) { v.Reasons = append(v.Reasons, reason) }

func (v *verdict) judgeTiming(t *Timing) {
	m := v.Measured
	if t.CutShort {
		v.object(fmt.Sprintf("the machine fell so far behind that the run was stopped after %.1f s; unanswered requests count as failed", t.Elapsed.Seconds()))
	}
	v.judgeLateness("requests were sent", m.RequestLateMS)
	v.judgeLateness("packets crossed their links", m.LinkLateMS)
	if t.Offered > 0 && m.AchievedRate < (1-maxShortfall)*m.OfferedRate && (t.CutShort || t.lastRequest > t.OfferedIn+rateGrace) {
		v.object(fmt.Sprintf("%.0f requests per second were offered, but only %.0f were sent", m.OfferedRate, m.AchievedRate))
	}
	if m.KernelDrops > 0 {
		v.object(fmt.Sprintf("the kernel dropped %d of %d frames", m.KernelDrops, m.Frames))
	}
	if t.malformed > 0 {
		v.object(fmt.Sprintf("%d packets arrived damaged", t.malformed))
	}
}

func (v *verdict) judgeLateness(what string, late results.Lateness) {
	switch {
	case late.Max > maxLateMS:
		v.object(fmt.Sprintf("%s up to %.0f ms late (limit %d ms)", what, late.Max, maxLateMS))
	case late.P99 > maxP99LateMS:
		v.object(fmt.Sprintf("1%% of %s %.1f ms late or more (limit %.0f ms)", what, late.P99, maxP99LateMS))
	}
}

// Timing is how the machine coped with a run. Its times are the network's, except for Period and CPU time.
type Timing struct {
	Pace
	// Period is agent.Prepare's.
	Period time.Duration
	// Rate and Speedup are the workload's. Rate is 0 where the arrivals have none.
	Rate, Speedup float64
	// Elapsed runs from the start to the end of the last request.
	Elapsed  time.Duration
	CutShort bool
	// Offered requests were due within OfferedIn. Closed loops offer none.
	Offered   int64
	OfferedIn time.Duration

	status                agent.Status
	requestLate, linkLate collect.Histogram
	lastRequest           time.Duration
	cpu                   time.Duration
	wakes, malformed      int64
	nodes                 []nodeTiming
}

// nodeTiming is one node's frames, and its agent.Counts.Period.
type nodeTiming struct {
	received int64
	period   time.Duration
}

// Add adds a node's measurements.
func (t *Timing) Add(c *agent.Counts) {
	t.status.Add(&c.Status)
	t.requestLate.Merge(&c.RequestLate)
	t.linkLate.Merge(&c.LinkLate)
	t.lastRequest = max(t.lastRequest, c.LastRequest)
	t.cpu, t.wakes = t.cpu+c.Usage.CPU, t.wakes+c.Wakes
	t.nodes = append(t.nodes, nodeTiming{c.Status.Received, c.Period})
	t.malformed += c.Node.Malformed
}

func (t *Timing) measurements(twin *results.Run) *results.Measurements {
	m := &results.Measurements{
		RequestLateMS: lateness(&t.requestLate), LinkLateMS: lateness(&t.linkLate),
		OfferedRate: perSecond(float64(t.Offered), t.OfferedIn.Seconds()), AchievedRate: perSecond(float64(t.status.Started), t.lastRequest.Seconds()),
		Frames: t.status.Sent, KernelDrops: max(t.status.Sent-t.status.Received, 0),
		CPUSeconds: t.cpu.Seconds(), CPUShare: perSecond(t.cpu.Seconds(), t.Elapsed.Seconds()*t.factor()) / float64(runtime.NumCPU()),
		CutShort: t.CutShort,
	}
	if t.Offered == 0 || t.CutShort {
		m.AchievedRate = perSecond(float64(t.status.Started), t.Elapsed.Seconds())
	}
	// Closed loops offer what they would in a network that is never late.
	if t.Offered == 0 && twin != nil {
		var requests int64
		for _, interval := range twin.Timeline {
			requests += interval.Requests
		}
		m.OfferedRate = perSecond(float64(requests), twin.DurationS/t.Speedup)
	}
	return m
}

func lateness(h *collect.Histogram) results.Lateness {
	return results.Lateness{P50: h.QuantileMS(0.5), P99: h.QuantileMS(0.99), Max: float64(h.Max) / 1e6}
}

func perSecond(n, seconds float64) float64 {
	if seconds <= 0 {
		return 0
	}
	return n / seconds
}

// How far a run may be from its twin. A difference that chance explains passes too: packets that
// swap places draw other losses, and other choices of a random policy.
const (
	maxRatioGap     = 0.01
	maxLatencyGap   = 0.05
	maxLatencyGapMS = 0.5
	// chance is three standard errors of the difference between two independent means.
	chance = 3 * math.Sqrt2
)

func (v *verdict) judgeAgainst(twin *results.Run, got *results.Summary) {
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

func share(part int64, of *results.Summary) float64 {
	return float64(part) / float64(max(of.Interests, 1))
}

func (v *verdict) judgeShare(what string, measured, simulated, requests float64) {
	limit := max(maxRatioGap, chance*math.Sqrt(simulated*(1-simulated)/requests))
	if math.Abs(measured-simulated) > limit {
		v.object(fmt.Sprintf("%s %.3f, against %.3f in simulation (limit: %.3f apart)", what, measured, simulated, limit))
	}
}

// deviation is the standard deviation of a distribution, from its quantiles.
func deviation(quantiles []results.Quantile, mean float64) float64 {
	variance := 0.0
	for i := 1; i < len(quantiles); i++ {
		low, high := quantiles[i-1], quantiles[i]
		gap := (low.MS+high.MS)/2 - mean
		variance += (high.Q - low.Q) * gap * gap
	}
	return math.Sqrt(variance)
}
