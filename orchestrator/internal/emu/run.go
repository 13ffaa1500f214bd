package emu

import (
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/cachenet/cachenet/internal/tally"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/collect"
	"github.com/cachenet/cachenet/orchestrator/internal/control"
	"github.com/cachenet/cachenet/orchestrator/internal/fidelity"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/orchestrator/internal/sim"
	"github.com/cachenet/cachenet/report"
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
func (n *Network) Run(ctx context.Context, run *plan.Run, progress func(done float64)) (report.Run, error) {
	setups := run.Nodes()
	timing, err := n.play(ctx, run, setups, progress)
	if err != nil {
		return report.Run{}, err
	}
	counted, each, err := n.counts(ctx, run, setups)
	if err != nil {
		return report.Run{}, err
	}
	result, err := counted.Finished(ctx)
	if err != nil {
		return report.Run{}, err
	}
	for i, c := range each {
		timing.Add(c)
		result.Nodes[i].Process = &report.Process{CPUSeconds: c.Usage.CPU.Seconds(), Frames: c.Status.Sent, Allocations: c.Usage.Allocations}
	}
	var twin *report.Run
	if info := run.Source.Info(); !timing.CutShort || info.Stop == 0 && info.Interests <= maxTwinInterests {
		simulated, err := sim.Run(ctx, run, n.policies, nil)
		if err != nil {
			return report.Run{}, fmt.Errorf("simulating its twin: %w", err)
		}
		twin = &simulated
	}
	result.Fidelity = fidelity.Judge(&result, twin, timing)
	return result, nil
}

// counts asks the nodes what they have counted.
func (n *Network) counts(ctx context.Context, run *plan.Run, setups []node.Config) (collect.Counted, []*control.Counts, error) {
	each, err := gather[control.Counts](ctx, n, n.peers, countPatience, control.KindCounts)
	counted := collect.Counted{Run: run, Backend: n.backend, Setups: setups, Counts: make([]*tally.Node, len(each))}
	for i, c := range each {
		counted.Counts[i] = &c.Node
	}
	return counted, each, err
}

// prepare gives every node its part, with empty tables, and waits at the barrier.
func (n *Network) prepare(ctx context.Context, setups []node.Config) error {
	// A frozen node would hold its neighbours at the barrier too, so it is looked for first.
	if n.runs > 0 {
		if _, err := n.status(ctx); err != nil {
			return err
		}
	}
	n.runs++
	common := control.Prepare{Run: n.runs, Period: time.Duration(len(n.peers)/runtime.NumCPU()) * wakeShare, MeanDelay: meanDelay(setups), Patient: n.listener != nil}
	_, err := n.ask(ctx, n.peers, countPatience, control.KindPrepare, func(p *peer) []byte {
		own := common
		own.Node = setups[p.id]
		return control.Encode(&own)
	})
	n.overloaded.clear()
	for _, p := range n.peers {
		p.wants.clear()
		p.finished.clear()
	}
	return err
}

func meanDelay(setups []node.Config) time.Duration {
	var sum, faces time.Duration
	for i := range setups {
		for _, face := range setups[i].Faces {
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
	start := control.Monotonic() + 10*time.Millisecond + min(time.Since(began), maxLead)
	message := control.Append(nil, control.KindGo, control.Encode(&control.Go{Start: start}))
	for _, p := range n.peers {
		p.write(message)
	}
	return control.Moment(start)
}
