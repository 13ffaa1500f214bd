// Package emu takes runs through a network of real processes and links, which it owns.
package emu

import (
	"context"
	"errors"

	"github.com/cachenet/cachenet/orchestrator/internal/control"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
)

// Network is a running network. It takes one run at a time.
type Network struct {
	backend  string
	policies *policy.Registry
	fabric   *fabric.Network
	peers    []*peer
	// listener is nil except in a lab.
	listener Listener
	// runs counts the runs that have begun.
	runs uint32
	// overloaded is raised when a node gives up on the current run.
	overloaded signal
	// alive ends, with the reason, when a node fails or the network is closed.
	alive context.Context
	fail  context.CancelCauseFunc
}

var errClosed = errors.New("the network has been taken down")

// Start builds one network for some runs, which must have the same nodes and links.
func Start(ctx context.Context, backend, name string, runs []*plan.Run, policies *policy.Registry) (*Network, error) {
	n := &Network{backend: backend, policies: policies}
	if err := n.start(ctx, name, runs[0].Network, socketFor(runs)); err != nil {
		return nil, err
	}
	return n, nil
}

func (n *Network) start(ctx context.Context, name string, network *topo.Network, socket control.Open) (err error) {
	layout, faces := fabric.Layout{Name: name}, make([]int32, len(network.Nodes))
	for _, node := range network.Nodes {
		layout.Nodes = append(layout.Nodes, node.Name)
	}
	for _, link := range network.Links {
		layout.Links = append(layout.Links, [2]int{link.A, link.B})
		faces[link.A]++
		faces[link.B]++
	}
	if n.fabric, err = fabric.Start(ctx, n.backend, layout); err != nil {
		return err
	}
	n.overloaded = make(signal, 1)
	n.alive, n.fail = context.WithCancelCause(context.Background())
	for i, name := range layout.Nodes {
		n.peers = append(n.peers, newPeer(n, i, name))
	}
	_, err = n.ask(ctx, n.peers, startPatience, control.KindOpen, func(p *peer) []byte {
		own := socket
		own.Faces = faces[p.id]
		return control.Encode(&own)
	})
	if err != nil {
		_ = n.Close() // the first failure says more
	}
	return err
}

// Close ends every node. It may be called again, and from any goroutine.
func (n *Network) Close() error {
	n.fail(errClosed)
	return n.fabric.Close()
}
