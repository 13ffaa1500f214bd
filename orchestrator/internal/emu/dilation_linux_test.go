package emu_test

import (
	"math"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/cachenet/cachenet/orchestrator/internal/emu"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/orchestrator/internal/sim"
	"github.com/cachenet/cachenet/report/results"
)

// dilated plays a scenario's first run at a pace, and calls meanwhile once it is under way. It checks the
// factor against the wall clock, which a busy machine can only put further ahead.
func dilated(t *testing.T, backend string, pace emu.Pace, meanwhile func(), yaml string, set ...string) *results.Run {
	t.Helper()
	p := plantest.New(t, yaml, set...)
	network, once := start(t, backend, p), sync.OnceFunc(meanwhile)
	network.SetPace(pace)
	began := time.Now()
	run, err := network.Run(t.Context(), &p.Runs[0], func(done float64) {
		if done > 0 {
			once()
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	if took := time.Since(began).Seconds(); run.Fidelity.Dilation != pace.Dilation || took < pace.Dilation*run.DurationS {
		t.Errorf("%.3f s of the network took %.3f s, at a recorded factor of %v", run.DurationS, took, run.Fidelity.Dilation)
	}
	return &run
}

func dilatedLink(t *testing.T, backend, shape string, set ...string) *results.Run {
	t.Helper()
	return dilated(t, backend, emu.Pace{Dilation: 4}, func() {}, linkScenario(shape), set...)
}

func TestADilatedDelayIsMeasured(t *testing.T) {
	for _, backend := range []string{fabric.Netns, fabric.Docker} {
		t.Run(backend, func(t *testing.T) {
			fastestIs(t, dilatedLink(t, backend, "delay: 10ms", "workload={arrivals: sequential, requests: 15, timeout: 1m}"), 20)
		})
	}
}

func TestADilatedRateIsMeasured(t *testing.T) {
	run := dilatedLink(t, fabric.Netns, "delay: 0ms, rate: 20Mbps", "catalog={size: 500KB, chunk: 5KB}", "workload={arrivals: sequential, requests: 2, window: 100, timeout: 1m}")
	fastestIs(t, run, (64+100*5096)*8/20e6*1000)
}

func TestADilatedLossAndRequestRateAreMeasured(t *testing.T) {
	run := dilatedLink(t, fabric.Netns, "loss: 5%", "workload={arrivals: constant, rate: 5000, requests: 2000, retries: 0, timeout: 200ms}")
	lossIs(t, run, 0.05, 2000)
	if got := run.Fidelity.Measured.OfferedRate; math.Abs(got-5000) > 10 {
		t.Errorf("%v requests per second were offered", got)
	}
}

func TestADilatedOutageComesOnTheNetworksTime(t *testing.T) {
	// Requests come every 100 ms, and those from 0.25 s to 0.55 s find the link down.
	run := dilatedLink(t, fabric.Netns, "delay: 1ms", "workload={arrivals: constant, rate: 10, requests: 8, retries: 0, timeout: 200ms}",
		"events=[{at: 250ms, link: [a, b], state: down}, {at: 550ms, link: [a, b], state: up}]")
	if run.Summary.Failed != 3 && slackMS(run, 6) < 50 {
		t.Errorf("%d requests failed, want 3", run.Summary.Failed)
	}
}

// stall stops router r2 for 1.5 s of real time.
func stall(t *testing.T) func() {
	return func() {
		signalNodes(t, "r2", syscall.SIGSTOP)
		time.Sleep(1500 * time.Millisecond)
		signalNodes(t, "r2", syscall.SIGCONT)
	}
}

func TestAStallIsFlaggedUnderDilation(t *testing.T) {
	f := dilated(t, fabric.Netns, emu.Pace{Dilation: 3}, stall(t), steady, "workload.duration=1500ms").Fidelity
	if f.OK || !strings.Contains(strings.Join(f.Reasons, ";"), "packets crossed their links up to") || f.Measured.LinkLateMS.Max < 400 || f.SuggestedDilation < 6 {
		t.Errorf("%+v, %+v", f, f.Measured)
	}
}

func TestAProvisionalRunEndsAtAStall(t *testing.T) {
	f := dilated(t, fabric.Netns, emu.Pace{Dilation: 2, Provisional: true}, stall(t), steady, "workload.duration=30s").Fidelity
	if f.OK || !f.Measured.CutShort || f.Twin != nil || f.SuggestedDilation < 4 {
		t.Errorf("%+v, %+v", f, f.Measured)
	}
}

func TestPacketRatesAreThoseOfThePath(t *testing.T) {
	// At the second rate, the sample's requests have all left before the first arrives.
	for _, rate := range []string{"1000", "1e8"} {
		p := plantest.New(t, linkScenario("delay: 10ms, queue: 1000000"), "workload={arrivals: constant, duration: 1000s, rate: "+rate+"}")
		rates, err := sim.PacketRates(t.Context(), &p.Runs[0], p.Registry)
		if err != nil {
			t.Fatal(err)
		}
		// A router gets each Interest and its Data. The producer and the consumer get one of the two.
		for i, each := range []float64{2, 2, 1, 1} {
			if want := each * p.Runs[0].Rate; math.Abs(rates[i]-want) > 0.01*want {
				t.Errorf("node %d gets %v packets per second, want %v", i, rates[i], want)
			}
		}
	}
}
