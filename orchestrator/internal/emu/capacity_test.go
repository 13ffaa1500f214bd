package emu

import (
	"slices"
	"testing"
	"time"

	"github.com/cachenet/cachenet/orchestrator/internal/agent"
	"github.com/cachenet/cachenet/report/results"
)

// Each case is a run of 10 s on two cores, in which a frame cost 10 µs. So the machine can afford 120,000
// frames per second, and one node 60,000.
func TestAdviceFollowsTheCostOfAFrame(t *testing.T) {
	for _, c := range []struct {
		name              string
		nodes             int
		frames            float64 // per node and second, in sim
		period            time.Duration
		dilation, speedup float64
		wantFactor        float64
		wantRate          float64 // in place of 1,000, less up to 10% for the search's steps and rounding
	}{
		{"nodes that hardly wake", 10, 110_000, time.Second, 0, 1, 10, 109},
		{"one node has one core", 1, 1_100_000, time.Second, 0, 1, 19, 54.5},
		{"a wake for each frame costs nine times as much", 10, 11_000, 0, 0, 1, 9, 121},
		// At factor 2, a node has 5,500 frames and 846 wakes per second. That is 12,269 frames of the 12,000 it may have.
		{"busy nodes share their wakes", 10, 11_000, time.Millisecond, 0, 1, 3, 480},
		{"a stall halves the load", 10, 1, time.Second, 0, 1, 2, 500},
		{"a stall under dilation", 10, 1, time.Second, 2.5, 1, 5, 500},
		{"the rate is for the same factor", 10, 110_000, time.Second, 2, 1, 10, 218},
		{"the rate is the workload's", 10, 110_000, time.Second, 0, 10, 10, 10.9},
		{"no factor will do", 10, 110_000_000, time.Second, 0, 1, 0, 0.109},
		{"the limit was reached", 10, 1, time.Second, MaxDilation, 1, 0, 500},
	} {
		timing := Timing{Pace: Pace{Dilation: c.dilation}, Period: c.period, Rate: 1000, Speedup: c.speedup, Elapsed: 10 * time.Second}
		for range c.nodes {
			// Hardly anything arrived, as in a run that was cut short.
			timing.Add(&agent.Counts{
				Status: agent.Status{Started: 100, Sent: 100, Received: 1}, Wakes: 100, Period: c.period, Usage: agent.Usage{CPU: 10 * time.Millisecond},
				Node: sound().node.Node,
			})
		}
		f := results.Fidelity{Measured: &results.Measurements{OfferedRate: 1000}}
		timing.advise(&f, slices.Repeat([]float64{c.frames}, c.nodes), 2)
		if f.SuggestedDilation != c.wantFactor || f.SustainableRate > c.wantRate || f.SustainableRate < 0.9*c.wantRate {
			t.Errorf("%s: factor %v and rate %v, want %v and %v", c.name, f.SuggestedDilation, f.SustainableRate, c.wantFactor, c.wantRate)
		}
	}
}
