package emu

import (
	"context"
	"errors"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/control"
	"github.com/cachenet/cachenet/orchestrator/internal/fidelity"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
)

var (
	errFinished   = errors.New("every consumer has finished")
	errOverloaded = errors.New("a node has given up")
)

// play takes the network through a run's requests, until it is quiet again.
func (n *Network) play(ctx context.Context, run *plan.Run, setups []node.Config, progress func(float64)) (*fidelity.Timing, error) {
	if err := n.prepare(ctx, setups); err != nil {
		return nil, err
	}
	f := newFeeder(run, setups, n.peers)
	group, playing := errgroup.WithContext(ctx)
	// The feeder starts the clocks once the first requests are in place. It may be stuck writing
	// to a frozen node, so it runs beside the watch and not under it.
	fed := make(chan error, 1)
	go func() { fed <- f.feed(playing, func() time.Time { return n.launch(playing) }) }()
	group.Go(func() error { return n.watch(playing, run, f, progress) })
	group.Go(func() error { return n.awaitEnd(playing, f, fed) })
	timing := &fidelity.Timing{Speedup: run.Speedup, Rate: run.Rate}
	switch err := group.Wait(); {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, errOverloaded):
		timing.CutShort = true
		if _, err := n.ask(ctx, n.peers, countPatience, control.KindAbort, nil); err != nil {
			return nil, err
		}
	case !errors.Is(err, errFinished):
		return nil, err
	}
	timing.Elapsed = f.elapsed()
	select {
	case <-f.stopped:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	timing.Offered, timing.OfferedIn = f.offered, f.lastDue
	if timing.CutShort {
		return timing, nil
	}
	return timing, n.settle(ctx, setups)
}

// awaitEnd returns why the run's requests are over.
func (n *Network) awaitEnd(ctx context.Context, f *feeder, fed <-chan error) error {
	for left := f.consumers; len(left) > 0; {
		select {
		case <-left[0].finished:
			left = left[1:]
		case err := <-fed:
			if err != nil {
				return err
			}
		case <-n.overloaded:
			return errOverloaded
		case <-n.alive.Done():
			return context.Cause(n.alive)
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return errFinished
}

// settle waits for what is still on its way to arrive, and for pending entries to end. Frames that
// are missing after several looks were dropped by the kernel.
func (n *Network) settle(ctx context.Context, setups []node.Config) error {
	const look, looksForMissing = 10 * time.Millisecond, 10
	patience := setups[len(setups)-1].Fetching.Timeout + time.Second
	var before control.Status
	moved := time.Now()
	for same := 0; ; same++ {
		now, err := n.status(ctx)
		if err != nil {
			return err
		}
		if now != before || now.Held > 0 {
			before, same, moved = now, 0, time.Now()
		}
		arrived := same > 0 && now.Sent == now.Received || same >= looksForMissing
		if arrived && (now.Pending == 0 || time.Since(moved) > patience) {
			return nil
		}
		// A first look that finds all quiet needs only a second to confirm it.
		if same > 0 || now.Held+now.Pending > 0 {
			if err := pause(ctx, look); err != nil {
				return err
			}
		}
	}
}

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
