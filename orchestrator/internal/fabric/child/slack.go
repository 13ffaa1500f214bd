//go:build linux

package child

import (
	"os"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// nodeSlack is the timer slack that a node's process starts with. Go's monitor thread inherits it,
// and so wakes ten times a second and not hundreds, which in a network of nodes on few cores would
// take a fifth of the CPU. A node's own thread then lowers its slack.
const nodeSlack = int(100 * time.Millisecond)

func slack() int {
	ns, _ := unix.PrctlRetInt(unix.PR_GET_TIMERSLACK, 0, 0, 0, 0)
	return ns
}

func setSlack(ns int) { _ = unix.Prctl(unix.PR_SET_TIMERSLACK, uintptr(ns), 0, 0, 0) }

// Slacken gives what the calling thread starts a node's timer slack, until undo is called. The
// caller must be locked to its thread.
func Slacken() (undo func()) {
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
	defer Slacken()()
	if slack() == nodeSlack {
		_ = syscall.Exec(Executable, os.Args, os.Environ())
	}
}
