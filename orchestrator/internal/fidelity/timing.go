package fidelity

import (
	"runtime"
	"time"

	"github.com/cachenet/cachenet/internal/tally"
	"github.com/cachenet/cachenet/orchestrator/internal/control"
	"github.com/cachenet/cachenet/report"
)

// Timing is how the machine coped with a run.
type Timing struct {
	// Rate and Speedup are the workload's. Rate is 0 where the arrivals have none.
	Rate, Speedup float64
	// Elapsed runs from the start to the end of the last request.
	Elapsed  time.Duration
	CutShort bool
	// Offered requests were due within OfferedIn. Closed loops offer none.
	Offered   int64
	OfferedIn time.Duration

	status                control.Status
	requestLate, linkLate tally.Histogram
	lastRequest           time.Duration
	// cpu is all nodes', and busiest the most of any one.
	cpu, busiest time.Duration
	malformed    int64
}

// Add adds a node's measurements.
func (t *Timing) Add(c *control.Counts) {
	t.status.Add(&c.Status)
	t.requestLate.Merge(&c.RequestLate)
	t.linkLate.Merge(&c.LinkLate)
	t.lastRequest = max(t.lastRequest, c.LastRequest)
	t.cpu, t.busiest = t.cpu+c.Usage.CPU, max(t.busiest, c.Usage.CPU)
	t.malformed += c.Node.Malformed
}

func (t *Timing) measurements(twin *report.Run) *report.Measurements {
	m := &report.Measurements{
		RequestLateMS: lateness(&t.requestLate), LinkLateMS: lateness(&t.linkLate),
		OfferedRate: perSecond(float64(t.Offered), t.OfferedIn.Seconds()), AchievedRate: perSecond(float64(t.status.Started), t.lastRequest.Seconds()),
		Frames: t.status.Sent, KernelDrops: max(t.status.Sent-t.status.Received, 0),
		CPUSeconds: t.cpu.Seconds(), CPUShare: perSecond(t.cpu.Seconds(), t.Elapsed.Seconds()) / float64(runtime.NumCPU()),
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

func lateness(h *tally.Histogram) report.Lateness {
	return report.Lateness{P50: h.QuantileMS(0.5), P99: h.QuantileMS(0.99), Max: float64(h.Max) / 1e6}
}

func perSecond(n, seconds float64) float64 {
	if seconds <= 0 {
		return 0
	}
	return n / seconds
}
