//go:build linux

package docker

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"

	"github.com/containerd/errdefs"
	"github.com/docker/docker/api/types/container"

	"github.com/cachenet/cachenet/images"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric/child"
)

// finishGrace is how long a request that makes a container may go on after an interrupt. The engine
// finishes a request whose client has gone, and its container could then appear after the removal.
const finishGrace = 10 * time.Second

// run starts a container that plays a role, and returns its standard streams. On an error the
// container may exist, and goes with the network's others.
func (n *Network) run(ctx context.Context, role child.Role, name string) (*stream, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	finishing, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(finishGrace, cancel) })()

	id, err := n.create(finishing, role, name)
	if err != nil {
		return nil, n.engine.failed("create the container of "+name, err)
	}
	s, err := n.engine.attach(finishing, n.life, id)
	if err != nil {
		return nil, n.engine.failed("attach to the container of "+name, err)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if err := n.engine.ContainerStart(finishing, id, container.StartOptions{}); err != nil {
		return nil, n.engine.failed("start the container of "+name, err)
	}
	// A container that has ended and removed itself has no process, and its stream says why.
	switch state, err := n.engine.ContainerInspect(finishing, id); {
	case err == nil:
		s.PID = state.State.Pid
	case !errdefs.IsNotFound(err):
		return nil, n.engine.failed("inspect the container of "+name, err)
	}
	return s, nil
}

func (n *Network) create(ctx context.Context, role child.Role, name string) (id string, err error) {
	tag, err := imageTag()
	if err != nil {
		return "", err
	}
	label := n.engine.label
	config := &container.Config{
		Image:      tag,
		Entrypoint: []string{images.Program},
		Cmd:        role.Args(n.plan.Name, name)[1:],
		Env:        child.NodeEnv(),
		Labels: map[string]string{
			label: strings.TrimPrefix(string(role), "fabric:"), label + ".owner": n.owner.String(), label + ".pid": strconv.Itoa(n.owner.PID),
			label + ".network": n.id, label + ".name": n.plan.Name, label + ".node": name,
		},
		AttachStdin: true, AttachStdout: true, AttachStderr: true, OpenStdin: true, StdinOnce: true,
		// The container still gets a namespace. This skips the engine's own, slow set-up of it.
		NetworkDisabled: true,
	}
	// The image is missing at a build's first run, or if a clean has just taken it for unused.
	for attempt := 0; ; attempt++ {
		created, err := n.engine.ContainerCreate(ctx, config, confinement(role), nil, nil, containerName(n.plan.Name, name))
		if !errdefs.IsNotFound(err) || attempt == 3 {
			return created.ID, err
		}
		if err := n.engine.ensureImage(ctx, tag); err != nil {
			return "", fmt.Errorf("import the image %s: %w", tag, err)
		}
	}
}

// containerName is for people to read. Nothing goes by it.
func containerName(network, node string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' || r == '-' || r == '.' {
			return r
		}
		return '_'
	}, fmt.Sprintf("cachenet-%.40s-%.40s-%06x", network, node, rand.N(1<<24)))
}
