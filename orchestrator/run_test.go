package orchestrator_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/examples"
	"github.com/cachenet/cachenet/orchestrator"
)

// These tests never call Reenter, and so stand for a program that only simulates.

func load(t *testing.T, example string) *orchestrator.Scenario {
	t.Helper()
	s, err := orchestrator.Load(example)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestEveryExampleTellsItsPoliciesApart(t *testing.T) {
	for _, name := range examples.Names() {
		t.Run(name, func(t *testing.T) {
			results, err := orchestrator.Run(t.Context(), load(t, name), orchestrator.Options{Backend: orchestrator.Sim})
			if err != nil {
				t.Fatal(err)
			}
			var hits []int64
			for _, run := range results.Runs {
				hits = append(hits, run.Summary.CacheHits)
				if run.Summary.Failed > 0 {
					t.Errorf("%s has %d failures", results.Planned[run.Index], run.Summary.Failed)
				}
			}
			if slices.Min(hits) == slices.Max(hits) {
				t.Errorf("the runs have %v hits", hits)
			}
		})
	}
}

func TestResumeRunsOnlyWhatIsMissing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options := orchestrator.Options{Backend: orchestrator.Sim, Jobs: 1, Out: t.TempDir(), Progress: func(p orchestrator.Progress) {
		if p.Finished == 5 {
			cancel()
		}
	}}
	partial, err := orchestrator.Run(ctx, load(t, "sweep"), options)
	if !errors.Is(err, context.Canceled) || partial == nil || len(partial.Runs) != 5 {
		t.Fatalf("the interrupted call gave %v, and %+v", err, partial)
	}

	var ran []string
	var done []float64
	options.Resume = true
	options.Progress = func(p orchestrator.Progress) {
		if p.Step == orchestrator.Running {
			ran, done = append(ran, p.Run), append(done, p.Done)
		}
	}
	whole, err := orchestrator.Run(t.Context(), load(t, "sweep"), options)
	if err != nil {
		t.Fatal(err)
	}
	if ran = slices.Compact(ran); !slices.Equal(ran, partial.Missing()) || whole.Missing() != nil {
		t.Errorf("it ran %q for %q, and still lacks %q", ran, partial.Missing(), whole.Missing())
	}
	if !slices.IsSorted(done) || done[0] != 0 || done[len(done)-1] != 1 {
		t.Errorf("the progress went %v", done)
	}
}

func TestWithoutReenterOnlySimIsUsed(t *testing.T) {
	_, err := orchestrator.Run(t.Context(), load(t, "cernet2"), orchestrator.Options{Backend: orchestrator.Netns})
	if err == nil || !strings.Contains(err.Error(), "call orchestrator.Reenter") {
		t.Errorf("netns gave %v", err)
	}
	backend, why, err := orchestrator.Auto.Choose(t.Context())
	if backend != orchestrator.Sim || strings.Count(why, "call orchestrator.Reenter") != 1 || err != nil {
		t.Errorf("auto gave %s, %q, %v", backend, why, err)
	}
}
