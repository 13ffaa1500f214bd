//go:build linux

package docker

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"syscall"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric/supervisor"
)

// request is the input of a helper: a container with the rights to do what its owner may not. The
// helper answers with one byte, or dies with the reason on its standard error.
type request struct {
	Plan  supervisor.Plan
	Owner owner
	// Socket is the descriptor, in the owner, of the socket that a supervisor is to serve.
	Socket int
}

func (s *stream) ask(ctx context.Context, r request) error {
	answered := make(chan error, 1)
	go func() {
		_ = gob.NewEncoder(s.In).Encode(r) // if the helper has died, the read below reports it
		_, err := io.ReadFull(s.Out, make([]byte, 1))
		answered <- err
	}()
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	select {
	case err := <-answered:
		if err != nil {
			return fmt.Errorf("the helper container failed: %s", s.Err)
		}
		return nil
	case <-ctx.Done():
		return fmt.Errorf("wait for the helper container: %w", ctx.Err())
	}
}

func readRequest() (r request, err error) {
	if err := gob.NewDecoder(os.Stdin).Decode(&r); err != nil {
		return r, fmt.Errorf("read the request: %w", err)
	}
	if here, err := self(); err != nil || here.Boot != r.Owner.Boot {
		return r, errors.Join(err, errors.New("the Docker engine is on another machine, whose clock is not this one's: run cachenet there"))
	}
	return r, nil
}

// Wire is the role of the helper that joins the containers, and then ends.
func Wire() error {
	r, err := readRequest()
	if err != nil {
		return err
	}
	namespaces := make([]*supervisor.Namespace, len(r.Plan.Adopt))
	for i, node := range r.Plan.Adopt {
		if namespaces[i], err = supervisor.OpenNamespace(node); err != nil {
			return fmt.Errorf("node %s: %w", r.Plan.Nodes[i], err)
		}
	}
	if err := supervisor.JoinNamespaces(namespaces, r.Plan.Links); err != nil {
		return err
	}
	_, err = fmt.Println()
	return err
}

// Supervisor returns the supervisor that runs host programs in this network's nodes. Without root
// it lives in a helper, from the first call until the network ends.
func (n *Network) Supervisor(ctx context.Context) (*supervisor.Supervisor, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.life.Err() != nil {
		return nil, errors.New("the network has gone")
	}
	if n.supervisor != nil {
		return n.supervisor, nil
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(n.life, cancel)()
	plan := n.plan
	plan.Links, plan.User = nil, currentUser()
	helper, err := n.run(ctx, supervisor.RoleHost, "exec")
	if err != nil {
		return nil, err
	}
	n.supervisor, err = supervisor.Delegate(ctx, func(socket int) error {
		return helper.ask(ctx, request{Plan: plan, Owner: n.owner, Socket: socket})
	})
	if err != nil {
		return nil, errors.Join(err, n.engine.remove(n.life, helper.id))
	}
	return n.supervisor, nil
}

func currentUser() *syscall.Credential {
	user := &syscall.Credential{Uid: uint32(os.Geteuid()), Gid: uint32(os.Getegid())}
	groups, _ := os.Getgroups()
	for _, group := range groups {
		user.Groups = append(user.Groups, uint32(group))
	}
	return user
}

// Host is the role of the helper that holds a supervisor. It ends with the supervisor.
func Host() error {
	r, err := readRequest()
	if err != nil {
		return err
	}
	if r.Owner.fate() != alive {
		return errors.New("cachenet runs in another PID namespace than the Docker engine, so its programs cannot enter a node: run it on the engine's host, or use --backend netns")
	}
	return supervisor.StandIn(r.Plan, r.Owner.PID, r.Socket, func() { fmt.Println() })
}
