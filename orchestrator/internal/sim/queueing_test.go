package sim_test

// These tests compare sim with queueing theory and with the probabilities of random loss.

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/traffic"
)

// One link of 100 Mbit/s serves Poisson requests for 1 MB, which makes an M/D/1 queue.
const (
	md1Scenario = `
topology: {links: [{between: [a, b], rate: 100Mbps}], producers: [b], consumers: [a]}
catalog: {objects: 100000000, size: 1MB}
workload: {alpha: 0, requests: 20000}
aggregation: false
policies: [none]
`
	// The link takes (1,000,000 + 96) * 8 / 100e6 seconds to send a Data, and 64 * 8 / 100e6 for an Interest.
	md1Service  = 80_007_680 * time.Nanosecond
	md1Interest = 5120 * time.Nanosecond
	// Three links of 1 ms, there and back.
	md1Delays = 6 * time.Millisecond
)

func milliseconds(d time.Duration) float64 { return float64(d) / 1e6 }

func TestMD1MeetsPollaczekKhinchine(t *testing.T) {
	// The waits within a run are correlated, so the standard error comes from independent seeds.
	// t(0.9995, 9) is 4.781.
	const seeds, student = 10, 4.781
	for _, load := range []float64{0.3, 0.5, 0.7, 0.8, 0.9} {
		var sum, squares float64
		for _, run := range simulate(t, md1Scenario, fmt.Sprint("workload.rate=", load/md1Service.Seconds()), fmt.Sprint("seeds=", seeds), "workload.warmup=1000") {
			if run.Summary.Failed != 0 {
				t.Errorf("at load %v, %d Interests failed", load, run.Summary.Failed)
			}
			wait := *run.Summary.LatencyMS.Mean - milliseconds(md1Delays+md1Interest+md1Service)
			sum, squares = sum+wait, squares+wait*wait
		}
		got, want := sum/seeds, milliseconds(md1Service)*load/(2*(1-load))
		margin := student * math.Sqrt((squares-sum*sum/seeds)/(seeds-1)/seeds)
		t.Logf("load %v: mean wait %.2f ± %.2f ms, by the formula %.2f", load, got, margin, want)
		if math.Abs(got-want) > margin || margin > want/4 {
			t.Errorf("at load %v the mean wait is %.2f ± %.2f ms, want %.2f", load, got, margin, want)
		}
	}
}

func TestMD1MeetsLindleysRecursion(t *testing.T) {
	for _, rate := range []float64{6.25, 10, 11.25} {
		// No wait reaches this time-out, so the queue holds each Data once.
		set := []string{fmt.Sprint("workload.rate=", rate), "workload.timeout=1m"}
		planned := &plantest.New(t, md1Scenario, set...).Runs[0]
		var r traffic.Request
		var interestLeft, dataLeft, total time.Duration
		for stream := planned.Source.Stream(planned.Seed); stream.Next(&r); {
			// A packet starts when it has arrived and the one before it has left. Delays shift all alike.
			interestLeft = max(interestLeft, r.At) + md1Interest
			dataLeft = max(dataLeft, interestLeft) + md1Service
			total += dataLeft + md1Delays - r.At
		}
		s := simulate(t, md1Scenario, set...)[0].Summary
		if got, want := *s.LatencyMS.Mean, milliseconds(total)/20000; math.Abs(got-want) > 1e-6 || s.Retransmissions != 0 {
			t.Errorf("at rate %v the mean latency is %v ms with %d retransmissions, want %v with none", rate, got, s.Retransmissions, want)
		}
	}
}

func TestClosedLoopsMeetLittlesLaw(t *testing.T) {
	// A near and a far consumer keep a link busy that sends a Data in (10,000 + 96) * 8 / 8e6 seconds.
	const serviceMS, requests = 10.096, 4000
	for _, users := range []int{4, 8, 20} {
		run := simulate(t, `
topology:
  links: [[near, c], {between: [far, c], delay: 20ms}, {between: [c, o], rate: 8Mbps}]
  producers: [o]
  consumers: [near, far]
catalog: {objects: 100000000, size: 10KB}
workload: {alpha: 0, arrivals: closed, warmup: 8000, requests: 4000}
policies: [none]
`, fmt.Sprint("workload.users=", users))[0]
		// Latency = users / throughput. At each end of the count, one request of each user is off.
		want, edges := float64(2*users)*serviceMS, float64(4*users)/requests
		if got := *run.Summary.LatencyMS.Mean; math.Abs(got/want-1) > edges {
			t.Errorf("with %d users each, the mean latency is %v ms, want %v", users, got, want)
		}
		// The law holds for each consumer too, whatever its share of the link.
		for _, n := range run.Nodes {
			if c := n.Consumer; c != nil {
				busy := float64(c.Requests) * *c.LatencyMS.Mean / 1e3 / (run.DurationS - run.WarmupS)
				if math.Abs(busy/float64(users)-1) > edges {
					t.Errorf("%s has %v requests in progress on average, want %d", n.Name, busy, users)
				}
			}
		}
	}
}

func TestRandomLossMeetsItsProbabilities(t *testing.T) {
	const requests = 20000
	for _, loss := range []float64{0.05, 0.3} {
		run := simulate(t, fmt.Sprintf(`
topology: {links: [{between: [a, b], loss: %v}], producers: [b], consumers: [a]}
catalog: {objects: 100000000}
workload: {alpha: 0, requests: %d, retries: 2}
policies: [none]
`, loss, requests))[0]
		// A sending fails with probability q, if its Interest or its Data is lost.
		q := 1 - (1-loss)*(1-loss)
		check := func(what string, got int64, n, mean, variance float64) {
			if margin := 4 * math.Sqrt(n*variance); math.Abs(float64(got)-n*mean) > margin {
				t.Errorf("at loss %v, %s: %d, want %.0f ± %.0f", loss, what, got, n*mean, margin)
			}
		}
		s, again := run.Summary, q+q*q
		check("failed", s.Failed, requests, q*q*q, q*q*q*(1-q*q*q))
		check("retransmissions", s.Retransmissions, requests, again, q+3*q*q-again*again)
		check("lost", run.Links[0].Lost, float64(requests+s.Retransmissions), q, q*(1-q))
	}
}
