package orchestrator_test

// These tests run whole scenarios in which requests overlap, time out or fail, and in which a wrong
// figure would look plausible. Each right value is derived beside its scenario.

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

// twoRouters is a path of three links of 1 ms: consumer, near, far, producer.
const twoRouters = "topology: {links: [[near, far]], consumers: [near], producers: [far]}\n"

// simulate runs a scenario, after applying each KEY=VALUE of set.
func simulate(t *testing.T, yaml string, set ...string) *report.Results {
	t.Helper()
	s, err := orchestrator.Parse("case.yaml", []byte(yaml), ".")
	testenv.Must(t, err)
	for _, setting := range set {
		key, value, _ := strings.Cut(setting, "=")
		testenv.Must(t, s.Set(key, value))
	}
	r, err := orchestrator.Run(t.Context(), s, orchestrator.Options{Backend: orchestrator.Sim, Jobs: 1})
	testenv.Must(t, err)
	return r
}

// shown is the notes and the table that the terminal shows, with single spaces.
func shown(t *testing.T, r *report.Results) string {
	t.Helper()
	var table strings.Builder
	testenv.Must(t, r.WriteTable(&table))
	return strings.Join(strings.Fields(strings.Join(r.Notes, " ")+" "+table.String()), " ")
}

func wantShown(t *testing.T, r *report.Results, parts ...string) {
	t.Helper()
	text := shown(t, r)
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from: %s", part, text)
		}
	}
}

func overSeeds(runs []report.Run, figure func(*report.Summary) *float64) results.Estimate {
	var samples []float64
	for i := range runs {
		samples = append(samples, *figure(&runs[i].Summary))
	}
	return results.Mean(samples)
}

func TestDataThatComesAfterTheTimeOutIsUsed(t *testing.T) {
	// The round trip is 2 * (1 + 60 + 1) ms.
	for _, run := range simulate(t, `
topology: {links: [{between: [near, far], delay: 60ms}], consumers: [near], producers: [far]}
catalog: {objects: 1000000000}
workload: {alpha: 0, rate: 20, requests: 100}
policies: [lce]
sweep: {workload.timeout: [100ms, 100.5ms, 130ms], aggregation: [true, false]}
`).Runs {
		if s := run.Summary; s.ProducerHits != 100 || *s.LatencyMS.Mean != 124 {
			t.Errorf("%v: %d of 100 were answered, after %v ms", run.Params, s.ProducerHits, *s.LatencyMS.Mean)
		}
	}
}

func TestAWindowThatTakesSecondsToSendDoesNotFail(t *testing.T) {
	s := simulate(t, `
topology: {links: [{between: [near, far], rate: 100Mbps}], consumers: [near], producers: [far]}
catalog: {objects: 1000000, size: 40MB, chunk: 1MB}
workload: {alpha: 0, arrivals: constant, rate: 0.02, requests: 5, window: 40}
policies: [none]
`).Runs[0].Summary
	if s.Failed != 0 {
		t.Fatalf("%d Interests failed", s.Failed)
	}
	// The delays, one Interest of 64 bytes, and 40 Data of 1,000,096 bytes.
	testenv.Near(t, "latency", *s.LatencyMS.Mean, 6+0.00512+40*80.00768, 1e-6)
}

func TestAnOutageDoesNotLiftTheHitRatio(t *testing.T) {
	// From the end of the warm-up, only the 5 of 50 equally popular objects that the cache holds can be had.
	r := simulate(t, twoRouters+`
catalog: {objects: 50, size: 20KB, chunk: 1KB}
workload: {alpha: 0, arrivals: constant, rate: 1, warmup: 100, requests: 1000}
cache: {size: 100, at: [near]}
events: [{at: 99500ms, link: [near, far], state: down}]
policies: [lce]
`)
	s := r.Runs[0].Summary
	testenv.Near(t, "hit ratio", *s.HitRatio, 0.1, 0.04) // four standard deviations
	if s.Interests != 20*1000 || s.Failed != 20*s.FailedRequests || s.CacheHits != s.Interests-s.Failed {
		t.Errorf("every chunk of every request must count: %+v", s.Outcomes)
	}
	wantShown(t, r, fmt.Sprintf("Some requests failed: %.3g%% of requests", float64(s.FailedRequests)/10))
}

