package orchestrator

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/orchestrator/internal/sim"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

// trials simulates the designs that a search asks about, each once. After a run has failed or ctx
// has ended, whatever is not yet known is undefined. A search therefore keeps its best so far and
// comes to its end, without checking for errors itself.
type trials struct {
	sizer *plan.Sizer
	goal  report.Goal
	// ctx is replaced only while no run is in progress.
	ctx  context.Context
	fail context.CancelCauseFunc
	// slots has an element for each run in progress.
	slots  chan struct{}
	memory memoryLimits
	// counted is the number of requests that the scenario counts, to which a count on another number is scaled.
	counted int64

	mu       sync.Mutex
	known    map[string]*trial
	progress TuneProgress
	tell     func(TuneProgress)
}

// trial is one run. Its summary is nil until it has finished.
type trial struct {
	mu      sync.Mutex
	summary *summary
}

// summary is a run's summary with its value of the goal's metric.
type summary struct {
	report.Summary
	value float64
}

// each calls do with 0 to n-1, all at the same time.
func each(n int, do func(i int)) {
	var group sync.WaitGroup
	for i := range n {
		group.Go(func() { do(i) })
	}
	group.Wait()
}

func (t *trials) stopped() bool { return t.ctx.Err() != nil }

// report changes the progress, and passes it on.
func (t *trials) report(change func(*TuneProgress)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if change(&t.progress); t.tell != nil {
		t.tell(t.progress)
	}
}

func (t *trials) step(name string, done float64) {
	t.report(func(p *TuneProgress) { p.Step, p.Done = name, done })
}

// summaries returns a design's summary under each seed of a sample, or nil if any is missing.
func (t *trials) summaries(d plan.Design, sample plan.Sample) []*summary {
	found := make([]*summary, len(sample.Seeds))
	each(len(found), func(i int) {
		one := sample
		one.Seeds = sample.Seeds[i : i+1]
		found[i] = t.summary(d, one)
	})
	if slices.Contains(found, nil) {
		return nil
	}
	return found
}

// summary runs a design on a sample of one seed, unless it has been run before.
func (t *trials) summary(d plan.Design, sample plan.Sample) *summary {
	key := fmt.Sprint(d, sample)
	t.mu.Lock()
	if t.known[key] == nil {
		t.known[key] = new(trial)
	}
	one := t.known[key]
	t.mu.Unlock()

	one.mu.Lock()
	defer one.mu.Unlock()
	if one.summary != nil {
		return one.summary
	}
	if result, finished := t.run(d, sample); finished {
		one.summary = &summary{result.Summary, t.goal.Of(&result)}
	}
	return one.summary
}

// run waits for a slot, and runs a design on a sample of one seed.
func (t *trials) run(d plan.Design, sample plan.Sample) (_ report.Run, finished bool) {
	t.slots <- struct{}{}
	defer func() { <-t.slots }()
	if t.stopped() {
		return report.Run{}, false
	}
	result, err := t.simulate(d, sample)
	if err == nil {
		t.report(func(p *TuneProgress) { p.Runs++ })
	} else if !t.stopped() {
		t.fail(err)
	}
	return result, err == nil
}

// wholeRuns runs a design anew under each seed, since trials keep only summaries. It leaves out unfinished runs.
func (t *trials) wholeRuns(d plan.Design, sample plan.Sample) []report.Run {
	runs := make([]report.Run, len(sample.Seeds))
	each(len(runs), func(i int) {
		runs[i], _ = t.run(d, plan.Sample{Seeds: sample.Seeds[i : i+1], Warmup: sample.Warmup, Requests: sample.Requests})
	})
	return slices.DeleteFunc(runs, func(r report.Run) bool { return r.Summary.Requests == 0 })
}

func (t *trials) simulate(d plan.Design, sample plan.Sample) (report.Run, error) {
	ctx := t.ctx
	runs, err := guarded(ctx, func() ([]plan.Run, error) { return t.sizer.RunsOf(ctx, d, sample) })
	if err != nil {
		return report.Run{}, err
	}
	if _, err := t.memory.fit(ctx, pointers(runs), Sim, 1, false); err != nil {
		return report.Run{}, err
	}
	result, err := guarded(ctx, func() (report.Run, error) { return sim.Run(ctx, &runs[0], t.sizer.Registry, nil) })
	if err != nil {
		err = fmt.Errorf("run %q with a total cache of %d failed: %w", runs[0].Name, d.Edge+d.Core, err)
	}
	return result, err
}

// measure estimates the goal's metric. A count on a part of a trace is scaled to the whole.
func (t *trials) measure(d plan.Design, sample plan.Sample) results.Estimate {
	var values []float64
	for _, summary := range t.summaries(d, sample) {
		v := summary.value
		if sample.Requests > 0 && t.goal.IsCount() {
			v *= float64(t.counted) / float64(sample.Requests)
		}
		values = append(values, v)
	}
	return results.Mean(values)
}

// scoreOf turns a value of the metric into a score, of which higher is always better.
func (t *trials) scoreOf(value float64) float64 {
	switch {
	case math.IsNaN(value):
		return math.Inf(-1)
	case t.goal.Higher:
		return value
	}
	return -value
}

func (t *trials) score(d plan.Design, sample plan.Sample) float64 {
	return t.scoreOf(t.measure(d, sample).Mean)
}
