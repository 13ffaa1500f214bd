package emu_test

import (
	"os"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
	"github.com/cachenet/cachenet/report/results"
)

const steady = `{topology: {name: line}, workload: {rate: 500, duration: 3s}, policies: [lce]}`

// signalNodes signals this process's nodes whose names have a prefix.
func signalNodes(t *testing.T, prefix string, signal syscall.Signal) {
	found := false
	for _, p := range testenv.Descendants(os.Getpid()) {
		if slices.Contains(p.Args, "fabric:node") && strings.HasPrefix(p.Args[len(p.Args)-1], prefix) {
			found = true
			if err := syscall.Kill(p.PID, signal); err != nil {
				t.Errorf("signalling %q: %v", p.Args, err)
			}
		}
	}
	if !found {
		t.Errorf("found no node %q", prefix)
	}
}

// disturbed calls disturb a second into a run.
func disturbed(t *testing.T, disturb func(), set ...string) (results.Run, error) {
	p := plantest.New(t, steady, set...)
	once := sync.OnceFunc(disturb)
	return start(t, fabric.Netns, p).Run(t.Context(), &p.Runs[0], func(float64) { once() })
}

func TestHalfASecondsStopIsFlagged(t *testing.T) {
	run, err := disturbed(t, func() {
		signalNodes(t, "", syscall.SIGSTOP)
		time.Sleep(500 * time.Millisecond)
		signalNodes(t, "", syscall.SIGCONT)
	})
	if err != nil {
		t.Fatal(err)
	}
	f := run.Fidelity
	if f.OK || !strings.Contains(strings.Join(f.Reasons, ";"), "requests were sent up to") || f.Measured.RequestLateMS.Max < 450 || f.SustainableRate <= 0 || f.SuggestedDilation < 2 || f.Dilation != 0 {
		t.Errorf("%+v, %+v", f, f.Measured)
	}
	// Latency counts from when a request was due, so the stop shows in it.
	if p99 := *run.Summary.LatencyMS.P99; p99 < 300 {
		t.Errorf("the 99th percentile of latency is %v ms", p99)
	}
}

func TestANodeThatDiesOrFreezesFailsTheRunByName(t *testing.T) {
	for signal, want := range map[syscall.Signal]string{syscall.SIGKILL: "node r2 died", syscall.SIGSTOP: "node r2 is frozen"} {
		t.Run(signal.String(), func(t *testing.T) {
			_, err := disturbed(t, func() { signalNodes(t, "r2", signal) }, "workload.duration=10m")
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		})
	}
}

func TestAPolicysPanicIsQuoted(t *testing.T) {
	s, err := scenario.Parse("test.yaml", []byte(`{topology: {name: line, params: {routers: 1}}, policies: [faulty]}`), ".")
	if err != nil {
		t.Fatal(err)
	}
	p, err := plan.New(t.Context(), s, policies())
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	for _, backend := range []string{fabric.Netns, fabric.Docker} {
		_, err := start(t, backend, p).Run(t.Context(), &p.Runs[0], nil)
		for _, want := range []string{"node r1 died", "about to fail", "a mistake in the policy"} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %q", backend, err, want)
			}
		}
	}
}

func TestAnImpossibleRateIsCutShortAndSparesTheNextRun(t *testing.T) {
	runs := runAll(t, fabric.Netns, `
topology: {name: cernet2}
catalog: {objects: 1000000}
workload: {duration: 2s}
policies: [lce]
sweep: {workload.rate: [100000000, 10]}
`)
	f, s := runs[0].Fidelity, runs[0].Summary
	if f.OK || !f.Measured.CutShort || f.Measured.AchievedRate >= f.Measured.OfferedRate || s.CacheHits+s.Aggregated+s.ProducerHits+s.Failed != s.Interests {
		t.Errorf("%+v, %+v, %+v", f, f.Measured, s.Outcomes)
	}
	if next := runs[1]; next.Summary.Failed != 0 || next.Summary.Requests != next.Fidelity.Twin.Requests {
		t.Errorf("the next run: %+v", next.Summary.Outcomes)
	}
}
