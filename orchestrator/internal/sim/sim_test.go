package sim_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/orchestrator/internal/sim"
)

func TestEveryFigureOfATinyRun(t *testing.T) {
	// One object of two chunks is asked for three times. Under lcd each request moves it a cache down.
	run := simulate(t, `
topology: {name: line, params: {routers: 2}, link: {delay: 5ms}}
catalog: {objects: 1, size: 1500B, chunk: 1000B}
workload: {arrivals: constant, rate: 1, requests: 3}
policies: [lcd]
`)[0]
	s := run.Summary
	for name, c := range map[string]struct{ got, want float64 }{
		"requests":        {float64(s.Requests), 3},
		"interests":       {float64(s.Interests), 6},
		"producer hits":   {float64(s.ProducerHits), 2},
		"bytes":           {float64(s.Bytes), 4500},
		"hit ratio":       {*s.HitRatio, 4.0 / 6},
		"byte hit ratio":  {*s.ByteHitRatio, 3000.0 / 4500},
		"first hop":       {*s.FirstHopHitRatio, 2.0 / 6},
		"by router":       {*s.RouterHitRatio, (2.0/6 + 2.0/4) / 2},
		"hops":            {*s.MeanHops, (3 + 2 + 1) / 3.0},
		"mean latency":    {*s.LatencyMS.Mean, (60 + 40 + 20) / 3.0},
		"median latency":  {*s.LatencyMS.P50, 40},
		"highest latency": {*s.LatencyMS.P99, 60},
		"insertions":      {float64(s.Insertions), 4},
		"link bytes":      {float64(s.LinkBytes), 1500 * (3 + 2 + 1)},
		"chunk groups":    {float64(len(run.Chunks)), 2},
	} {
		if math.Abs(c.got-c.want) > 1e-9 {
			t.Errorf("%s: %v, want %v", name, c.got, c.want)
		}
	}
}

func TestNothingAnsweredLeavesRatiosUndefined(t *testing.T) {
	s := simulate(t, `
topology: {name: line}
workload: {requests: 10, retries: 2}
events: [{at: 0s, link: [r1, r2], state: down}]
policies: [lce]
`)[0].Summary
	if s.Failed != 10 || s.FailedRequests != 10 || s.Retransmissions != 20 || s.MeanHops != nil || s.LatencyMS.Mean != nil {
		t.Errorf("%+v", s.Outcomes)
	}
}

func TestSpeedupShortensPolicyTimersAlike(t *testing.T) {
	runs := simulate(t, `
topology: {name: line, link: {delay: 0ms}}
catalog: {objects: 200}
workload: {rate: 20, requests: 5000}
cache: {size: 10}
policies: [{name: abc, weight: top}]
sweep: {workload.speedup: [1, 50]}
`)
	slow, fast := runs[0], runs[1]
	if slow.Summary.CacheHits == 0 || slow.Summary.CacheHits != fast.Summary.CacheHits || math.Abs(slow.DurationS-fast.DurationS) > 1e-3 {
		t.Errorf("%d hits in %v s, against %d in %v s", slow.Summary.CacheHits, slow.DurationS, fast.Summary.CacheHits, fast.DurationS)
	}
}

func TestARunEndsWhenAsked(t *testing.T) {
	p := plantest.New(t, `{topology: {name: line}, workload: {requests: 1000000000}, policies: [lce]}`)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := sim.Run(ctx, &p.Runs[0], p.Registry, func(float64) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestADurationThatCannotPassIsRefused(t *testing.T) {
	p, err := plantest.Try(t, `{topology: {name: line, link: {delay: 0ms}}, catalog: {objects: 1}, workload: {arrivals: sequential, duration: 1s}, policies: [lce]}`)
	if err == nil {
		_, err = sim.Run(t.Context(), &p.Runs[0], p.Registry, nil)
	}
	if !badinput.Is(err) {
		t.Errorf("got %v", err)
	}
}
