package fabric

import (
	"context"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric/docker"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric/limits"
)

func startDocker(ctx context.Context, layout Layout) (*Network, error) {
	if err := limits.Files(docker.FilesPerNode * len(layout.Nodes)); err != nil {
		return nil, err
	}
	if err := limits.Containers(len(layout.Nodes)); err != nil {
		return nil, err
	}
	n, err := docker.Start(ctx, layout.plan())
	if err != nil {
		return nil, err
	}
	return &Network{nodes: processes(n.Nodes), exec: execUnder(n.Supervisor), stop: n.Close}, nil
}

func clean(ctx context.Context) ([]string, error) { return docker.Clean(ctx) }