func TestConsumersOfClosedLoopsAgreeOnWhatIsPopular(t *testing.T) {
	// One LRU cache sees the same sequence however requests arrive, although the consumers differ in speed.
	runs := simulate(t, `
topology:
  links: [{between: [a, hub], delay: 4ms}, {between: [b, hub], delay: 8ms}, {between: [c, hub], delay: 13ms}]
  consumers: [a, b, c]
  producers: [hub]
catalog: {objects: 5000}
workload: {alpha: 1.0, rate: 5, warmup: 10000, requests: 30000, shift: {every: 2000, by: 5%}}
cache: {size: 100, at: [hub]}
policies: [lce]
sweep: {workload.arrivals: [poisson, sequential]}
`).Runs
	testenv.Near(t, "hit ratio of the closed loops", *runs[1].Summary.HitRatio, *runs[0].Summary.HitRatio, 0.015)
}

func TestSlowUsersOfAClosedLoopCountUnderEveryPolicy(t *testing.T) {
	runs := simulate(t, `
topology: {links: [{between: [slow, quick], delay: 50ms}], consumers: [quick, slow], producers: [quick]}
catalog: {objects: 10000}
workload: {arrivals: closed, users: 2, warmup: 2000, duration: 20s}
policies: [none, lce]
`).Runs
	for _, run := range runs {
		// Without caches a slow user takes 104 ms for a request, so two make 19.2 per second.
		slow := run.Nodes[slices.IndexFunc(run.Nodes, func(n report.Node) bool { return n.Name == "consumer-slow" })].Consumer
		got, uncached := float64(slow.Requests), (20-run.WarmupS)*2/0.104
		if !run.ClosedLoop || run.WarmupS > 4 || got < uncached-2 || run.Policy == "none" && got > uncached+2 {
			t.Errorf("%s: %v requests after a warm-up of %v s, where no caches give %.0f", run.Policy, got, run.WarmupS, uncached)
		}
	}
}

func TestRequestsThatAreCutOffAreCountedAndFlagged(t *testing.T) {
	// An object takes 100 * 6 ms. Each user completes two, and is half way through the third at the end.
	r := simulate(t, twoRouters+`
catalog: {objects: 1000000000, size: 100KB, chunk: 1KB}
workload: {alpha: 0, arrivals: closed, users: 10, duration: 1500ms}
policies: [none]
`)
	if s := r.Runs[0].Summary; s.Requests != 30 || s.CutOffRequests != 10 || s.FailedRequests != 0 || *s.LatencyMS.Mean != 600 {
		t.Errorf("%+v", s.Outcomes)
	}
	wantShown(t, r, "cut off: 33.3% of requests", "the latency shown is too low")
}

func TestIntervalsCoverTheDrawOfSizes(t *testing.T) {
	// Unused objects ahead of the others change their numbers, and so their sizes, and nothing else.
	const seeds = 5
	runs := simulate(t, twoRouters+`
workload:
  warmup: 1000
  requests: 3000
  classes:
    - {name: unused, weight: 0, objects: 1}
    - {name: pages, objects: 1000, alpha: 1.1, size: {distribution: lognormal, mean: 10KB, deviation: 30KB}}
cache: {size: 500KB, at: [near]}
policies: [lce]
sweep: {workload.classes.0.objects: [1, 2, 3, 4, 5, 6]}
`, fmt.Sprint("seeds=", seeds)).Runs
	byteHitRatio := func(s *report.Summary) *float64 { return s.ByteHitRatio }
	all, missed := overSeeds(runs, byteHitRatio).Mean, 0
	for setting := range slices.Chunk(runs, seeds) {
		if overSeeds(setting, byteHitRatio).Excludes(all) {
			missed++
		}
	}
	if missed > 1 { // One in twenty may.
		t.Errorf("%d of 6 intervals miss the mean of all runs, %v", missed, all)
	}
}

