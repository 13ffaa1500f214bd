package orchestrator

import (
	"io"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/outdir"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

// output is where runs are saved. Its dir is nil when nothing is to be written.
type output struct {
	dir *outdir.Dir
	// saved is what an earlier call left to be resumed, or nil.
	saved *report.Results
	spool *results.Spool
}

func openOutput(name string, o *Options) (*output, error) {
	if o.Out == "" && o.OutUnder == "" {
		return &output{spool: o.Spool}, nil
	}
	dir, err := outdir.Take(o.Out, o.OutUnder, name)
	if err != nil {
		return nil, err
	}
	out := &output{dir: dir, spool: o.Spool}
	out.saved, err = outdir.Saved(o.Spool, out.dir.Path)
	switch {
	case out.saved != nil && !o.Resume:
		err = badinput.Errorf("%s already holds results (%d of %d runs); add --resume to carry on with them, or choose another folder with --out",
			out.dir.Path, len(out.saved.Runs), len(out.saved.Planned))
	case out.saved == nil && err == nil:
		err = out.dir.Vacant()
	}
	if err != nil {
		out.close()
		return nil, err
	}
	return out, nil
}

func (out *output) path() string {
	if out.dir == nil {
		return ""
	}
	return out.dir.Path
}

// begin returns the results so far: head, with the runs that are being resumed.
func (out *output) begin(head *report.Results) (*report.Results, error) {
	parts := []*report.Results{head}
	if out.saved != nil {
		parts = append(parts, out.saved)
	}
	results, err := outdir.Merge(parts...)
	if err != nil || out.dir == nil {
		return results, err
	}
	return results, out.dir.Begin(results)
}

// logged calls play with the run. If the scenario asks for it, the run's requests stream into their file meanwhile.
func (out *output) logged(run *plan.Run, play func(*plan.Run) error) error {
	if out.dir == nil || !run.LogsRequests() {
		return play(run)
	}
	return out.dir.SaveRequests(run.Index, func(w io.Writer) error {
		logged := *run
		logged.RequestLog = w
		return play(&logged)
	})
}

// save writes a finished run, and then spools it.
func (out *output) save(run *report.Run) error {
	defer out.spool.Add(run)
	if out.dir == nil {
		return nil
	}
	return out.dir.Save(run)
}

func (out *output) close() {
	if out.dir != nil {
		out.dir.Close()
	}
}
