package fabric

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/internal/testenv"
)

// cleanUpTime is far above the seconds that it takes on an idle machine. Without the means under
// test, what is left stays for ever.
const cleanUpTime = time.Minute

// own is an owner for tests to kill. On a line of input it starts a network and prints a node's
// process id, and on another it closes the network.
func own(backend string) {
	layout := mesh(map[string]int{Netns: 12, Docker: 2}[backend])
	input := bufio.NewScanner(os.Stdin)
	fmt.Println("ready")
	input.Scan()
	network, err := Start(context.Background(), backend, layout)
	if err == nil {
		err = checkLinks(network, layout)
	}
	if err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
	fmt.Println(network.Node(0).PID)
	input.Scan()
	network.Close()
	os.Exit(0)
}

type victim struct {
	*exec.Cmd
	backend string
	in      io.Writer
	out     *bufio.Scanner
}

// startOwner returns once the owner has begun its set-up.
func startOwner(t *testing.T, program, backend string) victim {
	v := victim{Cmd: exec.Command(program, "owner", backend), backend: backend}
	v.in, _ = v.StdinPipe()
	out, _ := v.StdoutPipe()
	v.out = bufio.NewScanner(out)
	if err := v.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = v.Process.Kill() })
	v.out.Scan()
	fmt.Fprintln(v.in)
	return v
}

func (v victim) awaitUp(t *testing.T) (node testenv.Process) {
	v.out.Scan()
	var pid int
	_, _ = fmt.Sscan(v.out.Text(), &pid)
	node, ok := testenv.FindProcess(pid)
	if !ok {
		t.Fatalf("the owner says %q", v.out.Text())
	}
	return node
}

func (v victim) kill() {
	_ = v.Process.Kill()
	_ = v.Wait()
}

func (v victim) awaitNothingLeft(t *testing.T) {
	killed := time.Now()
	testenv.AwaitNotRunning(t, cleanUpTime, v.Path)
	if v.backend == Docker {
		testenv.AwaitNoContainers(t, cleanUpTime, v.Process.Pid)
	}
	t.Logf("all gone after %v", time.Since(killed).Round(time.Millisecond))
}

func TestKilledOwnerLeavesNothing(t *testing.T) {
	for backend, kills := range map[string]int{Netns: 10, Docker: 2} {
		asEachUser(t, backend, func(t *testing.T) {
			require(t, backend)
			program := testenv.CopyProgram(t, "/proc/self/exe")
			began := time.Now()
			v := startOwner(t, program, backend)
			node := v.awaitUp(t)
			setUp := time.Since(began)
			// Everything is frozen, but for the container of an ordinary user, who may not signal it.
			frozen := append(testenv.Descendants(v.Process.Pid), node)
			if len(testenv.Running(t, program)) < 2 {
				t.Fatal("the owner's children cannot be found")
			}
			for _, p := range frozen {
				_ = unix.Kill(p.PID, unix.SIGSTOP)
			}
			v.kill()
			v.awaitNothingLeft(t)
			testenv.AwaitGone(t, cleanUpTime, frozen)

			random := rand.New(rand.NewPCG(1, uint64(os.Geteuid())))
			for i := range kills {
				v, span := startOwner(t, program, backend), setUp
				if i%2 == 1 {
					v.awaitUp(t)
					fmt.Fprintln(v.in)
					span /= 8
				}
				time.Sleep(time.Duration(random.Int64N(int64(span))))
				v.kill()
				v.awaitNothingLeft(t)
			}
		})
	}
}

func TestContainersEndWithoutTheJanitor(t *testing.T) {
	require(t, Docker)
	v := startOwner(t, testenv.CopyProgram(t, "/proc/self/exe"), Docker)
	v.awaitUp(t)
	for _, p := range testenv.Descendants(v.Process.Pid) {
		_ = unix.Kill(p.PID, unix.SIGKILL)
	}
	v.kill()
	v.awaitNothingLeft(t)
}
