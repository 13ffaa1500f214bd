package policy_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/policytest"
)

func TestBaselineWalks(t *testing.T) {
	for name, steps := range map[string][]step{
		"none": {{1, "A[] B[] C[]"}, {1, "A[] B[] C[]"}},
		"cdn":  {{1, "A[] B[] C[]"}, {1, "A[] B[] C[]"}},
		"lce":  {{1, "A[1] B[1] C[1]"}, {2, "A[2] B[2] C[2]"}},
		"lcd":  {{1, "A[1] B[] C[]"}, {1, "A[1] B[1] C[]"}, {2, "A[2] B[1] C[]"}, {1, "A[2] B[1] C[1]"}},
		"edge": {{1, "A[] B[] C[1]"}, {2, "A[] B[] C[2]"}},
	} {
		t.Run(name, func(t *testing.T) { walk(t, line(t, name, nil, 1, "A", "B", "C"), "C", steps...) })
	}
}

func TestEdgeAsksOnlyTheNearestCache(t *testing.T) {
	routers := policytest.Line(1, "A", "B", "C")
	routers[2].Size = 0
	net := policytest.New(t, config{Policy: "edge", Routers: routers})
	net.Get("A", 1)
	if hit(net, "C", 1) {
		t.Error("A served an Interest that had passed B")
	}
	net.Expect("A[1] B[1] C[]")
}

func TestCentralityKeepsAtTheMostCentralCacheBelowTheServer(t *testing.T) {
	routers := policytest.Line(1, "A", "B", "C", "D", "E")
	for i, c := range []float64{3, 7, 2, 7, 0} {
		routers[i].Centrality = c
	}
	net := policytest.New(t, config{Policy: "centrality", Routers: routers})
	walk(t, net, "E", step{1, "A[] B[] C[] D[1] E[]"}, step{1, "A[] B[] C[] D[1] E[1]"})
	walk(t, net, "C", step{2, "A[] B[2] C[] D[1] E[1]"}, step{2, "A[] B[2] C[2] D[1] E[1]"})
}

const trials = 20_000

// keptShares checks, within five standard errors, the share of objects that each router holds.
func keptShares(t *testing.T, net *policytest.Network, want map[string]float64) {
	t.Helper()
	for router, p := range want {
		testenv.Near(t, "the share kept at "+router, float64(len(net.Held(router)))/trials, p, 5*math.Sqrt(p*(1-p)/trials))
	}
}

func TestProbabilitiesOfKeeping(t *testing.T) {
	for _, row := range []struct {
		name    string
		params  values
		a, b, c float64
	}{
		{"fix", nil, 0.1, 0.1, 0.1},
		{"fix", values{"p": "0"}, 0, 0, 0},
		{"fix", values{"p": "1"}, 1, 1, 1},
		{"unicache", nil, 1.0 / 3, 1.0 / 3, 1.0 / 3},
		{"probcache", nil, 1.0 / 90, 4.0 / 45, 1.0 / 5},
		{"probcache", values{"t_tw": "5"}, 2.0 / 90, 8.0 / 45, 2.0 / 5},
	} {
		t.Run(fmt.Sprint(row.name, row.params), func(t *testing.T) {
			net := line(t, row.name, row.params, trials, "A", "B", "C")
			for object := range uint64(trials) {
				hit(net, "C", object)
			}
			keptShares(t, net, map[string]float64{"A": row.a, "B": row.b, "C": row.c})
		})
	}
}

func TestUniCacheLeavesExactlyOneCopy(t *testing.T) {
	net := line(t, "unicache", nil, 1000, "A", "B", "C")
	for i := range 100 {
		hit(net, "C", uint64(i))
		if copies := len(net.Held("A")) + len(net.Held("B")) + len(net.Held("C")); copies != i+1 {
			t.Fatalf("%d copies of %d objects", copies, i+1)
		}
	}
}

// Below a cache c is 3. N is 1+2+4 at B, whose size is 2, and 2+4 at C, whose size is 4.
func TestProbCacheBelowACache(t *testing.T) {
	routers := policytest.Line(trials, "A", "B", "C")
	routers[1].Size, routers[2].Size = 2*trials, 4*trials
	net := policytest.New(t, config{Policy: "probcache", Params: values{"t_tw": "1"}, Routers: routers})
	for object := range uint64(trials) {
		hit(net, "A", object) // Alone below the producer, A keeps with probability 1.
		hit(net, "C", object)
	}
	keptShares(t, net, map[string]float64{"A": 1, "B": 7.0 / 2 / 27, "C": 6.0 / 4 * 8 / 27})
}

// While its entry is pending the router sees 8 Interests: 1 for the chunk, 3 for its object, 4
// for the most requested chunk, and 3 objects in all.
func TestPopularityKeepsWithItsEstimate(t *testing.T) {
	for name, p := range map[string]float64{"cs": 1.0 / 8, "cm": 1.0 / 4, "os": 3.0 / 8, "oa": 1} {
		net := policytest.New(t, config{
			Policy: "popularity", Params: values{"estimator": name}, Routers: policytest.Line(1e6, "A"),
			Catalog: every(policytest.Object{Chunks: 3}),
		})
		for o := uint64(0); o < 3*trials; o += 3 {
			top := chunk(o+1, 2)
			net.AskTogether("A", []policy.Chunk{chunk(o, 1), chunk(o, 2), chunk(o, 3), top, top, top, top, chunk(o+2, 2)}...)
		}
		kept := 0.0
		for _, c := range net.Held("A") {
			if c.Index == 1 {
				kept++
			}
		}
		testenv.Near(t, "the share kept by "+name, kept/trials, p, 5*math.Sqrt(p*(1-p)/trials))
	}
}
