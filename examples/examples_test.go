package examples_test

import (
	"slices"
	"testing"

	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

// A workload can leave a policy nothing to do: with one chunk per object wave is lcd, in caches that never
// fill fgpc is lce, and with ages that are too short abc keeps everything.
func TestEachPapersPolicyActsInTheFirstExample(t *testing.T) {
	s, err := orchestrator.Load("cernet2")
	if err != nil {
		t.Fatal(err)
	}
	results, err := orchestrator.Run(t.Context(), s, orchestrator.Options{Backend: orchestrator.Sim})
	if err != nil {
		t.Fatal(err)
	}
	runs := map[string]report.Run{}
	for _, run := range results.Runs {
		if runs[run.Label] = run; slices.ContainsFunc(run.Variant, func(word string) bool { return word != "oracle" }) {
			t.Errorf("%s is a variant: %v", run.Label, run.Variant)
		}
	}
	for _, label := range []string{"wave", "fgpc", "abc"} {
		var evicting int
		var passed int64
		for _, n := range runs[label].Nodes {
			if n.Cache != nil {
				passed += n.Interests - n.CacheHits - n.Aggregated
				if n.Cache.Evictions > 0 {
					evicting++
				}
			}
		}
		if kept := runs[label].Summary.Insertions; evicting < 15 || kept < passed/20 || kept > passed*3/4 {
			t.Fatalf("%s evicts in %d of 20 caches, and keeps %d of the %d chunks that pass", label, evicting, kept, passed)
		}
	}
	chunks := runs["wave"].Chunks
	if first, last := *chunks[0].MeanHops, *chunks[len(chunks)-1].MeanHops; first > 0.9*last {
		t.Errorf("under wave an object's first chunk is %.2f hops away, and its last %.2f", first, last)
	}
}
