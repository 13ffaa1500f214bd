package plan

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
	"github.com/cachenet/cachenet/orchestrator/internal/yamldoc"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/traffic"
)

// Sizer plans runs of one scenario with other cache sizes, parameters and seeds, as a search asks
// for them. It reads the scenario's files once. It is safe for concurrent use; close it when done.
type Sizer struct {
	// Plan has the scenario's own runs, apart from its sweep.
	*Plan
	// Edge is the caches at routers with a consumer, and Core the others. One may be empty.
	Edge, Core Tier
	// InBytes says that sizes count bytes, and not chunks.
	InBytes bool
	// Catalogue is the size of all objects together.
	Catalogue int64
	// Policies and Seeds are the scenario's.
	Policies []scenario.Policy
	Seeds    []uint64

	mu      sync.Mutex
	planner *planner
	point   *scenario.Point
	base    *setting
}

// Tier is caches that grow and shrink together, in the proportions that the scenario gives them.
type Tier struct {
	// Total is the sum of their sizes in the scenario.
	Total   int64
	routers []int
	weights []float64
	// grain is the size of a chunk if sizes count bytes and all chunks are alike, and otherwise 1.
	grain int64
}

// Design is a policy, with the total cache size of each tier.
type Design struct {
	Policy     scenario.Policy
	Edge, Core int64
}

// Sample says which requests are counted: under which seeds and, unless Requests is 0, which part
// of a trace in place of the scenario's.
type Sample struct {
	Seeds            []uint64
	Warmup, Requests int64
}

// CacheGroup is the routers of one tier that have caches of one size.
type CacheGroup struct {
	Edge    bool
	Routers []string
	Size    int64
}

// NewSizer finds the mistakes that New would, and refuses caches that have no total size.
func NewSizer(ctx context.Context, s *scenario.Scenario, registry *policy.Registry) (*Sizer, error) {
	z := &Sizer{Plan: &Plan{Name: s.Name(), Registry: registry}}
	if err := z.open(ctx, s); err != nil {
		z.Close()
		return nil, err
	}
	return z, nil
}

func (z *Sizer) open(ctx context.Context, s *scenario.Scenario) error {
	unswept, assumed, err := s.Unswept()
	if err != nil {
		return err
	}
	points, err := unswept.Points()
	if err != nil {
		return err
	}
	z.planner, z.point = &planner{plan: z.Plan, scenario: unswept, digests: map[string]string{}}, points[0]
	z.planner.notes.add(s.Notes...)
	if z.base, err = z.planner.setting(ctx, z.point.Settings); err == nil {
		err = z.findTiers()
	}
	if err != nil {
		return z.point.Locate(err)
	}
	z.addRuns(z.point, z.base)
	for i := range z.base.Seeds.Len() {
		z.Seeds = append(z.Seeds, z.base.Seeds.At(i))
	}
	z.Description, z.Policies = z.point.Description, slices.Clone(z.base.Policies)
	for i, placed := range z.base.placements {
		z.Policies[i].Name = placed.main.Name // A name such as FIX(0.3) would fix a parameter.
	}
	z.gatherNotes(s.Swept(), assumed)
	return nil
}

func (z *Sizer) findTiers() error {
	p := z.base
	edge, err := p.graph.choose("cache.at", p.graph.consumerRouters())
	if err != nil {
		return err
	}
	for r, c := range p.caches {
		if c.Size == 0 {
			continue
		}
		if z.Edge.Total+z.Core.Total > 0 && c.InBytes != z.InBytes {
			return badinput.Key("cache", "some caches are sized in chunks and some in bytes, so they have no total; use one unit")
		}
		tier := &z.Core
		if _, isEdge := slices.BinarySearch(edge, r); isEdge {
			tier = &z.Edge
		}
		z.InBytes, tier.Total = c.InBytes, min(tier.Total+c.Size, 1<<55)
		tier.routers, tier.weights = append(tier.routers, r), append(tier.weights, float64(c.Size))
	}
	if z.Edge.Total+z.Core.Total == 0 {
		return badinput.Key("cache", "no router has a cache to tune; give cache.size a value to start from, such as 100 or 100MB")
	}
	z.Catalogue, z.Edge.grain = p.info.Chunks, 1
	if z.InBytes {
		if z.Catalogue = p.info.Bytes; p.evenChunks() {
			z.Edge.grain = p.info.LargestChunk
		}
	}
	z.Core.grain = z.Edge.grain
	return nil
}

// consumerRouters names the routers that have a consumer.
func (g *graph) consumerRouters() (names []string) {
	for _, c := range g.consumers {
		names = append(names, g.Nodes[g.Nodes[c].Router].Name)
	}
	return names
}

