package sim_test

import (
	"testing"

	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/orchestrator/internal/sim"
	"github.com/cachenet/cachenet/report/results"
)

// simulate returns every run of a scenario.
func simulate(t testing.TB, yaml string, set ...string) []results.Run {
	t.Helper()
	p := plantest.New(t, yaml, set...)
	runs := make([]results.Run, len(p.Runs))
	for i := range p.Runs {
		var err error
		if runs[i], err = sim.Run(t.Context(), &p.Runs[i], p.Registry, nil); err != nil {
			t.Fatal(err)
		}
	}
	return runs
}
