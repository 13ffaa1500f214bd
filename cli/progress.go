package cli

import (
	"fmt"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/orchestrator"
)

// watcher shows the progress of one call of orchestrator.Run.
type watcher struct {
	*tool
	shard orchestrator.Shard
	out   string
	meter *console.Meter
}

func (w *watcher) update(p orchestrator.Progress) {
	switch p.Step {
	case orchestrator.Starting:
		w.out = p.Out
		w.announce(p)
		w.meter = w.NewMeter()
	case orchestrator.Building:
		w.meter.Wait("building the network")
	case orchestrator.Running:
		w.meter.Set(p.Done, fmt.Sprintf("%d/%d runs", p.Finished, p.Runs), p.Run)
	case orchestrator.Writing:
		w.meter.Wait("writing the report")
	}
}

func (w *watcher) announce(p orchestrator.Progress) {
	o := p.Outline
	runs := console.Count(len(o.Runs), "run")
	if w.shard.Count > 0 {
		runs = fmt.Sprintf("%d of %s (shard %s)", p.Runs, runs, w.shard)
	}
	w.Say("%s: %s, %s, %s on %s", o.Name, console.Count(o.Nodes, "node"), console.Count(o.Links, "link"), runs, p.Backend)
	if p.Why != "" {
		w.Say("The backend is %s: %s", p.Backend, p.Why)
	}
	if p.Finished > 0 {
		w.Say("Resuming with %d of %s finished", p.Finished, console.Count(p.Runs, "run"))
	}
	w.notes(o.Notes)
}

func (w *watcher) close() {
	if w.meter != nil {
		w.meter.Close()
	}
}
