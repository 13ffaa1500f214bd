package emu_test

import (
	"math"
	"testing"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric"
	"github.com/cachenet/cachenet/orchestrator/internal/sim"
	"github.com/cachenet/cachenet/report/results"
)

// linkScenario has the link under test, a to b, between two that take no time.
func linkScenario(shape string) string {
	return `
topology: {links: [{between: [a, b], ` + shape + `}], access: {delay: 0ms}, consumers: [a], producers: [b]}
aggregation: false
policies: [none]
`
}

func oneLink(t *testing.T, backend, shape string, set ...string) *results.Run {
	t.Helper()
	return &runAll(t, backend, linkScenario(shape), set...)[0]
}

// shaped runs a test in virtual time and over veth. Containers run the same node on the same veth.
func shaped(t *testing.T, test func(t *testing.T, backend string)) {
	for _, backend := range []string{sim.Backend, fabric.Netns} {
		t.Run(backend, func(t *testing.T) { test(t, backend) })
	}
}

func fastestIs(t *testing.T, run *results.Run, wantMS float64) {
	t.Helper()
	if got, slack := run.Latency[0].MS, slackMS(run, 6); got < wantMS-1e-6 || got > wantMS+slack+1e-6 {
		t.Errorf("the fastest request took %.3f ms, want %.3f and at most %.3f more", got, wantMS, slack)
	}
}

func TestADeclaredDelayIsMeasured(t *testing.T) {
	shaped(t, func(t *testing.T, backend string) {
		fastestIs(t, oneLink(t, backend, "delay: 10ms", "workload={arrivals: sequential, requests: 30, timeout: 1m}"), 20)
	})
}

func TestADeclaredRateIsMeasured(t *testing.T) {
	shaped(t, func(t *testing.T, backend string) {
		run := oneLink(t, backend, "delay: 0ms, rate: 10Mbps", "catalog={size: 500KB, chunk: 5KB}", "workload={arrivals: sequential, requests: 3, window: 100, timeout: 1m}")
		// One Interest of 64 bytes goes up, and then 100 Data, each with 96 bytes of headers, come down.
		fastestIs(t, run, (64+100*5096)*8/10e6*1000)
	})
}

func lossIs(t *testing.T, run *results.Run, want, leastSent float64) {
	t.Helper()
	link := run.Links[0]
	sent := float64(link.Lost + link.Interests + link.Data)
	if got := float64(link.Lost) / sent; sent < leastSent || math.Abs(got-want) > 4*math.Sqrt(want/sent) {
		t.Errorf("%.4f of %v packets were lost", got, sent)
	}
}

func TestADeclaredLossIsMeasured(t *testing.T) {
	shaped(t, func(t *testing.T, backend string) {
		lossIs(t, oneLink(t, backend, "loss: 1%", "workload={rate: 4000, requests: 10000, retries: 0}"), 0.01, 5000)
	})
}

func TestADeclaredQueueIsMeasured(t *testing.T) {
	shaped(t, func(t *testing.T, backend string) {
		// Twenty Interests come at once to a link that takes half a second for each.
		run := oneLink(t, backend, "rate: 1Kbps, queue: 2", "workload={arrivals: closed, users: 20, requests: 20, retries: 0, timeout: 300ms}", "catalog.size=1B")
		if link := run.Links[0]; link.Interests != 3 || link.Overflowed != 17 {
			t.Errorf("%+v, want one Interest in transmission, two waiting and 17 dropped", link)
		}
	})
}

func TestUnderLossEveryRequestIsAnsweredOrFails(t *testing.T) {
	shaped(t, func(t *testing.T, backend string) {
		run := runAll(t, backend, `
topology: {name: tree, link: {loss: 5%}}
catalog: {objects: 300}
workload: {rate: 1000, requests: 1500, timeout: 200ms, retries: 2}
policies: [lce]
`)[0]
		s := run.Summary
		if s.Requests != 1500 || s.CacheHits+s.Aggregated+s.ProducerHits+s.Failed != 1500 || s.Failed == 0 || s.Failed >= s.Retransmissions {
			t.Errorf("%+v", s.Outcomes)
		}
		for _, node := range run.Nodes {
			if node.Pending != 0 {
				t.Errorf("%s has %d pending entries left", node.Name, node.Pending)
			}
		}
	})
}
