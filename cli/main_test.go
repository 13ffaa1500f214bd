package cli_test

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"os/signal"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/cachenet/cachenet/cli"
	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/policy"
)

// TestMain puts two programs in PATH: cachenet, and mytool, which brings policies of its own.
func TestMain(m *testing.M) {
	orchestrator.Reenter(nil) // A node is this binary under neither name.
	testscript.Main(m, map[string]func(){
		"cachenet": func() { cli.Main() },
		"mytool": func() {
			stopped, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			cli.Main(cli.WithPolicies(testPolicies(stopped)))
		},
	})
}

func TestCommands(t *testing.T) { runScripts(t, "testdata/script") }

func testPolicies(stopped context.Context) *policy.Registry {
	policies := policy.Builtin()
	for _, d := range []policy.Definition{
		{Name: "held", Summary: "lce that waits while the file $HOLD exists",
			New: func(*policy.Node, policy.Values) policy.Policy { return &held{stopped: stopped} }},
		{Name: "broken", Summary: "panics",
			New: func(*policy.Node, policy.Values) policy.Policy { return broken{} }},
	} {
		if err := policies.Add(d); err != nil {
			panic(err)
		}
	}
	return policies
}

// held keeps a run in sim from finishing until a test has had its turn, however busy the machine is.
type held struct {
	policy.Base
	stopped context.Context
	once    sync.Once
}

func (h *held) Keep(*policy.Interest, *policy.Data) bool {
	h.once.Do(func() {
		// After a signal it sleeps once more, so that the tool hears of it before the run goes on.
		for stopped := false; !stopped; time.Sleep(100 * time.Millisecond) {
			if _, err := os.Stat(os.Getenv("HOLD")); err != nil {
				return
			}
			stopped = h.stopped.Err() != nil
		}
	})
	return true
}

type broken struct{ policy.Base }

func (broken) Keep(*policy.Interest, *policy.Data) bool { panic("out of order") }

func output(t *testing.T, cmd *exec.Cmd) []byte {
	t.Helper()
	var complaint bytes.Buffer
	cmd.Stderr = &complaint
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%q: %v\n%.4000s%s", cmd.Args, err, out, &complaint)
	}
	return out
}

func needBackend(t *testing.T, backend orchestrator.Backend) {
	t.Helper()
	if _, _, err := backend.Choose(t.Context()); err != nil {
		testenv.Unavailable(t, err.Error())
	}
}
