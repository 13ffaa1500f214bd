package main

import (
	"testing"

	"github.com/cachenet/cachenet/policy/policytest"
)

func TestSpaced(t *testing.T) {
	net := policytest.New(t, policytest.Config{
		Policies: policies(),
		Policy:   "spaced",
		Params:   map[string]string{"gap": "2"},
		Routers:  policytest.Line(1, "A", "B", "C", "D"),
	})
	net.Get("D", 1)
	net.Expect("A[1] B[1] C[1] D[1]")
	net.Get("D", 2)
	net.Expect("A[1] B[2] C[1] D[2]")
	if got := net.Get("D", 1)[0].ServedBy; got != "C" {
		t.Errorf("served by %s, want C", got)
	}
	if got := net.Counter("A", "passed"); got != 1 {
		t.Errorf("A passed %d chunks, want 1", got)
	}
}
