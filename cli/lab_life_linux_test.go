package cli_test

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

func TestLabOnEveryBackend(t *testing.T) {
	t.Parallel()
	for _, backend := range []orchestrator.Backend{orchestrator.Netns, orchestrator.Docker} {
		for _, ordinary := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s,ordinary=%t", backend, ordinary), func(t *testing.T) {
				u := newLabUser(t, backend, ordinary)
				u.run("up", "lab.yaml", "--name", "x", "--backend", string(backend))
				os.Remove(u.path("lab.yaml"))
				u.gets("x", "consumer-c", "1", "producer-a", 4)
				u.gets("x", "consumer-c", "1", "c", 1)

				inside := u.command("exec", "x", "b", "--", "sh", "-c", `grep -o 'f[0-9]:' /proc/net/dev | sort; cat; pwd; test -S "${NDN_CLIENT_TRANSPORT#unix://}"`)
				inside.Stdin = strings.NewReader("typed\n")
				if got, want := u.output(inside), "f0:\nf1:\ntyped\n"+u.template.Dir+"\n"; got != want {
					t.Errorf("inside b it gave %q, want %q", got, want)
				}
				u.fails(7, "said", "exec", "x", "b", "--", "sh", "-c", "echo said >&2; exit 7")

				u.run("policy", "x", "none")
				u.run("start", "x", "--wait")
				if s := labJSON[lab.Stats](u, "stats", "x").Summary; s.ProducerHits+s.Aggregated != 50 {
					t.Errorf("the workload counted %+v", s)
				}
				page, err := http.Get(strings.TrimSpace(u.run("view", "x")) + "state")
				testenv.Must(t, err)
				if page.Body.Close(); page.StatusCode != http.StatusOK {
					t.Errorf("the live page gave %s", page.Status)
				}
				processes := u.processes("x")
				u.run("down", "x")
				testenv.AwaitGone(t, labPatience, processes)
				if backend == orchestrator.Docker {
					testenv.AwaitNoContainers(t, 0, processes[0].PID)
				}
				if left, err := os.ReadDir(u.home); err != nil || len(left) > 0 {
					t.Errorf("it left %v, %v", left, err)
				}
			})
		}
	}
}

func TestTwoLabsAndARunCoexist(t *testing.T) {
	u := newLabUser(t, orchestrator.Netns, false)
	u.run("up", "lab.yaml", "--name", "one")
	u.run("up", "lab.yaml", "--name", "two")
	u.fails(2, "there is a lab named two already", "up", "lab.yaml", "--name", "two")
	u.gets("one", "consumer-c", "1", "producer-a", 4)
	u.gets("two", "consumer-c", "1", "producer-a", 4)

	run := u.background(u.command("run", "lab.yaml", "--backend", "netns", "--out", "out", "--set", "workload.rate=10"), "run.log")
	u.await("the run's nodes", func() bool { return len(testenv.Descendants(run.Process.Pid)) > 5 })
	one := u.processes("one")
	u.run("down", "one")
	testenv.AwaitGone(t, labPatience, one)
	if err := run.Wait(); err != nil {
		t.Fatal(err)
	}
	results, err := report.Read(u.path("out"))
	if err != nil {
		t.Fatal(err)
	}
	if s := results.Runs[0].Summary; s.Requests != 50 || s.Failed != 0 {
		t.Errorf("the run counted %+v", s)
	}
	u.gets("two", "consumer-c", "1", "c", 1)
	u.gets("two", "consumer-c", "2", "producer-a", 4)
	if labs := labJSON[[]lab.Info](u, "ls"); len(labs) != 1 || labs[0].Name != "two" || len(labs[0].Nodes) != 5 {
		t.Errorf("ls gives %+v", labs)
	}
}

