//go:build linux

package cli_test

import (
	"os"
	"os/exec"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
)

func TestOnLinux(t *testing.T) {
	needBackend(t, orchestrator.Netns)
	runScripts(t, "testdata/linux")
}

func TestUnwritableFolderIsFoundBeforeTheRun(t *testing.T) {
	dir := testenv.OpenDir(t)
	if err := os.Chmod(dir, 0o555); err != nil {
		t.Fatal(err)
	}
	program, err := exec.LookPath("cachenet")
	if err != nil {
		t.Fatal(err)
	}
	cmd := testenv.AsUser(t, nil, program, "run", "cernet2", "--backend", "sim", "--out", dir)
	output, _ := cmd.CombinedOutput()
	want := "cachenet: cannot write to " + dir + ": permission denied; choose another folder with --out\n"
	if cmd.ProcessState.ExitCode() != 2 || string(output) != want {
		t.Errorf("%v with %q, want status 2 with %q", cmd.ProcessState, output, want)
	}
}
