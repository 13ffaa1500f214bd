// Package fidelity judges whether an emulated run measured the network or the machine.
package fidelity

import (
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/cachenet/cachenet/report"
)

// The thresholds of timing. docs/fidelity.md explains them.
const (
	maxP99LateMS = 10
	maxLateMS    = 200
	// The achieved rate may fall short by maxShortfall, or by as much as the last request was
	// late if that is within rateGrace.
	maxShortfall = 0.02
	rateGrace    = 50 * time.Millisecond
)

// The shares of all cores, and of one, that a run can count on.
const (
	usableCores = 0.3
	usableCore  = 0.4
)

// Judge gives the verdict on a run. twin may be nil only if the run was cut short.
func Judge(run, twin *report.Run, timing *Timing) report.Fidelity {
	v := verdict{Measured: timing.measurements(twin), Reasons: []string{}}
	v.judgeTiming(timing)
	if twin != nil {
		v.Twin = &twin.Summary
		if !timing.CutShort {
			v.judgeAgainst(twin, &run.Summary)
		}
	}
	if v.OK = len(v.Reasons) == 0; !v.OK {
		v.SustainableRate = sustainable(run, v.Measured, timing)
	}
	return report.Fidelity(v)
}

type verdict report.Fidelity

func (v *verdict) object(reason string) { v.Reasons = append(v.Reasons, reason) }

func (v *verdict) judgeTiming(t *Timing) {
	m := v.Measured
	if t.CutShort {
		v.object(fmt.Sprintf("the machine fell so far behind that the run was stopped after %.1f s; unanswered requests count as failed", t.Elapsed.Seconds()))
	}
	v.judgeLateness("requests were sent", m.RequestLateMS)
	v.judgeLateness("packets crossed their links", m.LinkLateMS)
	if t.Offered > 0 && m.AchievedRate < (1-maxShortfall)*m.OfferedRate && (t.CutShort || t.lastRequest > t.OfferedIn+rateGrace) {
		v.object(fmt.Sprintf("%.0f requests a second were offered, but only %.0f were sent", m.OfferedRate, m.AchievedRate))
	}
	if m.KernelDrops > 0 {
		v.object(fmt.Sprintf("the kernel dropped %d of %d frames", m.KernelDrops, m.Frames))
	}
	if t.malformed > 0 {
		v.object(fmt.Sprintf("%d packets arrived damaged", t.malformed))
	}
}

func (v *verdict) judgeLateness(what string, late report.Lateness) {
	switch {
	case late.Max > maxLateMS:
		v.object(fmt.Sprintf("%s up to %.0f ms late (limit %d ms)", what, late.Max, maxLateMS))
	case late.P99 > maxP99LateMS:
		v.object(fmt.Sprintf("1%% of %s %.1f ms late or more (limit %d ms)", what, late.P99, maxP99LateMS))
	}
}

// sustainable estimates, from what each answered request cost, a workload.rate that would pass.
// It is at most half of what was offered, and has two digits.
func sustainable(run *report.Run, m *report.Measurements, t *Timing) float64 {
	var asked, failed float64
	for _, interval := range run.Timeline {
		asked, failed = asked+float64(interval.Interests), failed+float64(interval.Failed)
	}
	started := float64(t.status.Started)
	// Where little was answered, the frames show the work done: no path has more links than there are nodes.
	mostFrames := 2 * float64(max(len(run.Nodes), 1)) * max(asked/max(started, 1), 1)
	answered := max(started*(1-failed/max(asked, 1)), float64(t.status.Received)/mostFrames)
	rate := min(perSecond(usableCores*float64(runtime.NumCPU())*answered, t.cpu.Seconds()), perSecond(usableCore*answered, t.busiest.Seconds()))
	if m.OfferedRate > 0 {
		rate = min(rate, m.OfferedRate/2)
	}
	if t.Rate > 0 {
		rate /= t.Speedup
	}
	if rate <= 0 {
		return 0
	}
	digits := math.Floor(math.Log10(rate)) - 1
	if digits < 0 {
		return math.Floor(rate*math.Pow(10, -digits)) / math.Pow(10, -digits)
	}
	return math.Floor(rate/math.Pow(10, digits)) * math.Pow(10, digits)
}
