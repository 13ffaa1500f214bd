//go:build linux

package docker

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/containerd/errdefs"
	"github.com/docker/docker/api/types/container"
	"github.com/docker/docker/api/types/filters"
	"github.com/docker/docker/api/types/image"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric/wiring"
)

// Clean removes the containers of dead owners and the unused images of other builds, and names each.
func Clean(ctx context.Context) ([]string, error) {
	e, err := connect(ctx)
	if errors.Is(err, errNoEngine) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer e.Close()
	return e.clean(ctx)
}

func (e *engine) clean(ctx context.Context) ([]string, error) {
	found, err := e.list(ctx, e.label+".owner")
	if err != nil {
		return nil, err
	}
	removed := make([]string, len(found))
	err = wiring.Each(len(found), func(i int) error {
		if !e.abandoned(found[i]) {
			return nil
		}
		if err := e.remove(ctx, found[i].ID); err != nil {
			return err
		}
		removed[i] = "container " + strings.TrimPrefix(append(found[i].Names, found[i].ID)[0], "/")
		return nil
	})
	removed = slices.DeleteFunc(removed, func(line string) bool { return line == "" })
	slices.Sort(removed)
	if err != nil {
		return removed, err
	}
	images, err := e.cleanImages(ctx)
	return append(removed, images...), err
}

func (e *engine) abandoned(c container.Summary) bool {
	o, ours := parseOwner(c.Labels[e.label+".owner"])
	if !ours {
		return false
	}
	if fate := o.fate(); fate != unknown {
		return fate == dead
	}
	// A live owner starts a container as soon as it is made, and one that has ended is of no more use.
	return c.State == container.StateExited || c.State == container.StateDead ||
		c.State == container.StateCreated && time.Since(time.Unix(c.Created, 0)) > patience
}

func (e *engine) cleanImages(ctx context.Context) (removed []string, err error) {
	current, err := imageTag()
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	found, err := e.ImageList(ctx, image.ListOptions{Filters: filters.NewArgs(filters.Arg("label", e.label+"=node"))})
	if err != nil {
		return nil, e.failed("list images", err)
	}
	repository, _, _ := strings.Cut(current, ":")
	for _, candidate := range found {
		// Two first runs at once leave one image without its tag.
		tags := slices.DeleteFunc(candidate.RepoTags, func(tag string) bool { return tag == "<none>:<none>" })
		// An image that a user has tagged, or built on ours, has the label too.
		if candidate.ParentID != "" || slices.ContainsFunc(tags, func(tag string) bool { return tag == current || !strings.HasPrefix(tag, repository+":") }) {
			continue
		}
		switch _, err := e.ImageRemove(ctx, candidate.ID, image.RemoveOptions{}); {
		case err == nil:
			removed = append(removed, "image "+append(tags, candidate.ID)[0])
		case !errdefs.IsConflict(err) && !errdefs.IsNotFound(err): // a conflict is an image in use
			return removed, e.failed("remove an image", err)
		}
	}
	return removed, nil
}
