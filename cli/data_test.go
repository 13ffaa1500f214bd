package cli_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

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
