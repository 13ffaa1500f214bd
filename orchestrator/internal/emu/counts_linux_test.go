package emu_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/report/results"
)

func TestAHundredObjectsTwiceThroughACacheOfAHundred(t *testing.T) {
	var ids strings.Builder
	for i := range 200 {
		fmt.Fprintln(&ids, i%100)
	}
	trace := filepath.Join(t.TempDir(), "twice.txt")
	if err := os.WriteFile(trace, []byte(ids.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	check := func(t *testing.T, backend string) {
		// The second run shows that caches start empty on a network that has been used.
		for _, run := range runAll(t, backend, fmt.Sprintf(`
topology: {name: line, params: {routers: 1}}
workload: {kind: trace, file: %q, arrivals: sequential, timeout: 1m}
cache: {size: 100}
policies: [lce, lcd]
`, trace)) {
			if s := run.Summary; s.Interests != 200 || s.CacheHits != 100 || s.ProducerHits != 100 || *s.MeanHops != 1.5 || run.Backend != backend {
				t.Errorf("%s on %s: %+v", run.Label, run.Backend, s.Outcomes)
			}
		}
	}
	everywhere(t, check)
	t.Run("ordinary user", func(t *testing.T) {
		if !testenv.RerunAsUser(t, nil) {
			check(t, fabric.Netns)
		}
	})
}

func TestTenUsersAtOnceCauseOneFetch(t *testing.T) {
	everywhere(t, func(t *testing.T, backend string) {
		runs := runAll(t, backend, `
topology: {name: line, params: {routers: 2}, link: {delay: 50ms}}
catalog: {objects: 1}
workload: {arrivals: closed, users: 10, requests: 10, timeout: 1m}
policies: [none]
sweep: {aggregation: [true, false]}
`)
		for i, fetches := range []int64{1, 10} {
			s, producer := runs[i].Summary, runs[i].Nodes[2]
			if s.ProducerHits != fetches || s.Aggregated != 10-fetches || producer.Role != "producer" || producer.Interests != fetches {
				t.Errorf("want %d fetches; %s saw %d, and the consumer %+v", fetches, producer.Name, producer.Interests, s.Outcomes)
			}
		}
	})
}

func withoutTimes(s results.Summary) results.Summary {
	s.LatencyMS, s.GoodputBPS, s.Fairness = results.Latency{}, nil, nil
	return s
}

// With one request at a time no packet can overtake another, so the frames must carry all that
// the policies pass from hop to hop for the counts to be the same.
func TestSequentialRunsEqualTheirTwins(t *testing.T) {
	for _, run := range runAll(t, fabric.Netns, `
topology: {name: line, link: {delay: 0ms}}
catalog: {objects: 40, size: 25KB, chunk: 10KB}
workload: {arrivals: sequential, warmup: 50, requests: 200, timeout: 1m}
cache: {size: 150KB}
measure: {estimators: true}
policies: [lce, lcd, edge, fix, unicache, probcache, centrality, wave, {name: wave, distribution: multi-hop}, mpc, fgpc, popularity,
  mcd, klru, magic, pcp,  {name: abc, base_age: 1000h, max_age: 10000h}]
`) {
		if got, want := withoutTimes(run.Summary), withoutTimes(*run.Fidelity.Twin); !reflect.DeepEqual(got, want) || got.CacheHits == 0 || len(run.Estimators) != 8 {
			t.Errorf("%s:\n got %+v\nwant %+v\nestimators %v", run.Label, got, want, run.Estimators)
		}
	}
}

func TestIcarusResultsAreMetOverVeth(t *testing.T) {
	rows := slices.DeleteFunc(slices.Clone(plantest.Icarus), func(row plantest.IcarusRow) bool {
		return !slices.Contains([]string{"line lce lru", "line lcd lru", "line unicache lru"}, row.Name())
	})
	if len(rows) != 3 {
		t.Fatalf("found %d of the three rows", len(rows))
	}
	for _, row := range rows {
		t.Run(row.Name(), func(t *testing.T) {
			row.Check(t, runAll(t, fabric.Netns, row.Scenario(), "topology.link.delay=0ms",
				"workload={alpha: 0.8, arrivals: sequential, warmup: 20000, requests: 40000, timeout: 1m}"))
		})
	}
}

func TestColdStartsLoseNoEarlyRequest(t *testing.T) {
	for i := range 50 {
		run := runAll(t, fabric.Netns, `
topology: {name: tree, params: {depth: 2}}
workload: {arrivals: constant, rate: 100000, requests: 20, timeout: 30s, retries: 0}
policies: [lce]
`)[0]
		if s := run.Summary; s.Interests != 20 || s.Failed != 0 || run.Fidelity.Measured.KernelDrops != 0 {
			t.Fatalf("start %d: %+v, %+v", i+1, s.Outcomes, run.Fidelity.Measured)
		}
	}
}

func TestARouterAllocatesNothingPerPacket(t *testing.T) {
	router := runAll(t, fabric.Netns, `
topology: {name: line, params: {routers: 1}, link: {delay: 0ms}}
catalog: {objects: 1000000}
workload: {alpha: 0, arrivals: closed, users: 64, requests: 100000, timeout: 1m}
policies: [lce]
`)[0].Nodes[0].Process
	// Tables and buffers grow at first, and each second's status takes a few.
	if router.Frames < 190_000 || router.Allocations > router.Frames/100 {
		t.Errorf("%+v", router)
	}
}
