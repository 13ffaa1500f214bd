package fabric

import (
	"fmt"
	"os"
	"runtime"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric/child"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric/docker"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric/supervisor"
)

// Reenter must be called first in main and in TestMain. In an ordinary process it returns at once.
// In one that this package started it does that process's work, which for a node is to call node,
// and exits.
func Reenter(node func() error) {
	if len(os.Args) < 3 {
		return
	}
	var work func() error
	failed := 1
	switch child.Role(os.Args[1]) {
	case child.Node:
		runtime.LockOSThread()
		child.EnsureSlack()
		work = node
	case child.Supervisor:
		work = supervisor.Main
	case child.Enter:
		work = func() error { return supervisor.Enter(os.Args[2], os.Args[3:]) }
		failed = 126 // as a shell reports a program that cannot be run
	case child.Wire:
		work = docker.Wire
	case child.Host:
		work = docker.Host
	case child.Janitor:
		work = func() error { return docker.Janitor(os.Args[2]) }
	default:
		return
	}
	child.Rename()
	if err := work(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(failed)
	}
	os.Exit(0)
}
