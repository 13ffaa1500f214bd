package policy_test

import (
	"testing"

	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/policytest"
)

type (
	values = map[string]string
	config = policytest.Config
)

func chunk(object uint64, index uint32) policy.Chunk {
	return policy.Chunk{Object: object, Index: index}
}

// every is a catalogue of like objects.
func every(o policytest.Object) func(uint64) policytest.Object {
	return func(uint64) policytest.Object { return o }
}

// line starts a policy on routers in a line.
func line(t testing.TB, name string, params values, size int64, routers ...string) *policytest.Network {
	t.Helper()
	return policytest.New(t, config{Policy: name, Params: params, Routers: policytest.Line(size, routers...)})
}

// hit asks a router for the first chunk of an object, and reports whether a cache served it.
func hit(net *policytest.Network, router string, object uint64) bool {
	return net.Ask(router, chunk(object, 1)).ServedBy != policytest.Producer
}

// step is a request, and what the routers hold after it.
type step struct {
	object uint64
	held   string
}

func walk(t *testing.T, net *policytest.Network, router string, steps ...step) {
	t.Helper()
	for i, s := range steps {
		if net.Get(router, s.object); net.String() != s.held {
			t.Fatalf("after request %d, for object %d, the routers hold %s, want %s", i+1, s.object, net, s.held)
		}
	}
}

// pairings lists every policy with every eviction that it allows.
func pairings() (all []config) {
	r := policy.Builtin()
	for _, d := range r.Policies() {
		for _, own := range d.Evictions {
			all = append(all, config{Policy: d.Name, Eviction: own.Name})
		}
		for _, e := range r.Evictions() {
			if len(d.Evictions) == 0 {
				all = append(all, config{Policy: d.Name, Eviction: e.Name})
			}
		}
	}
	return all
}
