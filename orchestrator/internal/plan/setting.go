package plan

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/report/results"
	"github.com/cachenet/cachenet/traffic"
)

// setting is what the runs at one setting of the sweep have in common.
type setting struct {
	// Settings has every default filled in.
	scenario.Settings

	graph  *graph
	source *traffic.Source
	info   traffic.Info
	// wholeTrace says that a trace, if there is one, is played to its end.
	wholeTrace bool
	schedule   *schedule
	// caches holds the cache of each router.
	caches []node.Cache
	// overridden holds the routers of each of Cache.Overrides.
	overridden [][]int
	// placements has an entry for each of Policies.
	placements []*placement
	fetching   node.Consumer
	// span and interval, the width of the timeline's bins, are in the links' time.
	span, interval time.Duration
	// forwarding has the strategy of each of Policies.
	forwarding []string
	bounds     *bounds
	// variants has results.Run.Variant for each of Policies, and bySeed the setting for each of Seeds.
	variants [][]string
	bySeed   []*setting
}

func (b *planner) setting(ctx context.Context, settings scenario.Settings) (p *setting, err error) {
	p = &setting{Settings: settings, wholeTrace: settings.Workload.Requests == nil && settings.Workload.Duration == nil}
	if p.Aggregation == nil {
		p.Aggregation = new(true)
	}
	// The policies come first, so that a misspelt one is found before a long trace is read.
	choices, forwarding, err := b.resolvePolicies(&p.Settings)
	if err != nil {
		return nil, err
	}
	p.forwarding = forwarding
	for i, choice := range choices {
		p.variants = append(p.variants, b.variant(i, p.Policies[i], choice, forwarding[i]))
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
	if err := b.placeCaches(p, choices, &b.notes); err != nil {
		return nil, err
	}
	p.noteLateEvents(&b.notes)
	p.noteLongLifetimes(&b.notes)
	for _, name := range forwarding {
		if name != policy.Shortest {
			p.noteSinglePaths(name, &b.notes)
		}
	}
	if err := p.planFetching(&b.notes); err != nil {
		return nil, err
	}
	for i := range p.Seeds.Len() {
		seeded, err := b.forSeed(ctx, p, choices, p.Seeds.At(i))
		if err != nil {
			return nil, err
		}
		p.bySeed = append(p.bySeed, seeded)
	}
	return p, nil
}

// placeCaches works out all that depends on the objects' sizes: the caches, the servers and the bounds.
func (b *planner) placeCaches(p *setting, choices []policy.Choice, n *notes) error {
	p.overridden, p.placements = nil, nil
	if err := p.sizeCaches(n); err != nil {
		return err
	}
	for i, choice := range choices {
		placed, err := p.place(b.plan.Registry, fmt.Sprintf("policies[%d]", i), choice, p.forwarding[i])
		if err != nil {
			return err
		}
		p.placements = append(p.placements, placed)
		p.noteBystanders(placed, n)
		p.noteRefusals(b.plan.Registry, choice.Eviction, n)
	}
	p.bounds = b.boundsOf(p)
	return nil
}

// forSeed returns the setting with the objects' sizes of one seed. It is p itself if they are p's.
func (b *planner) forSeed(ctx context.Context, p *setting, choices []policy.Choice, seed uint64) (*setting, error) {
	source, err := b.seeded.get(seedKey{p.source, seed}, func() (*traffic.Source, error) { return p.source.ForSeed(ctx, seed) })
	if err != nil || source == p.source {
		return p, err
	}
	seeded := *p
	seeded.source, seeded.info, seeded.bySeed = source, source.Info(), nil
	b.notes.onPayload(seeded.info.LargestChunk)
	return &seeded, b.placeCaches(&seeded, choices, new(notes)) // Its notes would repeat p's.
}

func (p *setting) noteLongLifetimes(n *notes) {
	lifetimes := []*units.Duration{p.Catalog.TTL}
	for _, class := range p.Workload.Classes {
		lifetimes = append(lifetimes, class.TTL)
	}
	for _, ttl := range lifetimes {
		if span := seconds(p.info.Span.Seconds() * *p.Workload.Speedup); ttl != nil && span > 0 && time.Duration(*ttl) > span {
			n.add(fmt.Sprintf("a ttl of %s is longer than the run (about %s), so no copy expires; to see its cost, make the run several times as long as the ttl",
				ttl, units.Duration(span.Round(time.Millisecond))))
		}
	}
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
		Params: map[string]results.Value{}, NetworkIndex: pt.graph.index, Network: pt.graph.Network, Origins: len(pt.graph.origins),
		Speedup: *pt.Workload.Speedup, Span: pt.span, Events: pt.schedule.marks,
	}
	for i, key := range p.Swept {
		run.Params[key] = results.Value(at.Values[i])
	}
	if pt.Workload.Rate != nil {
		run.Rate = *pt.Workload.Rate
	}
	for i, placed := range pt.placements {
		run.Label, run.Variant, run.Forwarding, run.Policy = pt.Policies[i].Label, pt.variants[i], placed.forwarding, placed.main.Policy
		name := strings.TrimPrefix(at.Name()+" "+run.Label, " ")
		for s := range pt.Seeds.Len() {
			run.Index, run.Seed = len(p.Runs), pt.Seeds.At(s)
			run.setting, run.CatalogSeed = pt.bySeed[s], *cmp.Or(pt.Catalog.Seed, &run.Seed)
			run.Source, run.placement = run.setting.source, run.setting.placements[i]
			run.Name = fmt.Sprintf("%s seed %d", name, run.Seed)
			p.Runs = append(p.Runs, run)
		}
	}
}
