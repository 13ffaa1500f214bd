package orchestrator

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric"
	"github.com/cachenet/cachenet/policy"
)

// Backend is what carries a run's packets.
type Backend string

// The backends.
const (
	// Auto takes Netns if it works here, else Docker, else Sim.
	Auto Backend = "auto"
	// Netns gives each node a process in a network namespace of its own.
	Netns Backend = fabric.Netns
	// Docker gives each node a container.
	Docker Backend = fabric.Docker
	// Sim runs the same nodes in virtual time, on any system.
	Sim Backend = "sim"
)

// Validate refuses a name that is no backend's. The empty name is Auto.
func (b Backend) Validate() error {
	names := []string{string(Auto), string(Netns), string(Docker), string(Sim)}
	if b != "" && !slices.Contains(names, string(b)) {
		return badinput.Errorf("%s", badinput.Unknown("backend", string(b), names))
	}
	return nil
}

// Choose returns the backend to use for b, having found that it works here. For [Auto] it also
// says why that one was taken.
func (b Backend) Choose(ctx context.Context) (chosen Backend, why string, err error) {
	return b.ChooseFor(ctx, nil)
}

// ChooseFor is [Backend.Choose] among the backends that can run some policies: Docker runs none in
// Python. policies is as [Options.Policies].
func (b Backend) ChooseFor(ctx context.Context, policies *policy.Registry) (chosen Backend, why string, err error) {
	if err := b.Validate(); err != nil {
		return "", "", err
	}
	const noPython = "docker cannot run --python files, because a node's container holds no Python"
	python := registry(policies).Python() != nil
	if python && b == Docker {
		return "", "", badinput.Errorf("%s; use --backend netns or sim", noPython)
	}
	if b != "" && b != Auto {
		if err := b.probe(ctx); err != nil {
			return "", "", fmt.Errorf("the %s backend does not work here: %w", b, err)
		}
		return b, "", nil
	}
	if nodePolicies.Load() == nil {
		return Sim, errNoReenter.Error(), nil
	}
	var refusals []string
	for _, candidate := range []Backend{Netns, Docker} {
		if python && candidate == Docker {
			refusals = append(refusals, noPython)
			continue
		}
		err := candidate.probe(ctx)
		switch {
		case ctx.Err() != nil:
			return "", "", ctx.Err()
		case err != nil:
			refusals = append(refusals, fmt.Sprintf("%s does not work here: %v", candidate, err))
		case refusals == nil:
			return candidate, "network namespaces work here, and start fastest", nil
		default:
			return candidate, refusals[0], nil
		}
	}
	return Sim, strings.Join(refusals, "; "), nil
}

func (b Backend) probe(ctx context.Context) error {
	switch {
	case b == Sim:
		return nil
	case nodePolicies.Load() == nil:
		return errNoReenter
	}
	return fabric.Probe(ctx, string(b))
}

// Diagnosis says whether a backend works here.
type Diagnosis struct {
	Backend Backend
	// Problem is nil if it does, and otherwise gives the reason and the fix.
	Problem error
}

// Doctor tries every backend, in the order that [Auto] does.
func Doctor(ctx context.Context) []Diagnosis {
	var found []Diagnosis
	for _, b := range []Backend{Netns, Docker, Sim} {
		found = append(found, Diagnosis{b, b.probe(ctx)})
	}
	return found
}

// Clean removes the containers and images that dead runs left, and names each, even when it
// also returns an error. It never touches a live run, or anything that cachenet did not make.
func Clean(ctx context.Context) (removed []string, err error) { return fabric.Clean(ctx) }
