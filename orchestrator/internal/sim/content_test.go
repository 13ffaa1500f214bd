package sim_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
)

// oneObject is asked for twice per second at a cache that never evicts, over links that take no time.
const oneObject = `
topology: {name: line, params: {routers: 1}, link: {delay: 0s}}
catalog: {objects: 1}
workload: {rate: 2, requests: 100000}
policies: [lce]
`

func TestALifetimeGivesTheHitRatioOfItsFormula(t *testing.T) {
	for _, set := range [][]string{nil, {"catalog.ttl_from=cache"}, {"workload.speedup=1000"}} {
		runs := simulate(t, oneObject, append(set, "sweep={catalog.ttl: [100ms, 1s, 10s]}")...)
		for i, rT := range []float64{0.2, 2, 20} {
			if got, want := *runs[i].Summary.HitRatio, rT/(1+rT); math.Abs(got-want) > 0.005 || runs[i].Yardsticks != nil {
				t.Errorf("%v: hit ratio %.4f with the bounds %v, want %.4f and none", set, got, runs[i].Yardsticks, want)
			}
		}
	}
}

// A hit comes at an age that is uniform from 0 to T. It is stale unless no change fell within that age.
func TestStaleHitsAreAsAPoissonProcessGives(t *testing.T) {
	for _, updates := range []float64{2, 10, 100} {
		const ttl = 10
		s := simulate(t, oneObject, "catalog.ttl=10s", fmt.Sprintf("catalog.updates=%gs", updates), "workload.requests=400000")[0].Summary
		if got, want := float64(s.StaleHits)/float64(s.CacheHits), 1-(1-math.Exp(-ttl/updates))*updates/ttl; math.Abs(got-want) > 0.008 {
			t.Errorf("with a change every %v s, %.4f of the hits are stale, want %.4f", updates, got, want)
		}
	}
	if s := simulate(t, oneObject, "catalog.ttl=10s")[0].Summary; s.StaleHits != 0 {
		t.Errorf("%d stale hits of an object that never changes", s.StaleHits)
	}
}

// Under lcd the upper cache gets its copy at 0 s, and the lower takes a copy of that at 4 s.
func TestAgeCountsFromTheProducerOrAnewAtEachCache(t *testing.T) {
	for from, want := range map[string]int64{"producer": 2, "cache": 3} {
		s := simulate(t, oneObject, "topology.params.routers=2", "policies=lcd", "catalog.ttl=10s", "catalog.ttl_from="+from,
			"workload={arrivals: constant, rate: 0.25, requests: 4}")[0].Summary
		if s.CacheHits != want {
			t.Errorf("ttl_from %s: %d hits at 0, 4, 8 and 12 s, want %d", from, s.CacheHits, want)
		}
	}
}

func TestEachClassHasItsOwnLifetime(t *testing.T) {
	run := simulate(t, oneObject, "catalog.ttl=1s", "workload.classes=[{name: inherits}, {name: own, ttl: 9s}]")[0]
	for i, want := range []float64{0.5, 0.9} {
		if got := *run.Classes[i].HitRatio; math.Abs(got-want) > 0.01 {
			t.Errorf("%s hits %.3f, want %.1f", run.Classes[i].Name, got, want)
		}
	}
}

func TestAPushedOrFoundCopyKeepsItsAge(t *testing.T) {
	for _, name := range []string{"HR_MULTICAST", "HR_SYMM"} {
		if s := simulate(t, spur, "policies="+name, "catalog.ttl=2500ms", "workload.requests=9")[0].Summary; s.CacheHits != 6 {
			t.Errorf("%s: %d hits, want two after each of three misses", name, s.CacheHits)
		}
	}
}

func TestNoChunkOfAnObjectOverTheLimitIsKept(t *testing.T) {
	for set, want := range map[string]int64{
		"cache.max_object=2500B": 3, "cache.max_object=2499B": 0,
		"cache={max_object: 1B, overrides: [{at: all, max_object: 3KB}]}": 3,
	} {
		if s := simulate(t, oneObject, "catalog.size=2500B", "catalog.chunk=1000B", "workload.requests=2", set)[0].Summary; s.CacheHits != want {
			t.Errorf("%s: %d hits, want %d", set, s.CacheHits, want)
		}
	}
}

