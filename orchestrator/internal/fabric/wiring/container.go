//go:build linux

package wiring

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/vishvananda/netns"
)

// ErrEnded says that a container's process is no more.
var ErrEnded = errors.New("its container has ended")

// Container is a node that an engine runs.
type Container struct {
	ID string
	// PID is the id of its process, as the engine sees it.
	PID int
}

// Visible says whether PID is the container's process here too. It is not in another PID
// namespace, nor once the container has ended and the id may be that of any process.
func (c Container) Visible() bool {
	groups, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cgroup", c.PID))
	return c.ID != "" && strings.Contains(string(groups), c.ID)
}

// Of opens the namespace of a container.
func Of(c Container) (*Namespace, error) {
	file, err := netns.GetFromPid(c.PID)
	if !c.Visible() {
		if err == nil {
			file.Close()
		}
		return nil, ErrEnded
	} else if err != nil {
		return nil, fmt.Errorf("open the network namespace of process %d: %w", c.PID, err)
	}
	if host, err := netns.GetFromPid(1); err == nil {
		defer host.Close()
		if host.Equal(file) {
			file.Close()
			return nil, errors.New("the engine has left its container in the host's network namespace")
		}
	}
	n := &Namespace{file: file}
	return n, n.Do(n.prepare)
}
