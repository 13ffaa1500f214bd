package daemon_test

import (
	"context"
	"fmt"
	"os"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/policy"
)

// patience bounds every wait for something that must happen.
const patience = time.Minute

// odd is a policy of this program's own, which keeps the objects with odd numbers.
type odd struct{ policy.Base }

func (odd) Keep(_ *policy.Interest, data *policy.Data) bool { return data.Chunk.Object%2 == 1 }

func TestMain(m *testing.M) {
	policies := policy.Builtin()
	must(policies.Add(policy.Definition{Name: "odd", Summary: "odd objects", New: func(*policy.Node, policy.Values) policy.Policy { return odd{} }}))
	orchestrator.Reenter(policies)
	home, err := os.MkdirTemp("", "labs")
	must(err)
	defer os.RemoveAll(home)
	must(os.Setenv(lab.HomeVariable, home))
	m.Run()
}

func must(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// triangle has a short way from a to c through b, and a long one directly.
const triangle = `
topology:
  links: [[a, b], [b, c], {between: [a, c], delay: 5ms}]
  producers: [a]
  consumers: [c]
cache: {size: 100}
`

const line = `
topology: {links: [[a, b], [b, c]], producers: [a], consumers: [c]}
cache: {size: 100}
`

// patient is a workload whose consumers send nothing twice, however busy the machine is.
const patient = "workload: {requests: 50, rate: 500, timeout: 30s}\n"

type testLab struct {
	*testing.T
	name string
}

var labs atomic.Int32

func up(t *testing.T, scenario string) testLab {
	t.Helper()
	t.Parallel()
	if _, _, err := orchestrator.Netns.Choose(t.Context()); err != nil {
		testenv.Unavailable(t, err.Error())
	}
	l := testLab{t, fmt.Sprint("lab", labs.Add(1))}
	if _, err := lab.Start(t.Context(), lab.Spec{Name: l.name, Backend: "netns", Scenario: scenario}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if ended, err := lab.Down(context.Background(), l.name); ended != "" || err != nil {
			t.Errorf("the lab had ended with %q, and going down gave %v", ended, err)
		}
	})
	return l
}

func (l testLab) try(request lab.Request) (*lab.Reply, error) {
	ctx, cancel := context.WithTimeout(l.Context(), patience)
	defer cancel()
	return lab.Ask(ctx, l.name, request, func(*lab.Reply) error { return nil })
}

func (l testLab) ask(request lab.Request) *lab.Reply {
	l.Helper()
	reply, err := l.try(request)
	if err != nil {
		l.Fatalf("%s: %v", request.Op, err)
	}
	return reply
}

func (l testLab) stats() *lab.Stats { l.Helper(); return l.ask(lab.Request{Op: lab.OpStats}).Stats }
func (l testLab) info() *lab.Info   { l.Helper(); return l.ask(lab.Request{Op: lab.OpInfo}).Info }

func (l testLab) held(router string) []lab.Held {
	l.Helper()
	return l.ask(lab.Request{Op: lab.OpCache, Node: router}).Held
}

func (l testLab) link(a, b string, change lab.LinkChange) {
	l.Helper()
	l.ask(lab.Request{Op: lab.OpLink, Node: a, Peer: b, Change: change})
}

// get fetches an object at consumer-c, which must come from server over so many hops.
func (l testLab) get(object, server string, hops int) *lab.Fetched {
	l.Helper()
	f := l.ask(lab.Request{Op: lab.OpGet, Node: "consumer-c", Object: object}).Fetched
	if f.ServedBy != server || f.Hops != hops {
		l.Fatalf("%s came from %s over %d hops, want %s and %d", object, f.ServedBy, f.Hops, server, hops)
	}
	return f
}

func (l testLab) await(what string, holds func() bool) {
	l.Helper()
	if !testenv.Eventually(patience, holds) {
		l.Fatalf("it never came: %s", what)
	}
}
