package emu

import (
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/agent"
	"github.com/cachenet/cachenet/report/results"
)

// evidence is a run of 100,000 requests in 10 s on which all went well.
type evidence struct {
	run, twin results.Run
	node      agent.Counts
	timing    Timing
}

func sound() *evidence {
	result := func() results.Run {
		o := results.Outcomes{Requests: 100_000, Interests: 100_000, CacheHits: 30_000, LatencyMS: results.Latency{Mean: new(40.0)}}
		return results.Run{Summary: results.Summary{Outcomes: o}, Latency: []results.Quantile{{Q: 0, MS: 20}, {Q: 0.5, MS: 40}, {Q: 1, MS: 60}}}
	}
	e := &evidence{run: result(), twin: result()}
	e.node = agent.Counts{Status: agent.Status{Started: 100_000, Sent: 500, Received: 500}, LastRequest: 10 * time.Second, Usage: agent.Usage{CPU: time.Second}}
	e.node.Node.Counters = new(node.Counters)
	e.timing = Timing{Rate: 10_000, Speedup: 1, Elapsed: 10 * time.Second, Offered: 100_000, OfferedIn: 10 * time.Second}
	for range 1000 {
		e.node.LinkLate.Add(100 * time.Microsecond)
		e.node.RequestLate.Add(100 * time.Microsecond)
	}
	return e
}

func TestEachThreshold(t *testing.T) {
	late := func(n int, by time.Duration) func(*evidence) {
		return func(e *evidence) {
			for range n {
				e.node.LinkLate.Add(by)
			}
		}
	}
	for _, c := range []struct {
		name, reason string
		change       func(*evidence)
	}{
		{"all well", "", func(*evidence) {}},
		{"a hiccup", "", late(5, 150*time.Millisecond)},
		{"often late", "1% of packets", late(20, 11*time.Millisecond)},
		{"one stall", "up to 500 ms", late(1, 500*time.Millisecond)},
		{"a stalled consumer", "requests were sent up to", func(e *evidence) { e.node.RequestLate.Add(time.Second) }},
		{"slow", "only 9091 were sent", func(e *evidence) { e.node.LastRequest = 11 * time.Second }},
		{"drops", "dropped 1 of 500", func(e *evidence) { e.node.Status.Received-- }},
		{"damage", "damaged", func(e *evidence) { e.node.Node.Malformed++ }},
		{"cut short", "stopped after", func(e *evidence) { e.timing.CutShort = true }},
		{"hit ratio near", "", func(e *evidence) { e.run.Summary.CacheHits += 900 }},
		{"hit ratio apart", "hit ratio is 0.311", func(e *evidence) { e.run.Summary.CacheHits += 1100 }},
		{"failures apart", "failed interests", func(e *evidence) { e.run.Summary.Failed += 1100 }},
		{"latency near", "", func(e *evidence) { *e.run.Summary.LatencyMS.Mean = 41.9 }},
		{"latency apart", "latency is 42.10", func(e *evidence) { *e.run.Summary.LatencyMS.Mean = 42.1 }},
		{"few requests differ by chance", "", func(e *evidence) {
			e.twin.Summary.Requests, e.run.Summary.CacheHits, *e.run.Summary.LatencyMS.Mean = 100, 35_000, 43
		}},
	} {
		e := sound()
		c.change(e)
		e.timing.Add(&e.node)
		got := judge(&e.run, &e.twin, &e.timing)
		if c.reason == "" && !got.OK {
			t.Errorf("%s: flagged: %q", c.name, got.Reasons)
		}
		if c.reason != "" && (got.OK || len(got.Reasons) != 1 || !strings.Contains(got.Reasons[0], c.reason)) {
			t.Errorf("%s: reasons %q, want one with %q", c.name, got.Reasons, c.reason)
		}
	}
}

func TestOnlyRepeatedLatenessIsHopeless(t *testing.T) {
	for _, c := range []struct {
		late []int64 // of 1,000 frames in each round
		want bool
	}{
		{[]int64{500, 0, 500, 0}, false},
		{[]int64{10, 10, 10}, false},
		{[]int64{11, 11}, true},
		{[]int64{0, 0, 0, 0, 15, 15}, false},
		{[]int64{0, 0, 0, 0, 50, 50}, true},
	} {
		var w lateWatch
		var sum agent.Status
		got := false
		for _, late := range c.late {
			sum.Add(&agent.Status{Received: 1000, Late: late})
			got = w.hopeless(sum) || got
		}
		if got != c.want {
			t.Errorf("%v: hopeless is %v", c.late, got)
		}
	}
}
