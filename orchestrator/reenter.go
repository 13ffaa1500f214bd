package orchestrator

import (
	"cmp"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/cachenet/cachenet/orchestrator/internal/agent"
	"github.com/cachenet/cachenet/orchestrator/internal/daemon"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/policy"
)

// nodePolicies is what Reenter was given. While it is nil the binary must never be started
// again: the copy would run the program's main from the top, and start copies of its own.
var nodePolicies atomic.Pointer[policy.Registry]

var errNoReenter = errors.New("this program cannot start nodes; call orchestrator.Reenter first in its main (or TestMain)")

// Reenter lets the program emulate. Each node of an emulated network, and the keeper of a lab, is
// this same binary started again: there Reenter does that work and exits, and anywhere else it
// returns at once. Call it before main does anything but add policies.
//
// policies is what the nodes can run, and the default of [Options.Policies]. Nil stands for the
// built-in ones.
func Reenter(policies *policy.Registry) {
	if policies == nil {
		policies = policy.Builtin()
	}
	fabric.Reenter(func() error { return agent.Main(policies) })
	daemon.Reenter(policies)
	nodePolicies.Store(policies)
}

func registry(given *policy.Registry) *policy.Registry {
	return cmp.Or(given, nodePolicies.Load(), policy.Builtin())
}

// needsSim returns the label of a run that only the simulator can carry out, or "".
func needsSim(p *plan.Plan) string {
	for i := range p.Runs {
		if p.Runs[i].CheckEmulable() != nil {
			return p.Runs[i].Label
		}
	}
	return ""
}

// knownToNodes refuses a plan whose policies the node processes would not find, or could not run.
func knownToNodes(p *plan.Plan) error {
	known, err := nodePolicies.Load().WithPython(p.Registry.Python())
	if err != nil {
		return fmt.Errorf("the nodes cannot add the Python files; give them to Options.Policies, and not to orchestrator.Reenter: %w", err)
	}
	for i := range p.Runs {
		if err := p.Runs[i].CheckEmulable(); err != nil {
			return err
		}
		chosen := p.Runs[i].Policy
		if _, err := known.Resolve(chosen.Name, chosen.Eviction, chosen.Values); err != nil {
			return fmt.Errorf("the nodes cannot run %s with %s; give orchestrator.Reenter the same registry as Options.Policies", chosen.Name, chosen.Eviction)
		}
	}
	return nil
}
