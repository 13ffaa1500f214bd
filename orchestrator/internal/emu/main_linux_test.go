package emu_test

import (
	"fmt"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator/internal/agent"
	"github.com/cachenet/cachenet/orchestrator/internal/emu"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/orchestrator/internal/sim"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/report/results"
)

// faulty is lce, but prints a line and then panics at its 50th Interest.
type faulty struct {
	policy.Base
	seen int
}

func (f *faulty) Arrive(*policy.Interest) bool {
	if f.seen++; f.seen == 50 {
		fmt.Println("about to fail")
		panic("a mistake in the policy")
	}
	return true
}

func (f *faulty) Keep(*policy.Interest, *policy.Data) bool { return true }

// echo sends one message at the start, and answers each with two.
type echo struct {
	policy.Base
	node *policy.Node
}

func newEcho(n *policy.Node, _ policy.Values) policy.Policy {
	if n.ID == 1 {
		n.Send(0, nil)
	}
	return echo{node: n}
}

func (e echo) ReceiveMessage(from int, _ []byte) {
	e.node.Send(from, nil)
	e.node.Send(from, nil)
}

func policies() *policy.Registry {
	registry := policy.Builtin()
	if err := registry.Add(policy.Definition{Name: "faulty", Summary: "fails", New: func(*policy.Node, policy.Values) policy.Policy { return new(faulty) }}); err != nil {
		panic(err)
	}
	needs := func(policy.Values) policy.Needs { return policy.Needs{Network: true} }
	if err := registry.Add(policy.Definition{Name: "echo", Needs: needs, New: newEcho}); err != nil {
		panic(err)
	}
	return registry
}

func TestMain(m *testing.M) {
	fabric.Reenter(func() error { return agent.Main(policies()) })
	m.Run()
}

func start(t *testing.T, backend string, p *plan.Plan) *emu.Network {
	t.Helper()
	if err := fabric.Probe(t.Context(), backend); err != nil {
		testenv.Unavailable(t, err.Error())
	}
	var runs []*plan.Run
	for i := range p.Runs {
		runs = append(runs, &p.Runs[i])
	}
	network, err := emu.Start(t.Context(), backend, "test", runs, p.Registry)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := network.Close(); err != nil {
			t.Error(err)
		}
	})
	return network
}

// runAll returns every run of a scenario on a backend.
func runAll(t *testing.T, backend, yaml string, set ...string) []results.Run {
	t.Helper()
	p := plantest.New(t, yaml, set...)
	run := func(r *plan.Run) (results.Run, error) { return sim.Run(t.Context(), r, p.Registry, nil) }
	if backend != sim.Backend {
		network := start(t, backend, p)
		defer network.Close()
		run = func(r *plan.Run) (results.Run, error) { return network.Run(t.Context(), r, nil) }
	}
	runs := make([]results.Run, len(p.Runs))
	for i := range p.Runs {
		var err error
		if runs[i], err = run(&p.Runs[i]); err != nil {
			t.Fatal(err)
		}
	}
	return runs
}

// everywhere runs a test on each backend.
func everywhere(t *testing.T, test func(t *testing.T, backend string)) {
	for _, backend := range []string{sim.Backend, fabric.Netns, fabric.Docker} {
		t.Run(backend, func(t *testing.T) { test(t, backend) })
	}
}

// slackMS is the most that a busy machine can have added to a request that crossed so many links.
func slackMS(run *results.Run, crossings float64) float64 {
	m := run.Fidelity.Measured
	if m == nil {
		return 0
	}
	return m.RequestLateMS.Max + crossings*m.LinkLateMS.Max + 1
}