// gatherNotes keeps the scenario's notes, except those on its own cache sizes.
func (z *Sizer) gatherNotes(swept, assumed []string) {
	var onSizes notes
	own := *z.base
	own.overridden = nil
	_ = own.sizeCaches(&onSizes) // It has succeeded before.
	z.Notes = slices.DeleteFunc(slices.Clone(z.planner.notes.list()), func(line string) bool { return onSizes.seen[line] })
	if swept != nil {
		note := "tune does not run the sweep of " + some(swept)
		if assumed != nil {
			note += ", and takes " + some(assumed)
		}
		z.Notes = append(z.Notes, note)
	}
	if !z.InBytes && !z.base.evenChunks() {
		z.Notes = append(z.Notes, "caches are sized in chunks, although chunks differ in size; for an answer in bytes, write cache.size in bytes, as in 100MB")
	}
	var idle []string
	onPath := z.base.schedule.onPath()
	for _, r := range slices.Concat(z.Edge.routers, z.Core.routers) {
		if !onPath[r] {
			idle = append(idle, z.base.graph.Nodes[r].Name)
		}
	}
	if idle != nil {
		z.Notes = append(z.Notes, fmt.Sprintf("some caches lie on no shortest path from a consumer to a producer, yet grow with the others (%s); list only the others in cache.at", some(idle)))
	}
}

// Caches is the number of caches in the tier.
func (t *Tier) Caches() int { return len(t.routers) }

// Round lowers a total until caches that are equal in the scenario stay equal, each with whole
// chunks or with a size of three significant digits.
func (t *Tier) Round(total int64) int64 {
	if t.routers == nil {
		return 0
	}
	step := t.grain
	if slices.Min(t.weights) == slices.Max(t.weights) {
		step *= int64(len(t.routers))
	}
	for t.grain == 1 && total/step >= 1000 {
		step *= 10
	}
	return total / step * step
}

// Groups lists the caches of a design, the edge first.
func (z *Sizer) Groups(d Design) (groups []CacheGroup) {
	add := func(t *Tier, total int64, edge bool) {
		grain, first := t.grain, len(groups)
		if total%grain != 0 {
			grain = 1
		}
		for i, share := range apportion(total/grain, t.weights) {
			at := slices.IndexFunc(groups[first:], func(g CacheGroup) bool { return g.Size == share*grain })
			if at < 0 {
				at, groups = len(groups)-first, append(groups, CacheGroup{Edge: edge, Size: share * grain})
			}
			groups[first+at].Routers = append(groups[first+at].Routers, z.base.graph.Nodes[t.routers[i]].Name)
		}
	}
	if z.Edge.routers != nil {
		add(&z.Edge, d.Edge, true)
	}
	if z.Core.routers != nil {
		add(&z.Core, d.Core, false)
	}
	return groups
}

// settings is the scenario as it was written, with a design and a sample in place of its own.
func (z *Sizer) settings(d Design, sample Sample) (scenario.Settings, error) {
	s := z.point.Settings
	s.Policies = []scenario.Policy{d.Policy}
	s.Cache.Total, s.Cache.By, s.Cache.Overrides = nil, "", nil
	for _, o := range z.point.Cache.Overrides {
		if o.Size = nil; !reflect.DeepEqual(o, scenario.Override{At: o.At}) {
			s.Cache.Overrides = append(s.Cache.Overrides, o)
		}
	}
	for i, g := range z.Groups(d) {
		size := &scenario.Amount{Chunks: g.Size}
		if z.InBytes {
			size = &scenario.Amount{Bytes: units.Size(g.Size)}
		}
		if i == 0 {
			s.Cache.At, s.Cache.Size = g.Routers, size
		} else {
			s.Cache.Overrides = append(s.Cache.Overrides, scenario.Override{At: g.Routers, Size: size})
		}
	}
	if sample.Requests > 0 {
		s.Workload.Warmup, s.Workload.Requests, s.Workload.Duration = traffic.Extent{Requests: sample.Warmup}, &sample.Requests, nil
	}
	var seeds []string
	for _, seed := range sample.Seeds {
		seeds = append(seeds, strconv.FormatUint(seed, 10))
	}
	return s, s.Seeds.SetList(seeds)
}

// RunsOf plans a design's run under each seed of a sample. The runs have no bounds and models.
func (z *Sizer) RunsOf(ctx context.Context, d Design, sample Sample) ([]Run, error) {
	settings, err := z.settings(d, sample)
	if err != nil {
		return nil, err
	}
	z.mu.Lock()
	defer z.mu.Unlock()
	p, err := z.planner.setting(ctx, settings)
	if err != nil {
		return nil, err
	}
	for _, seeded := range p.bySeed {
		seeded.bounds = nil
	}
	var planned Plan
	planned.addRuns(z.point, p)
	return planned.Runs, nil
}

// Scenario returns a scenario that gives the runs of RunsOf. Its files have their full paths.
func (z *Sizer) Scenario(d Design, sample Sample) (string, error) {
	s, err := z.settings(d, sample)
	s.Topology.File, s.Workload.File = z.base.Topology.File, z.base.Workload.File
	return strings.TrimLeft(yamldoc.Encode(s).YAML(), "\n"), err
}
