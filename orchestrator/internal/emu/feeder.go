package emu

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/agent"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/orchestrator/internal/sim"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// A feed holds all that is due within feedAhead, and the next comes feedMargin before it runs out.
// Both are in real time. Each feed wakes every consumer, so it has at least minFeed requests.
const (
	feedAhead  = 600 * time.Millisecond
	feedMargin = 400 * time.Millisecond
	minFeed    = 20_000
	maxFeed    = 100_000
)

// feeder makes a run's requests and sends them to the consumers, so that no node needs the
// catalogue or a trace.
type feeder struct {
	run *plan.Run
	// peers holds all nodes, and consumers the last of them.
	peers, consumers []*peer
	// order is sim.LoopOrder of the run.
	order    []int32
	start    atomic.Pointer[time.Time]
	dilation float64
	// stopped is closed when feed has returned. Then offered is the number of requests that were
	// sent with times of their own, and lastDue the last of those times.
	stopped chan struct{}
	offered int64
	lastDue time.Duration
}

func (n *Network) newFeeder(ctx context.Context, run *plan.Run, configs []node.Config) (*feeder, error) {
	first := len(configs)
	for first > 0 && configs[first-1].Role == topo.Consumer {
		first--
	}
	order, err := sim.LoopOrder(ctx, run, configs, n.policies)
	return &feeder{run: run, peers: n.peers, consumers: n.peers[first:], order: order, dilation: n.pace.factor(), stopped: make(chan struct{})}, err
}

// elapsed is the run's time, or 0 before it starts.
func (f *feeder) elapsed() time.Duration {
	if start := f.start.Load(); start != nil {
		return agent.Dilated(max(time.Since(*start), 0), f.dilation)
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
	more, warm := stream.Next(&next), false
	for first := true; ; first = false {
		horizon := f.elapsed() + agent.Dilated(feedAhead, f.dilation)
		for n := 0; more && (next.At <= horizon || n < minFeed) && n < maxFeed; n++ {
			batches[next.Consumer] = agent.AppendRequest(batches[next.Consumer], &next)
			if next.Counted && !warm {
				warm = true
				f.tellWarmUpEnd(next.At)
			}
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
		if err := pause(ctx, agent.Real(next.At-f.elapsed(), f.dilation)-feedMargin); err != nil {
			return err
		}
	}
}

func (f *feeder) tellWarmUpEnd(at time.Duration) {
	for _, p := range f.peers {
		p.tell(agent.KindWarmUpEnd, agent.Encode(&agent.WarmUpEnd{At: at}))
	}
}

func (f *feeder) feedLoops(ctx context.Context, begin func()) error {
	d := &dealer{loops: f.run.Source.Loops(f.run.Seed), order: f.order, drawn: make([]flat.Queue[traffic.Request], len(f.consumers))}
	group, ctx := errgroup.WithContext(ctx)
	for i, p := range f.consumers {
		size := agent.LoopBatch(d.loops.Outstanding(i))
		more, err := d.send(p, i, 2*size)
		group.Go(func() error {
			for more {
				select {
				case <-p.wants:
					more, err = d.send(p, i, size)
				case <-ctx.Done():
					return ctx.Err()
				}
			}
			return err
		})
	}
	begin()
	return group.Wait()
}

// dealer draws the requests of closed loops ahead of time, in the order that the simulation did.
type dealer struct {
	mu    sync.Mutex
	loops *traffic.Loops
	order []int32
	// drawn holds each consumer's requests that are yet to be sent.
	drawn []flat.Queue[traffic.Request]
}

// send sends a consumer up to size requests, and reports whether it has more.
func (d *dealer) send(p *peer, consumer, size int) (more bool, err error) {
	batch, more, err := d.batch(consumer, size)
	if err != nil {
		return false, err
	}
	send(p, batch, more)
	return more, nil
}

func (d *dealer) batch(consumer, size int) (batch []byte, full bool, _ error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	own := &d.drawn[consumer]
	for r := new(traffic.Request); own.Len() < size; {
		next := consumer
		if len(d.order) > 0 {
			next, d.order = int(d.order[0]), d.order[1:]
		}
		if !d.loops.Next(next, r) {
			break
		}
		d.drawn[next].Push(*r)
	}
	full = own.Len() >= size
	for range min(own.Len(), size) {
		batch = agent.AppendRequest(batch, new(own.Pop()))
	}
	return batch, full, d.loops.Err()
}

func send(p *peer, batch []byte, more bool) {
	if len(batch) > 0 {
		p.tell(agent.KindRequests, batch)
	}
	if !more {
		p.tell(agent.KindNoMore, nil)
	}
}