func TestIntervalsCoverWhichProducerHasAnObject(t *testing.T) {
	// An object is 2 or 4 links away, with equal chances.
	for _, producers := range []string{"[r1, r3]", "[r3, r1]"} {
		hops := overSeeds(simulate(t, `
topology: {name: line, consumers: [r1], producers: `+producers+`}
catalog: {objects: 1000}
workload: {alpha: 1.3, rate: 0.1, requests: 2000}
policies: [none]
seeds: 10
`).Runs, func(s *report.Summary) *float64 { return s.MeanHops })
		if hops.Excludes(3) || hops.Margin > 0.5 {
			t.Errorf("with producers at %s: %v ± %v hops, want 3", producers, hops.Mean, hops.Margin)
		}
	}
}

func TestCheIsGivenOnlyWhereItDescribesTheCache(t *testing.T) {
	che := func(run report.Run) float64 {
		if i := slices.IndexFunc(run.Yardsticks, func(y report.Yardstick) bool { return y.Name == "che" }); i >= 0 {
			return run.Yardsticks[i].HitRatio
		}
		return math.NaN()
	}
	second := simulate(t, twoRouters+`
catalog: {objects: 2000}
workload: {rate: 5, warmup: 1000, requests: 20000}
cache: {size: 50, at: [far]}
policies: [lce]
`).Runs[0]
	if got := *second.Summary.HitRatio; !(math.Abs(got-che(second)) < 0.01) {
		t.Errorf("a cache at the second router has %v, and Che gives %v", got, che(second))
	}

	// Each object pushes its own first chunks out, so LRU never hits.
	large := simulate(t, twoRouters+`
catalog: {objects: 10, size: 30KB, chunk: 1KB}
workload: {alpha: 1.5, arrivals: sequential, requests: 100}
cache: {size: 25, at: [near]}
policies: [lce]
`).Runs[0]
	if large.Summary.CacheHits != 0 || !math.IsNaN(che(large)) {
		t.Errorf("objects larger than the cache have %d hits, and Che gives %v", large.Summary.CacheHits, che(large))
	}
}

func TestAHitSavesNoMoreBytesThanTheCacheHeld(t *testing.T) {
	trace := testenv.Write(t, "grown.txt", "1 5 200\n2 5 50000000\n3 5 50000000\n")
	s := simulate(t, twoRouters+fmt.Sprintf("workload: {file: %q, format: webcachesim}\ncache: {size: 1KB, at: [near]}\npolicies: [lce]", trace)).Runs[0].Summary
	testenv.Near(t, "hits", float64(s.CacheHits), 2, 0)
	testenv.Near(t, "byte hit ratio", *s.ByteHitRatio, 2*200/100_000_200.0, 1e-12)
}

func TestByteFiguresAreThoseOfTheLog(t *testing.T) {
	// A whole answer, a part of it, and one without a body.
	var log strings.Builder
	for second, answer := range []string{"200 5000", "206 1000", "304 -"} {
		fmt.Fprintf(&log, "192.0.2.7 - - [02/May/2023:08:00:0%d +0000] \"GET /film HTTP/1.1\" %s\n", second, answer)
	}
	r := simulate(t, twoRouters+fmt.Sprintf("workload: {file: %q}\npolicies: [lce]", testenv.Write(t, "access.log", log.String())))
	s := r.Runs[0].Summary
	testenv.Near(t, "bytes", float64(s.Bytes), 6000, 0)
	testenv.Near(t, "byte hit ratio", *s.ByteHitRatio, 1000.0/6000, 1e-12)
	wantShown(t, r, "count the bytes that the log records")
}

func TestProducerLoadCountsRetransmissions(t *testing.T) {
	// A request is sent until it is answered. Each Interest that the producer gets has its Data cross two
	// lossy links, so the producer gets 1 / 0.9² for each request.
	r := simulate(t, twoRouters+`
catalog: {objects: 1000000000}
workload: {alpha: 0, requests: 5000, retries: 20}
policies: [none]
`, "topology.access.loss=10%")
	load := float64(r.Runs[0].Summary.ProducerInterests) / 5000
	testenv.Near(t, "load", load, 1/0.81, 0.03) // four standard deviations
	wantShown(t, r, fmt.Sprintf(" %.1f ", 100*load), "so it can pass 100%")
}

