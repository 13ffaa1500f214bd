package policy_test

import (
	"math"
	"math/rand/v2"
	"sort"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/policytest"
)

// The values in this file come from a separate model of the policies, which has no packets.

func zipf(objects int, alpha float64) func() uint64 {
	random, sums, sum := rand.New(rand.NewPCG(5, 6)), make([]float64, objects), 0.0
	for i := range sums {
		sum += math.Pow(float64(i+1), -alpha)
		sums[i] = sum
	}
	return func() uint64 { return uint64(sort.SearchFloat64s(sums, random.Float64()*sum)) }
}

func hitRatio(net *policytest.Network, router string, next func() uint64, requests int) float64 {
	var hits, interests float64
	for range requests {
		for _, answer := range net.Get(router, next()) {
			if interests++; answer.ServedBy != policytest.Producer {
				hits++
			}
		}
	}
	return hits / interests
}

func TestLRUMeetsChesApproximation(t *testing.T) {
	net, next := line(t, "lce", nil, 100, "A"), zipf(10_000, 0.8)
	hitRatio(net, "A", next, 5000)
	testenv.Near(t, "the hit ratio", hitRatio(net, "A", next, 200_000), 0.1566, 0.004)
}

func TestThresholdPoliciesMeetTheModel(t *testing.T) {
	for name, want := range map[string]float64{"lce": 0.25, "mpc": 0.32, "fgpc": 0.32} {
		net, random := line(t, name, nil, 500, "A"), rand.New(rand.NewPCG(7, 8))
		next := func() uint64 {
			if random.Float64() < 0.8 {
				return random.Uint64N(1250)
			}
			return 1250 + random.Uint64N(500_000-1250)
		}
		hitRatio(net, "A", next, 60_000)
		testenv.Near(t, "the hit ratio of "+name, hitRatio(net, "A", next, 60_000), want, 0.01)
	}
}

type churn struct{ hits, insertions, evictions, unused float64 }

// watched counts what an eviction is told.
type watched struct {
	policy.Eviction
	*churn
	used map[policy.Slot]bool
}

func (w watched) Insert(slot policy.Slot, data *policy.Data) {
	w.insertions++
	w.used[slot] = false
	w.Eviction.Insert(slot, data)
}

func (w watched) Hit(slot policy.Slot) {
	w.hits++
	w.used[slot] = true
	w.Eviction.Hit(slot)
}

func (w watched) Remove(slot policy.Slot) {
	if w.evictions++; !w.used[slot] {
		w.unused++
	}
	w.Eviction.Remove(slot)
}

func TestWaveMeetsTheModel(t *testing.T) {
	var c churn
	r := new(policy.Registry)
	for _, d := range policy.Builtin().Policies() {
		if d.Name != "wave" {
			continue
		}
		lru := d.Evictions[0].New
		d.Evictions[0].New = func(n *policy.Node, v policy.Values, p policy.Policy) policy.Eviction {
			return watched{lru(n, v, p), &c, map[policy.Slot]bool{}}
		}
		if err := r.Add(d); err != nil {
			t.Fatal(err)
		}
	}
	net, next := policytest.New(t, config{
		Policies: r, Policy: "wave", Routers: policytest.Line(1000, "A", "B", "C"), Catalog: every(policytest.Object{Chunks: 100}),
	}), zipf(100_000, 0.85)
	hitRatio(net, "C", next, 20_000)
	c = churn{}
	testenv.Near(t, "the hit ratio", hitRatio(net, "C", next, 30_000), 0.13, 0.01)
	testenv.Near(t, "the hits per chunk cached", c.hits/c.insertions, 5.4, 0.4)
	testenv.Near(t, "the share evicted unused", c.unused/c.evictions, 0.52, 0.03)
	t.Logf("%+v", c)
}
