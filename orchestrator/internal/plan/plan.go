// Package plan turns a scenario into runs: for each, the network, the source of its requests and
// what every node is told. It finds every mistake that can be found before a run, and works out
// only once whatever runs have in common.
package plan

import (
	"context"

	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// Plan is the runs of a scenario. Close it once they are done.
type Plan struct {
	Name, Description string
	// Runs are listed by sweep point, then policy, then seed.
	Runs []Run
	// Networks holds each distinct network of the sweep once.
	Networks []*topo.Network
	// Swept lists the keys of the sweep.
	Swept []string
	// Notes are what a reader must know to read the results.
	Notes []string
	// YAML is the scenario with every default filled in. It gives the same runs.
	YAML string
	// Fingerprint is the same for the same scenario and input files, wherever they lie.
	Fingerprint string
	Registry    *policy.Registry

	traces traffic.Traces
}

// New plans a scenario, whose policies are looked up in registry. It reads the scenario's files,
// and starts nothing.
func New(ctx context.Context, s *scenario.Scenario, registry *policy.Registry) (*Plan, error) {
	p := &Plan{Name: s.Name(), Swept: s.Swept(), Registry: registry}
	if err := p.fill(ctx, s); err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

func (p *Plan) fill(ctx context.Context, s *scenario.Scenario) error {
	points, err := s.Points()
	if err != nil {
		return err
	}
	b := &planner{plan: p, scenario: s, digests: map[string]string{}}
	b.notes.add(s.Notes...)
	var resolved scenario.Resolved
	for _, at := range points {
		if err := ctx.Err(); err != nil {
			return err
		}
		point, err := b.point(ctx, at.Settings)
		if err != nil {
			return at.Locate(err)
		}
		resolved.Add(at, point.Settings)
		p.addRuns(at, point)
	}
	p.Description, p.Notes = points[0].Description, b.notes.list()
	p.YAML, p.Fingerprint = resolved.YAML(), resolved.Fingerprint(b.digests)
	return nil
}

// Close removes the temporary files of traces. The runs' sources cannot be used after it.
func (p *Plan) Close() {
	_ = p.traces.Close() // They were only read, so a failure loses nothing.
}
