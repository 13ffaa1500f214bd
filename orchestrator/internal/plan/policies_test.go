package plan_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/topo"
)

func TestLabelsSayWhatSetsAPolicyApart(t *testing.T) {
	for set, want := range map[string]string{
		"policies=[LRU, {name: fix, p: 0.5}, {name: lcd, label: Mine}]":                    "LRU, fix, Mine",
		"policies=[lce, {name: lce, eviction: slru}]":                                      "lce lru, lce slru",
		"policies=[fix, {name: fix, p: 0.5}]":                                              "fix p=0.1, fix p=0.5",
		"policies=[fix, {name: fix, eviction: fifo}]; sweep.policies.fix.p=0.2,1":          "fix lru, fix fifo, fix lru, fix fifo",
		"policies=[fix, fix]; sweep.policies.1.p=0.1,1":                                    "fix p=0.1, fix, fix p=0.1, fix",
		"policies=[lce, {name: lce, eviction: fifo}]; sweep.cache.eviction=lru,fifo,sieve": "lce, lce fifo, lce, lce fifo, lce, lce fifo",
	} {
		var labels []string
		for _, run := range plantest.New(t, line, strings.Split(set, "; ")...).Runs {
			labels = append(labels, run.Label)
		}
		wantEqual(t, set, strings.Join(labels, ", "), want)
	}
}

func TestTheDefaultEvictionYieldsToAPolicysOwn(t *testing.T) {
	own := plantest.New(t, line, "policies=abc").Runs[0].Policy.Eviction
	var got []string
	for _, run := range plantest.New(t, line, "cache.eviction=SIEVE", "policies=[lcd, {name: lce, eviction: arc}, FIFO, abc]").Runs {
		got = append(got, run.Policy.Eviction)
	}
	wantEqual(t, "evictions", got, []string{"sieve", "arc", "fifo", own})
}

func TestOverridesOfPolicyAndEviction(t *testing.T) {
	const run = "policies=[{name: fix, p: 0.5, eviction: slru, segments: 3}]"
	const plain = "fix slru map[p:0.5 segments:3]"
	// Each list is a, b, c and the producer.
	for cache, want := range map[string][]string{
		"{overrides: [{at: edge, eviction: fifo}]}":                         {"fix fifo map[p:0.5]", plain, plain, plain},
		"{overrides: [{at: core, policy: lcd}]}":                            {plain, "lcd lru map[]", "lcd lru map[]", "lcd lru map[]"},
		"{at: a, overrides: [{at: a, policy: lcd, eviction: arc}]}":         {"lcd arc map[]", plain, plain, "lcd arc map[]"},
		"{overrides: [{at: [a, b], policy: lcd}, {at: b, eviction: fifo}]}": {"lcd lru map[]", "lcd fifo map[]", plain, plain},
	} {
		var got []string
		for _, n := range nodes(t, line, run, "cache="+cache)[:4] {
			got = append(got, fmt.Sprint(n.Policy.Name, " ", n.Policy.Eviction, " ", n.Policy.Values))
		}
		wantEqual(t, cache, got, want)
	}
}

func TestEachRouterGetsTheCentralityThatItsPolicyNames(t *testing.T) {
	all := nodes(t, line, "policies=[{name: centrality, metric: eccentricity}]", "cache.overrides=[{at: c, policy: {name: centrality, metric: degree}}, {at: b, policy: lce}]")
	wantEqual(t, "centrality", each(all, topo.Router, func(n node.Config) float64 { return n.Centrality }), []float64{3, 0, 2})
}

// serverFace is a node's choice for an object of some rank.
func serverFace(routes node.Routes, rank uint32) int32 {
	for _, s := range routes.Servers {
		if rank <= s.Ranks {
			return s.Face
		}
	}
	return routes.Producers[0]
}

func TestCDNHasOneServerInEachStubDomain(t *testing.T) {
	for _, delay := range []string{"1ms", "0ms"} {
		// The first stub domain has 60 more chunks of cache than the others' 100.
		p := plantest.New(t, "topology: {name: transit-stub}\ncatalog: {chunks: 2}\ncache: {size: 10, overrides: [{at: s1-1, size: 70}]}\npolicies: [cdn, lce]", "topology.link.delay="+delay)
		network, all := p.Runs[0].Network, p.Runs[0].Nodes()
		routers, servers := map[int][]int{}, map[int]string{}
		for i, n := range all {
			if n.Role == topo.Router && network.Nodes[i].Stub {
				routers[n.Domain] = append(routers[n.Domain], i)
				wantEqual(t, "the cache of "+n.Name, n.Cache.Size, 0)
			}
		}
		for domain, list := range routers {
			servers[domain] = all[network.Center(list)].Name
		}
		large := all[slices.IndexFunc(all, func(n node.Config) bool { return n.Name == "s1-1" })].Domain
		producer := each(all, topo.Producer, func(n node.Config) string { return n.Name })[0]
		for _, from := range each(all, topo.Consumer, func(n node.Config) int { return n.ID }) {
			for rank, want := range map[uint32]string{50: servers[all[from].Domain], 51: servers[large], 80: servers[large], 81: producer} {
				way := walk(t, all, from, func(node int) int32 { return serverFace(all[node].Routes, rank) })
				end := way[len(way)-1]
				if rank == 50 && end != want { // Another domain's server may be nearer.
					w := p.Runs[0].Wiring()
					own, _ := w.Node(want)
					if toOwn := walk(t, all, from, func(node int) int32 { return w.Toward(own)[node] }); len(way) <= len(toOwn) && end != producer {
						continue
					}
				}
				wantEqual(t, fmt.Sprintf("who serves rank %d to %s", rank, all[from].Name), end, want)
			}
		}
		plain := p.Runs[1].Nodes()[routers[large][1]]
		if plain.Routes.Servers != nil || plain.Cache.Size != 10 {
			t.Errorf("cdn changed the next run: %+v", plain)
		}
	}
}
