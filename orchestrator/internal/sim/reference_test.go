package sim_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/orchestrator/internal/sim"
	"github.com/cachenet/cachenet/report/results"
)

func TestIcarusResultsAreMet(t *testing.T) {
	for _, row := range plantest.Icarus {
		t.Run(row.Name(), func(t *testing.T) { row.Check(t, simulate(t, row.Scenario(), "seeds=2")) })
	}
}

const oneCache = `
topology: {name: line, params: {routers: 1}}
workload: {kind: trace, file: %q, arrivals: sequential}
policies: [{name: lce, eviction: %s}]
sweep: {cache.size: %s}
`

func TestPublishedHitRatesAreMetExactly(t *testing.T) {
	for _, c := range []struct{ file, eviction, sizes, percent string }{
		{"web07.txt.gz", "lru", "[75, 300, 1200, 3000]", "[31.14 41.90 51.65 58.54]"},
		{"web07.txt.gz", "clock", "[75, 300, 1200, 3000]", "[31.87 42.54 52.34 59.06]"},
		{"cpp.trace.gz", "lru", "[20, 50, 100, 500]", "[0.62 9.26 69.71 84.78]"},
		{"multi2.trace.gz", "lru", "[600, 1800, 3000]", "[37.13 48.49 71.18]"},
	} {
		var percent, belady []float64
		for _, run := range simulate(t, fmt.Sprintf(oneCache, testenv.File(t, "data/traces/"+c.file), c.eviction, c.sizes)) {
			percent = append(percent, *run.Summary.HitRatio*100)
			belady = append(belady, yardstick(t, &run, "belady")*100)
		}
		if got := fmt.Sprintf("%.2f", percent); got != c.percent {
			t.Errorf("%s with %s: hit rates %s, want %s", c.file, c.eviction, got, c.percent)
		}
		if got, want := fmt.Sprintf("%.2f", belady), "[46.54 55.88 64.64 70.28]"; c.file == "web07.txt.gz" && got != want {
			t.Errorf("Belady's bound is %s, want %s", got, want)
		}
	}
}

// The policy package meets the counts of the other evictions. Here they pass through a whole run.
func TestAPublishedMissCountIsMetInBytes(t *testing.T) {
	var misses []int64
	for _, run := range simulate(t, fmt.Sprintf(oneCache, testenv.File(t, "data/traces/cloudPhysicsIO.oracleGeneral.bin"), "lru", "[128MiB, 512MiB, 1024MiB]")) {
		misses = append(misses, run.Summary.ProducerHits)
	}
	if want := []int64{93374, 81722, 71704}; !slices.Equal(misses, want) {
		t.Errorf("%v misses, want %v", misses, want)
	}
}

func yardstick(t *testing.T, run *results.Run, name string) float64 {
	t.Helper()
	for _, y := range run.Yardsticks {
		if y.Name == name {
			return y.HitRatio
		}
	}
	t.Fatalf("no yardstick %s among %v", name, run.Yardsticks)
	return 0
}

func TestOneLRUCacheLiesAtChesApproximation(t *testing.T) {
	runs := simulate(t, `
topology: {name: line, params: {routers: 1}}
workload: {alpha: 0.8, arrivals: sequential, warmup: 50000, requests: 200000}
policies: [lce, fgpc]
`)
	lru, che, best := *runs[0].Summary.HitRatio, yardstick(t, &runs[0], "che"), yardstick(t, &runs[0], "best_fixed")
	if counting := *runs[1].Summary.HitRatio; math.Abs(lru-che) > 0.004 || counting <= lru || counting > best {
		t.Errorf("lru %v, Che %v, fgpc %v, best fixed %v", lru, che, counting, best)
	}
}

func BenchmarkTree7(b *testing.B) {
	const requests = 300_000
	p := plantest.New(b, `{topology: {name: tree}, workload: {alpha: 0.8, arrivals: sequential, requests: 300000}, policies: [lce]}`)
	for b.Loop() {
		if _, err := sim.Run(b.Context(), &p.Runs[0], p.Registry, nil); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(requests*float64(b.N)/b.Elapsed().Seconds(), "requests/s")
}
