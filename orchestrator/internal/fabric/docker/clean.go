//go:build linux

package docker

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/docker/docker/api/types/container"
	"github.com/docker/docker/api/types/image"
	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/internal/procstat"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric/supervisor"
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
	err = supervisor.Each(len(found), func(i int) error {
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
	found, err := get[[]image.Summary](ctx, e.client, "/images/json?"+withLabel(e.label+"=node"))
	if err != nil {
		return nil, e.failed("list images", err)
	}
	repository, _, _ := strings.Cut(current, ":")
	for _, candidate := range found {
		// Two first runs at once leave one image without its tag.
		tags := slices.DeleteFunc(candidate.RepoTags, func(tag string) bool { return tag == "<none>:<none>" })
		// Podman gives each tag in full, with one of these registries.
		for i, tag := range tags {
			tags[i] = strings.TrimPrefix(strings.TrimPrefix(tag, "docker.io/library/"), "localhost/")
		}
		// An image that a user has tagged, or built on ours, has the label too.
		if candidate.ParentID != "" || slices.ContainsFunc(tags, func(tag string) bool { return tag == current || !strings.HasPrefix(tag, repository+":") }) {
			continue
		}
		switch err := e.do(ctx, http.MethodDelete, "/images/"+candidate.ID+"?noprune=1"); {
		case err == nil:
			removed = append(removed, "image "+append(tags, candidate.ID)[0])
		case !isConflict(err) && !isNotFound(err): // a conflict is an image in use
			return removed, e.failed("remove an image", err)
		}
	}
	return removed, nil
}

// owner identifies the process that started a container, even after a reboot or reuse of its PID.
type owner struct {
	Boot string
	// Space is the PID namespace in which PID is valid.
	Space   uint64
	PID     int
	Started uint64
}

func self() (owner, error) {
	boot, bootErr := os.ReadFile("/proc/sys/kernel/random/boot_id")
	var space unix.Stat_t
	spaceErr := unix.Stat("/proc/self/ns/pid", &space)
	stat, statErr := procstat.Read(os.Getpid())
	if err := errors.Join(bootErr, spaceErr, statErr); err != nil {
		return owner{}, fmt.Errorf("read this process's identity from /proc: %w", err)
	}
	return owner{strings.TrimSpace(string(boot)), space.Ino, os.Getpid(), stat.Started}, nil
}

const ownerFormat = "%s %d %d %d"

func (o owner) String() string { return fmt.Sprintf(ownerFormat, o.Boot, o.Space, o.PID, o.Started) }

func parseOwner(text string) (o owner, ok bool) {
	_, err := fmt.Sscanf(text, ownerFormat, &o.Boot, &o.Space, &o.PID, &o.Started)
	return o, err == nil && o.PID > 0
}

type fate int

const (
	unknown fate = iota
	alive
	dead
)

// fate is unknown for a process of another boot or PID namespace, or one that /proc hides.
func (o owner) fate() fate {
	if here, err := self(); err != nil || here.Boot != o.Boot || here.Space != o.Space {
		return unknown
	}
	switch stat, err := procstat.Read(o.PID); {
	case err == nil && stat.Started == o.Started && !stat.Ended:
		return alive
	case err == nil, errors.Is(unix.Kill(o.PID, 0), unix.ESRCH):
		return dead
	}
	return unknown
}

// list returns the containers, running or not, that have a label: "key" or "key=value".
func (e *engine) list(ctx context.Context, label string) ([]container.Summary, error) {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	found, err := get[[]container.Summary](ctx, e.client, "/containers/json?all=1&"+withLabel(label))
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
	return supervisor.Each(len(found), func(i int) error { return e.remove(context.Background(), found[i].ID) })
}

// remove returns when a container is gone, even one that is frozen or is removing itself.
func (e *engine) remove(ctx context.Context, id string) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for {
		err := e.do(ctx, http.MethodDelete, "/containers/"+id+"?force=1")
		switch {
		case err == nil, isNotFound(err):
			return nil
		// The engine may still be writing a container's state as it removes the folder.
		case !isConflict(err) && !strings.Contains(err.Error(), "directory not empty"):
			return e.failed("remove a container", err)
		}
		time.Sleep(25 * time.Millisecond)
	}
}

// janitorLinger is how long the janitor goes on looking, for a container that the engine was still
// creating when the owner died. One that comes later never runs, and is left for Clean.
const janitorLinger = 2 * time.Second

// janitor is a process that removes a network's containers if the owner dies. Most would end by
// themselves, but not one that is frozen or that was never started.
type janitor struct{ cmd *exec.Cmd }

func startJanitor(label string) (*janitor, error) {
	cmd := supervisor.RoleJanitor.Command(label)
	cmd.SysProcAttr.Pdeathsig = unix.SIGCONT // in case it was stopped along with the nodes
	_, err := cmd.StdinPipe()                // which cmd keeps open
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("start the process that removes containers after a crash: %w", err)
	}
	return &janitor{cmd}, nil
}

func (j *janitor) stop() {
	_ = j.cmd.Process.Kill()
	_ = j.cmd.Wait() // a kill is its ordinary end
}

// Janitor is the janitor's role. It waits for its standard input to close.
func Janitor(label string) error {
	_, _ = io.Copy(io.Discard, os.Stdin)
	until := time.Now().Add(janitorLinger)
	e, err := connect(context.Background())
	if err != nil {
		return err
	}
	defer e.Close()
	for {
		last := time.Now().After(until)
		if err := e.removeAll(label); err != nil || last {
			return err
		}
		time.Sleep(janitorLinger / 10)
	}
}
