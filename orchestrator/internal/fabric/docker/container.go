//go:build linux

package docker

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/docker/docker/api/types/container"
	"github.com/docker/docker/pkg/stdcopy"

	"github.com/cachenet/cachenet/images"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric/supervisor"
)

// finishGrace is how long a request that makes a container may go on after an interrupt. The engine
// finishes a request whose client has gone, and its container could then appear after the removal.
const finishGrace = 10 * time.Second

// run starts a container that plays a role, and returns its standard streams. On an error the
// container may exist, and is removed with the network's others.
func (n *Network) run(ctx context.Context, role supervisor.Role, name string) (*stream, error) {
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
	if err := n.engine.do(finishing, http.MethodPost, "/containers/"+id+"/start"); err != nil {
		return nil, n.engine.failed("start the container of "+name, err)
	}
	// A container that has ended and removed itself has no process, and its stream says why.
	switch state, err := get[struct{ State struct{ Pid int } }](finishing, n.engine.client, "/containers/"+id+"/json"); {
	case err == nil:
		s.PID = state.State.Pid
	case !isNotFound(err):
		return nil, n.engine.failed("inspect the container of "+name, err)
	}
	return s, nil
}

func (n *Network) create(ctx context.Context, role supervisor.Role, name string) (id string, err error) {
	tag, err := imageTag()
	if err != nil {
		return "", err
	}
	label := n.engine.label
	config := &container.Config{
		Image:      tag,
		Entrypoint: []string{images.Program},
		Cmd:        role.Args(n.plan.Name, name)[1:],
		Env:        supervisor.NodeEnv(),
		Labels: map[string]string{
			label: strings.TrimPrefix(string(role), "fabric:"), label + ".owner": n.owner.String(), label + ".pid": strconv.Itoa(n.owner.PID),
			label + ".network": n.id, label + ".name": n.plan.Name, label + ".node": name,
		},
		AttachStdin: true, AttachStdout: true, AttachStderr: true, OpenStdin: true, StdinOnce: true,
		// The container still gets a namespace. This skips the engine's own, slow set-up of it.
		NetworkDisabled: true,
	}
	// The image is missing at a build's first run, or if a clean has just removed it as unused.
	for attempt := 0; ; attempt++ {
		id, err := n.engine.createContainer(ctx, containerName(n.plan.Name, name), config, confinement(role))
		if !isNotFound(err) || attempt == 3 {
			return id, err
		}
		if err := n.engine.ensureImage(ctx, tag); err != nil {
			return "", fmt.Errorf("import the image %s: %w", tag, err)
		}
	}
}

// containerName is only for people to read. The code finds containers by label.
func containerName(network, node string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' || r == '-' || r == '.' {
			return r
		}
		return '_'
	}, fmt.Sprintf("cachenet-%.40s-%.40s-%06x", network, node, rand.N(1<<24)))
}

// confinement is what a role's container may do. Helpers name their capabilities and are not
// "privileged", which asks for all there are and so fails on an engine that lacks any one.
func confinement(role supervisor.Role) *container.HostConfig {
	host := &container.HostConfig{
		NetworkMode: "none", IpcMode: "none", ReadonlyRootfs: true, AutoRemove: true,
		CapDrop: []string{"ALL"}, CapAdd: []string{"NET_RAW"},
		SecurityOpt: []string{"no-new-privileges"},
		LogConfig:   container.LogConfig{Type: "none"}, // or the control channel would be written to disk
		Init:        new(false),                        // our program must be process 1, whatever the engine's default
	}
	if role == supervisor.RoleNode {
		return host
	}
	// A helper finds the nodes by process id, enters their namespaces and switches IPv6 off in /proc/sys.
	host.PidMode, host.UsernsMode, host.ReadonlyPaths = "host", "host", []string{}
	host.SecurityOpt = append(host.SecurityOpt, "apparmor=unconfined", "label=disable")
	host.CapAdd = append(host.CapAdd, "SYS_PTRACE", "SYS_ADMIN", "NET_ADMIN")
	if role == supervisor.RoleHost {
		// It starts programs among the owner's files and as the owner, and ends them.
		host.CapAdd = append(host.CapAdd, "SYS_CHROOT", "SETUID", "SETGID", "KILL", "NET_BIND_SERVICE")
	}
	return host
}

// statusWait is how long the end of a container's output waits for its exit status.
const statusWait = 3 * time.Second

// stream is the standard streams of a container. Its PID is the engine's view.
type stream struct {
	supervisor.Process
	id string
}

// attach opens the streams of a container that has yet to start. They close when life ends.
func (e *engine) attach(ctx, life context.Context, id string) (*stream, error) {
	s := &stream{id: id, Process: supervisor.Process{Err: new(supervisor.Tail)}}
	attached := make(chan error, 1)
	// The wait for the container's exit lasts as long as life, so ctx is watched beside it.
	go func() {
		conn, err := e.streams(ctx, id)
		if err != nil {
			attached <- err
			return
		}
		out, feed := io.Pipe()
		context.AfterFunc(life, func() {
			feed.CloseWithError(io.ErrClosedPipe)
			conn.Close()
		})
		exit := e.nextExit(life, id)
		s.In, s.Out = conn, out
		attached <- nil
		// A container that dies with input unread resets the connection, which is an end like any other.
		_, _ = stdcopy.StdCopy(feed, s.Err, conn)
		if life.Err() == nil {
			feed.CloseWithError(s.explain(e, exit))
		}
	}()
	select {
	case err := <-attached:
		return s, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// explain appends to the container's standard error why it ended. It returns an error if the cause
// is a lost engine.
func (s *stream) explain(e *engine, exit <-chan int64) error {
	select {
	case status := <-exit:
		if status > 128 {
			fmt.Fprintf(s.Err, "\nsignal: %v\n", syscall.Signal(status-128))
		}
	case <-time.After(statusWait):
	}
	if e.answers() {
		return nil
	}
	fmt.Fprintf(s.Err, "\n%v\n", e.lost())
	return e.lost()
}
