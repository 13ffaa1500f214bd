//go:build linux

package supervisor

import (
	"fmt"
	"os"
	"os/signal"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric/child"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric/wiring"
)

// reaper starts the supervisor's children and waits for them, and for the orphans that fall to an init.
type reaper struct {
	// forking is shared from a fork until its child is in waiting, and exclusive while reaping.
	forking sync.RWMutex
	mu      sync.Mutex
	waiting map[int]func(unix.WaitStatus)
}

func newReaper() *reaper {
	r := &reaper{waiting: map[int]func(unix.WaitStatus){}}
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, unix.SIGCHLD)
	go func() {
		for range signals {
			r.reap()
		}
	}()
	return r
}

// start re-executes the binary inside a namespace. When it has ended, ended is called on a goroutine
// of its own.
func (r *reaper) start(ns *wiring.Namespace, args []string, attr *syscall.ProcAttr, ended func(unix.WaitStatus)) (pid int, err error) {
	r.forking.RLock()
	defer r.forking.RUnlock()
	err = ns.Do(func() (err error) {
		if child.Role(args[1]) == child.Node {
			defer child.Slacken()()
		}
		pid, err = syscall.ForkExec(child.Executable, args, attr)
		return err
	})
	if err != nil {
		return 0, fmt.Errorf("start a process: %w", err)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.waiting[pid] = ended
	return pid, nil
}

func (r *reaper) reap() {
	r.forking.Lock()
	defer r.forking.Unlock()
	for {
		var status unix.WaitStatus
		pid, _ := unix.Wait4(-1, &status, unix.WNOHANG, nil)
		if pid <= 0 {
			return
		}
		if ended := r.waiting[pid]; ended != nil {
			delete(r.waiting, pid)
			go ended(status)
		}
	}
}