func TestLabThatEndsIsGoneAndCleaned(t *testing.T) {
	u := newLabUser(t, orchestrator.Netns, false)
	kill := func(victim func(testenv.Process) bool) {
		t.Helper()
		u.run("up", "lab.yaml", "--name", "x")
		u.run("socket", "x", "a")
		processes := u.processes("x")
		if err := syscall.Kill(processes[slices.IndexFunc(processes, victim)].PID, syscall.SIGKILL); err != nil {
			t.Fatal(err)
		}
		testenv.AwaitGone(t, labPatience, processes)
		// The kernel may list a process as ended a moment before it has closed its files.
		u.await("the lab being gone", func() bool {
			said, _ := u.command("stats", "x").CombinedOutput()
			return strings.Contains(string(said), "lab x is gone")
		})
	}
	daemon := func(testenv.Process) bool { return true }
	cleaned := func() {
		t.Helper()
		if left, _ := os.ReadDir(u.home); len(left) > 0 {
			t.Fatalf("%v is left", left)
		}
	}
	kill(func(p testenv.Process) bool { return slices.Contains(p.Args, "consumer-c") })
	if labs := labJSON[[]lab.Info](u, "ls"); len(labs) != 1 || labs[0].State != lab.Gone || !strings.Contains(labs[0].Reason, "node consumer-c died") {
		t.Errorf("ls gives %+v", labs)
	}
	cleaned()
	kill(daemon)
	kill(daemon) // The name is free again.
	u.fails(0, "Lab x was gone already: its process was killed", "down", "x")
	cleaned()
	kill(daemon)
	clean := u.command("clean")
	// With no engine, it leaves the containers and images of other tests alone.
	clean.Env = append(clean.Env, "DOCKER_HOST=unix://"+u.path("none"))
	if got := u.output(clean); got != "removed the folder of lab x\n" {
		t.Errorf("clean said %q", got)
	}
	cleaned()
}

func TestLabEndsWhenItsFolderIsRemoved(t *testing.T) {
	u := newLabUser(t, orchestrator.Netns, false)
	var old []testenv.Process
	for _, name := range []string{"x", "y"} {
		u.run("up", "lab.yaml", "--name", name)
		old = append(old, u.processes(name)...)
	}
	testenv.Must(t, os.RemoveAll(u.home))
	u.run("up", "lab.yaml", "--name", "x") // The old lab must leave this one's folder alone.
	testenv.AwaitGone(t, labPatience, old)
	u.gets("x", "consumer-c", "1", "producer-a", 4)
}

func TestAnotherUserCannotControlALab(t *testing.T) {
	if os.Geteuid() != 0 {
		testenv.Unavailable(t, "only root can act as two users")
	}
	owner := newLabUser(t, orchestrator.Netns, true)
	owner.run("up", "lab.yaml", "--name", "x")
	socket := strings.TrimSpace(owner.run("socket", "x", "c"))

	other := anotherLabUser(t, orchestrator.Netns, true)
	other.template.SysProcAttr.Credential = &syscall.Credential{Uid: 65533, Gid: 65533}
	other.fails(2, `unknown lab "x"`, "down", "x")
	other.home = owner.home
	other.fails(1, "belongs to another user", "down", "x")
	other.fails(1, "belongs to another user", "up", "lab.yaml", "--name", "y")
	if other.program("test", "-e", socket).Run() == nil {
		t.Error("another user can reach the socket")
	}
	// No file's mode stops root, so this is left to the check of who has connected.
	for _, path := range []string{socket, filepath.Join(filepath.Dir(socket), "control")} {
		expectHangUp(t, path)
	}
	owner.gets("x", "consumer-c", "1", "producer-a", 4)

	if err := os.Chmod(owner.home, 0o755); err != nil {
		t.Fatal(err)
	}
	owner.fails(1, "is open to other users", "ls")
	if err := os.Chmod(owner.home, 0o700); err != nil {
		t.Fatal(err)
	}
}

// expectHangUp fails unless a socket closes on a client that has said nothing.
func expectHangUp(t *testing.T, path string) {
	t.Helper()
	conn, err := net.Dial("unix", path)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	_ = conn.SetReadDeadline(time.Now().Add(labPatience))
	if _, err := conn.Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
		t.Errorf("%s gave %v", path, err)
	}
}
