package cli_test

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
)

const labPatience = 2 * time.Minute

// labScenario is small, and its consumer sends nothing twice however busy the machine is.
const labScenario = `
topology: {links: [[a, b], [b, c]], producers: [a], consumers: [c]}
workload: {requests: 50, rate: 500, timeout: 60s}
cache: {size: 10}`

// labUser is a user with a folder of labs of their own, who takes them down when the test ends.
type labUser struct {
	*testing.T
	// template holds the program, folder, environment and credentials of every command.
	template *exec.Cmd
	home     string
	cancels  []context.CancelFunc
}

func newLabUser(t *testing.T, backend orchestrator.Backend, ordinary bool) *labUser {
	t.Parallel()
	needBackend(t, backend)
	return anotherLabUser(t, backend, ordinary)
}

func anotherLabUser(t *testing.T, backend orchestrator.Backend, ordinary bool) *labUser {
	u := &labUser{T: t, template: exec.Command("cachenet")}
	if ordinary {
		var groups []uint32
		if backend == orchestrator.Docker {
			groups = testenv.DockerGroup(t)
		}
		u.template = testenv.AsUser(t, groups, u.template.Path)
	}
	u.template.Dir = testenv.OpenDir(t)
	home := filepath.Join(u.template.Dir, "labs")
	u.home = home
	u.write("lab.yaml", labScenario)
	t.Cleanup(func() {
		u.home = home
		folders, _ := filepath.Glob(filepath.Join(home, "*.lab"))
		for _, folder := range folders {
			u.run("down", strings.TrimSuffix(filepath.Base(folder), ".lab"))
		}
		for _, cancel := range u.cancels {
			cancel()
		}
	})
	return u
}

func (u *labUser) path(file string) string { return filepath.Join(u.template.Dir, file) }

func (u *labUser) write(file, text string) {
	u.Helper()
	if err := os.WriteFile(u.path(file), []byte(text), 0o644); err != nil {
		u.Fatal(err)
	}
}

// program is a command of any program, and command one of cachenet.
func (u *labUser) program(path string, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(context.Background(), 2*labPatience)
	u.cancels = append(u.cancels, cancel)
	cmd := exec.CommandContext(ctx, path, args...)
	cmd.WaitDelay = 30 * time.Second
	cmd.Dir, cmd.SysProcAttr, cmd.Env = u.template.Dir, u.template.SysProcAttr, append(u.template.Environ(), lab.HomeVariable+"="+u.home)
	return cmd
}

func (u *labUser) command(args ...string) *exec.Cmd { return u.program(u.template.Path, args...) }

func (u *labUser) run(args ...string) string {
	u.Helper()
	return u.output(u.command(args...))
}

func (u *labUser) output(cmd *exec.Cmd) string {
	u.Helper()
	return string(output(u.T, cmd))
}

// fails runs a command, which must exit with the status and say the text.
func (u *labUser) fails(status int, text string, args ...string) {
	u.Helper()
	cmd := u.command(args...)
	if out, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != status || !strings.Contains(string(out), text) {
		u.Errorf("%q: %v with %q, want status %d with %q", args, cmd.ProcessState, out, status, text)
	}
}

// background starts a command with its output in a file, and kills it when the test ends.
func (u *labUser) background(cmd *exec.Cmd, log string) *exec.Cmd {
	u.Helper()
	file, err := os.Create(u.path(log))
	if err != nil {
		u.Fatal(err)
	}
	defer file.Close()
	if cmd.Stdout, cmd.Stderr = file, file; cmd.Start() != nil {
		u.Fatalf("%q did not start", cmd.Args)
	}
	u.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	return cmd
}

func (u *labUser) await(what string, holds func() bool) {
	u.Helper()
	if !testenv.Eventually(labPatience, holds) {
		u.Fatalf("it never came: %s", what)
	}
}

func (u *labUser) awaitText(file, text string) {
	u.Helper()
	u.await(text+" in "+file, func() bool {
		got, _ := os.ReadFile(u.path(file))
		return bytes.Contains(got, []byte(text))
	})
}

// labJSON runs a command with --json.
func labJSON[T any](u *labUser, args ...string) (answer T) {
	u.Helper()
	if err := json.Unmarshal([]byte(u.run(append(args, "--json")...)), &answer); err != nil {
		u.Fatal(err)
	}
	return answer
}

// gets fetches an object, which must come from server over so many hops.
func (u *labUser) gets(name, consumer, object, server string, hops int) {
	u.Helper()
	got := labJSON[struct {
		ServedBy  string  `json:"served_by"`
		Hops      int     `json:"hops"`
		LatencyMS float64 `json:"latency_ms"`
	}](u, "get", name, consumer, object)
	if got.ServedBy != server || got.Hops != hops || got.LatencyMS <= 0 {
		u.Fatalf("object %s came as %+v, want %s and %d hops", object, got, server, hops)
	}
}

// processes returns a lab's daemon, and then all under it.
func (u *labUser) processes(name string) []testenv.Process {
	u.Helper()
	daemon, ok := testenv.FindProcess(labJSON[lab.Info](u, "ls", name).PID)
	if !ok {
		u.Fatalf("lab %s names no process", name)
	}
	return append([]testenv.Process{daemon}, testenv.Descendants(daemon.PID)...)
}

func needTshark(t *testing.T) {
	if _, err := exec.LookPath("tshark"); err != nil {
		testenv.Unavailable(t, "tshark is not installed")
	}
}
