// Package plantest gives tests a plan in one call.
package plantest

import (
	"strings"
	"testing"

	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
	"github.com/cachenet/cachenet/policy"
)

// New plans a scenario under the built-in policies, after applying each KEY=VALUE of set as --set
// does. Its files are relative to the working directory. A mistake fails the test, and the plan is
// closed when the test ends.
func New(t testing.TB, yaml string, set ...string) *plan.Plan {
	t.Helper()
	p, err := Try(t, yaml, set...)
	if err != nil {
		t.Fatalf("plan the scenario: %v", err)
	}
	return p
}

// Try is New for a scenario that may be refused. Messages call it test.yaml.
func Try(t testing.TB, yaml string, set ...string) (*plan.Plan, error) {
	t.Helper()
	return TryWith(t, policy.Builtin(), yaml, set...)
}

// TryWith is Try under other policies.
func TryWith(t testing.TB, policies *policy.Registry, yaml string, set ...string) (*plan.Plan, error) {
	t.Helper()
	s, err := scenario.Parse("test.yaml", []byte(yaml), ".")
	if err != nil {
		return nil, err
	}
	for _, setting := range set {
		key, value, _ := strings.Cut(setting, "=")
		if err := s.Set(key, value); err != nil {
			return nil, err
		}
	}
	p, err := plan.New(t.Context(), s, policies)
	if err == nil {
		t.Cleanup(p.Close)
	}
	return p, err
}
