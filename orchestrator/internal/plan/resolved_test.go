package plan_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func firstRequests(run *plan.Run) (list [20]traffic.Request) {
	next := run.Source.Stream(run.Seed).Next
	if loops := run.Source.Loops(run.Seed); loops != nil {
		next = func(r *traffic.Request) bool { return loops.Next(0, r) }
	}
	for i := 0; i < len(list) && next(&list[i]); {
		i++
	}
	return list
}

// wantRoundTrip expects a plan's YAML to give the same plan.
func wantRoundTrip(t *testing.T, p *plan.Plan) {
	t.Helper()
	again := plantest.New(t, p.YAML)
	if again.YAML != p.YAML || again.Fingerprint != p.Fingerprint || len(again.Runs) != len(p.Runs) {
		t.Fatalf("%s\n%s\nloads as %s\n%s", p.Fingerprint, p.YAML, again.Fingerprint, again.YAML)
	}
	for i := range p.Runs {
		a, b := &p.Runs[i], &again.Runs[i]
		wantEqual(t, "name", b.Name, a.Name)
		if a.Seed == p.Runs[0].Seed {
			wantEqual(t, "the nodes of "+a.Name, b.Nodes(), a.Nodes())
			wantEqual(t, "the requests of "+a.Name, firstRequests(b), firstRequests(a))
		}
	}
}

func TestResolvedYAMLGivesTheSameRuns(t *testing.T) {
	edges, trace := testenv.Write(t, "net.txt", "a b\nb c\n"), testenv.Write(t, "ids.txt", "1\n2\n1\n")
	for _, set := range []string{
		"description=Two: \"odd\" # things",
		"policies=[LRU, cl4m, wave, abc, dfgpc]; sweep.policies.cl4m.metric=degree,stress",
		"policies=[lce, wave, {name: lce, eviction: fifo}]; sweep.cache.eviction=slru,lfu,fifo",
		"policies=[fix, fix]; sweep.policies.1.p=0.1,0.2",
		"sweep.policies.0=fix,wave",
		"sweep.policies.0.name=fix,wave",
		"sweep.policies=fix,wave",
		"cache.size=50; sweep.cache.total=9,null",
		"cache.overrides=[{at: a, policy: wave}, {at: b, policy: fix, eviction: slru}]; sweep.cache.overrides.1.eviction=slru,lru",
		"cache.overrides=[{at: a, policy: wave}]; sweep.cache.overrides.0.policy=wave,fix",
		"sweep.topology.name=line,cernet2,three-tier; topology.producers=null; topology.consumers=null",
		"sweep.topology.link.delay=1ms,1s",
		"sweep.topology.links.0.delay=1ms,1s",
		"sweep={workload.kind: [zipf, pareto], workload.arrivals: [poisson, sequential]}; workload.alpha=1.1",
		"sweep={workload.rate: [10, 10000], workload.speedup: [1, 7]}; events=[{at: 1s, link: [a, b], state: down}]",
		"catalog.size={distribution: normal, mean: 10KB, deviation: 2KB}; sweep.catalog.chunk=1KB,2KB",
		"workload.classes=[{name: a}, {name: b, size: 2KB}]; sweep.workload.alpha=0.5,1",
		"topology.file=" + edges + "; workload.file=" + trace,
		"sweep.topology.file=" + edges + "," + testenv.Write(t, "net.txt", "a c\n"),
		"sweep.workload.file=" + trace + "," + testenv.Write(t, "more.txt", "5\n5\n") + "; sweep.cache.size=1,2",
	} {
		t.Run(set, func(t *testing.T) { wantRoundTrip(t, plantest.New(t, line, strings.Split(set, "; ")...)) })
	}
}

func TestResolvedYAMLFindsFilesBesideTheScenario(t *testing.T) {
	trace := testenv.Write(t, "ids.txt", "1\n2\n1\n")
	s, err := scenario.Parse("beside.yaml", []byte("{topology: {name: line}, workload: {file: ids.txt}}"), filepath.Dir(trace))
	if err != nil {
		t.Fatal(err)
	}
	p, err := plan.New(t.Context(), s, policy.Builtin())
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	wantRoundTrip(t, p)
}

// The samples are version 1 as people write it and as results hold it. They are never edited to
// suit the code: a default that changes needs a new version.
func TestVersion1StillMeansTheSame(t *testing.T) {
	p := plantest.New(t, read(t, "testdata/version1.yaml"))
	stored := plantest.New(t, read(t, "testdata/version1.resolved.yaml"))
	wantEqual(t, "runs", len(p.Runs), 12)
	wantEqual(t, "the defaults", p.YAML, stored.YAML)
	wantEqual(t, "the last run", p.Runs[11].Name, "cache.size=100 FIFO seed 2")
	wantEqual(t, "its caches", each(p.Runs[11].Nodes(), topo.Router, cacheOf), []string{"100", "400", "400"})
}

func TestFingerprintFollowsMeaningAndContent(t *testing.T) {
	with := func(edges, ids string, set ...string) string {
		return plantest.New(t, line, append(set, "topology.file="+testenv.Write(t, "net.txt", edges), "workload.file="+testenv.Write(t, "ids.txt", ids))...).Fingerprint
	}
	const edges, ids = "a b\nb c\n", "1\n2\n1\n"
	base := with(edges, ids)
	wantEqual(t, "in other folders", with(edges, ids), base)
	wantEqual(t, "with defaults spelt out", with(edges, ids, "cache.size=1e2", "aggregation=yes", "workload.timeout=1000ms"), base)
	for what, other := range map[string]string{
		"network": with("a c\nc b\n", ids), "trace": with(edges, "1\n2\n2\n"),
		"cache": with(edges, ids, "cache.size=99"), "seeds": with(edges, ids, "seeds=2"),
	} {
		if other == base {
			t.Errorf("another %s has the same fingerprint", what)
		}
	}
}
