package daemon

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cachenet/cachenet/internal/lab"
)

// workload is one playing of the scenario's requests.
type workload struct {
	stop  context.CancelFunc
	state atomic.Pointer[lab.Workload]
	// over is closed when nothing more is sent to the nodes for it.
	over chan struct{}
}

func (w *workload) describe() lab.Workload {
	if w == nil {
		return lab.Workload{State: lab.NotStarted}
	}
	return *w.state.Load()
}

// play starts the nodes with the workload. The caller holds mu.
func (d *daemon) play(events []event) (*workload, error) {
	ctx, stop := context.WithCancel(d.life)
	replay, err := d.network.Replay(ctx, d.run, d.configs)
	if err != nil {
		stop()
		return nil, err
	}
	w := &workload{stop: stop, over: make(chan struct{})}
	w.state.Store(&lab.Workload{State: lab.Running})
	var staging sync.WaitGroup
	staging.Go(func() { d.stage(ctx, replay.Start, events) })
	go func() {
		defer close(w.over)
		err := replay.Wait(func(done float64) { w.state.Store(&lab.Workload{State: lab.Running, Done: done}) })
		stop()
		staging.Wait()
		if errors.Is(err, context.Canceled) {
			err = errors.New("the workload was stopped by another command")
		}
		if err != nil {
			w.state.Store(&lab.Workload{State: lab.Failed, Done: w.describe().Done, Reason: err.Error()})
		} else {
			w.state.Store(&lab.Workload{State: lab.Finished, Done: 1})
		}
	}()
	d.workload = w
	return w, nil
}

func (d *daemon) stopWorkload() {
	d.mu.Lock()
	w := d.workload
	d.mu.Unlock()
	if w != nil {
		w.stop()
		<-w.over
	}
}

// start plays the workload from its beginning. It goes on if the client that waits for it leaves.
func (d *daemon) start(ctx context.Context, c *call) (reply lab.Reply, err error) {
	d.restarting.Lock()
	w, err := d.restart(nil, true)
	d.restarting.Unlock()
	if err != nil || !c.Wait {
		return lab.Reply{Info: d.info()}, err
	}
	for {
		select {
		case <-time.After(time.Second):
			if err := c.more(lab.Reply{Done: w.describe().Done}); err != nil {
				return reply, err
			}
		case <-w.over:
			if end := w.describe(); end.State == lab.Failed {
				return reply, errors.New(end.Reason)
			}
			reply.Stats, err = d.stats(ctx)
			return reply, err
		case <-ctx.Done():
			return reply, ctx.Err()
		}
	}
}
