package orchestrator

import (
	"slices"
	"testing"
	"time"

	"github.com/cachenet/cachenet/orchestrator/internal/emu"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/report"
)

func TestAutoDilationRepeatsFlaggedRuns(t *testing.T) {
	runs := plantest.New(t, `{topology: {name: line}, policies: [lce], sweep: {workload.rate: [1000, 10]}}`).Runs
	const heavy, light = 0, 1
	p := &pacer{wanted: AutoDilation}
	for _, c := range []struct {
		name string
		run  int
		// The machine is faithful from the factor least on, and suggests the one that failed times step.
		least, step float64
		want        []float64
	}{
		{"the search", heavy, 7, 3, []float64{1, 3, 9}},
		{"the factor is kept", heavy, 7, 2, []float64{9}},
		{"a hiccup", heavy, 10, 2, []float64{9, 18}},
		{"slows no later run", heavy, 7, 2, []float64{9}},
		{"one flagged run", heavy, 10, 2, []float64{9, 18}},
		{"and another", heavy, 10, 2, []float64{9, 18}},
		{"raise the factor", heavy, 10, 2, []float64{18}},
		{"another load starts afresh", light, 1, 2, []float64{1}},
		{"the limit", light, 1e6, 2, []float64{1, 2, 4, 8, 16, 32}},
		{"no factor will do", light, 1e6, 0, []float64{1}},
	} {
		var tried []float64
		result, err := p.play(&runs[c.run], func(pace emu.Pace, flagged *report.Fidelity) (report.Run, error) {
			if (flagged == nil) != (tried == nil) || pace.Provisional != (len(tried) < MaxRepeats) {
				t.Errorf("%s: after %v came %+v, %+v", c.name, tried, pace, flagged)
			}
			tried = append(tried, pace.Dilation)
			return report.Run{Fidelity: report.Fidelity{OK: pace.Dilation >= c.least, Dilation: pace.Dilation, SuggestedDilation: c.step * pace.Dilation}}, nil
		})
		if err != nil || !slices.Equal(tried, c.want) || result.Fidelity.Dilation != c.want[len(c.want)-1] {
			t.Errorf("%s: tried %v and kept %v (%v), want %v", c.name, tried, result.Fidelity.Dilation, err, c.want)
		}
	}
}

func TestARepeatedRunTakesBackItsProgress(t *testing.T) {
	p := plantest.New(t, `{topology: {name: line}, workload: {rate: 100, warmup: 0, duration: 10s}, policies: [lce, lcd]}`)
	todo, _ := remaining(p, Shard{}, &report.Results{})
	var last Progress
	track := newTracker(func(p Progress) { last = p }, Progress{Runs: 2}, todo)
	track.advance(todo[0], 1, true)
	track.advance(todo[1], 0.5, false)
	track.pace(todo[1], 6, &report.Fidelity{})
	if last.Done != 0.5 || last.Left != time.Minute || last.Dilation != 6 || last.Flagged == nil {
		t.Errorf("%+v", last)
	}
	if track.advance(todo[1], 0.25, false); last.Done != 0.625 || last.Flagged != nil {
		t.Errorf("%+v", last)
	}
}
