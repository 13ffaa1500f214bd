package orchestrator

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/cachenet/cachenet/orchestrator/internal/emu"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/orchestrator/internal/sim"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/topo"
)

// execution takes runs through a backend, and saves each as it finishes.
type execution struct {
	plan     *plan.Plan
	out      *output
	track    *tracker
	dilation Dilation

	mu       sync.Mutex
	finished []report.Run
}

// ballast is bytes of heap, never touched, that make collections rare while runs are simulated.
// After one, a new run's counters fill the gaps between those of a run on another core, and the
// two slow each other down by sharing cache lines.
const ballast = 32 << 20

// runner is a backend at work on one run.
type runner func(ctx context.Context, run *plan.Run, progress func(done float64)) (report.Run, error)

func (e *execution) simulate(ctx context.Context, runs []*plan.Run, jobs int) error {
	simulator := func(ctx context.Context, run *plan.Run, progress func(float64)) (report.Run, error) {
		return sim.Run(ctx, run, e.plan.Registry, progress)
	}
	defer runtime.KeepAlive(make([]byte, ballast))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(jobs)
	for _, run := range runs {
		group.Go(func() error { return e.one(ctx, run, simulator) })
	}
	return group.Wait()
}

// emulate builds one network for each stretch of runs that can share it.
func (e *execution) emulate(ctx context.Context, runs []*plan.Run, backend Backend) error {
	for len(runs) > 0 {
		n := 1
		for n < len(runs) && sameLayout(runs[0].Network, runs[n].Network) {
			n++
		}
		if err := e.onOneNetwork(ctx, runs[:n], backend); err != nil {
			return err
		}
		runs = runs[n:]
	}
	return nil
}

// sameLayout ignores delay, rate, queue and loss, which the nodes are told anew for each run.
func sameLayout(a, b *topo.Network) bool {
	return slices.EqualFunc(a.Nodes, b.Nodes, func(x, y topo.Node) bool { return x.Name == y.Name && x.Role == y.Role }) &&
		slices.EqualFunc(a.Links, b.Links, func(x, y topo.Link) bool { return x.A == y.A && x.B == y.B })
}

func (e *execution) onOneNetwork(ctx context.Context, runs []*plan.Run, backend Backend) (err error) {
	e.track.step(Building)
	network, err := emu.Start(ctx, string(backend), e.plan.Name, runs, e.plan.Registry)
	if err != nil {
		return err
	}
	defer func() {
		if closing := network.Close(); closing != nil {
			err = errors.Join(err, fmt.Errorf("taking the network down: %w", closing))
		}
	}()
	p := &pacer{wanted: e.dilation}
	for _, run := range runs {
		if err := e.paced(ctx, run, network, p); err != nil {
			return err
		}
	}
	return nil
}

func (e *execution) one(ctx context.Context, run *plan.Run, backend runner) error {
	result, err := e.attempt(ctx, run, backend)
	if err != nil {
		return err
	}
	return e.keep(run, &result)
}

func (e *execution) attempt(ctx context.Context, run *plan.Run, backend runner) (result report.Run, err error) {
	if err := ctx.Err(); err != nil {
		return result, err
	}
	e.track.advance(run, 0, false)
	err = e.out.logged(run, func(logged *plan.Run) (err error) {
		result, err = guarded(ctx, func() (report.Run, error) {
			return backend(ctx, logged, func(done float64) {
				if ctx.Err() == nil { // Otherwise nobody may be waiting for the run any more.
					e.track.advance(run, done, false)
				}
			})
		})
		return err
	})
	if err != nil {
		return result, fmt.Errorf("run %q failed: %w", run.Name, err)
	}
	return result, nil
}

func (e *execution) keep(run *plan.Run, result *report.Run) error {
	result.Build = build(e.plan.Registry)
	err := e.out.save(result)
	e.mu.Lock()
	e.finished = append(e.finished, *result)
	e.mu.Unlock()
	if err != nil {
		return err
	}
	e.track.advance(run, 1, true)
	return nil
}
