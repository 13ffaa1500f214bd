package policytest_test

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/policytest"
)

func tree(t testing.TB) *policytest.Network {
	return policytest.New(t, policytest.Config{
		Policy:  "lce",
		Routers: []policytest.Router{{Name: "A", Size: 9}, {Name: "B", Above: "A", Size: 9}, {Name: "C", Above: "A"}},
		Catalog: func(object uint64) policytest.Object { return policytest.Object{Chunks: uint32(object)} },
	})
}

func TestAnswers(t *testing.T) {
	net, one := tree(t), policy.Chunk{Object: 1, Index: 1}
	got := append(net.AskTogether("B", one, one), net.Ask("B", one), net.Ask("C", one))
	want := []policytest.Answer{
		{ServedBy: policytest.Producer, Hops: 3}, {ServedBy: "B", Hops: 1, Aggregated: true}, {ServedBy: "B", Hops: 1}, {ServedBy: "A", Hops: 2},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestString(t *testing.T) {
	net := tree(t)
	for _, index := range []uint32{7, 2, 1, 3} {
		net.Ask("C", policy.Chunk{Object: 10, Index: index})
	}
	net.Get("B", 2)
	net.Get("B", 1)
	net.Expect("A[1 2:1-2 10:1-3,7] B[1 2:1-2] C[]")
}

// failure is a test that notes why it was stopped.
type failure struct {
	testing.TB
	why string
}

func (f *failure) Fatal(args ...any) { f.Fatalf("%s", fmt.Sprint(args...)) }

func (f *failure) Fatalf(format string, args ...any) {
	f.why = fmt.Sprintf(format, args...)
	runtime.Goexit()
}

func TestMisuseFailsTheTest(t *testing.T) {
	start := func(name string, routers ...policytest.Router) func(testing.TB) {
		return func(t testing.TB) { policytest.New(t, policytest.Config{Policy: name, Routers: routers}) }
	}
	for want, misuse := range map[string]func(testing.TB){
		`unknown policy "lec"`:       start("lec"),
		"list that router before":    start("lce", policytest.Router{Name: "A", Above: "B"}),
		`"A" is empty or taken`:      start("lce", policytest.Line(1, "A", "A")...),
		"use 0 or more":              start("lce", policytest.Line(-1, "A")...),
		`no router "D"`:              func(t testing.TB) { tree(t).Get("D", 1) },
		"ask a router":               func(t testing.TB) { tree(t).Get(policytest.Producer, 1) },
		"for a chunk from 1 to 2":    func(t testing.TB) { tree(t).Ask("A", policy.Chunk{Object: 2}) },
		"time runs forwards":         func(t testing.TB) { tree(t).Wait(-1) },
		"hold A[] B[] C[], want A[1": func(t testing.TB) { tree(t).Expect("A[1] B[] C[]") },
	} {
		f, done := &failure{TB: t}, make(chan struct{})
		go func() {
			defer close(done)
			misuse(f)
		}()
		if <-done; !strings.Contains(f.why, want) {
			t.Errorf("failed with %q, want %q", f.why, want)
		}
	}
}
