package plantest

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/report/results"
)

// IcarusRow is one result of the Icarus simulator, in our names for its network and strategy.
type IcarusRow struct {
	Network, Policy, Eviction string
	HitRatio, Hops            float64
}

// Icarus holds results measured with Icarus 0.8.1: Zipf 0.8 over 10,000 objects, caches of 100,
// 100,000 requests to warm up and 200,000 counted. Each is the mean of two seeds, which differ by
// at most 0.003 (0.01 for SLRU). The line has three routers, and the binary tree seven.
var Icarus = []IcarusRow{
	{"line", "none", "lru", 0.000000, 4.000000},
	{"line", "lce", "lru", 0.161580, 3.519172},
	{"line", "lcd", "lru", 0.319083, 3.106780},
	{"line", "edge", "lru", 0.157882, 3.526352},
	{"line", "probcache", "lru", 0.304725, 3.287290},
	{"line", "cl4m", "lru", 0.295567, 3.135890},
	{"line", "fix, p: 0.1", "lru", 0.282863, 3.248547},
	{"line", "unicache", "lru", 0.254470, 3.333515},
	{"line", "lce", "fifo", 0.134935, 3.595195},
	{"line", "lce", "random", 0.188468, 3.509380},
	{"line", "lce", "slru, segments: 2", 0.274830, 3.217023},
	{"tree", "none", "lru", 0.000000, 4.000000},
	{"tree", "lce", "lru", 0.204902, 3.453302},
	{"tree", "lcd", "lru", 0.315013, 3.115603},
	{"tree", "edge", "lru", 0.158030, 3.525910},
	{"tree", "probcache", "lru", 0.308575, 3.291150},
	{"tree", "cl4m", "lru", 0.315013, 3.115603},
	{"tree", "fix, p: 0.1", "lru", 0.283042, 3.248347},
	{"tree", "unicache", "lru", 0.256870, 3.328057},
	{"tree", "lce", "fifo", 0.196385, 3.497928},
	{"tree", "lce", "random", 0.205680, 3.482365},
	{"tree", "lce", "slru, segments: 2", 0.309205, 3.176638},
}

// Name is as in "line lce lru".
func (r IcarusRow) Name() string { return r.Network + " " + r.Policy + " " + r.Eviction }

// Scenario repeats the experiment. Icarus handles one request at a time, and at this rate ours
// almost never overlap.
func (r IcarusRow) Scenario() string {
	return fmt.Sprintf(`
topology: {name: %s}
catalog: {objects: 10000}
workload: {alpha: 0.8, rate: 1, warmup: 100000, requests: 200000}
cache: {size: 100}
policies: [{name: %s, eviction: %s}]
`, r.Network, r.Policy, r.Eviction)
}

// Check fails the test unless the mean of the runs meets the row. SLRU varies more from seed to seed.
func (r IcarusRow) Check(t *testing.T, runs []results.Run) {
	t.Helper()
	var hitRatio, hops float64
	for _, run := range runs {
		hitRatio += *run.Summary.HitRatio / float64(len(runs))
		hops += *run.Summary.MeanHops / float64(len(runs))
	}
	hitLimit, hopLimit := 0.007, 0.03
	if strings.Contains(r.Eviction, "slru") {
		hitLimit, hopLimit = 0.02, 0.06
	}
	t.Logf("hit ratio %.4f (%+.4f), hops %.3f (%+.3f)", hitRatio, hitRatio-r.HitRatio, hops, hops-r.Hops)
	if math.Abs(hitRatio-r.HitRatio) > hitLimit || math.Abs(hops-r.Hops) > hopLimit {
		t.Errorf("want %.4f within %v, and %.3f within %v", r.HitRatio, hitLimit, r.Hops, hopLimit)
	}
}
