package orchestrator_test

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

// everyChart has a bottleneck, loss, an event, a warm-up, objects of several chunks, and policies with
// counters and series of their own, so that the report reads every list of a run.
const everyChart = `
topology: {name: tree, link: {rate: 4Mbps, queue: 20, loss: 1%}}
catalog: {objects: 200, size: 4KiB, chunk: 1KiB}
workload: {rate: 200, warmup: 100, requests: 500}
events: [{at: 2s, router: r1, state: restart}]
policies: [lce, {name: dfgpc, period: 500ms}]
seeds: 2
`

// A chart that reads Run.Nodes in place of Run.AllNodes would be empty for spooled runs.
func TestASpoolChangesNoFile(t *testing.T) {
	spool := results.NewSpool(0)
	defer spool.Close()
	run := func(spool *results.Spool) (*report.Results, string) {
		s, err := orchestrator.Parse("charts", []byte(everyChart), ".")
		if err != nil {
			t.Fatal(err)
		}
		out := t.TempDir()
		r, err := orchestrator.Run(t.Context(), s, orchestrator.Options{Backend: orchestrator.Sim, Out: out, Spool: spool})
		if err != nil {
			t.Fatal(err)
		}
		return r, out
	}
	whole, want := run(nil)
	spooled, got := run(spool)
	for i, r := range spooled.Runs {
		if r.Nodes != nil || whole.Runs[i].Nodes == nil || !reflect.DeepEqual(r.Whole(), whole.Runs[i]) {
			t.Errorf("run %d was not spooled, or came back changed", i)
		}
	}
	read, err := spool.Read(want)
	if err != nil || read.Runs[0].Spooled == nil {
		t.Fatalf("reading into the spool gave %v, or a whole run", err)
	}
	again := t.TempDir()
	if err := report.Write(again, (*report.Results)(read), report.Options{}); err != nil {
		t.Fatal(err)
	}
	err = fs.WalkDir(os.DirFS(want), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := os.ReadFile(filepath.Join(want, name))
		for _, dir := range []string{got, again} {
			if own, _ := os.ReadFile(filepath.Join(dir, name)); !bytes.Equal(own, text) {
				t.Errorf("%s differs in %s", name, dir)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
