package fabric

import (
	"context"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric/child"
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
		return probeDocker(ctx)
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
	s, err := supervisor.Start(ctx, supervisor.Plan{Name: layout.Name, Nodes: layout.Nodes, Links: layout.Links})
	if err != nil {
		return nil, err
	}
	return &Network{nodes: processes(s.Nodes), exec: execUnder(s), stop: func() error { s.Close(); return nil }}, nil
}

func processes(nodes []child.Process) []*Process {
	all := make([]*Process, len(nodes))
	for i, node := range nodes {
		all[i] = &Process{Reader: node.Out, Writer: node.In, PID: node.PID, lastOutput: node.Err.String}
	}
	return all
}
