package fabric

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/internal/testenv"
)

// TestNetwork takes one network through its whole life, since containers are slow to start.
func TestNetwork(t *testing.T) {
	for backend, size := range map[string]int{Netns: 20, Docker: 3} {
		asEachUser(t, backend, func(t *testing.T) {
			layout := mesh(size)
			layout.Nodes[2] = "São_Paulo/2"
			network := mustStart(t, backend, layout)
			if err := checkLinks(network, layout); err != nil {
				t.Fatal(err)
			}
			all := append(checkProcesses(t, network, layout), testenv.Descendants(os.Getpid())...)
			if backend == Docker {
				checkContainers(t, network, layout)
			}
			checkExec(t, network)
			if backend == Docker {
				checkShell(t, network)
				all = append(all, startDaemon(t, network))
			}
			checkControlChannel(t, network.Node(0))
			checkDeath(t, network.Node(1))
			checkClose(t, network, network.Node(2))
			testenv.AwaitGone(t, 0, all)
			if backend == Docker {
				testenv.AwaitNoContainers(t, 0, os.Getpid())
			}
		})
	}
}

func checkProcesses(t *testing.T, network *Network, layout Layout) (nodes []testenv.Process) {
	for i, name := range layout.Nodes {
		p, ok := testenv.FindProcess(network.Node(i).PID)
		if !ok || !slices.Contains(p.Args, name) {
			t.Fatalf("process %d of %s shows as %q", network.Node(i).PID, name, p.Args)
		}
		if group, _ := unix.Getpgid(p.PID); group == unix.Getpgrp() {
			t.Errorf("Ctrl-C would reach %s", name)
		}
		nodes = append(nodes, p)
	}
	for name, want := range map[string]string{"GOMAXPROCS": "1", "GODEBUG": "asyncpreemptoff=1"} {
		if got := ask(network.Node(0), "env "+name); got != want {
			t.Errorf("a node has %s=%s, want %s", name, got, want)
		}
	}
	before := monotonic()
	if now, _ := strconv.ParseInt(ask(network.Node(0), "clock"), 10, 64); now < before || now > monotonic() {
		t.Errorf("a node's clock shows %d, soon after %d here", now, before)
	}
	if _, err := net.InterfaceByName("f0"); err == nil {
		t.Error("a link is in the host's namespace")
	}
	return nodes
}

func checkControlChannel(t *testing.T, node *Process) {
	sent := make([]byte, 3<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(sent)
	copy(sent[100:], "\x10\x11") // Docker's keys for detaching
	go func() { _, _ = node.Write(append([]byte("echo\n"), sent...)) }()
	got := make([]byte, len(sent))
	if _, err := io.ReadFull(node, got); err != nil || !bytes.Equal(got, sent) {
		t.Errorf("the control channel changed the bytes (error %v)", err)
	}
}

func checkDeath(t *testing.T, node *Process) {
	fmt.Fprintln(node, "die last words")
	if _, err := node.Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
		t.Errorf("reading a dead node: %v, want EOF", err)
	}
	if got := node.LastOutput(); !strings.HasSuffix(got, "last words") || len(got) > 10000 {
		t.Errorf("last output is %d bytes, ending %q", len(got), got[max(0, len(got)-40):])
	}
}

// checkClose closes the network under a reader and a writer that are blocked on a frozen node.
func checkClose(t *testing.T, network *Network, node *Process) {
	// An ordinary user may not signal a container. Its node then blocks on its unread output.
	frozen := node.PID != 0 && unix.Kill(node.PID, unix.SIGSTOP) == nil
	reader := node
	if !frozen {
		reader = network.Node(0)
	}
	unblocked := make(chan error, 2)
	go func() {
		_, err := reader.Read(make([]byte, 1))
		unblocked <- err
	}()
	go func() {
		_, err := node.Write(append([]byte("echo\n"), make([]byte, 32<<20)...))
		unblocked <- err
	}()
	time.Sleep(100 * time.Millisecond)
	for range 2 {
		if err := network.Close(); err != nil {
			t.Error(err)
		}
	}
	for range 2 {
		if <-unblocked == nil {
			t.Error("a call that Close cut short gave no error")
		}
	}
}

func TestKilledNodeIsReportedAsKilled(t *testing.T) {
	for _, backend := range []string{Netns, Docker} {
		t.Run(backend, func(t *testing.T) {
			node := mustStart(t, backend, mesh(1)).Node(0)
			if node.PID == 0 || unix.Kill(node.PID, unix.SIGKILL) != nil {
				testenv.Unavailable(t, "this user may not kill a node")
			}
			if got := ask(node, "open"); got != "EOF: signal: killed" {
				t.Errorf("got %q", got)
			}
		})
	}
}

func TestColdStartsLoseNoFrameAndLeakNoFile(t *testing.T) {
	require(t, Netns)
	before, _ := os.ReadDir("/proc/self/fd")
	for range 20 {
		layout := mesh(2)
		network, err := Start(t.Context(), Netns, layout)
		if err != nil {
			t.Fatal(err)
		}
		if err := errors.Join(checkLinks(network, layout), network.Close()); err != nil {
			t.Fatal(err)
		}
	}
	if after, _ := os.ReadDir("/proc/self/fd"); len(after) > len(before) {
		t.Errorf("open files went from %d to %d", len(before), len(after))
	}
}

func TestInterruptedStartLeavesNothing(t *testing.T) {
	for backend, after := range map[string]time.Duration{Netns: 50 * time.Millisecond, Docker: 700 * time.Millisecond} {
		t.Run(backend, func(t *testing.T) {
			require(t, backend)
			ctx, cancel := context.WithTimeout(t.Context(), after)
			defer cancel()
			layout := mesh(400)
			if network, err := Start(ctx, backend, layout); err == nil {
				network.Close()
				t.Fatal("the set-up was not interrupted")
			} else if !errors.Is(err, context.DeadlineExceeded) {
				t.Error(err)
			}
			testenv.AwaitGone(t, 0, testenv.Descendants(os.Getpid()))
			if backend == Docker {
				testenv.AwaitNoContainers(t, 0, os.Getpid())
			}
		})
	}
}

func TestBadLayoutsAreRefused(t *testing.T) {
	two := []string{"a", "b"}
	for want, layout := range map[string]Layout{
		"no nodes":  {},
		"0 and 0":   {Nodes: two, Links: [][2]int{{0, 0}}},
		"0 and 2":   {Nodes: two, Links: [][2]int{{0, 2}}},
		"-1 and 1,": {Nodes: two, Links: [][2]int{{-1, 1}}},
	} {
		if _, err := Start(t.Context(), Netns, layout); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if err := Probe(t.Context(), "sim"); err == nil {
		t.Error("sim is taken for a backend that builds networks")
	}
}

// BenchmarkUpAndDown starts a network, hears from every node and closes it.
func BenchmarkUpAndDown(b *testing.B) {
	for _, c := range []struct {
		backend string
		nodes   int
	}{{Netns, 100}, {Netns, 1000}, {Docker, 20}} {
		b.Run(fmt.Sprint(c.backend, "-", c.nodes), func(b *testing.B) {
			require(b, c.backend)
			var up time.Duration
			for b.Loop() {
				began := time.Now()
				network, err := Start(b.Context(), c.backend, mesh(c.nodes))
				if err != nil {
					b.Fatal(err)
				}
				for i := range c.nodes {
					if got := ask(network.Node(i), "hello"); got != "ok" {
						b.Error(got)
					}
				}
				up += time.Since(began)
				network.Close()
			}
			b.ReportMetric(up.Seconds()/float64(b.N), "s-up/op")
		})
	}
}
