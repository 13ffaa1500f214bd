//go:build linux

package supervisor

import (
	"encoding/gob"
	"errors"
	"fmt"
	"net"
	"os"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric/child"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric/wiring"
)

// server is the supervisor process.
type server struct {
	plan       Plan
	owner      *net.UnixConn
	namespaces []*wiring.Namespace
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
	s.namespaces = make([]*wiring.Namespace, len(s.plan.Nodes))
	err := wiring.Each(len(s.namespaces), func(i int) (err error) {
		if s.plan.Adopt != nil {
			s.namespaces[i], err = wiring.Of(s.plan.Adopt[i])
			if errors.Is(err, wiring.ErrEnded) && len(s.plan.Links) == 0 {
				return nil // programs can still run in the other nodes
			}
		} else if s.namespaces[i], err = wiring.New(); err == nil {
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
	return wiring.Join(s.namespaces, s.plan.Links)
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
	attr := &syscall.ProcAttr{Env: child.NodeEnv(), Files: []uintptr{uintptr(in[0]), uintptr(out[1]), uintptr(errs[1])}}
	pid, err := s.children.start(s.namespaces[i], child.Node.Args(s.plan.Name, s.plan.Nodes[i]), attr, func(status unix.WaitStatus) {
		stderr := os.NewFile(uintptr(errs[1]), "stderr")
		defer stderr.Close()
		// A node that the kernel kills for its memory has no last words of its own.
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
