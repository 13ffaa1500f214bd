package cli_test

import (
	"compress/gzip"
	"encoding/csv"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

// loggedRun runs a scenario of one run, and returns it with the rows of its requests by column.
func loggedRun(t *testing.T, scenario, backend string) (report.Run, []map[string]string) {
	t.Helper()
	out := t.TempDir()
	cachenetIn(t, out, "run", testenv.Write(t, "scenario.yaml", scenario), "--backend", backend, "--out", ".")
	results, err := report.Read(out)
	testenv.Must(t, err)
	file, err := os.Open(filepath.Join(out, "requests", "0.csv.gz"))
	testenv.Must(t, err)
	defer file.Close()
	unpacked, err := gzip.NewReader(file)
	testenv.Must(t, err)
	cells, err := csv.NewReader(unpacked).ReadAll()
	testenv.Must(t, err)
	var rows []map[string]string
	for _, line := range cells[1:] {
		row := map[string]string{}
		for i, name := range cells[0] {
			row[name] = line[i]
		}
		rows = append(rows, row)
	}
	return results.Runs[0], rows
}

// The requests overlap, lose packets, fail while the link is down, and are cut off at the end.
func TestTheRowsOfRequestsAddUpToTheSummary(t *testing.T) {
	const scenario = `
topology: {links: [[a, b], [b, c]], link: {delay: 2ms, loss: 2%}, producers: [a], consumers: [b, c]}
catalog: {objects: 20, size: {distribution: uniform, min: 1KB, max: 9KB}, chunk: 1KB}
workload: {arrivals: closed, users: 8, user_rate: 200, window: 2, warmup: 100, duration: 700ms, timeout: 20ms, retries: 1}
cache: {size: 20}
policies: [lce]
events: [{at: 300ms, link: [a, b], state: down}, {at: 450ms, link: [a, b], state: up}]
measure: {requests: true}`
	for _, backend := range []string{"sim", "netns"} {
		t.Run(backend, func(t *testing.T) {
			needBackend(t, orchestrator.Backend(backend))
			run, rows := loggedRun(t, scenario, backend)
			sums := map[string]float64{}
			for _, row := range rows {
				if sums["counted "+row["counted"]]++; row["counted"] == "true" {
					sums["outcome "+row["outcome"]]++
					for name, text := range row {
						v, _ := strconv.ParseFloat(text, 64)
						sums[name] += v
					}
				}
			}
			o := run.Summary
			completed := o.Requests - o.FailedRequests - o.CutOffRequests
			for name, want := range map[string]int64{
				"counted true": o.Requests, "outcome failed": o.FailedRequests, "outcome cut_off": o.CutOffRequests, "outcome completed": completed,
				"interests": o.Interests, "cache_hits": o.CacheHits, "aggregated": o.Aggregated, "producer_hits": o.ProducerHits, "failed": o.Failed,
				"retransmissions": o.Retransmissions, "bytes": o.Bytes,
			} {
				if sums[name] != float64(want) || want == 0 && backend == "sim" {
					t.Errorf("%s: the rows have %v, and the summary %d", name, sums[name], want)
				}
			}
			if sums["counted false"] == 0 {
				t.Error("the warm-up has no rows")
			}
			testenv.Near(t, "latency", sums["latency_ms"]/float64(completed), *o.LatencyMS.Mean, 1e-6)
			testenv.Near(t, "byte hit ratio", sums["hit_bytes"]/sums["bytes"], *o.ByteHitRatio, 1e-9)
		})
	}
}

// Each of two links takes 1 ms, and a request's two chunks go one by one. The first request fetches from the
// producer. The second comes 1 ms later in the links' time, and joins it at the router. The third hits the cache.
func TestTheRowsOfRequestsWorkedByHand(t *testing.T) {
	trace := testenv.Write(t, "trace.csv", "time,object,size\n0,x,2000\n0.01,x,2000\n1,x,2000\n")
	run, rows := loggedRun(t, `
topology: {name: line, params: {routers: 1}}
catalog: {chunk: 1KB}
workload: {file: `+trace+`, speedup: 10}
policies: [lce]
measure: {requests: true, interval: 500ms}`, "sim")
	var got string
	for _, row := range rows {
		for _, name := range []string{"time_s", "latency_ms", "cache_hits", "aggregated", "producer_hits", "mean_hops", "hit_bytes"} {
			got += row[name] + " "
		}
		got += "| "
	}
	if want := "0 8 0 0 2 2 0 | 0.01 7 0 2 0 1 0 | 1 4 2 0 0 1 2000 | "; got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
	// The first interval is 50 ms of the links' time.
	first, last := run.Timeline[0], run.Timeline[2]
	if first.Bytes != 4000 || *first.ByteHitRatio != 0 || *first.GoodputBPS != 4000*8/0.05 || *last.ByteHitRatio != 1 {
		t.Errorf("the timeline is %+v", run.Timeline)
	}
}
