package orchestrator

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
)

// memoryLimit is the most memory that something may take, in bytes.
type memoryLimit struct {
	bytes float64
	// source stands before the amount in a message: "this machine has".
	source string
}

// memoryLimits are for this process alone, and for it together with its nodes.
type memoryLimits struct{ process, all memoryLimit }

func findMemoryLimits() memoryLimits {
	lower := func(l *memoryLimit, source string, find func() (uint64, error)) {
		if bytes, err := find(); err == nil && bytes > 0 && float64(bytes) < l.bytes {
			*l = memoryLimit{float64(bytes), source}
		}
	}
	l := memoryLimits{all: memoryLimit{bytes: math.Inf(1)}}
	lower(&l.all, "this machine has", memlimit.FromSystem)
	lower(&l.all, "this container or job is limited to", memlimit.FromCgroup)
	l.process = l.all
	lower(&l.process, "ulimit -v leaves", addressSpaceLeft)
	return l
}

// processBytes is a little less than a node's process takes on netns.
const processBytes = 3e6

// need is a part of a job's memory, with the way to need less.
type need struct {
	bytes     float64
	what, fix string
}

// fit refuses runs that cannot fit in memory. It goes by the least that they can take, so it may let a
// job start that is too large. It returns how many of them sim should work on at once, given that
// jobs were asked for. kept says that the results of all runs stay in memory.
func (l memoryLimits) fit(ctx context.Context, runs []*plan.Run, backend Backend, jobs int, kept bool) (int, error) {
	// A run may take this many times its least, since memory is reused only after a garbage collection.
	const headroom = 2
	jobs = cmp.Or(jobs, runtime.GOMAXPROCS(0))
	var results float64
	for _, run := range runs {
		m := run.Memory(ctx, l.process.bytes/float64(2*headroom*jobs))
		if kept {
			results += m.Results
		}
		// An emulated run needs all this too, for its twin.
		needs := []need{
			{m.Caches, "the cached chunks", "make the caches smaller, or make fewer requests"},
			{m.Samples, "the estimators' values for each chunk", "make fewer requests, or turn measure.estimators off"},
			{m.Routes, "the routes to every producer", "use fewer topology.producers"},
			{m.Events, "telling every node of every event", "remove some events, or the policy that needs a map of the network"},
			{m.Nodes, "the nodes", "use a smaller network"},
			{results, "the results of the runs up to it", "set Options.Spool"},
		}
		err := l.process.refuse(run, needs)
		if err == nil && backend == Netns {
			err = l.all.refuse(run, append(needs, need{float64(len(run.Network.Nodes)) * processBytes, "the nodes' processes", "use --backend sim or a smaller network"}))
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return 0, err
		}
		jobs = int(max(1, min(float64(jobs), l.process.bytes/(headroom*(m.Caches+m.Samples+m.Nodes)))))
	}
	return jobs, nil
}

func (l memoryLimit) refuse(run *plan.Run, needs []need) error {
	var total float64
	for _, n := range needs {
		total += n.bytes
	}
	if total <= l.bytes {
		return nil
	}
	if l.bytes < 1e6 {
		return badinput.Errorf("%s no memory for a run, since the program itself maps over 1 GB; raise the limit", l.source)
	}
	most := slices.MaxFunc(needs, func(a, b need) int { return cmp.Compare(a.bytes, b.bytes) })
	return badinput.Errorf("run %q needs at least %s of memory, mostly for %s, and %s %s; %s, or run it with more memory",
		run.Name, amount(total), most.what, l.source, amount(l.bytes), most.fix)
}

func amount(bytes float64) string {
	if bytes < 1e9 {
		return fmt.Sprintf("%.0f MB", bytes/1e6)
	}
	return fmt.Sprintf("%.2f GB", bytes/1e9)
}

func pointers(runs []plan.Run) []*plan.Run {
	list := make([]*plan.Run, len(runs))
	for i := range runs {
		list[i] = &runs[i]
	}
	return list
}
