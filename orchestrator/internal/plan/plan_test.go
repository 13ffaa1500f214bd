package plan_test

import (
	"context"
	"errors"
	"sync"
	"testing"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/report/results"
)

func TestRunsGoByPointThenPolicyThenSeed(t *testing.T) {
	p := plantest.New(t, line, "policies=AllCache,fix", "sweep.cache.size=50,1%", "seeds=[7, 3]")
	var names []string
	for i, run := range p.Runs {
		names = append(names, run.Name)
		wantEqual(t, "index", run.Index, i)
	}
	wantEqual(t, "names", names, []string{
		"cache.size=50 AllCache seed 7", "cache.size=50 AllCache seed 3", "cache.size=50 fix seed 7", "cache.size=50 fix seed 3",
		"cache.size=1% AllCache seed 7", "cache.size=1% AllCache seed 3", "cache.size=1% fix seed 7", "cache.size=1% fix seed 3",
	})
	last := p.Runs[7]
	wantEqual(t, "an alias", p.Runs[0].Policy.Name, "lce")
	wantEqual(t, "policy", last.Policy, node.Policy{Name: "fix", Eviction: "lru", Values: map[string]string{"p": "0.1"}})
	wantEqual(t, "params", last.Params, map[string]results.Value{"cache.size": "1%"})
	wantEqual(t, "seed", last.Nodes()[0].Seed, 3)
	wantEqual(t, "cache", last.Nodes()[0].Cache, node.Cache{Size: 10})
}

func TestNodesAreWiredAndRouted(t *testing.T) {
	all := nodes(t, "topology: {name: cernet2, producers: [Beijing, Wuhan]}")
	for _, n := range all {
		for f, face := range n.Faces {
			back := all[face.Peer].Faces[face.PeerFace]
			wantEqual(t, "the face back to "+n.Name, [3]int{back.Link, back.Peer, back.PeerFace}, [3]int{face.Link, n.ID, f})
		}
		for i, producer := range []string{"producer-Beijing", "producer-Wuhan"} {
			way := walk(t, all, n.ID, func(node int) int32 { return all[node].Routes.Producers[i] })
			wantEqual(t, "the end of the route from "+n.Name, way[len(way)-1], producer)
			if n.Name == "consumer-Guangzhou" && i == 0 {
				wantEqual(t, "route", way, []string{n.Name, "Guangzhou", "Wuhan", "Beijing", producer})
			}
		}
		wantEqual(t, "producers", n.Consumer.Producers, 2)
	}
}

func TestSwitchesReachTheNodes(t *testing.T) {
	n := nodes(t, line)[0]
	wantEqual(t, "by default", [2]bool{n.Aggregate, n.Estimate}, [2]bool{true, false})
	n = nodes(t, line, "aggregation=off", "measure.estimators=on", "workload.speedup=4", "catalog.size=2KB")[0]
	wantEqual(t, "when set", [2]bool{n.Aggregate, n.Estimate}, [2]bool{false, true})
	wantEqual(t, "speedup", n.Speedup, 4)
	wantEqual(t, "chunk size", n.ChunkSize, 2000)
}

func TestPointsShareWhatTheyCan(t *testing.T) {
	p := plantest.New(t, line, "sweep={topology.link.delay: [1ms, 2ms], cache.size: [1, 2], workload.alpha: [1, 2]}")
	wantEqual(t, "networks", len(p.Networks), 2)
	for i, run := range p.Runs {
		if run.NetworkIndex != i/4 || run.Network != p.Networks[i/4] || run.Source != p.Runs[i%2].Source {
			t.Errorf("%s has a network or a source of its own", run.Name)
		}
	}
	if p.Runs[0].Source == p.Runs[1].Source {
		t.Error("two workloads have one source")
	}
}

func TestRunsAreSafeForConcurrentUse(t *testing.T) {
	p := plantest.New(t, "topology: {name: transit-stub}\npolicies: [cdn, lce]\nseeds: 2")
	var group sync.WaitGroup
	for i := range p.Runs {
		group.Go(func() {
			run := &p.Runs[i]
			w := run.Wiring()
			if _, err := w.Change(i, plan.LinkChange{Down: new(true)}); err != nil {
				t.Error(err)
			}
			wantEqual(t, "a root's own face", run.Wiring().Toward(i)[i], node.Here)
			wantEqual(t, "another caller's change", run.Nodes()[run.Network.Links[0].A].Faces[0].Down, false)
			if found, err := run.Bounds(t.Context()); err != nil || len(found) != 2 {
				t.Errorf("got the yardsticks %v, %v", found, err)
			}
		})
	}
	group.Wait()
}

func TestPlanningStopsWithItsContext(t *testing.T) {
	s, err := scenario.Parse("s.yaml", []byte(line), ".")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := plan.New(ctx, s, policy.Builtin()); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestNotes(t *testing.T) {
	wantEqual(t, "notes of a plain scenario", plantest.New(t, line).Notes, nil)
	for set, want := range map[string]string{
		"catalog.size=1MB":     "packets carry at most 8KB of payload",
		"cache.size=100B":      "smaller than the largest chunk (1KiB)",
		"cache.total=2":        "1 of 3 routers get no cache",
		"workload.timeout=8ms": "longest round trip (8ms)",
		"events=[{at: 1h, router: a, state: restart}]":         "after the last request",
		"cache.overrides=[{at: edge, policy: lcd}]":            "lcd runs at edge in every run",
		"cache={at: a, overrides: [{at: b, eviction: sieve}]}": "cache.overrides[0] changes nothing",
	} {
		if p := plantest.New(t, line, set); !hasNote(p, want) {
			t.Errorf("with %s, %q is not among %q", set, want, p.Notes)
		}
	}
}
