package fabric

import (
	"context"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric/child"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric/docker"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric/limits"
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
	// Too many things can forbid a network for anything but building one to tell.
	network, err := startNetns(ctx, Layout{Name: "probe", Nodes: []string{"a", "b"}, Links: [][2]int{{0, 1}}})
	if err != nil {
		return err
	}
	return network.Close()
}

func startNetns(ctx context.Context, layout Layout) (*Network, error) {
	if err := limits.Files(supervisor.FilesPerNode * len(layout.Nodes)); err != nil {
		return nil, err
	}
	if err := limits.Processes(len(layout.Nodes)); err != nil {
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

func processes(nodes []child.Process) []*Process {
	all := make([]*Process, len(nodes))
	for i, node := range nodes {
		all[i] = &Process{Reader: node.Out, Writer: node.In, PID: node.PID, lastOutput: node.Err.String}
	}
	return all
}
