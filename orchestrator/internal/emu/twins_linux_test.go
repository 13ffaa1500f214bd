package emu_test

import (
	"math"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/orchestrator/internal/sim"
	"github.com/cachenet/cachenet/report/results"
)

// ring has one consumer, which asks for one chunk at a time and never twice. The owner's copy is there
// long before the Data has crossed the access link. So a busy machine seldom changes what is counted.
const ring = `
topology:
  links: [[a, b], [b, c], [c, d], [d, e], [e, a]]
  link: {delay: 200us}
  access: {delay: 2ms}
  consumers: [a]
  producers: [c]
catalog: {objects: 40, size: 2500B, chunk: 1000B}
workload: {arrivals: sequential, requests: 60, timeout: 1m}
cache: {size: 9}
`

func TestOffPathPoliciesCountAsTheirTwins(t *testing.T) {
	for _, backend := range []string{fabric.Netns, fabric.Docker} {
		t.Run(backend, func(t *testing.T) {
			for _, run := range runAll(t, backend, ring, "policies=[HR_SYMM, HR_ON_PATH, HR_MULTICAST, magic, prefetch]") {
				got, twin := &run.Summary, run.Fidelity.Twin
				// A pushed copy races with the next Interest, and a prefetched chunk with its own.
				slack := map[string]float64{"HR_MULTICAST": 0.05, "prefetch": 0.05}[run.Label]
				for name, of := range map[string]func(*results.Summary) int64{
					"answers from routers": func(s *results.Summary) int64 { return s.CacheHits + s.Aggregated },
					"link bytes":           func(s *results.Summary) int64 { return s.LinkBytes },
					"control bytes":        func(s *results.Summary) int64 { return s.ControlBytes },
					"prefetched":           func(s *results.Summary) int64 { return s.Prefetched },
				} {
					if math.Abs(float64(of(got)-of(twin))) > slack*float64(of(twin)) {
						t.Errorf("%s: %d %s, and %d in its twin", run.Label, of(got), name, of(twin))
					}
				}
				if got.Failed != 0 || got.CacheHits == 0 || (got.ControlBytes > 0) != (run.Label == "HR_MULTICAST") {
					t.Errorf("%s: %d failed, %d hits, %d control bytes", run.Label, got.Failed, got.CacheHits, got.ControlBytes)
				}
			}
		})
	}
}

func TestNeighbourAgreesWithItsTwin(t *testing.T) {
	// Each of 20 objects comes from the producer once, unless both consumers want it within one period.
	run := runAll(t, fabric.Netns, `
topology: {links: [[a, top], [b, top], [a, b]], consumers: [a, b], producers: [top]}
catalog: {objects: 20}
workload: {alpha: 0, arrivals: constant, rate: 50, requests: 150, timeout: 1m}
cache: {at: [a, b]}
policies: [{name: neighbour, period: 5ms}]
`)[0]
	got, twin := run.Summary, run.Fidelity.Twin
	// Each request that a stall of the machine delays may go the other way.
	allowed := 1 + int64(slackMS(&run, 4)/20)
	if twin.ProducerInterests > 22 || got.ProducerInterests < 20 || got.ProducerInterests > twin.ProducerInterests+allowed || got.ControlBytes == 0 || got.Failed != 0 {
		t.Errorf("the producer got %d Interests, and %d in the twin; %d control bytes, %d failed", got.ProducerInterests, twin.ProducerInterests, got.ControlBytes, got.Failed)
	}
}

func TestVersionsCrossRealLinks(t *testing.T) {
	shaped(t, func(t *testing.T, backend string) {
		const scenario = "topology: {name: line, params: {routers: 2}}\nworkload: {arrivals: sequential, requests: 10, timeout: 1m}\npolicies: [lcd]\n"
		for catalog, want := range map[string][2]int64{
			"{objects: 1, updates: 1us}": {9, 9}, "{objects: 1, ttl: 1us, ttl_from: cache}": {0, 0}, "{objects: 1, ttl: 1h, updates: 100000h}": {9, 0},
		} {
			if s := runAll(t, backend, scenario, "catalog="+catalog)[0].Summary; [2]int64{s.CacheHits, s.StaleHits} != want {
				t.Errorf("%s: %d hits, %d of them stale; want %v", catalog, s.CacheHits, s.StaleHits, want)
			}
		}
	})
}

func TestAdaptiveWindowsFinishTheirDownloads(t *testing.T) {
	shaped(t, func(t *testing.T, backend string) {
		for _, window := range []string{"aimd", "cubic"} {
			run := oneLink(t, backend, "delay: 5ms, rate: 20Mbps, queue: 10", "catalog={size: 2MB, chunk: 8KB}", "workload={arrivals: sequential, requests: 1, window: "+window+"}")
			// A window that never grew would never fill the queue.
			if s := run.Summary; s.Failed != 0 || *s.GoodputBPS > 20e6 || backend == sim.Backend && run.Links[0].Overflowed == 0 {
				t.Errorf("%s: %d failed, %.0f bit/s, %d drops", window, s.Failed, *s.GoodputBPS, run.Links[0].Overflowed)
			}
		}
	})
}

func TestEndlessMessagesStopAnEmulatedRunWithThePolicysName(t *testing.T) {
	p, err := plantest.TryWith(t, policies(), "topology: {name: line, params: {routers: 2}}\nworkload: {arrivals: sequential, duration: 1m}\npolicies: [echo]")
	if err != nil {
		t.Fatal(err)
	}
	_, err = start(t, fabric.Netns, p).Run(t.Context(), &p.Runs[0], nil)
	if err == nil || !strings.Contains(err.Error(), "policy echo at ") || !strings.Contains(err.Error(), "multiply without end") || strings.Contains(err.Error(), "goroutine") {
		t.Errorf("got %v", err)
	}
}
