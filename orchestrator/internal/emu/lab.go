package emu

import (
	"context"
	"errors"
	"math"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/orchestrator/internal/agent"
	"github.com/cachenet/cachenet/orchestrator/internal/collect"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/policy"
)

// This file is what a lab needs beyond a run. The first Begin comes before all else. Begin and
// replay must overlap neither Apply nor each other, a Replay's Wait included; the other methods may
// be called at any time, from any goroutine.

// Listener takes what the nodes of a lab pass up. Its methods are called from one goroutine a node,
// must not block, and may not keep the frame.
type Listener interface {
	// Local takes a packet for a local application's face, as wire.Encoder.AppendFrame writes it.
	Local(node, face int, frame []byte)
	// Captured takes an Ethernet frame at the moment that it has crossed a link.
	Captured(node, face int, frame []byte)
}

// StartLab builds a network whose links carry any NDN packet, and whose nodes never give up.
func StartLab(ctx context.Context, backend, name string, run *plan.Run, policies *policy.Registry, listener Listener) (*Network, error) {
	n := &Network{backend: backend, policies: policies, listener: listener}
	socket := socketOf(len(run.Network.Nodes), wire.MaxPacket, math.Inf(1))
	socket.Visible = true
	if err := n.start(ctx, name, run.Network, socket); err != nil {
		return nil, err
	}
	return n, nil
}

// Alive ends, with the reason as its cause, when a node fails or the network is closed.
func (n *Network) Alive() context.Context { return n.alive }

// Begin starts every node afresh, with no workload. It returns once their clocks run.
func (n *Network) Begin(ctx context.Context, configs []node.Config) error {
	if err := n.prepare(ctx, configs); err != nil {
		return err
	}
	return pause(ctx, time.Until(n.launch(ctx)))
}

// Replay is a run's requests being played in a lab.
type Replay struct {
	// Start is the run's time 0.
	Start time.Time
	// Wait must be called, once. It returns when the requests are over or have been stopped, and no
	// more will be sent. The nodes carry on.
	Wait func(progress func(done float64)) error
}

// Replay starts every node afresh with a run's requests, and returns once their clocks run. ctx
// stops the requests.
func (n *Network) Replay(ctx context.Context, run *plan.Run, configs []node.Config) (*Replay, error) {
	f, err := n.newFeeder(ctx, run, configs)
	if err != nil {
		return nil, err
	}
	if err := n.prepare(ctx, configs); err != nil {
		return nil, err
	}
	launched, fed := make(chan time.Time, 1), make(chan error, 1)
	launch := sync.OnceValue(func() time.Time {
		start := n.launch(ctx)
		launched <- start
		return start
	})
	group, playing := errgroup.WithContext(ctx)
	go func() {
		fed <- f.feed(playing, launch)
		launch() // even if the first requests could not be made
	}()
	wait := func(progress func(float64)) error {
		group.Go(func() error { return n.watch(playing, run, f, progress) })
		group.Go(func() error { return n.awaitEnd(playing, f, fed) })
		err := group.Wait()
		if <-f.stopped; errors.Is(err, errFinished) {
			return nil
		}
		return err
	}
	select {
	case start := <-launched:
		time.Sleep(time.Until(start))
		return &Replay{start, wait}, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// Counts returns what the nodes have counted since they last started.
func (n *Network) Counts(ctx context.Context, run *plan.Run, configs []node.Config) (collect.Counted, error) {
	counted, _, err := n.counts(ctx, run, configs)
	return counted, err
}

// Held lists a router's cache.
func (n *Network) Held(ctx context.Context, node int) ([]agent.Held, error) {
	held, err := gather[agent.Holdings](ctx, n, n.peers[node:node+1], countPatience, agent.KindHeld)
	if err != nil {
		return nil, err
	}
	return held[0].Chunks, nil
}

// Apply makes changes at once: changes[i] at node i.
func (n *Network) Apply(ctx context.Context, changes []node.Change) error {
	_, err := n.ask(ctx, n.peers, runPatience, agent.KindApply, func(p *peer) []byte { return agent.Encode(&changes[p.id]) })
	return err
}

// Capture starts or stops the copying, to the Listener, of what arrives on a face.
func (n *Network) Capture(ctx context.Context, node, face int, on bool) error {
	order := agent.Encode(&agent.Capture{Face: int32(face), On: on})
	_, err := n.ask(ctx, n.peers[node:node+1], runPatience, agent.KindCapture, func(*peer) []byte { return order })
	return err
}

// Inject gives a node a link packet from a local application's face, which is numbered beyond
// its links. It blocks while the node is behind.
func (n *Network) Inject(node, face int, frame []byte) {
	n.peers[node].write(agent.AppendOnFace(nil, agent.KindLocal, face, frame))
}

// Exec runs a host program in a node's network namespace.
func (n *Network) Exec(ctx context.Context, node int, c fabric.Command) (status int, err error) {
	return n.fabric.Exec(ctx, node, c)
}
