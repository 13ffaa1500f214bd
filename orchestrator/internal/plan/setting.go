package plan

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
	"github.com/cachenet/cachenet/report/results"
	"github.com/cachenet/cachenet/traffic"
)

// setting is what the runs at one setting of the sweep have in common.
type setting struct {
	// Settings has every default filled in.
	scenario.Settings

	graph    *graph
	source   *traffic.Source
	info     traffic.Info
	schedule *schedule
	// caches holds the cache of each router.
	caches []node.Cache
	// overridden holds the routers of each of Cache.Overrides.
	overridden [][]int
	// placements has an entry for each of Policies.
	placements []*placement
	fetching   node.Consumer
	span       time.Duration
	bounds     *bounds
}

func (b *planner) setting(ctx context.Context, settings scenario.Settings) (p *setting, err error) {
	p = &setting{Settings: settings}
	if p.Aggregation == nil {
		p.Aggregation = new(true)
	}
	// The policies come first, so that a misspelt one is found before a long trace is read.
	choices, err := b.resolvePolicies(&p.Settings)
	if err != nil {
		return nil, err
	}
	if p.graph, err = b.graph(p.Topology); err != nil {
		return nil, err
	}
	if p.source, err = b.source(ctx, p.graph, p.Catalog, p.Workload); err != nil {
		return nil, err
	}
	p.Topology, p.info = p.graph.spec, p.source.Info()
	p.Catalog, p.Workload = p.source.Resolved()
	p.Workload.Timeout = settings.Workload.Timeout
	speedup := *p.Workload.Speedup
	p.schedule, err = b.schedules.get(scheduleKey{p.graph, identity(p.Events), speedup}, func() (*schedule, error) {
		return newSchedule(p.graph, p.Events, speedup)
	})
	if err != nil {
		return nil, err
	}
	if err := p.sizeCaches(&b.notes); err != nil {
		return nil, err
	}
	for i, choice := range choices {
		placed, err := p.place(b.plan.Registry, fmt.Sprintf("policies[%d]", i), choice)
		if err != nil {
			return nil, err
		}
		p.placements = append(p.placements, placed)
	}
	p.bounds = b.boundsOf(p)
	p.noteLateEvents(&b.notes)
	return p, p.planFetching(&b.notes)
}

func (p *setting) noteLateEvents(n *notes) {
	if p.info.Span == 0 {
		return
	}
	for _, mark := range p.schedule.marks {
		if mark.TimeS / *p.Workload.Speedup > p.info.Span.Seconds() {
			n.add(fmt.Sprintf("the event %q comes after the last request is expected, and may change nothing", mark.Text))
		}
	}
}

func (p *Plan) addRuns(at *scenario.Point, pt *setting) {
	run := Run{
		Params: map[string]results.Value{}, NetworkIndex: pt.graph.index, Network: pt.graph.Network,
		Source: pt.source, Speedup: *pt.Workload.Speedup, Span: pt.span, Events: pt.schedule.marks, setting: pt,
	}
	for i, key := range p.Swept {
		run.Params[key] = results.Value(at.Values[i])
	}
	if pt.Workload.Rate != nil {
		run.Rate = *pt.Workload.Rate
	}
	for i, placed := range pt.placements {
		run.Label, run.Policy, run.placement = pt.Policies[i].Label, placed.main.Policy, placed
		name := strings.TrimPrefix(at.Name()+" "+run.Label, " ")
		for s := range pt.Seeds.Len() {
			run.Index, run.Seed = len(p.Runs), pt.Seeds.At(s)
			run.Name = fmt.Sprintf("%s seed %d", name, run.Seed)
			p.Runs = append(p.Runs, run)
		}
	}
}
