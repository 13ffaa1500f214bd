package mine

import (
	"errors"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/policytest"
)

// TestCopies runs in the module that TestBuiltinsCanBeCopied makes, which declares copies.
func TestCopies(t *testing.T) {
	mine := new(policy.Registry)
	for _, add := range copies {
		if err := errors.Join(add(mine)...); err != nil {
			t.Fatal(err)
		}
	}
	for _, d := range policy.Builtin().Policies() {
		if d.Name != "cdn" { // Its servers are placed by the planner, which policytest does not run.
			compare(t, mine, d.Name, "")
		}
	}
	for _, e := range policy.Builtin().Evictions() {
		compare(t, mine, "lce", e.Name)
	}
}

func compare(t *testing.T, mine *policy.Registry, name, eviction string) {
	start := func(r *policy.Registry) *policytest.Network {
		return policytest.New(t, policytest.Config{
			Policies: r, Policy: name, Eviction: eviction, Routers: policytest.Line(10, "A", "B", "C"),
			Catalog: func(uint64) policytest.Object { return policytest.Object{Chunks: 3} },
		})
	}
	original, copied, random := start(policy.Builtin()), start(mine), rand.New(rand.NewPCG(1, 1))
	for step := range 300 {
		object := 1 + random.Uint64N(1+random.Uint64N(12))
		for _, net := range []*policytest.Network{original, copied} {
			net.Get("C", object)
			net.Wait(time.Second)
		}
		if original.String() != copied.String() {
			t.Fatalf("%s %s, request %d: the copy holds %s, and the original %s", name, eviction, step+1, copied, original)
		}
	}
}
