package orchestrator_test

import (
	"context"
	"errors"
	"testing"

	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/report"
)

// stuck calls hang when it is first offered a chunk.
type stuck struct {
	policy.Base
	hang func()
}

func (s *stuck) Keep(*policy.Interest, *policy.Data) bool { s.hang(); return true }

// withStuckPolicies has a policy that never returns in a run, and one that never returns in planning. The
// context ends once either is stuck.
func withStuckPolicies(t *testing.T, policies string) (context.Context, *orchestrator.Scenario, *policy.Registry) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	hang := func() { cancel(); select {} }
	registry := policy.Builtin()
	create := func(*policy.Node, policy.Values) policy.Policy { return &stuck{hang: hang} }
	err := errors.Join(
		registry.Add(policy.Definition{Name: "running", New: create}),
		registry.Add(policy.Definition{Name: "planning", New: create, Place: func(*policy.Placement, policy.Values) error { hang(); return nil }}))
	if err != nil {
		t.Fatal(err)
	}
	s, err := orchestrator.Parse("stuck", []byte("{topology: {name: line}, workload: {requests: 100}, measure: {requests: true}, policies: "+policies+"}"), ".")
	if err != nil {
		t.Fatal(err)
	}
	return ctx, s, registry
}

func TestAStuckPolicyCanBeInterrupted(t *testing.T) {
	t.Run("in a run", func(t *testing.T) {
		ctx, s, registry := withStuckPolicies(t, "[lce, running]")
		out := t.TempDir()
		if _, err := orchestrator.Run(ctx, s, orchestrator.Options{Backend: orchestrator.Sim, Jobs: 1, Policies: registry, Out: out}); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		if saved, err := report.Read(out); err != nil || len(saved.Runs) != 1 || saved.Runs[0].Summary.Requests != 100 {
			t.Errorf("the folder holds %+v, %v", saved, err)
		}
	})
	t.Run("in planning", func(t *testing.T) {
		ctx, s, registry := withStuckPolicies(t, "[planning]")
		if _, err := orchestrator.Check(ctx, s, registry); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
	})
	t.Run("in tune", func(t *testing.T) {
		ctx, s, registry := withStuckPolicies(t, "[running]")
		goal, _ := report.ParseGoal("max hit_ratio")
		if _, err := orchestrator.Tune(ctx, s, goal, orchestrator.TuneOptions{Policies: registry}); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
	})
}
