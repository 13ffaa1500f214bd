//go:build linux

// Package docker runs each node in a container of its own, on the engine of this machine. It is the
// only package that knows Docker's API.
//
// Three things end a container: Close, its standard input closing, and the janitor, a process that
// outlives a killed owner by a few seconds.
package docker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/images"
)

// patience bounds one request, so that an engine that hangs gives an error.
const patience = 2 * time.Minute

// errNoEngine marks the errors that mean there is no local engine, and so nothing for Clean to do.
var errNoEngine = errors.New("no usable Docker engine")

type engine struct {
	*client
	// label is the key that marks containers and images as ours, and begins our other keys.
	label string
}

// Probe returns nil if the engine can run a network, and otherwise the reason and the fix.
func Probe(ctx context.Context) error {
	e, err := connect(ctx)
	if err != nil {
		return err
	}
	e.Close()
	return nil
}

// connect returns an engine that answers, and that shares this process's kernel.
func connect(ctx context.Context) (*engine, error) {
	host := cmp.Or(os.Getenv("DOCKER_HOST"), "unix:///var/run/docker.sock")
	socket, local := strings.CutPrefix(host, "unix://")
	if !local {
		return nil, fmt.Errorf("%w: DOCKER_HOST is %s, and a remote engine shares neither this machine's kernel nor its clock: unset DOCKER_HOST, or run cachenet on that machine", errNoEngine, host)
	}
	// Dial first, to tell a missing or forbidden socket from an engine that fails.
	conn, err := new(net.Dialer).DialContext(ctx, "unix", socket)
	if err != nil {
		return nil, unreachable(socket, err)
	}
	conn.Close()
	e := &engine{client: newClient(socket), label: "cachenet"}
	if err := e.greet(ctx); err != nil {
		e.Close()
		return nil, err
	}
	return e, nil
}

func unreachable(socket string, err error) error {
	if errors.Is(err, os.ErrPermission) {
		return fmt.Errorf("this user may not use the Docker socket %s: run `sudo usermod -aG docker $USER` and log in again, or run cachenet with sudo", socket)
	}
	if dir := os.Getenv("XDG_RUNTIME_DIR"); dir != "" {
		own := filepath.Join(dir, "docker.sock")
		if _, err := os.Stat(own); err == nil && own != socket {
			return rootless()
		}
	}
	if errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("%w: there is no socket at %s: install Docker Engine and start it, or set DOCKER_HOST to its socket", errNoEngine, socket)
	}
	return fmt.Errorf("%w: nothing answers at %s: start the engine with `sudo systemctl start docker` (%w)", errNoEngine, socket, err)
}

func rootless() error {
	return fmt.Errorf("%w: Docker is rootless here, which cachenet does not support: use --backend netns, which needs no root either, or set DOCKER_HOST to the socket of the system's engine", errNoEngine)
}

func (e *engine) greet(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, 20*time.Second)
	defer cancel()
	version, err := e.ping(ctx)
	if err != nil {
		return e.failed("greet the engine", err)
	}
	e.prefix = "/v" + version
	info, err := get[struct {
		KernelVersion, OperatingSystem string
		SecurityOptions                []string
	}](ctx, e.client, "/info")
	if err != nil {
		return e.failed("ask the engine about itself", err)
	}
	if slices.Contains(info.SecurityOptions, "name=rootless") {
		return rootless()
	}
	var system unix.Utsname
	if err := unix.Uname(&system); err != nil {
		return err
	}
	if kernel := unix.ByteSliceToString(system.Release[:]); info.KernelVersion != kernel {
		return fmt.Errorf("%w: the engine (%s) runs on kernel %s and cachenet on %s, so it is remote or in a virtual machine: use --backend netns, or run cachenet where the engine runs", errNoEngine, info.OperatingSystem, info.KernelVersion, kernel)
	}
	return nil
}

// failed describes a failed request, and says so if the engine has stopped answering.
func (e *engine) failed(doing string, err error) error {
	if errors.Is(err, context.DeadlineExceeded) || !e.answers() {
		return fmt.Errorf("%s: %w", doing, e.lost())
	}
	return fmt.Errorf("%s: %w", doing, err)
}

// answers is false only if the connection fails. An engine that is slow is not lost.
func (e *engine) answers() bool {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	_, err := e.ping(ctx)
	return err == nil || ctx.Err() != nil
}

func (e *engine) lost() error {
	return fmt.Errorf("the Docker engine at unix://%s has stopped answering: start it again, then run `cachenet clean`", e.socket)
}

// imageTag caches the tag, which is a hash of the whole binary.
var imageTag = sync.OnceValues(images.Tag)

// importing makes the containers that find no image wait for one import.
var importing sync.Mutex

// ensureImage imports the running program's image, unless the engine has it.
func (e *engine) ensureImage(ctx context.Context, tag string) error {
	importing.Lock()
	defer importing.Unlock()
	if e.do(ctx, http.MethodGet, "/images/"+tag+"/json") == nil {
		return nil
	}
	archive, feed := io.Pipe()
	defer archive.Close()
	go func() { feed.CloseWithError(images.Write(feed)) }()
	return e.importImage(ctx, tag, archive, "LABEL "+e.label+"=node", "ENV "+images.Env)
}
