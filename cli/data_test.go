package cli_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/report"
)

// forEachPublicFile runs a subtest for each file in a folder of the public data.
func forEachPublicFile(t *testing.T, folder string, test func(t *testing.T, path string)) {
	dir := testenv.File(t, folder)
	entries, err := os.ReadDir(dir)
	if err != nil || len(entries) == 0 {
		t.Fatalf("no files in %s: %v", dir, err)
	}
	for _, entry := range entries {
		t.Run(entry.Name(), func(t *testing.T) {
			t.Parallel()
			test(t, filepath.Join(dir, entry.Name()))
		})
	}
}

// simulate runs the small scenario under lce with some keys changed.
func simulate(t *testing.T, sets ...string) *report.Results {
	t.Helper()
	out := t.TempDir()
	args := []string{"run", "testdata/scenarios/small.yaml", "--backend", "sim", "--out", out, "--set", "policies=[lce]"}
	for _, set := range sets {
		args = append(args, "--set", set)
	}
	output(t, exec.Command("cachenet", args...))
	results, err := report.Read(out)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func TestEveryPublicTopologyRuns(t *testing.T) {
	forEachPublicFile(t, "data/topologies", func(t *testing.T, path string) {
		var file struct{ Routers, Components int }
		if err := json.Unmarshal(output(t, exec.Command("cachenet", "topo", path, "--json")), &file); err != nil {
			t.Fatal(err)
		}
		results := simulate(t, "topology={file: "+strconv.Quote(path)+"}")
		routers := 0
		for _, node := range results.Networks[0].Nodes {
			if node.Role == "router" {
				routers++
			}
		}
		if whole := file.Components == 1; whole != (routers == file.Routers) {
			t.Errorf("the run has %d routers, and the file %+v", routers, file)
		}
		if s := results.Runs[0].Summary; s.Requests != 300 || s.CacheHits == 0 || s.ProducerHits == 0 {
			t.Errorf("of 300 requests: %+v", s.Outcomes)
		}
	})
}

func TestEveryPublicTraceRuns(t *testing.T) {
	forEachPublicFile(t, "data/traces", func(t *testing.T, path string) {
		var file struct{ Requests, Objects int64 }
		if err := json.Unmarshal(output(t, exec.Command("cachenet", "trace", path, "--json")), &file); err != nil {
			t.Fatal(err)
		}
		// Caches that hold everything fetch each object once.
		s := simulate(t, "catalog={}", "cache.size=100000", "workload={arrivals: sequential, file: "+strconv.Quote(path)+"}").Runs[0].Summary
		if s.Requests != file.Requests || s.ProducerHits != file.Objects || s.CacheHits != file.Requests-file.Objects {
			t.Errorf("the file has %+v, and the run %+v", file, s.Outcomes)
		}
	})
}

func TestWhatIsTypedWronglyIsRefusedWithTheFix(t *testing.T) {
	for set, fix := range map[string]string{"workload.warmup=1M": "write 1e6 or 1min", "topology.link.delay=2h": "0ms to 1h"} {
		cmd := exec.Command("cachenet", "check", "testdata/scenarios/small.yaml", "--set", set)
		if said, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 2 || !strings.Contains(string(said), fix) {
			t.Errorf("%s gives status %d and %s", set, cmd.ProcessState.ExitCode(), said)
		}
	}
}

func TestTheReadersWarningsReachTheTerminalAndTheReport(t *testing.T) {
	network, trace := testenv.Write(t, "net.csv", "source,target,delay\na,b,1500\n"), testenv.Write(t, "one.txt", "7\n7\n")
	scenario := testenv.Write(t, "s.yaml", fmt.Sprintf("topology: {file: %q}\nworkload: {file: %q, timeout: 1m}\npolicies: [lce]\n", network, trace))
	out := t.TempDir()
	terminal, err := exec.Command("cachenet", "run", scenario, "--backend", "sim", "--out", out).CombinedOutput()
	testenv.Must(t, err)
	page, err := os.ReadFile(filepath.Join(out, "report.html"))
	testenv.Must(t, err)
	for _, warning := range []string{"1 of 1 links have a delay of 1s or more", "one.txt: all 2 requests are for one object"} {
		if !strings.Contains(string(terminal), "warning: "+warning) || !strings.Contains(string(page), "Warning:</strong> "+warning) {
			t.Errorf("the terminal or the report lacks the warning %q; the terminal has\n%s", warning, terminal)
		}
	}
}

// The log has 500 Zipf requests per second, and whole seconds. If a second's requests all left at one
// instant, few would find the copies of those before them, and LRU would hit about 3%.
func TestALogWithWholeSecondsGivesThePlainHitRatioOfLRU(t *testing.T) {
	const objects, requests, rate, size = 10_000, 100_000, 500, 100
	weights, sum := make([]float64, objects), 0.0
	for i := range weights {
		sum += math.Pow(float64(i+1), -0.8)
		weights[i] = sum
	}
	var log strings.Builder
	var recent []int
	random, now, hits := rand.New(rand.NewPCG(1, 1)), time.Unix(1709283600, 0).UTC(), 0.0
	for range requests {
		object, _ := slices.BinarySearch(weights, random.Float64()*sum)
		now = now.Add(time.Duration(random.ExpFloat64() * float64(time.Second) / rate))
		fmt.Fprintf(&log, "192.0.2.1 - - [%s] \"GET /%d HTTP/1.1\" 200 1024\n", now.Format("02/Jan/2006:15:04:05 -0700"), object)
		if i := slices.Index(recent, object); i >= 0 {
			hits, recent = hits+1, slices.Delete(recent, i, i+1)
		}
		recent = append(recent[max(0, len(recent)+1-size):], object)
	}
	testenv.Near(t, "the hit ratio of a plain LRU", hits/requests, 0.156, 0.004)
	file := strconv.Quote(testenv.Write(t, "seconds.log", log.String()))
	s := simulate(t, "catalog={}", "cache={size: 100, at: [r2]}", "workload={file: "+file+"}").Runs[0].Summary
	// A request that joins a pending one is a hit for a plain LRU, and a few do.
	testenv.Near(t, "the hit ratio", float64(s.CacheHits)/requests, hits/requests, 0.003)
}

// The fingerprint is the one that the first release wrote for this scenario.
func TestATracesFingerprintIsTheReleasedOne(t *testing.T) {
	scenario := testenv.Write(t, "fp.yaml", "topology: {links: [[a, b]]}\nworkload: {file: fp.csv}\npolicies: [lce]\n")
	testenv.Must(t, os.WriteFile(filepath.Join(filepath.Dir(scenario), "fp.csv"), []byte("time,id,size\n0,a,100\n1,b,200\n2,a,100\n"), 0o600))
	out := t.TempDir()
	output(t, exec.Command("cachenet", "run", scenario, "--backend", "sim", "--out", out))
	results, err := report.Read(out)
	testenv.Must(t, err)
	if want := "5bd17bf3124cb9608fcfc528d8671c69"; results.Fingerprint != want {
		t.Errorf("the fingerprint is %s, want %s", results.Fingerprint, want)
	}
}
