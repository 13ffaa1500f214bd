package cli_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
)

// stuck starts a child, and then never leaves a call that holds the interpreter's lock.
const stuck = `import os, re, subprocess, cachenet
class Stuck(cachenet.Policy):
    name = "stuck"
    def keep(self, interest, data):
        subprocess.Popen(["sleep", "600"])
        open("stuck", "w").close()
        while not os.path.exists("go"): subprocess.call(["sleep", "0.05"])
        if os.path.exists("fail"): raise KeyError
        open("matching", "w").close()
        re.match("(a*)*b", "a" * 99)
`

func TestNoInterpreterOutlivesItsRun(t *testing.T) {
	needPython(t)
	for _, backend := range []orchestrator.Backend{orchestrator.Sim, orchestrator.Netns} {
		for _, end := range []string{"fail", "kill"} {
			t.Run(string(backend)+" "+end, func(t *testing.T) {
				t.Parallel()
				needBackend(t, backend)
				file := testenv.Write(t, "stuck.py", stuck)
				dir := filepath.Dir(file)
				create := func(name string) { testenv.Must(t, os.WriteFile(filepath.Join(dir, name), nil, 0o666)) }
				await := func(name string) {
					if !testenv.Eventually(2*time.Minute, func() bool { _, err := os.Stat(filepath.Join(dir, name)); return err == nil }) {
						t.Fatalf("the policy never wrote the file %s", name)
					}
				}
				cmd := exec.CommandContext(t.Context(), "cachenet", "run", "-", "--backend", string(backend), "--python", file, "--set", "policies=stuck")
				cmd.Dir, cmd.Stdin = dir, bytes.NewReader(readFile(t, "testdata/scenarios/small.yaml"))
				testenv.Must(t, cmd.Start())
				await("stuck")
				started := testenv.Descendants(cmd.Process.Pid)
				if len(started) < 2 {
					t.Errorf("found only %v, and not the interpreter and its child", started)
				}
				create(end)
				if create("go"); end == "kill" {
					await("matching")
					testenv.Must(t, cmd.Process.Kill())
				}
				if cmd.Wait() == nil {
					t.Error("the run succeeded")
				}
				testenv.AwaitGone(t, 20*time.Second, started)
			})
		}
	}
}

func TestAutoPassesOverDockerForPython(t *testing.T) {
	t.Parallel()
	needPython(t)
	needBackend(t, orchestrator.Netns)
	cmd := exec.Command("cachenet", "run", "testdata/scenarios/small.yaml", "--python", "testdata/scenarios/down.py", "--out", t.TempDir())
	// A user without an id in its namespace may make no further one, so netns does not work.
	cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWUSER}
	said, err := cmd.CombinedOutput()
	if err != nil || !bytes.Contains(said, []byte("runs on sim")) || !bytes.Contains(said, []byte("docker cannot run --python files")) {
		t.Errorf("%v, after it said:\n%s", err, said)
	}
}

func needPython(t *testing.T) {
	if _, err := exec.LookPath("python3"); err != nil {
		testenv.Unavailable(t, "python3 is not installed")
	}
}
