package orchestrator

import (
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

// Options says how to run a scenario. The zero value runs all of it on the best backend that
// works here, and writes nothing.
type Options struct {
	Backend Backend
	// Out is the folder that gets the report, and each run as it finishes. Unless Resume is set,
	// it must hold nothing that would be replaced.
	Out string
	// OutUnder, when Out is empty, names a folder in which a new one, NAME-TIME, is made for it.
	OutUnder string
	// Resume keeps the runs that Out holds, which must be of the same scenario, backend and
	// build, and runs the rest. With [Auto], their backend is taken.
	Resume bool
	// MixBuilds lets Resume keep runs that another build of the program made. A note in the results
	// then says so.
	MixBuilds bool
	// Jobs is how many runs Sim works on at once; 0 is one for each core. It takes fewer if memory
	// is short. It changes no result. Emulated runs always go one by one.
	Jobs  int
	Shard Shard
	// Dilation slows emulated runs down, so that the machine keeps up. Runs of different factors may be
	// resumed and merged together.
	Dilation Dilation
	// Policies is what the scenario may name. By default it is what [Reenter] was given.
	Policies *policy.Registry
	// Report says how the report in Out is drawn.
	Report report.Options
	// Spool, if set, takes the runs' long lists out of memory, in the returned results too. The caller
	// closes it when done with them.
	Spool *results.Spool
	// Program is the name of the program in the command that the results give for repeating
	// them. By default it is cachenet.
	Program string
	// Progress, if set, is told how the work goes: often, but one call at a time.
	Progress func(Progress)
}

// Validate finds what [Run] would refuse in the options themselves.
func (o *Options) Validate() error {
	switch {
	case o.Jobs < 0:
		return badinput.Errorf("--jobs is %d; give 1 or more, or leave it out to use every core", o.Jobs)
	case o.Resume && o.Out == "":
		return badinput.Errorf("--resume needs --out, with the folder to carry on in")
	case o.Shard != Shard{} && !o.Shard.valid():
		return badShard(o.Shard.String())
	}
	if err := o.Backend.Validate(); err != nil {
		return err
	}
	if err := o.Dilation.validate(o.Backend); err != nil {
		return err
	}
	return o.Report.Validate()
}
