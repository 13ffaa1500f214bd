package topo_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// degrees counts the links between routers.
func degrees(n *topo.Network) []int {
	degree := make([]int, len(names(n, topo.Router)))
	for _, l := range n.Links {
		if l.B < len(degree) {
			degree[l.A]++
			degree[l.B]++
		}
	}
	return degree
}

func TestBuiltInCounts(t *testing.T) {
	// Routers, links between them, least and most degree, consumers, their users, and the producer.
	for spec, want := range map[string]string{
		"cernet2":                  "20 22 1 5 20 0 [producer-Beijing]",
		"CERNET2":                  "20 22 1 5 20 0 [producer-Beijing]",
		"exodus":                   "97 266 1 14 58 0 [producer-g5]",
		"three-tier":               "7 6 1 3 3 75 [producer-core1]",
		"three-tier pc_nodes=true": "7 6 1 3 75 75 [producer-core1]",
		"three-tier cores=2 aggregations=4 edges=3 pcs=5": "18 21 1 5 12 60 [producer-core1]",
		"line":                      "3 2 1 2 1 0 [producer-r3]",
		"line routers=1":            "1 0 0 0 1 0 [producer-r1]",
		"tree":                      "7 6 1 3 4 0 [producer-r1]",
		"tree depth=4 fanout=3":     "40 39 1 4 27 0 [producer-r1]",
		"ring routers=5":            "5 5 2 2 5 0 [producer-r1]",
		"grid rows=3 columns=4":     "12 17 2 4 12 0 [producer-r1]",
		"grid rows=4 columns=1":     "4 3 1 2 4 0 [producer-r1]",
		"grid rows=100 columns=100": "10000 19800 2 4 10000 0 [producer-r1]",
	} {
		n := build(t, named(spec))
		degree, users := degrees(n), 0
		for _, node := range n.Nodes {
			users += node.Users
		}
		trunks := len(n.Links) - len(n.Nodes) + len(degree)
		if got := fmt.Sprint(len(degree), trunks, slices.Min(degree), slices.Max(degree), len(names(n, topo.Consumer)), users, names(n, topo.Producer)); got != want {
			t.Errorf("%s: got %s, want %s", spec, got, want)
		}
	}
}

func TestBuiltInsExport(t *testing.T) {
	for _, name := range graph.BuiltinNames() {
		t.Run(name, func(t *testing.T) { checkExport(t, describe(t, name), topo.Spec{Name: name}) })
	}
}

func TestCernet2(t *testing.T) {
	want := map[string]string{"Beijing producer-Beijing": "1ms unlimited 0% 1000"}
	for rate, pairs := range map[string]string{
		"10Gbps": "Nanjing-Shanghai Guangzhou-Wuhan Beijing-Wuhan Wuhan-Nanjing",
		"2.5Gbps": `Harbin-Changchun Changchun-Shenyang Shenyang-Dalian Shenyang-Beijing Beijing-Tianjin Tianjin-Jinan
			Jinan-Hefei Hefei-Nanjing Shanghai-Hangzhou Hangzhou-Xiamen Xiamen-Guangzhou Wuhan-Changsha
			Beijing-Zhengzhou Zhengzhou-Xian Xian-Lanzhou Xian-Chengdu Chengdu-Chongqing Chongqing-Wuhan`,
	} {
		for _, l := range links(pairs) {
			want[strings.Join(l.Between, " ")] = "10ms " + rate + " 0% 1000"
		}
	}
	checkShapes(t, build(t, named("cernet2")), want)
}

func TestExodus(t *testing.T) {
	n := build(t, named("exodus"))
	if degree := degrees(n)[index(t, n, "g5")]; degree != 5 {
		t.Errorf("the producer's gateway has degree %d, want 5", degree)
	}
	for _, name := range names(n, topo.Consumer) {
		if !strings.HasPrefix(name, "consumer-g") {
			t.Errorf("%s is not at a gateway", name)
		}
	}
	checkShapes(t, n, map[string]string{"b1 b2": "2ms unlimited 0% 1000", "g56 g57": "2ms unlimited 0% 1000"})
}

func TestThreeTier(t *testing.T) {
	spec := named("three-tier edges=2 pcs=2 pc_nodes=true")
	spec.Consumers = []string{"edge3", "agg1"}
	n := build(t, spec)
	if got := names(n, topo.Consumer); !slices.Equal(got, []string{"consumer-edge3-1", "consumer-edge3-2", "consumer-agg1"}) {
		t.Errorf("the consumers are %q", got)
	}
	checkShapes(t, n, map[string]string{
		"core1 producer-core1":   "1ms 1Gbps 0% 1000",
		"core1 agg2":             "1ms 1.244Gbps 0% 1000",
		"agg2 edge3":             "1ms 1.244Gbps 0% 1000",
		"edge3 consumer-edge3-2": "1ms 100Mbps 0% 1000",
	})
}

func TestTransitStub(t *testing.T) {
	var earlier *topo.Network
	for seed := range 10 {
		n := build(t, named(fmt.Sprint("transit-stub seed=", seed)))
		if earlier != nil && reflect.DeepEqual(n.Links, earlier.Links) {
			t.Errorf("seed %d gives the same network as the one before", seed)
		}
		earlier = n
		var routers, exits [7]int
		users := 0
		for i, node := range n.Nodes {
			if users += node.Users; node.Role == topo.Router {
				routers[node.Domain]++
			}
			if node.Stub != (node.Domain > 1) || node.Role == topo.Consumer && !node.Stub {
				t.Errorf("node %d is %+v", i, node)
			}
		}
		for _, l := range n.Links {
			if a, b := n.Nodes[l.A], n.Nodes[l.B]; a.Domain != b.Domain {
				exits[a.Domain]++
				exits[b.Domain]++
			}
		}
		if got := fmt.Sprint(routers, exits, users, len(names(n, topo.Producer))); got != "[0 5 10 10 10 10 10] [0 5 1 1 1 1 1] 1000 10" {
			t.Errorf("seed %d: routers and exits by domain, users and producers are %s", seed, got)
		}
	}
	// Without further links each domain is a tree, and with all of them a clique.
	for density, want := range map[string]int{"0": 4 + 5*9 + 5, "1": 10 + 5*45 + 5} {
		n := build(t, named("transit-stub transit_density="+density+" stub_density="+density))
		if trunks := len(n.Links) - 60; trunks != want {
			t.Errorf("density %s gives %d links, want %d", density, trunks, want)
		}
	}
}
