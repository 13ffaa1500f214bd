package orchestrator

import (
	"context"
	"time"

	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
)

// Outline is what a scenario comes to.
type Outline struct {
	Name string
	// Nodes, which is Routers + Producers + Consumers, and Links are of its largest network.
	Nodes, Routers, Producers, Consumers, Links int
	// Runs names the runs, in order.
	Runs []string
	// Interests is how many all runs are expected to send, warm-up included.
	Interests int64
	// Emulated is how long the runs should take on an emulated network, apart from its set-up.
	// Simulated is a rough guess at the time in Sim on one core, routes and the report included.
	Emulated, Simulated time.Duration
	// TooLarge, if it is set, is why [Run] would refuse the scenario on this machine for lack of memory. Only
	// [Check] sets it.
	TooLarge error
	// Notes are what a reader must know to read the results.
	Notes []string
	// YAML is the scenario with every default filled in, and its files by their full paths.
	YAML string
	// Fingerprint is the same for the same scenario and input files.
	Fingerprint string
	// Build names the program and the Python files that would make the runs.
	Build string
}

// Check finds every mistake in a scenario that [Run] would, and starts nothing. policies is as
// [Options.Policies].
func Check(ctx context.Context, s *Scenario, policies *policy.Registry) (*Outline, error) {
	p, o, err := planned(ctx, s, policies)
	if err != nil {
		return nil, err
	}
	defer p.Close()
	_, o.TooLarge = findMemoryLimits().fit(ctx, pointers(p.Runs), Sim, 1, false)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return o, nil
}

// planned plans a scenario and outlines it. The caller closes the plan.
func planned(ctx context.Context, s *Scenario, policies *policy.Registry) (*plan.Plan, *Outline, error) {
	p, err := guarded(ctx, func() (*plan.Plan, error) { return plan.New(ctx, s.inner, registry(policies)) })
	if err != nil {
		return nil, nil, err
	}
	o, err := guarded(ctx, func() (*Outline, error) { return outline(ctx, p), nil })
	if err != nil {
		p.Close()
		return nil, nil, err
	}
	return p, o, nil
}

func outline(ctx context.Context, p *plan.Plan) *Outline {
	o := &Outline{Name: p.Name, Notes: p.Notes, YAML: p.YAML, Fingerprint: p.Fingerprint, Build: build(p.Registry)}
	for _, network := range p.Networks {
		if len(network.Nodes) <= o.Nodes {
			continue
		}
		count := map[topo.Role]int{}
		for _, node := range network.Nodes {
			count[node.Role]++
		}
		o.Nodes, o.Links = len(network.Nodes), len(network.Links)
		o.Routers, o.Producers, o.Consumers = count[topo.Router], count[topo.Producer], count[topo.Consumer]
	}
	var interests, emulated float64 // A large sweep would overflow whole numbers.
	for i := range p.Runs {
		run := &p.Runs[i]
		o.Runs = append(o.Runs, run.Name)
		interests += float64(run.Source.Info().Interests)
		emulated += float64(run.Span)
	}
	const most = 1 << 62
	o.Interests = int64(min(interests, most))
	o.Emulated, o.Simulated = time.Duration(min(emulated, most)), time.Duration(min(p.SimSeconds(ctx)*float64(time.Second), most))
	return o
}
