package emu

import (
	"context"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/agent"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// A feed holds all that is due within feedAhead, and the next comes feedMargin before it runs out.
// Each wakes every consumer, so it has at least minFeed requests.
const (
	feedAhead  = 600 * time.Millisecond
	feedMargin = 400 * time.Millisecond
	minFeed    = 20_000
	maxFeed    = 100_000
)

// feeder makes a run's requests and sends them to the consumers, so that no node needs the
// catalogue or a trace.
type feeder struct {
	run       *plan.Run
	consumers []*peer
	start     atomic.Pointer[time.Time]
	// stopped is closed when feed has returned. Then offered is the number of requests that were
	// sent with times of their own, and lastDue the last of those times.
	stopped chan struct{}
	offered int64
	lastDue time.Duration
}

func newFeeder(run *plan.Run, setups []node.Config, peers []*peer) *feeder {
	first := len(setups)
	for first > 0 && setups[first-1].Role == topo.Consumer {
		first--
	}
	return &feeder{run: run, consumers: peers[first:], stopped: make(chan struct{})}
}

// elapsed is the run's time, or 0 before it starts.
func (f *feeder) elapsed() time.Duration {
	if start := f.start.Load(); start != nil {
		return max(time.Since(*start), 0)
	}
	return 0
}

// feed sends the first requests, calls launch, and sends the rest.
func (f *feeder) feed(ctx context.Context, launch func() time.Time) error {
	defer close(f.stopped)
	begin := func() { f.start.Store(new(launch())) }
	if f.run.Source.Info().Closed {
		return f.feedLoops(ctx, begin)
	}
	return f.feedOnTime(ctx, begin)
}

func (f *feeder) feedOnTime(ctx context.Context, begin func()) error {
	stream, batches := f.run.Source.Stream(f.run.Seed), make([][]byte, len(f.consumers))
	var next traffic.Request
	more := stream.Next(&next)
	for first := true; ; first = false {
		horizon := f.elapsed() + feedAhead
		for n := 0; more && (next.At <= horizon || n < minFeed) && n < maxFeed; n++ {
			batches[next.Consumer] = agent.AppendRequest(batches[next.Consumer], &next)
			f.offered, f.lastDue = f.offered+1, next.At
			more = stream.Next(&next)
		}
		if err := stream.Err(); err != nil {
			return err
		}
		for i, batch := range batches {
			send(f.consumers[i], batch, more)
			batches[i] = batch[:0]
		}
		if first {
			begin()
		}
		if !more {
			return nil
		}
		if err := pause(ctx, next.At-feedMargin-f.elapsed()); err != nil {
			return err
		}
	}
}

func (f *feeder) feedLoops(ctx context.Context, begin func()) error {
	group, ctx := errgroup.WithContext(ctx)
	for i, p := range f.consumers {
		stream, loops := f.run.Source.Loop(f.run.Seed, i)
		more := sendBatch(p, stream, 2*agent.LoopBatch(loops)*min(loops, 1))
		group.Go(func() error {
			for more {
				select {
				case <-p.wants:
					more = sendBatch(p, stream, agent.LoopBatch(loops))
				case <-ctx.Done():
					return ctx.Err()
				}
			}
			return stream.Err()
		})
	}
	begin()
	return group.Wait()
}

// sendBatch sends a stream's next requests, and reports whether it has more.
func sendBatch(p *peer, stream *traffic.Stream, size int) (more bool) {
	var batch []byte
	var r traffic.Request
	for range size {
		if more = stream.Next(&r); !more {
			break
		}
		batch = agent.AppendRequest(batch, &r)
	}
	if stream.Err() == nil {
		send(p, batch, more)
	}
	return more
}

func send(p *peer, batch []byte, more bool) {
	if len(batch) > 0 {
		p.tell(agent.KindRequests, batch)
	}
	if !more {
		p.tell(agent.KindNoMore, nil)
	}
}
