package orchestrator

import (
	"context"
	"errors"
	"slices"

	"github.com/cachenet/cachenet/internal/outdir"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/report"
)

// Run runs a scenario, and leaves no process, container or link behind.
//
// It stops at the first run that fails, or when ctx ends. It then returns the error together
// with the runs that had finished, if any had, and writes their report. A policy that is stuck
// in a loop is then left running, in a goroutine of its own.
func Run(ctx context.Context, s *Scenario, o Options) (*report.Results, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	p, outline, err := planned(ctx, s, o.Policies)
	if err != nil {
		return nil, err
	}
	defer p.Close()
	out, err := openOutput(p.Name, &o)
	if err != nil {
		return nil, err
	}
	defer out.close()
	backend, why, err := backendFor(ctx, &o, p, out)
	if err != nil {
		return nil, err
	}
	todo, resumed := remaining(p, o.Shard, out.saved)
	jobs, err := findMemoryLimits().fit(ctx, todo, backend, o.Jobs, o.Spool == nil)
	if err != nil {
		return nil, err
	}
	results, err := out.begin(head(p, backend, &o))
	if err != nil {
		return nil, err
	}

	track := newTracker(o.Progress, Progress{
		Outline: outline, Backend: backend, Why: why, Out: out.path(), Finished: resumed, Runs: resumed + len(todo),
	}, todo)
	track.step(Starting)
	e := &execution{plan: p, out: out, track: track, dilation: o.Dilation}
	if backend == Sim {
		err = e.simulate(ctx, todo, jobs)
	} else {
		err = e.emulate(ctx, todo, backend)
	}
	if err != nil && ctx.Err() != nil {
		// A Ctrl-C may reach the nodes first. That they died of it is no news.
		err = ctx.Err()
	}
	results.Runs = append(results.Runs, e.finished...)
	slices.SortFunc(results.Runs, func(a, b report.Run) int { return a.Index - b.Index })
	if o.MixBuilds { // Merging adds the note on mixed builds.
		noted, mergeErr := outdir.Merge(results)
		if mergeErr != nil {
			return results, errors.Join(err, mergeErr)
		}
		results = noted
	}
	return conclude(results, err, out, track, o.Report)
}

// backendFor chooses the backend, and refuses runs that cannot join those being resumed.
func backendFor(ctx context.Context, o *Options, p *plan.Plan, out *output) (backend Backend, why string, err error) {
	wanted := o.Backend
	if out.saved != nil {
		if was := Backend(outdir.Backend(out.saved)); was != "" && (wanted == "" || wanted == Auto) {
			wanted, why = was, "the runs being resumed used it"
		}
		if err := outdir.Resumable(out.path(), out.saved, p.Fingerprint, string(wanted), build(p.Registry), o.MixBuilds); err != nil {
			return "", "", err
		}
	}
	if name := needsSim(p); name != "" && (wanted == "" || wanted == Auto) {
		wanted, why = Sim, name+" needs to know what every cache holds"
	}
	backend, reason, err := wanted.ChooseFor(ctx, p.Registry)
	if err == nil && backend != Sim {
		err = knownToNodes(p)
	}
	if backend == Sim && o.Dilation != 0 {
		reason += "; --dilate has no effect in sim"
	}
	return backend, why + reason, err
}

// remaining lists the shard's runs that results lacks, and counts those that it has. results may be nil.
func remaining(p *plan.Plan, shard Shard, results *report.Results) (todo []*plan.Run, finished int) {
	has := map[int]bool{}
	for i := 0; results != nil && i < len(results.Runs); i++ {
		has[results.Runs[i].Index] = true
	}
	for i := range p.Runs {
		switch {
		case !shard.Holds(i):
		case has[i]:
			finished++
		default:
			todo = append(todo, &p.Runs[i])
		}
	}
	return todo, finished
}

// conclude writes the report of whatever finished. failure is why the rest did not, if any.
func conclude(results *report.Results, failure error, out *output, track *tracker, options report.Options) (*report.Results, error) {
	if failure != nil && len(results.Runs) == 0 {
		if out.dir != nil {
			_ = out.dir.Abandon() // A journal without a run misleads nobody.
		}
		return nil, failure
	}
	if out.dir == nil {
		return results, failure
	}
	track.step(Writing)
	err := out.dir.Finish(results, options)
	if outdir.Full(failure) && outdir.Full(err) {
		return results, failure
	}
	return results, errors.Join(failure, err)
}
