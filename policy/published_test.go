package policy_test

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strconv"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/internal/textfile"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/policy/policytest"
)

type access struct {
	object uint64
	size   int64
}

func openTrace(t *testing.T, name string) *textfile.File {
	f, err := textfile.Open(testenv.File(t, "data/traces/"+name))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { f.Close() })
	return f
}

func readIDs(t *testing.T, name string) (trace []access) {
	for lines := bufio.NewScanner(openTrace(t, name).Text()); lines.Scan(); {
		id, err := strconv.ParseInt(lines.Text(), 10, 64)
		if err != nil {
			t.Fatal(err)
		}
		trace = append(trace, access{uint64(id), 1})
	}
	return trace
}

func misses(t *testing.T, trace []access, eviction string, capacity int64) (n int) {
	var a access
	net := policytest.New(t, config{
		Policy: "lce", Eviction: eviction, Routers: policytest.Line(capacity, "A"), InBytes: true,
		Catalog: func(uint64) policytest.Object { return policytest.Object{ChunkSize: a.size} },
	})
	for _, a = range trace {
		if !hit(net, "A", a.object) {
			n++
		}
	}
	return n
}

// The hit rates are those that the cache2k benchmarks publish.
func TestPublishedHitRates(t *testing.T) {
	for _, row := range []struct {
		trace, eviction string
		percent         map[int64]string
	}{
		{"web07.txt.gz", "lru", map[int64]string{75: "31.14", 300: "41.90", 1200: "51.65", 3000: "58.54"}},
		{"web07.txt.gz", "clock", map[int64]string{75: "31.87", 300: "42.54", 1200: "52.34", 3000: "59.06"}},
		{"cpp.trace.gz", "lru", map[int64]string{20: "0.62", 50: "9.26", 100: "69.71", 500: "84.78"}},
		{"multi2.trace.gz", "lru", map[int64]string{600: "37.13", 1800: "48.49", 3000: "71.18"}},
	} {
		trace := readIDs(t, row.trace)
		for size, want := range row.percent {
			hits := len(trace) - misses(t, trace, row.eviction, size)
			if got := fmt.Sprintf("%.2f", 100*float64(hits)/float64(len(trace))); got != want {
				t.Errorf("%s, %s of %d: %s%% hits, want %s%%", row.trace, row.eviction, size, got, want)
			}
		}
	}
}

// The miss counts are those of libCacheSim's own tests.
func TestPublishedMissCounts(t *testing.T) {
	raw, err := io.ReadAll(openTrace(t, "cloudPhysicsIO.oracleGeneral.bin").Raw())
	if err != nil {
		t.Fatal(err)
	}
	var sized []access
	for ; len(raw) > 0; raw = raw[24:] {
		sized = append(sized, access{binary.LittleEndian.Uint64(raw[4:]), int64(binary.LittleEndian.Uint32(raw[12:]))})
	}
	for _, row := range []struct {
		trace     []access
		eviction  string
		unit      int64
		want      [3]int
		tolerance float64
	}{
		{readIDs(t, "cloudPhysicsIO.txt"), "lru", 1, [3]int{99411, 95370, 94816}, 0},
		{sized, "lru", 1 << 20, [3]int{93374, 81722, 71704}, 0},
		{sized, "fifo", 1 << 20, [3]int{93403, 84025, 72140}, 0},
		{sized, "clock", 1 << 20, [3]int{93313, 81328, 64456}, 0},
		{sized, "lfu", 1 << 20, [3]int{91699, 76707, 64376}, 0},
		{sized, "sieve", 1 << 20, [3]int{91699, 76707, 64376}, 0},
		{sized, "s3fifo", 1 << 20, [3]int{89307, 76791, 70355}, 0},
		{sized, "2q", 1 << 20, [3]int{91729, 77039, 72074}, 0},
		{sized, "gdsf", 1 << 20, [3]int{89068, 70488, 58721}, 0},
		{sized, "lirs", 1 << 20, [3]int{89819, 70363, 53924}, 0.001},
		// libCacheSim departs from the textbook LFU-DA. These counts are from a separate model of the rule.
		{sized, "lfuda", 1 << 20, [3]int{92847, 80516, 66220}, 0},
		// libCacheSim departs from the paper on W-TinyLFU, so this is only a rough check.
		{sized, "wtinylfu", 1 << 20, [3]int{90517, 75139, 53564}, 0.1},
		// ARC is defined for pages of one size, and its extensions to bytes differ.
		{sized, "arc", 1 << 20, [3]int{90252, 74297, 64772}, 0.01},
	} {
		for i, size := range []int64{128, 512, 1024} {
			got, want := misses(t, row.trace, row.eviction, size*row.unit), row.want[i]
			if math.Abs(float64(got-want)) > row.tolerance*float64(want) {
				t.Errorf("%s of %d x %d: %d misses, want %d", row.eviction, size, row.unit, got, want)
			} else if got != want {
				t.Logf("%s of %d x %d: %d misses against %d", row.eviction, size, row.unit, got, want)
			}
		}
	}
}

// The miss counts are libCacheSim's, for LRU with an admission rule.
func TestPublishedMissCountsWithAdmission(t *testing.T) {
	const oneCache = `
topology: {links: [[a, b]], producers: [a], consumers: [b]}
workload: {file: %q, arrivals: sequential}
sweep: {cache.size: [128MiB, 512MiB, 1024MiB]}
%s`
	for rule, want := range map[string][3]int64{
		"cache: {at: b}\npolicies: [{name: mpc, threshold: 2}]": {94816, 85744, 76979},
		"cache: {at: b, max_object: 65535B}\npolicies: [lce]":   {90979, 77818, 77818},
	} {
		s, err := orchestrator.Parse("admission", fmt.Appendf(nil, oneCache, testenv.File(t, "data/traces/cloudPhysicsIO.oracleGeneral.bin"), rule), ".")
		testenv.Must(t, err)
		results, err := orchestrator.Run(t.Context(), s, orchestrator.Options{Backend: orchestrator.Sim})
		testenv.Must(t, err)
		for i, misses := range want {
			if got := results.Runs[i].Summary.ProducerHits; got != misses {
				t.Errorf("%s, %s: %d misses, want %d", rule, results.Planned[i], got, misses)
			}
		}
	}
}
