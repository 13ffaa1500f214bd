package emu

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/agent"
	"github.com/cachenet/cachenet/orchestrator/internal/collect"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/orchestrator/internal/sim"
	"github.com/cachenet/cachenet/report/results"
	"github.com/cachenet/cachenet/topo"
)

// maxTwinInterests bounds the twin of a run that was cut short, which may have been endless.
const maxTwinInterests = 2_000_000

// wakeShare is the time of one core that each wake of a node is allowed. Waking takes up to a third
// of it in a virtual machine.
const wakeShare = 125 * time.Microsecond

// maxLead bounds the wait from the order to start until the start.
const maxLead = 2 * time.Second

// Run emulates a run from empty caches, and then judges it against its twin. progress, which may
// be nil, is given the share that is done.
func (n *Network) Run(ctx context.Context, run *plan.Run, progress func(done float64)) (results.Run, error) {
	configs := run.Nodes()
	if log := collect.NewRequestLog(run); log != nil {
		n.requests.Store(log)
		defer log.Close()
		defer n.requests.Store(nil)
	}
	timing, err := n.play(ctx, run, configs, progress)
	if err != nil {
		return results.Run{}, err
	}
	counted, each, err := n.counts(ctx, run, configs)
	if err != nil {
		return results.Run{}, err
	}
	result, err := counted.Finished(ctx)
	if err != nil {
		return results.Run{}, err
	}
	for i, c := range each {
		timing.Add(c)
		result.Nodes[i].Process = &results.Process{CPUSeconds: c.Usage.CPU.Seconds(), Frames: c.Status.Sent, Allocations: c.Usage.Allocations}
	}
	var twin *results.Run
	if info := run.Source.Info(); !timing.CutShort || !n.pace.Provisional && info.Stop == 0 && info.Interests <= maxTwinInterests {
		unlogged := *run
		unlogged.RequestLog = nil
		simulated, err := sim.Run(ctx, &unlogged, n.policies.ForDryRuns(), nil)
		if err != nil {
			return results.Run{}, fmt.Errorf("simulating its twin: %w", err)
		}
		twin = &simulated
	}
	if result.Fidelity = judge(&result, twin, timing); result.Fidelity.OK {
		return result, nil
	}
	frames, err := sim.PacketRates(ctx, run, n.policies)
	if err != nil {
		return results.Run{}, fmt.Errorf("simulating its start: %w", err)
	}
	timing.advise(&result.Fidelity, frames, runtime.NumCPU())
	return result, nil
}

// counts asks the nodes what they have counted.
func (n *Network) counts(ctx context.Context, run *plan.Run, configs []node.Config) (collect.Counted, []*agent.Counts, error) {
	each, err := gather[agent.Counts](ctx, n, n.peers, countPatience, agent.KindCounts)
	counted := collect.Counted{Run: run, Backend: n.backend, Configs: configs, Counts: make([]collect.NodeCounts, len(each))}
	for i, c := range each {
		counted.Counts[i] = c.Node
	}
	return counted, each, err
}

// prepare gives every node its part, with empty tables, and waits at the barrier.
func (n *Network) prepare(ctx context.Context, configs []node.Config) error {
	// A frozen node would hold its neighbours at the barrier too, so it is looked for first.
	if n.runs > 0 {
		if _, err := n.status(ctx); err != nil {
			return err
		}
	}
	n.runs++
	common := agent.Prepare{Run: n.runs, Dilation: n.pace.factor(), Period: n.period(), MeanDelay: meanDelay(configs)}
	if n.listener == nil {
		common.MaxBehind = n.pace.maxBehind()
	}
	_, err := n.ask(ctx, n.peers, countPatience, agent.KindPrepare, func(p *peer) []byte {
		own := common
		own.LogRequests = n.requests.Load() != nil
		own.Node = configs[p.id]
		if own.Node.Role != topo.Consumer {
			own.Python = n.policies.Python()
		}
		return agent.Encode(&own)
	})
	n.overloaded.clear()
	for _, p := range n.peers {
		p.wants.clear()
		p.finished.clear()
	}
	return err
}

// period is how often, in real time, the machine can afford to wake each node.
func (n *Network) period() time.Duration {
	return time.Duration(len(n.peers)/runtime.NumCPU()) * wakeShare
}

