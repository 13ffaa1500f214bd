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
		if c.reason == "" && (!got.OK || got.SustainableRate != 0) {
			t.Errorf("%s: flagged: %q", c.name, got.Reasons)
		}
		if c.reason != "" && (got.OK || len(got.Reasons) != 1 || !strings.Contains(got.Reasons[0], c.reason)) {
			t.Errorf("%s: reasons %q, want one with %q", c.name, got.Reasons, c.reason)
		}
		if c.reason != "" && (got.SustainableRate <= 0 || got.SustainableRate > 5000) {
			t.Errorf("%s: a rate of %v is offered in place of 10000", c.name, got.SustainableRate)
		}
	}
}

func TestARateIsOfferedThoughNothingWasAnswered(t *testing.T) {
	e := sound()
	e.timing.CutShort, e.run.Nodes = true, make([]results.Node, 5)
	e.run.Timeline = []results.Interval{{Interests: 100_000, Failed: 100_000}}
	e.timing.Add(&e.node)
	// 500 frames are the work of at least 50 requests, and took a second.
	if got := judge(&e.run, nil, &e.timing).SustainableRate; got <= 0 || got > 50 {
		t.Errorf("a rate of %v is offered", got)
	}
}