// The counts are libCacheSim's.
func TestAdmissionRulesMeetPublishedMissCounts(t *testing.T) {
	scenario := fmt.Sprintf(oneCache, testenv.File(t, "data/traces/cloudPhysicsIO.oracleGeneral.bin"), "lru", "[128MiB, 512MiB, 1024MiB]")
	for set, want := range map[string]string{"cache.max_object=65535B": "[90979 77818 77818]", "policies=[{name: mpc, threshold: 2}]": "[94816 85744 76979]"} {
		var misses []int64
		for _, run := range simulate(t, scenario, set) {
			misses = append(misses, run.Summary.ProducerHits)
		}
		if fmt.Sprint(misses) != want {
			t.Errorf("%s: %v misses, want %s", set, misses, want)
		}
	}
}

func TestMistakesInContentAndForwardingAreRefusedWithTheirPlace(t *testing.T) {
	if _, err := plantest.Try(t, "topology:\n  links: [[r1, r2]]\n  domains: {west: [r1], east: [r3]}"); err == nil || !strings.Contains(err.Error(), "test.yaml:3") || !strings.Contains(err.Error(), "r2") {
		t.Errorf("a domain with an unknown router: got %v, want its line and the choices", err)
	}
	for yaml, want := range map[string]string{
		"catalog: {ttl: 0s}":                                 "catalog.ttl",
		"catalog: {updates: 0s}":                             "catalog.updates",
		"catalog: {ttl: 1s, ttl_from: origin}":               "producer",
		"workload: {classes: [{name: a, ttl: 0s}]}":          "classes[0].ttl",
		"cache: {max_object: 0B}":                            "cache.max_object",
		"forwarding: flood":                                  "shortest, best-route, multicast, random, asf",
		"policies: [{name: lce, forwarding: x}]":             "policies[0].forwarding",
		"workload: {window: bbr}":                            "aimd",
		"policies: [{name: hash, by: domain}]":               "topology.domains",
		"policies: [{name: HR_CLUSTER, return: asymmetric}]": "policies[0]",
	} {
		if _, err := plantest.Try(t, "topology: {name: line}\n"+yaml); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "test.yaml:2") {
			t.Errorf("%s: got %v, want an error on line 2 with %q", yaml, err, want)
		}
	}
}

func TestSettingsThatQuietlyDecideAResultGetANote(t *testing.T) {
	const mixed = "catalog: {size: {distribution: uniform, min: 20KB, max: 100KB}}\n"
	for yaml, want := range map[string]string{
		"catalog: {ttl: 1d}":                                            "a ttl of 24h0m0s is longer than the run (about 10s)",
		"cache: {at: core}\npolicies: [prefetch]":                       "prefetch can fetch only",
		"cache: {overrides: [{at: r1, policy: lce}]}\npolicies: [hash]": "take no part in hash",
		"catalog: {ttl: 1s}":                                            "",
		"workload: {classes: [{name: a, ttl: 1m}]}":                     "a ttl of 1m0s is longer",
		"cache: {max_object: 1KB}":                                      "max_object (1KB) is less than the mean object (1KiB)",
		"cache: {max_object: 1KiB, eviction: lirs}":                     "",
		mixed + "cache: {size: 1MB, eviction: lirs}":                    "lirs keeps no chunk that is larger than 1% of its cache",
		mixed + "cache: {size: 1MB, eviction: 2q}":                      "",
	} {
		notes := slices.DeleteFunc(plantest.New(t, "topology: {name: line}\n"+yaml).Notes, func(note string) bool { return strings.Contains(note, "payload") })
		if got := strings.Join(notes, "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: the notes are %q, want %q", yaml, got, want)
		}
	}
}
