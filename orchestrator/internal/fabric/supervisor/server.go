//go:build linux

package supervisor

import (
	"encoding/gob"
	"errors"
	"fmt"
	"net"
	"os"
	"os/signal"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"
)

// server is the supervisor process.
type server struct {
	plan       Plan
	owner      *net.UnixConn
	namespaces []*Namespace
	children   *reaper
}

// Main is the supervisor's role. It returns when the owner has gone.
func Main() error {
	owner, err := connection(3)
	if err != nil {
		return err
	}
	s := &server{owner: owner, children: newReaper()}
	if err := gob.NewDecoder(os.Stdin).Decode(&s.plan); err != nil {
		return fmt.Errorf("read the plan: %w", err)
	}
	if err := s.build(); err != nil {
		return err
	}
	if err := send(owner, message{}); err != nil {
		return err
	}
	for {
		m, err := receive(owner)
		if err == nil {
			go s.serve(m.files)
		} else if !errors.Is(err, errTooManyFiles) {
			return nil
		}
	}
}

func (s *server) build() error {
	reserveFiles(FilesPerNode*len(s.plan.Nodes) + 32)
	s.namespaces = make([]*Namespace, len(s.plan.Nodes))
	err := Each(len(s.namespaces), func(i int) (err error) {
		if s.plan.Adopt != nil {
			s.namespaces[i], err = OpenNamespace(s.plan.Adopt[i])
			if errors.Is(err, errEnded) && len(s.plan.Links) == 0 {
				return nil // programs can still run in the other nodes
			}
		} else if s.namespaces[i], err = newNamespace(); err == nil {
			err = s.startNode(i)
		}
		if err != nil {
			return fmt.Errorf("node %s: %w", s.plan.Nodes[i], err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return JoinNamespaces(s.namespaces, s.plan.Links)
}

// startNode starts a node and hands its pipes to the owner. On an error the supervisor exits, which
// is all the undoing that is needed.
func (s *server) startNode(i int) error {
	var in, out, errs [2]int
	for _, pipe := range []*[2]int{&in, &out, &errs} {
		if err := unix.Pipe2(pipe[:], unix.O_CLOEXEC); err != nil {
			return os.NewSyscallError("pipe", err)
		}
	}
	defer closeAll(in[0], in[1], out[0], out[1], errs[0])
	attr := &syscall.ProcAttr{Env: NodeEnv(), Files: []uintptr{uintptr(in[0]), uintptr(out[1]), uintptr(errs[1])}}
	pid, err := s.children.start(s.namespaces[i], RoleNode.Args(s.plan.Name, s.plan.Nodes[i]), attr, func(status unix.WaitStatus) {
		stderr := os.NewFile(uintptr(errs[1]), "stderr")
		defer stderr.Close()
		// A node that the kernel kills for its memory prints nothing, so record the signal.
		if status.Signaled() {
			fmt.Fprintf(stderr, "\nsignal: %v\n", status.Signal())
		}
	})
	if err != nil {
		return err
	}
	m := message{node: uint32(i), pid: pid, files: []int{in[1], out[0], errs[0]}}
	if err = send(s.owner, m); errors.Is(err, unix.ESRCH) {
		// The node is dead already, and the owner will read why.
		m.pid = 0
		err = send(s.owner, m)
	}
	return err
}

// reaper starts the supervisor's children and waits for them, and for the orphans that it inherits as init.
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
func (r *reaper) start(ns *Namespace, args []string, attr *syscall.ProcAttr, ended func(unix.WaitStatus)) (pid int, err error) {
	r.forking.RLock()
	defer r.forking.RUnlock()
	err = ns.do(func() (err error) {
		if Role(args[1]) == RoleNode {
			defer useNodeSlack()()
		}
		pid, err = syscall.ForkExec(executable, args, attr)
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
