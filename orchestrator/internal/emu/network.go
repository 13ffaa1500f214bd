// Package emu takes runs through a network of real processes and links, which it owns.
package emu

import (
	"context"
	"errors"
	"math"
	"sync/atomic"
	"time"

	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/orchestrator/internal/agent"
	"github.com/cachenet/cachenet/orchestrator/internal/collect"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// Network is a running network. It takes one run at a time.
type Network struct {
	backend  string
	policies *policy.Registry
	fabric   *fabric.Network
	peers    []*peer
	// listener is nil except in a lab.
	listener Listener
	// requests gets the rows of the current run, if it logs its requests.
	requests atomic.Pointer[collect.RequestLog]
	pace     Pace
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

func (n *Network) start(ctx context.Context, name string, network *topo.Network, socket agent.Open) (err error) {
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
	_, err = n.ask(ctx, n.peers, startPatience, agent.KindOpen, func(p *peer) []byte {
		own := socket
		own.Faces = faces[p.id]
		return agent.Encode(&own)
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

// A node's ring holds what the whole network sends in ringTime, within these bounds. All rings
// together take at most allRings, unless that leaves less than minRing each.
const (
	ringTime = 50 * time.Millisecond
	minRing  = 256 << 10
	maxRing  = 16 << 20
	allRings = 256 << 20
)

// Nodes warm their memory if a burst has warmFrames. Of the heap, that is at most maxWarm: Go
// collects a smaller one no sooner.
const (
	warmFrames = 20
	maxWarm    = 4 << 20
)

// socketFor sizes the nodes' rings for the heaviest of the runs.
func socketFor(runs []*plan.Run) agent.Open {
	var payload int64
	var frames float64
	for _, run := range runs {
		info := run.Source.Info()
		payload = max(payload, min(info.LargestChunk, wire.MaxPayload))
		if run.Needs().Network {
			payload = max(payload, policy.MaxMessage)
		}
		frames = max(frames, burst(&info))
	}
	socket := socketOf(len(runs[0].Network.Nodes), int(payload), frames)
	if frames >= warmFrames {
		socket.Warm = min(socket.Slots*socket.FrameSize, maxWarm)
	}
	return socket
}

func socketOf(nodes, payload int, frames float64) agent.Open {
	size := payload + wire.Overhead
	bytes := max(min(frames*float64(size), maxRing, float64(allRings/nodes)), minRing)
	return agent.Open{Slots: int32(int(bytes) / size), FrameSize: int32(size)}
}

// burst is the most frames that a node should meet in ringTime. An Interest and its Data are two.
func burst(info *traffic.Info) float64 {
	all := 2 * float64(info.Interests)
	switch {
	case info.Stop != 0:
		return math.Inf(1)
	case info.Closed || info.Span <= ringTime:
		return all
	}
	// A wide window may ask for a whole object at once.
	return all*float64(ringTime)/float64(info.Span) + all/float64(max(info.Requests, 1))
}
