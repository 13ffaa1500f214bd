//go:build linux

// Package child re-executes the running binary in another role, and holds the pipes to it.
package child

import (
	"os"
	"os/exec"
	"syscall"
)

// Executable names the running binary, even after its file has been deleted or replaced.
const Executable = "/proc/self/exe"

// Role is the first argument of a re-executed binary. It is an argument and not a variable so that
// it shows in ps and nothing inherits it.
type Role string

// The roles.
const (
	Node       Role = "fabric:node"
	Supervisor Role = "fabric:supervisor"
	Enter      Role = "fabric:enter"
	Wire       Role = "fabric:wire"
	Host       Role = "fabric:host"
	Janitor    Role = "fabric:janitor"
)

// Args returns the whole command line of a role.
func (r Role) Args(args ...string) []string {
	return append([]string{"cachenet", string(r)}, args...)
}

// Command returns a role's command, in a session of its own so that the terminal's signals miss it.
func (r Role) Command(args ...string) *exec.Cmd {
	return &exec.Cmd{Path: Executable, Args: r.Args(args...), Dir: "/", SysProcAttr: &syscall.SysProcAttr{Setsid: true}}
}

// NodeEnv is a node's whole environment. A node is one loop, which neither more threads nor
// preemption signals would help.
func NodeEnv() []string { return []string{"GOMAXPROCS=1", "GODEBUG=asyncpreemptoff=1"} }

// Rename has this process listed as cachenet, where it would be "exe".
func Rename() { _ = os.WriteFile("/proc/self/comm", []byte("cachenet"), 0) }