func TestASpeedupThatMakesRequestsOverlapIsFlagged(t *testing.T) {
	const scenario = `
topology: {name: line, link: {delay: 10ms}}
catalog: {objects: 1000}
workload: {alpha: 1.0, rate: 1, warmup: 2000, requests: 5000}
cache: {size: 20}
policies: [lce, lcd]
`
	const warning = "Aggregation may decide"
	if text := shown(t, simulate(t, scenario)); strings.Contains(text, warning) {
		t.Errorf("requests hardly overlap, yet: %s", text)
	}
	wantShown(t, simulate(t, scenario, "workload.speedup=10000"), "Aggregated", warning, "workload.speedup")
}

func TestDownloadsThatAFullQueueFailsAreShownBesideLatency(t *testing.T) {
	// A window of 4 fits the queue. Of a window of 64 most is dropped, and nothing is asked for twice.
	r := simulate(t, `
topology: {links: [{between: [near, far], rate: 20Mbps, queue: 10}], consumers: [near], producers: [far]}
catalog: {size: 800KB, chunk: 8KB}
workload: {arrivals: sequential, requests: 5, retries: 0}
policies: [none]
sweep: {workload.window: [4, 64]}
`)
	if small, large := r.Runs[0].Summary, r.Runs[1].Summary; small.Failed != 0 || large.FailedRequests != 5 || large.Interests != 500 || large.LatencyMS.Mean != nil {
		t.Errorf("window 4: %+v\nwindow 64: %+v", small.Outcomes, large.Outcomes)
	}
	wantShown(t, r, "Failed (% of requests)", "64 100", "Latency and hops leave them out")
}

func TestCachesThatNoRequestPassesGetANote(t *testing.T) {
	wantShown(t, simulate(t, `
topology: {links: [[near, far], [near, idle1], [far, idle2]], consumers: [near], producers: [far]}
workload: {requests: 10}
cache: {total: 40}
policies: [lce]
`), "2 of 4 routers", "50% of cache.total (idle1, idle2)", "cache.at")
}

func TestSeedsThatReplayOneTraceGetNoInterval(t *testing.T) {
	trace := testenv.Write(t, "trace.csv", "time,id\n0,a\n1,b\n2,a\n3,a\n")
	r := simulate(t, twoRouters+fmt.Sprintf("workload: {file: %q}\npolicies: [lce, none]\nseeds: 5", trace))
	wantShown(t, r, "lce 50.0 ", "every seed gave the same run")
	if text := shown(t, r); strings.Contains(text, "±") {
		t.Errorf("there is an interval in: %s", text)
	}
}

func TestAPlainScenarioGivesTheSummaryOfTheFirstRelease(t *testing.T) {
	// It has one seed, equal sizes, open arrivals and no loss, but requests overlap and queue.
	got := simulate(t, `
topology: {name: line, link: {rate: 10Mbps, delay: 3ms}, producers: [r1, r3], consumers: all}
catalog: {objects: 1000, size: 16KB, chunk: 4KB}
workload: {rate: 60, warmup: 500, requests: 3000, window: 4}
cache: {size: 400KB}
policies: [lcd]
`).Runs[0].Summary
	// Fields that the release did not have keep their values.
	var want report.Summary
	encoded, err := json.Marshal(got)
	testenv.Must(t, errors.Join(err, json.Unmarshal(encoded, &want)))
	testenv.Must(t, json.Unmarshal([]byte(`{
		"requests": 3000, "interests": 12000, "cache_hits": 3695, "aggregated": 43, "producer_hits": 8262,
		"failed": 0, "failed_requests": 0, "retransmissions": 0, "bytes": 48000000,
		"hit_ratio": 0.30791666666666667, "byte_hit_ratio": 0.30791666666666667, "mean_hops": 2.445,
		"latency_ms": {"mean": 37.65286266533333, "p50": 37.81890029844961, "p95": 60.70506533333334, "p99": 75.61718366666668},
		"first_hop_hit_ratio": 0.20666666666666667, "router_hit_ratio": 0.1716105259691899,
		"insertions": 9477, "evictions": 9477, "evicted_unused": 8153, "evicted_unused_bytes": 32612000,
		"link_bytes": 117360000, "inter_domain_bytes": 0
	}`), &want))
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the summary is now %s", encoded)
	}
}
