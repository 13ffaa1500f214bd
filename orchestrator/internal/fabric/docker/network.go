//go:build linux

package docker

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric/supervisor"
)

// FilesPerNode is how many descriptors a node takes in the owner.
const FilesPerNode = 2

// Network is the containers of one plan.
type Network struct {
	Nodes []supervisor.Process

	engine  *engine
	plan    supervisor.Plan
	id      string
	owner   owner
	janitor *janitor
	// life ends when Close begins.
	life context.Context
	end  context.CancelFunc

	mu         sync.Mutex
	supervisor *supervisor.Supervisor
}

// Start starts a container for each node and joins them.
func Start(ctx context.Context, plan supervisor.Plan) (*Network, error) {
	e, err := connect(ctx)
	if err != nil {
		return nil, err
	}
	return e.start(ctx, plan)
}

// start takes ownership of the engine: Close, or an error, closes it.
func (e *engine) start(ctx context.Context, plan supervisor.Plan) (_ *Network, err error) {
	n := &Network{engine: e, plan: plan, id: rand.Text()}
	if n.owner, err = self(); err == nil {
		n.janitor, err = startJanitor(n.selector())
	}
	if err != nil {
		e.Close()
		return nil, err
	}
	n.life, n.end = context.WithCancel(context.Background())
	if err := n.build(ctx); err != nil {
		_ = n.Close() // its error would be the same loss of the engine
		return nil, err
	}
	return n, nil
}

// selector is the label of this network's containers.
func (n *Network) selector() string { return n.engine.label + ".network=" + n.id }

func (n *Network) build(ctx context.Context) (err error) {
	n.Nodes = make([]supervisor.Process, len(n.plan.Nodes))
	n.plan.Adopt = make([]supervisor.Container, len(n.Nodes))
	group, starting := errgroup.WithContext(ctx)
	group.SetLimit(supervisor.Parallel())
	var helper *stream
	if !supervisor.Privileged() {
		group.Go(func() (err error) {
			helper, err = n.run(starting, supervisor.RoleWire, "wiring")
			return err
		})
	}
	for i, name := range n.plan.Nodes {
		group.Go(func() error {
			s, err := n.run(starting, supervisor.RoleNode, name)
			if err != nil {
				return err
			}
			n.Nodes[i], n.plan.Adopt[i] = s.Process, supervisor.Container{ID: s.id, PID: s.PID}
			if !n.plan.Adopt[i].Visible() {
				n.Nodes[i].PID = 0
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	if err := n.wire(ctx, helper); err != nil {
		return errors.Join(err, n.nodeOutput())
	}
	return nil
}

// wire joins the containers, from here if this process may and otherwise through a helper.
func (n *Network) wire(ctx context.Context, helper *stream) (err error) {
	if helper == nil && !slices.ContainsFunc(n.Nodes, func(p supervisor.Process) bool { return p.PID == 0 }) {
		n.supervisor, err = supervisor.Start(ctx, n.plan)
		return err
	}
	if helper == nil {
		if helper, err = n.run(ctx, supervisor.RoleWire, "wiring"); err != nil {
			return err
		}
	}
	if err := helper.ask(ctx, request{Plan: n.plan, Owner: n.owner}); err != nil {
		return err
	}
	return n.engine.remove(ctx, helper.id)
}

// nodeOutput returns the standard error of the first node that wrote any, to explain a failed set-up.
func (n *Network) nodeOutput() error {
	for i, node := range n.Nodes {
		if words := node.Err.String(); words != "" {
			return fmt.Errorf("the last output of node %s: %s", n.plan.Nodes[i], words)
		}
	}
	return nil
}

// Close returns when the containers are gone.
func (n *Network) Close() error {
	n.end()
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.supervisor != nil {
		n.supervisor.Close()
	}
	defer n.engine.Close()
	defer n.janitor.stop()
	return n.engine.removeAll(n.selector())
}
