//go:build linux

package docker

import (
	"context"
	"strings"
	"time"

	"github.com/containerd/errdefs"
	"github.com/docker/docker/api/types/container"
	"github.com/docker/docker/api/types/filters"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric/wiring"
)

// list returns the containers, running or not, that have a label: "key" or "key=value".
func (e *engine) list(ctx context.Context, label string) ([]container.Summary, error) {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	found, err := e.ContainerList(ctx, container.ListOptions{All: true, Filters: filters.NewArgs(filters.Arg("label", label))})
	if err != nil {
		return nil, e.failed("list containers", err)
	}
	return found, nil
}

// removeAll removes the containers that have a label.
func (e *engine) removeAll(label string) error {
	found, err := e.list(context.Background(), label)
	if err != nil {
		return err
	}
	return wiring.Each(len(found), func(i int) error { return e.remove(context.Background(), found[i].ID) })
}

// remove returns when a container is gone, even one that is frozen or is removing itself.
func (e *engine) remove(ctx context.Context, id string) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for {
		err := e.ContainerRemove(ctx, id, container.RemoveOptions{Force: true})
		switch {
		case err == nil, errdefs.IsNotFound(err):
			return nil
		// The engine may still be writing a container's state as it removes the folder.
		case !errdefs.IsConflict(err) && !strings.Contains(err.Error(), "directory not empty"):
			return e.failed("remove a container", err)
		}
		time.Sleep(25 * time.Millisecond)
	}
}