func meanDelay(configs []node.Config) time.Duration {
	var sum, faces time.Duration
	for i := range configs {
		for _, face := range configs[i].Faces {
			sum, faces = sum+face.Delay, faces+1
		}
	}
	return sum / max(faces, 1)
}

// launch starts the clocks, far enough ahead for every node to have heard. It returns the start.
func (n *Network) launch(ctx context.Context) time.Time {
	// A reply shows that a node has read all that came before, and how long telling all of them takes.
	began := time.Now()
	_, _ = n.status(ctx) // a failure ends the network or ctx, and the caller watches both
	start := agent.Monotonic() + 10*time.Millisecond + min(time.Since(began), maxLead)
	message := agent.Append(nil, agent.KindGo, agent.Encode(&agent.Go{Start: start}))
	for _, p := range n.peers {
		p.write(message)
	}
	return agent.Moment(start)
}

var (
	errFinished   = errors.New("every consumer has finished")
	errOverloaded = errors.New("the machine has fallen behind")
)

// play takes the network through a run's requests, until it is quiet again.
func (n *Network) play(ctx context.Context, run *plan.Run, configs []node.Config, progress func(float64)) (*Timing, error) {
	f, err := n.newFeeder(ctx, run, configs)
	if err != nil {
		return nil, err
	}
	if err := n.prepare(ctx, configs); err != nil {
		return nil, err
	}
	group, playing := errgroup.WithContext(ctx)
	// The feeder starts the clocks once the first requests are in place. It may be stuck writing
	// to a frozen node, so it runs beside the watch and not under it.
	fed := make(chan error, 1)
	go func() { fed <- f.feed(playing, func() time.Time { return n.launch(playing) }) }()
	group.Go(func() error { return n.watch(playing, run, f, progress) })
	group.Go(func() error { return n.awaitEnd(playing, f, fed) })
	timing := &Timing{Pace: n.pace, Period: n.period(), Speedup: run.Speedup, Rate: run.Rate}
	switch err := group.Wait(); {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, errOverloaded):
		timing.CutShort = true
		if _, err := n.ask(ctx, n.peers, countPatience, agent.KindAbort, nil); err != nil {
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
	if run.PoliciesSend() {
		for _, p := range n.peers {
			p.write(agent.Append(nil, agent.KindDrain, nil))
		}
	}
	return timing, n.settle(ctx)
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

// settle waits for what is still on its way to arrive, and then ends every node's run.
// Frames that are missing after several looks were dropped by the kernel.
func (n *Network) settle(ctx context.Context) error {
	const look, looksForMissing = 10 * time.Millisecond, 10
	var before agent.Status
	for same := 0; ; same++ {
		now, err := n.status(ctx)
		if err != nil {
			return err
		}
		if now != before || now.Held > 0 {
			before, same = now, 0
		}
		if same > 0 && now.Sent == now.Received || same >= looksForMissing {
			_, err = n.ask(ctx, n.peers, countPatience, agent.KindAbort, nil)
			return err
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

// The nodes are asked in up to watchGroups groups, spread over watchRound. Waking all of them at
// once would make them late.
const (
	watchRound  = 2 * time.Second
	watchGroups = 40
)

// watch keeps asking the nodes how they do, which also finds one that has frozen. It ends a provisional
// run that keeps being late.
func (n *Network) watch(ctx context.Context, run *plan.Run, f *feeder, progress func(float64)) error {
	info := run.Source.Info()
	groups := slices.Collect(slices.Chunk(n.peers, (len(n.peers)+watchGroups-1)/watchGroups))
	latest := make([]agent.Status, len(n.peers))
	var late lateWatch
	for i := 0; ; i = (i + 1) % len(groups) {
		if err := pause(ctx, watchRound/time.Duration(len(groups))); err != nil {
			return err
		}
		each, err := gather[agent.Status](ctx, n, groups[i], runPatience, agent.KindStatus)
		if err != nil {
			return err
		}
		for j, p := range groups[i] {
			latest[p.id] = *each[j]
		}
		var all agent.Status
		for j := range latest {
			all.Add(&latest[j])
		}
		if n.pace.Provisional && i == len(groups)-1 && late.hopeless(all) {
			return errOverloaded
		}
		if progress != nil {
			progress(collect.Done(&info, all.Started, f.elapsed()))
		}
	}
}
