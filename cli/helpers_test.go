package cli_test

import (
	"bytes"
	"os/exec"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
)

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
