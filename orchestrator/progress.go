package orchestrator

import (
	"sync"
	"time"

	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/report"
)

// Step is what [Run] is doing.
type Step int

// The steps. Starting comes once and first. Writing comes last, if there is a report to write.
const (
	Starting Step = iota
	// Building is the set-up of an emulated network.
	Building
	Running
	Writing
)

// Progress is the state of a call of [Run].
type Progress struct {
	Step    Step
	Outline *Outline
	// Backend is never Auto. Why gives the reason if it was chosen for the caller.
	Backend Backend
	Why     string
	// Out is the output folder, if there is one.
	Out string
	// Run names the run that was last heard of.
	Run string
	// Of the shard's Runs, Finished are done, those that an earlier call left included.
	Finished, Runs int
	// Done is the share, from 0 to 1, of this call's work that is done.
	Done float64
	// Dilation is the factor of the run in hand, or 0 without [Options.Dilation]. Left is how long that run
	// and those after it should take at this factor, as of its start.
	Dilation Dilation
	Left     time.Duration
	// Flagged is set, in one call, when the run in hand starts again at a larger factor. It says why.
	Flagged *report.Fidelity
}

// tracker sums the progress of runs, each weighed by the Interests that it is expected to send.
type tracker struct {
	mu    sync.Mutex
	tell  func(Progress)
	state Progress
	total float64
	done  map[int]float64
	// span is the network's time of the runs that have not finished, in nanoseconds.
	span float64
}

func newTracker(tell func(Progress), state Progress, runs []*plan.Run) *tracker {
	if tell == nil {
		tell = func(Progress) {}
	}
	t := &tracker{tell: tell, state: state, done: map[int]float64{}}
	for _, run := range runs {
		t.total += weight(run)
		t.span += float64(run.Span)
	}
	return t
}

func weight(run *plan.Run) float64 { return float64(max(1, run.Source.Info().Interests)) }

func (t *tracker) step(step Step) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.state.Step = step
	t.tell(t.state)
}

// pace notes that a run starts at a dilation factor, and takes back what a flagged attempt at it had done.
func (t *tracker) pace(run *plan.Run, factor Dilation, flagged *report.Fidelity) {
	if factor == 0 {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.state.Done = max(0, t.state.Done-t.done[run.Index]*weight(run)/t.total)
	delete(t.done, run.Index)
	t.state.Step, t.state.Run = Running, run.Name
	t.state.Dilation, t.state.Left = factor, factor.Stretch(time.Duration(min(t.span, 1<<62)))
	once := t.state
	once.Flagged = flagged
	t.tell(once)
}

func (t *tracker) advance(run *plan.Run, done float64, finished bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if before := t.done[run.Index]; done > before {
		t.done[run.Index] = min(done, 1)
		t.state.Done = min(1, t.state.Done+(min(done, 1)-before)*weight(run)/t.total)
	}
	if finished {
		t.state.Finished++
		t.span -= float64(run.Span)
	}
	if t.state.Finished == t.state.Runs {
		t.state.Done = 1
	}
	t.state.Step, t.state.Run = Running, run.Name
	t.tell(t.state)
}
