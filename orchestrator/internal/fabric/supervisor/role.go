//go:build linux

package supervisor

import (
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// executable names the running binary, even after its file has been deleted or replaced.
const executable = "/proc/self/exe"

// Role is the first argument of a re-executed binary. It is an argument and not a variable so that
// it shows in ps and nothing inherits it.
type Role string

// The roles.
const (
	RoleNode       Role = "fabric:node"
	RoleSupervisor Role = "fabric:supervisor"
	RoleEnter      Role = "fabric:enter"
	RoleWire       Role = "fabric:wire"
	RoleHost       Role = "fabric:host"
	RoleJanitor    Role = "fabric:janitor"
)

// Args returns the whole command line of a role.
func (r Role) Args(args ...string) []string {
	return append([]string{"cachenet", string(r)}, args...)
}

// Command returns a role's command, in a session of its own so that the terminal's signals miss it.
func (r Role) Command(args ...string) *exec.Cmd {
	return &exec.Cmd{Path: executable, Args: r.Args(args...), Dir: "/", SysProcAttr: &syscall.SysProcAttr{Setsid: true}}
}

// NodeEnv is a node's whole environment. A node is one loop, which neither more threads nor
// preemption signals would help.
func NodeEnv() []string { return []string{"GOMAXPROCS=1", "GODEBUG=asyncpreemptoff=1"} }

// Rename makes ps list this process as "cachenet" rather than "exe".
func Rename() { _ = os.WriteFile("/proc/self/comm", []byte("cachenet"), 0) }

// nodeSlack is the timer slack that a node's process starts with. Go's monitor thread inherits it,
// and so wakes ten times a second and not hundreds, which in a network of nodes on few cores would
// take a fifth of the CPU. A node's own thread then lowers its slack.
const nodeSlack = int(100 * time.Millisecond)

func slack() int {
	ns, _ := unix.PrctlRetInt(unix.PR_GET_TIMERSLACK, 0, 0, 0, 0)
	return ns
}

func setSlack(ns int) { _ = unix.Prctl(unix.PR_SET_TIMERSLACK, uintptr(ns), 0, 0, 0) }

// useNodeSlack makes processes started by this thread inherit nodeSlack, until undo is called. The
// caller must be locked to its thread.
func useNodeSlack() (undo func()) {
	before := slack()
	setSlack(nodeSlack)
	return func() { setSlack(before) }
}

// EnsureSlack starts the program again if it did not start with a node's timer slack, as in a
// container. Where that fails, the node only costs more. The caller must be locked to its thread.
func EnsureSlack() {
	if slack() == nodeSlack {
		return
	}
	defer useNodeSlack()()
	if slack() == nodeSlack {
		_ = syscall.Exec(executable, os.Args, os.Environ())
	}
}

// Process is the owner's side of a node.
type Process struct {
	PID int
	In  io.Writer
	// Out reports its end only when Err is complete.
	Out io.Reader
	Err *Tail
}

// tailSize holds a Go panic with the stacks of a node's few goroutines.
const tailSize = 8 << 10

// Tail keeps the end of what is written to it. It is safe for concurrent use.
type Tail struct {
	mu   sync.Mutex
	text []byte
}

func (t *Tail) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.text = append(t.text, p...)
	if extra := len(t.text) - tailSize; extra > 0 {
		t.text = t.text[:copy(t.text, t.text[extra:])]
	}
	return len(p), nil
}

func (t *Tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return strings.TrimSpace(strings.ToValidUTF8(string(t.text), ""))
}
