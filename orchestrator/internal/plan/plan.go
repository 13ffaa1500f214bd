// Package plan turns a scenario into runs: for each, the network, the source of its requests and
// what every node is told. It finds every mistake that can be found before a run, and works out
// only once whatever runs have in common.
package plan

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"reflect"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// Plan is the runs of a scenario. Close it once they are done.
type Plan struct {
	Name, Description string
	// Runs are listed by sweep setting, then policy, then seed.
	Runs []Run
	// Networks holds each distinct network of the sweep once.
	Networks []*topo.Network
	// Swept lists the keys of the sweep.
	Swept []string
	// RankBy is measure.rank_by.
	RankBy string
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
	p.RankBy = points[0].Measure.RankBy
	if err := (report.Options{RankBy: p.RankBy}).Validate(); err != nil {
		return points[0].Locate(badinput.Key("measure.rank_by", "%w", err))
	}
	var resolved scenario.Resolved
	for _, at := range points {
		if err := ctx.Err(); err != nil {
			return err
		}
		point, err := b.setting(ctx, at.Settings)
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

// planner holds what the settings of a sweep share.
type planner struct {
	plan     *Plan
	scenario *scenario.Scenario
	notes    notes
	// digests holds a hash of each input file, by its path.
	digests map[string]string
	// topology is the last setting's.
	topology   topo.Spec
	topologyID string

	graphs    memo[string, *graph]
	sources   memo[sourceKey, *traffic.Source]
	seeded    memo[seedKey, *traffic.Source]
	schedules memo[scheduleKey, *schedule]
	bounds    memo[boundsKey, *bounds]
}

type sourceKey struct{ catalog, workload, consumers string }

type seedKey struct {
	source *traffic.Source
	seed   uint64
}

// memo keeps what was made for each key. The zero memo is ready for use.
type memo[K comparable, V any] map[K]V

func (m *memo[K, V]) get(key K, create func() (V, error)) (V, error) {
	if v, ok := (*m)[key]; ok {
		return v, nil
	}
	v, err := create()
	if err == nil {
		if *m == nil {
			*m = memo[K, V]{}
		}
		(*m)[key] = v
	}
	return v, err
}

// identity is a text that two parts of a scenario have in common only if they are equal.
func identity[T topo.Spec | traffic.Catalog | traffic.Workload | []traffic.Consumer | []scenario.Event](part T) string {
	text, _ := json.Marshal(part) // Only a number that is not finite fails, and a scenario holds none.
	return string(text)
}

func (b *planner) graph(spec topo.Spec) (*graph, error) {
	// Next to a list of thousands of links that the settings share, comparing is far cheaper than identity.
	if b.topologyID == "" || !reflect.DeepEqual(spec, b.topology) {
		b.topology, b.topologyID = spec, identity(spec)
	}
	return b.graphs.get(b.topologyID, func() (*graph, error) {
		network, filled, err := topo.Build(spec, b.scenario.Dir)
		if err != nil {
			return nil, ofFile("topology.file", err)
		}
		if file := filled.File; file != "" && b.digests[file] == "" {
			if b.digests[file], err = digest(file); err != nil {
				return nil, fmt.Errorf("read the topology file: %w", err)
			}
		}
		g := newGraph(network, filled, len(b.plan.Networks))
		b.plan.Networks = append(b.plan.Networks, network)
		b.notes.add(network.Notes...)
		return g, nil
	})
}

// ofFile blames the key that names a file for its absence, since the fix lies there.
func ofFile(key string, err error) error {
	if badinput.Is(err) && errors.Is(err, fs.ErrNotExist) {
		return badinput.Key(key, "%w, which is relative to the scenario", err)
	}
	return err
}

func digest(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	sum := sha256.New()
	_, err = io.Copy(sum, f)
	return hex.EncodeToString(sum.Sum(nil)), err
}

func (b *planner) source(ctx context.Context, g *graph, c traffic.Catalog, w traffic.Workload) (*traffic.Source, error) {
	w.Timeout = nil // It changes no request, and its default is the planner's to give.
	return b.sources.get(sourceKey{identity(c), identity(w), g.usersID}, func() (*traffic.Source, error) {
		source, err := traffic.Open(ctx, c, w, b.scenario.Dir, g.users, &b.plan.traces)
		if err != nil {
			return nil, ofFile("workload.file", err)
		}
		info := source.Info()
		if _, filled := source.Resolved(); filled.File != "" {
			b.digests[filled.File] = info.Digest
		}
		b.notes.add(info.Notes...)
		b.notes.onPayload(info.LargestChunk)
		return source, nil
	})
}
