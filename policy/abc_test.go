package policy_test

import (
	"testing"
	"time"

	"github.com/cachenet/cachenet/policy/policytest"
)

// abcOn gives objects 1, 2 and so on the listed shares, of which the first is the largest.
func abcOn(t *testing.T, params values, routers []policytest.Router, shares ...float64) *policytest.Network {
	return policytest.New(t, config{
		Policy: "abc", Params: params, Routers: routers, TopShare: shares[0],
		Catalog: func(object uint64) policytest.Object { return policytest.Object{Share: shares[object-1]} },
	})
}

func TestABCFigure1(t *testing.T) {
	net := abcOn(t, nil, policytest.Line(1, "R2", "R1"), 0.8, 0.2)
	walk(t, net, "R1", step{1, "R2[1] R1[1]"}, step{2, "R2[1] R1[1]"})
	net.Wait(9 * time.Second) // The ages are 8 s at R2 and 14.4 s at R1.
	walk(t, net, "R1", step{2, "R2[2] R1[1]"})
}

// The table's delays count each hop there and back.
func TestABCTable1(t *testing.T) {
	for i, c := range []struct {
		first, second uint64
		held          string
		delays        [2]int
	}{
		{1, 1, "R2[1] R1[1]", [2]int{2, 6}},
		{2, 2, "R2[2] R1[2]", [2]int{6, 2}},
		{1, 2, "R2[2] R1[1]", [2]int{2, 4}},
		{2, 1, "R2[1] R1[2]", [2]int{4, 2}},
	} {
		net := abcOn(t, nil, policytest.Line(1, "R2", "R1"), 0.5, 0.5)
		net.Get("R1", c.first)
		if c.second != c.first {
			net.Wait(6 * time.Second) // The ages are 5 s at R2 and 7.5 s at R1.
			net.Get("R1", c.second)
		}
		net.Expect(c.held)
		if got := [2]int{2 * net.Get("R1", 1)[0].Hops, 2 * net.Get("R1", 2)[0].Hops}; got != c.delays {
			t.Errorf("case %d: delays %v, want %v", i+1, got, c.delays)
		}
	}
}

// expiresAfter checks that a cache of one refuses object 2 until exactly age has passed.
func expiresAfter(t *testing.T, net *policytest.Network, router string, age time.Duration) {
	t.Helper()
	net.Wait(age - 1)
	if net.Get(router, 2); net.Held(router)[0].Object != 1 {
		t.Errorf("the copy at %s expired before %v", router, age)
	}
	net.Wait(1)
	if net.Get(router, 2); net.Held(router)[0].Object != 2 {
		t.Errorf("the copy at %s outlived %v", router, age)
	}
}

func TestABCAges(t *testing.T) {
	for _, row := range []struct {
		params values
		router string
		age    time.Duration
	}{
		{nil, "A", 5 * time.Second},
		{nil, "B", 7500 * time.Millisecond},
		{nil, "C", 11250 * time.Millisecond},
		{values{"max_age": "8s"}, "C", 8 * time.Second},
		{values{"base_age": "2s"}, "A", time.Second},
		{values{"weight": "top"}, "C", 40 * time.Second},
	} {
		net := abcOn(t, row.params, policytest.Line(1, "A", "B", "C"), 0.5, 0.5)
		net.Get("C", 1)
		expiresAfter(t, net, row.router, row.age)
	}
}

func TestABCPassesOnTheAgeOfAChunkThatItDoesNotKeep(t *testing.T) {
	net := abcOn(t, nil, policytest.Line(1, "A", "B"), 0.5, 0.25, 0.25)
	net.Get("A", 3)
	walk(t, net, "B", step{1, "A[3] B[1]"})
	expiresAfter(t, net, "B", 7500*time.Millisecond)
}

func TestABCServesACopyWithItsAgeAndDoesNotRenewIt(t *testing.T) {
	net := abcOn(t, nil, policytest.Line(1, "A", "B"), 0.5, 0.5)
	net.Get("A", 1)
	net.Wait(4 * time.Second)
	net.Get("B", 1)
	expiresAfter(t, net, "A", time.Second)
	expiresAfter(t, net, "B", 6500*time.Millisecond)
}

func TestABCObservedPopularity(t *testing.T) {
	for weight, age := range map[string]time.Duration{"share": 2 * time.Second, "top": 5 * time.Second} {
		net := abcOn(t, values{"popularity": "observed", "weight": weight}, policytest.Line(1, "A"), 0.7, 0.1, 0.1, 0.1)
		net.AskTogether("A", chunk(1, 1), chunk(3, 1), chunk(3, 1), chunk(4, 1), chunk(4, 1))
		expiresAfter(t, net, "A", age)
	}
}

func TestABCExpiry(t *testing.T) {
	for expiry, want := range map[string]string{"lazy": "A[1 3 4]", "eager": "A[4]"} {
		net := abcOn(t, values{"expiry": expiry}, policytest.Line(3, "A"), 0.4, 0.1, 0.3, 0.2)
		walk(t, net, "A", step{1, "A[1]"}, step{2, "A[1 2]"}, step{3, "A[1 2 3]"})
		net.Wait(time.Minute)
		if !hit(net, "A", 2) {
			t.Errorf("%s: an expired copy went before any Data came", expiry)
		}
		walk(t, net, "A", step{4, want})
	}
}

func TestABCEvictsNothingForAChunkThatCannotFit(t *testing.T) {
	objects := map[uint64]policytest.Object{1: {ChunkSize: 6, Share: 0.8}, 2: {ChunkSize: 4, Share: 0.1}, 3: {ChunkSize: 5, Share: 0.1}}
	net := policytest.New(t, config{
		Policy: "abc", Routers: policytest.Line(10, "A"), InBytes: true, Catalog: func(o uint64) policytest.Object { return objects[o] },
	})
	walk(t, net, "A", step{1, "A[1]"}, step{2, "A[1 2]"})
	net.Wait(2 * time.Second)
	walk(t, net, "A", step{3, "A[1 2]"})
	net.Wait(6 * time.Second)
	walk(t, net, "A", step{3, "A[3]"})
}
