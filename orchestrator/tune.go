package orchestrator

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/outdir"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/report"
)

// TuneOptions says how to search. The zero value uses every core, has no time limit, and writes nothing.
type TuneOptions struct {
	// Out, OutUnder, Jobs, Policies and Report are as in [Options].
	Out, OutUnder string
	Jobs          int
	Policies      *policy.Registry
	Report        report.Options
	// TimeLimit, unless it is 0, bounds the time spent on runs. The search gets three quarters of it,
	// and the check of the winner the rest.
	TimeLimit time.Duration
	// Progress, if set, is told how the work goes: often, but one call at a time.
	Progress func(TuneProgress)
}

// TuneProgress is the state of a call of [Tune].
type TuneProgress struct {
	// Out is the output folder, if there is one, and Notes are the scenario's.
	Out   string
	Notes []string
	// Step says in a few words what is being done, and Done is a rough share of the work, from 0 to 1.
	Step string
	Done float64
	// Runs is the number of finished simulations.
	Runs int
}

// Tune searches in [Sim] among a scenario's policies, their numeric parameters, and the divisions of
// the cache between edge and core. If the goal has a threshold, it finds the smallest total cache that
// meets it. Otherwise it keeps the scenario's total. It measures the winner on seeds, or on a part of
// the trace, that the search did not use. On a trace it raises the total until the goal is met
// both on that part and on the whole, if any total does.
//
// A goal that cannot be reached is no error. If ctx ends, Tune returns the best so far with ctx's error.
func Tune(ctx context.Context, s *Scenario, goal report.Goal, o TuneOptions) (*report.Tuning, error) {
	goal, err := report.ParseGoal(goal.String())
	if err == nil && o.TimeLimit < 0 {
		err = badinput.Errorf("the time limit is %v; give a time such as 30s, or none", o.TimeLimit)
	}
	if err = cmp.Or(err, (&Options{Jobs: o.Jobs, Report: o.Report}).Validate()); err != nil {
		return nil, err
	}
	sizer, err := guarded(ctx, func() (*plan.Sizer, error) { return plan.NewSizer(ctx, s.inner, registry(o.Policies)) })
	if err != nil {
		return nil, err
	}
	defer sizer.Close()
	out := new(output)
	if o.Out != "" || o.OutUnder != "" {
		if out.dir, err = outdir.Take(o.Out, o.OutUnder, sizer.Name); err != nil {
			return nil, err
		}
		defer out.close()
		if err := out.dir.Vacant(report.BestFile, report.TuningFile); err != nil {
			return nil, err
		}
	}
	tuning, err := tune(ctx, &trials{
		sizer: sizer, goal: goal, slots: make(chan struct{}, cmp.Or(o.Jobs, runtime.GOMAXPROCS(0))), known: map[string]*trial{},
		memory: findMemoryLimits(), progress: TuneProgress{Out: out.path(), Notes: sizer.Notes}, tell: o.Progress,
	}, o.TimeLimit)
	if err != nil {
		return nil, err
	}
	if out.dir != nil {
		err = out.dir.Explain(tuning.Write(out.path(), o.Report))
	}
	return tuning, errors.Join(ctx.Err(), err)
}

// tune searches and checks, each within its part of the time limit.
func tune(ctx context.Context, t *trials, limit time.Duration) (*report.Tuning, error) {
	defer runtime.KeepAlive(make([]byte, ballast))
	running, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	searching, checking := running, running
	if limit > 0 {
		var endSearch, endCheck context.CancelFunc
		searching, endSearch = context.WithTimeout(running, limit/4*3)
		defer endSearch()
		checking, endCheck = context.WithTimeout(running, limit)
		defer endCheck()
	}
	t.ctx, t.fail = searching, fail
	a := newAnswer(t)
	if err := a.find(); err != nil {
		return nil, err
	}
	a.Stopped, t.ctx = t.stopped(), checking
	err := a.conclude()
	if ctx.Err() == nil {
		err = cmp.Or(context.Cause(running), err)
	}
	return a.Tuning, err
}
