package fabric

import (
	"context"
	"fmt"
	"os"
	"runtime"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric/docker"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric/supervisor"
)

func start(ctx context.Context, backend string, layout Layout) (*Network, error) {
	if backend == Docker {
		return startDocker(ctx, layout)
	}
	return startNetns(ctx, layout)
}

func probe(ctx context.Context, backend string) error {
	if backend == Docker {
		return docker.Probe(ctx)
	}
	// Many settings can forbid namespaces, so the only sure test is to build a small network.
	network, err := startNetns(ctx, Layout{Name: "probe", Nodes: []string{"a", "b"}, Links: [][2]int{{0, 1}}})
	if err != nil {
		return err
	}
	return network.Close()
}

func startNetns(ctx context.Context, layout Layout) (*Network, error) {
	if err := ensureFileLimit(supervisor.FilesPerNode * len(layout.Nodes)); err != nil {
		return nil, err
	}
	if err := ensureProcessLimits(len(layout.Nodes)); err != nil {
		return nil, err
	}
	s, err := supervisor.Start(ctx, layout.plan())
	if err != nil {
		return nil, err
	}
	running := func(context.Context) (*supervisor.Supervisor, error) { return s, nil }
	return &Network{nodes: processes(s.Nodes), exec: execUnder(running), stop: func() error { s.Close(); return nil }}, nil
}

func (l Layout) plan() supervisor.Plan {
	return supervisor.Plan{Name: l.Name, Nodes: l.Nodes, Links: l.Links}
}

func processes(nodes []supervisor.Process) []*Process {
	all := make([]*Process, len(nodes))
	for i, node := range nodes {
		all[i] = &Process{Reader: node.Out, Writer: node.In, PID: node.PID, lastOutput: node.Err.String}
	}
	return all
}

func startDocker(ctx context.Context, layout Layout) (*Network, error) {
	if err := ensureFileLimit(docker.FilesPerNode * len(layout.Nodes)); err != nil {
		return nil, err
	}
	if err := checkContainerLimits(len(layout.Nodes)); err != nil {
		return nil, err
	}
	n, err := docker.Start(ctx, layout.plan())
	if err != nil {
		return nil, err
	}
	return &Network{nodes: processes(n.Nodes), exec: execUnder(n.Supervisor), stop: n.Close}, nil
}

func clean(ctx context.Context) ([]string, error) { return docker.Clean(ctx) }

// Reenter must be called first in main and in TestMain. In an ordinary process it returns at once.
// In one that this package started it does that process's work, which for a node is to call node,
// and exits.
func Reenter(node func() error) {
	if len(os.Args) < 3 {
		return
	}
	var work func() error
	failed := 1
	switch supervisor.Role(os.Args[1]) {
	case supervisor.RoleNode:
		runtime.LockOSThread()
		supervisor.EnsureSlack()
		work = node
	case supervisor.RoleSupervisor:
		work = supervisor.Main
	case supervisor.RoleEnter:
		work = func() error { return supervisor.Enter(os.Args[2], os.Args[3:]) }
		failed = 126 // as a shell reports a program that cannot be run
	case supervisor.RoleWire:
		work = docker.Wire
	case supervisor.RoleHost:
		work = docker.Host
	case supervisor.RoleJanitor:
		work = func() error { return docker.Janitor(os.Args[2]) }
	default:
		return
	}
	supervisor.Rename()
	if err := work(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(failed)
	}
	os.Exit(0)
}
