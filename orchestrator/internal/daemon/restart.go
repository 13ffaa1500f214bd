package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
	"github.com/cachenet/cachenet/policy"
)

// restart starts every node afresh under a run, or under the present one if that is nil. It keeps
// the routes of applications and what the link command has changed. The caller holds restarting,
// or is the only one there is.
func (d *daemon) restart(run *plan.Run, play bool) (*workload, error) {
	d.stopWorkload()
	d.mu.Lock()
	defer d.mu.Unlock()
	if run != nil {
		d.run = run
	}
	d.wiring, d.configs, d.workload = d.run.Wiring(), d.run.Nodes(), nil
	events := eventsOf(d.configs)
	for link, change := range d.changed {
		if _, err := d.wiring.Change(link, change); err != nil {
			return nil, err
		}
	}
	for node, routes := range d.allRoutes() {
		d.configs[node].Faces, d.configs[node].Routes, d.configs[node].Changes = d.wiring.Faces(node), routes, nil
	}
	d.relay.Reset()
	d.restarted = time.Now()
	d.lastFetch.Store(nil)
	if !play {
		return nil, d.network.Begin(d.life, d.configs)
	}
	return d.play(events)
}

func (d *daemon) switchPolicy(ctx context.Context, name string, values map[string]string) (*lab.Info, error) {
	d.restarting.Lock()
	defer d.restarting.Unlock()
	var own *plan.Plan
	run := d.listed(name)
	if run == nil || len(values) > 0 {
		var err error
		if own, err = d.planFor(ctx, name, values); err != nil {
			return nil, err
		}
		run = &own.Runs[0]
	}
	if err := run.CheckEmulable(); err != nil {
		if own != nil {
			own.Close()
		}
		return nil, err
	}
	_, err := d.restart(run, false)
	if d.ownPlan != nil {
		d.ownPlan.Close()
	}
	d.ownPlan = own
	return d.info(), err
}

// listed finds a policy of the scenario by its label or else its name. Its first run is the one
// with the first seed, at the first setting of any sweep.
func (d *daemon) listed(name string) *plan.Run {
	runs := d.plan.Runs
	i := slices.IndexFunc(runs, func(r plan.Run) bool { return strings.EqualFold(r.Label, name) })
	if i < 0 {
		i = slices.IndexFunc(runs, func(r plan.Run) bool { return strings.EqualFold(r.Policy.Name, name) })
	}
	if i < 0 || runs[i].Network != d.graph {
		return nil
	}
	return &runs[i]
}

// planFor plans the scenario anew, with one policy in place of its own.
func (d *daemon) planFor(ctx context.Context, name string, values map[string]string) (*plan.Plan, error) {
	entry := map[string]string{"name": name, "label": name}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		entry["label"] += " " + key + "=" + values[key]
	}
	maps.Copy(entry, values)
	policies, _ := json.Marshal([]map[string]string{entry}) // text always encodes, and JSON is YAML
	p, err := newPlan(ctx, d.Spec, d.plan.Registry, string(policies))
	if bad, ok := errors.AsType[*badinput.Error](err); ok && strings.HasPrefix(bad.Key, "policies") {
		return nil, &badinput.Error{Err: bad.Err}
	} else if err != nil {
		return nil, fmt.Errorf("a policy that the scenario does not list needs its files again: %w", err)
	}
	if now := p.Runs[0].Network; !slices.Equal(now.Nodes, d.graph.Nodes) || !slices.Equal(now.Links, d.graph.Links) ||
		p.Runs[0].Source.Info().Digest != d.plan.Runs[0].Source.Info().Digest {
		p.Close()
		return nil, badinput.Errorf("the scenario's files have changed since the lab came up; choose a policy that the scenario lists, or start another lab")
	}
	return p, nil
}

// newPlan plans a lab's scenario, with other policies unless that is empty.
func newPlan(ctx context.Context, spec lab.Spec, registry *policy.Registry, policies string) (*plan.Plan, error) {
	s, err := scenario.Parse("the scenario of lab "+spec.Name, []byte(spec.Scenario), "/")
	if err == nil && policies != "" {
		err = s.Set("policies", policies)
	}
	if err != nil {
		return nil, err
	}
	return plan.New(ctx, s, registry)
}
