package emu

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cachenet/cachenet/orchestrator/internal/control"
)

// How many seconds may pass without a reply from any of the nodes that owe one. A new container
// may be slow to start its program, and large counts are slow to encode.
const (
	runPatience   = 6
	countPatience = 20
	startPatience = 60
)

// ask puts a question to some nodes at once, and returns their replies. body may be nil. A node
// that stays silent fails the network.
func (n *Network) ask(ctx context.Context, peers []*peer, patience int, kind control.Kind, body func(*peer) []byte) ([][]byte, error) {
	replies, answered := make([][]byte, len(peers)), make(chan int, len(peers))
	for i, p := range peers {
		go func() {
			var question []byte
			if body != nil {
				question = body(p)
			}
			var ok bool
			if replies[i], ok = p.call(kind, question); ok {
				answered <- i
			}
		}()
	}
	// Ticks are counted rather than time, so that no node is blamed when the owner itself was stopped.
	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	heard := make([]bool, len(peers))
	for left, silence := len(peers), 0; left > 0; {
		select {
		case i := <-answered:
			heard[i], left, silence = true, left-1, 0
		case <-ticker.C:
			if silence++; silence == patience {
				n.fail(peers[slices.Index(heard, false)].failure(silent(kind, patience)))
			}
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-n.alive.Done():
			return nil, context.Cause(n.alive)
		}
	}
	return replies, nil
}

func silent(kind control.Kind, seconds int) string {
	if kind == control.KindPrepare {
		return fmt.Sprintf("did not hear from all its neighbours in %d s", seconds)
	}
	return fmt.Sprintf("is frozen: it has not answered for %d s", seconds)
}

// gather asks some nodes a question that has no body, and decodes their replies.
func gather[T any](ctx context.Context, n *Network, peers []*peer, patience int, kind control.Kind) ([]*T, error) {
	replies, err := n.ask(ctx, peers, patience, kind, nil)
	if err != nil {
		return nil, err
	}
	values := make([]*T, len(replies))
	for i, reply := range replies {
		if values[i], err = control.Decode[T](reply); err != nil {
			return nil, fmt.Errorf("reading the reply of node %s: %w", peers[i].name, err)
		}
	}
	return values, nil
}

// status sums what all nodes have in hand.
func (n *Network) status(ctx context.Context) (sum control.Status, err error) {
	each, err := gather[control.Status](ctx, n, n.peers, runPatience, control.KindStatus)
	for _, s := range each {
		sum.Add(s)
	}
	return sum, err
}
