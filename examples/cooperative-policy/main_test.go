package main

import (
	"testing"

	"github.com/cachenet/cachenet/policy/policytest"
)

func TestSpill(t *testing.T) {
	// B lies downstream of A, so only a redirected Interest from A's consumer reaches it.
	net := policytest.New(t, policytest.Config{Policies: policies(), Policy: "spill", Routers: policytest.Line(1, "A", "B")})
	net.Get("A", 1)
	net.Get("A", 2)
	net.Expect("A[2] B[1]")
	if answer := net.Get("A", 1)[0]; answer.ServedBy != "B" || answer.Hops != 2 {
		t.Errorf("object 1 was answered as %+v, want by B in 2 hops", answer)
	}
	net.Expect("A[1] B[2]")
}
