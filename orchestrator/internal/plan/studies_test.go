package plan_test

import (
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
)

// Each paper's experiment, at its own size, takes only ordinary keys.
func TestThePapersExperimentsCanBeWritten(t *testing.T) {
	for name, c := range map[string]struct {
		yaml         string
		runs, caches int
		cache        node.Cache
		span         time.Duration
	}{
		"abc": {`
topology: {name: cernet2}
catalog: {objects: 8369, size: 1MB}
workload: {alpha: 0.95, users: {each: 767, at: {Beijing: 21859}}, user_rate: 0.1, duration: 100m}
cache: {size: 100MB}
policies: [abc, {name: abc, weight: top}, LRU, FIFO]
`, 4, 20, node.Cache{Size: 100e6, InBytes: true}, 100 * time.Minute},
		"fgpc": {`
topology: {name: three-tier}
catalog: {objects: 500000, size: 1MB}
workload: {kind: pareto, popular: 1250, split: consumer, gap: 5s..7s, start: 100s..110s, duration: 20000s, timeout: 2s}
cache: {at: edge}
policies: [LRU, LFU, MPC, FGPC, {name: D-FGPC, beta: 15}]
sweep: {cache.size: [0.05%, 0.1%, 0.15%, 0.2%, 0.25%, 0.3%]}
`, 30, 3, node.Cache{Size: 250}, 20000 * time.Second},
		"wave": {`
topology: {name: transit-stub}
catalog: {objects: 100000, size: 1GB}
workload: {alpha: 0.85, rate: 100, requests: 100000}
cache: {size: 10GB}
policies: [wave, {name: fix, p: 0.1}, unicache, lce, cdn, none]
sweep: {catalog.chunks: [1, 10, 100, 1000]}
`, 24, 55, node.Cache{Size: 10e9, InBytes: true}, 1000 * time.Second},
		"popularity": {`
topology: {name: exodus, link: {rate: 40Gbps}}
catalog: {objects: 10000, size: {distribution: normal, mean: 10MB, deviation: 9.8MB}, chunk: 10KB}
workload: {arrivals: closed, users: 100..300, user_rate: 1, window: 1, duration: 100s}
cache: {size: 100}
measure: {estimators: true}
policies: [lce]
sweep: {workload.alpha: [0.8, 1, 1.5, 2, 2.5], workload.q: [0.5, 5], aggregation: [false, true]}
seeds: 10
`, 200, 97, node.Cache{Size: 100}, 100 * time.Second},
	} {
		t.Run(name, func(t *testing.T) {
			p := plantest.New(t, c.yaml)
			caches := 0
			for _, n := range p.Runs[0].Nodes() {
				if n.Cache == c.cache {
					caches++
				}
			}
			wantEqual(t, "runs", len(p.Runs), c.runs)
			wantEqual(t, "caches", caches, c.caches)
			wantEqual(t, "span", p.Runs[0].Span, c.span)
			wantRoundTrip(t, p)
		})
	}
}

func TestTheReferencesScenariosArePlanned(t *testing.T) {
	blocks := strings.Split(read(t, "../../../docs/scenario.md"), "```yaml\n")[1:]
	if len(blocks) == 0 {
		t.Fatal("the page has no scenario")
	}
	for _, block := range blocks {
		yaml, _, _ := strings.Cut(block, "```")
		wantRoundTrip(t, plantest.New(t, yaml))
	}
}
