package orchestrator

import (
	"strings"
	"testing"

	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
)

func TestOnlyWhatCannotFitIsRefused(t *testing.T) {
	const huge = "{topology: {name: line}, catalog: {objects: 1000000000}, workload: {alpha: 0.5, requests: 1000000000}, cache: {size: 100000000}, policies: [lce]}"
	const measured = "{topology: {name: line}, catalog: {objects: 1000000000}, workload: {alpha: 0.5, requests: 100000000}, measure: {estimators: true}, policies: [lce]}"
	const grid = "{topology: {name: grid, params: {rows: 40, columns: 50}, producers: all, consumers: all}, policies: [lce]}"
	limit := memoryLimit{500e6, "this machine has"}
	for _, c := range []struct {
		yaml, set string
		backend   Backend
		refusal   string
		jobs      int
	}{
		{huge, "name=x", Sim, "mostly for the cached chunks, and this machine has 500 MB; make the caches smaller", 0},
		// Large caches take nothing while they are empty.
		{huge, "workload.requests=1000", Sim, "", 4},
		{huge, "catalog.objects=1000", Sim, "", 4},
		{huge, "workload.alpha=3", Sim, "", 4},
		{huge, "policies=[none]", Sim, "", 4},
		{huge, "cache={total: 1000000}", Sim, "", 1},
		{measured, "name=x", Sim, "mostly for the estimators' values", 0},
		{measured, "workload.requests=1000", Sim, "", 4},
		{grid, "name=x", Sim, "", 4},
		{grid, "forwarding=best-route", Sim, "mostly for the routes", 0},
		{grid, "name=x", Netns, "use --backend sim", 0},
	} {
		jobs, err := memoryLimits{limit, limit}.fit(t.Context(), pointers(plantest.New(t, c.yaml, c.set).Runs), c.backend, 4, true)
		if jobs != c.jobs || (err != nil) != (c.refusal != "") || err != nil && (!IsBadInput(err) || !strings.Contains(err.Error(), c.refusal)) {
			t.Errorf("%s on %s: got %d jobs and %v, want %d and %q", c.set, c.backend, jobs, err, c.jobs, c.refusal)
		}
	}
}
