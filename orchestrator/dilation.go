package orchestrator

import (
	"context"
	"math"
	"strconv"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/emu"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/report"
)

// Dilation slows an emulated network down: a second of the network's time takes so many real seconds.
// Results are in the network's time. It is from 1 to [MaxDilation], or [AutoDilation], or 0 for none.
type Dilation float64

const (
	// AutoDilation starts in real time, and repeats a run that is not faithful at a larger factor, up
	// to [MaxRepeats] times.
	AutoDilation Dilation = -1
	// MaxDilation is the largest factor.
	MaxDilation Dilation = emu.MaxDilation
	// MaxRepeats is how often [AutoDilation] repeats one run.
	MaxRepeats = 5
)

// ParseDilation reads a factor, or the word auto.
func ParseDilation(text string) (Dilation, error) {
	if text == AutoDilation.String() {
		return AutoDilation, nil
	}
	if factor, err := strconv.ParseFloat(text, 64); err == nil && Dilation(factor).isFactor() {
		return Dilation(factor), nil
	}
	return 0, badDilation(text)
}

// String returns what [ParseDilation] reads.
func (d Dilation) String() string {
	if d == AutoDilation {
		return "auto"
	}
	return strconv.FormatFloat(float64(d), 'f', -1, 64)
}

// Stretch returns the real time that a span of the network's time takes. For [AutoDilation] it is the least.
func (d Dilation) Stretch(span time.Duration) time.Duration {
	return time.Duration(min(float64(span)*float64(max(d, 1)), 1<<62))
}

func (d Dilation) isFactor() bool { return 1 <= d && d <= MaxDilation }

func (d Dilation) validate(backend Backend) error {
	switch {
	case d == 0:
		return nil
	case d != AutoDilation && !d.isFactor():
		return badDilation(d.String())
	case backend == Sim:
		return badinput.Errorf("--dilate slows an emulated network down, but sim runs in virtual time; add --backend netns or --backend docker, or leave --dilate out")
	}
	return nil
}

func badDilation(text string) error {
	return badinput.Errorf("--dilate is %q; give auto, or a factor from 1 to %s: --dilate 10 runs at a tenth of real time", text, MaxDilation)
}

// pacer chooses the dilation factor of each attempt at a run.
type pacer struct {
	wanted Dilation
	// start is the factor at which runs like the run of begin under AutoDilation.
	start float64
	of    *plan.Run
	// repeated says that the last run had to be repeated.
	repeated bool
}

// attempt plays a run once. flagged is the verdict on the attempt before, or nil for the first.
type attempt func(pace emu.Pace, flagged *report.Fidelity) (report.Run, error)

// play returns the first faithful attempt at a run, or else the last.
func (p *pacer) play(run *plan.Run, try attempt) (report.Run, error) {
	if p.wanted != AutoDilation {
		return try(emu.Pace{Dilation: float64(p.wanted)}, nil)
	}
	first := p.of == nil || !alike(p.of, run)
	if first {
		p.start, p.of = 1, run
	}
	var flagged *report.Fidelity
	for factor, repeats := p.start, 0; ; repeats++ {
		last := repeats == MaxRepeats || factor == emu.MaxDilation
		result, err := try(emu.Pace{Dilation: factor, Provisional: !last}, flagged)
		if err != nil || result.Fidelity.OK || last || result.Fidelity.SuggestedDilation == 0 {
			// One flagged run may be a hiccup of the machine, which must not slow down all that follow.
			if result.Fidelity.OK && (first || p.repeated) {
				p.start = factor
			}
			p.repeated = repeats > 0 && !first
			return result, err
		}
		flagged, factor = &result.Fidelity, result.Fidelity.SuggestedDilation
	}
}

// alike says whether two runs of one network send about as many Interests per second.
func alike(a, b *plan.Run) bool {
	rate := func(r *plan.Run) float64 { return weight(r) / float64(max(r.Span, 1)) }
	return math.Abs(rate(a)-rate(b)) <= 0.2*rate(a)
}

// paced plays a run on a network, as often as the pacer asks.
func (e *execution) paced(ctx context.Context, run *plan.Run, network *emu.Network, p *pacer) error {
	result, err := p.play(run, func(pace emu.Pace, flagged *report.Fidelity) (report.Run, error) {
		network.SetPace(pace)
		e.track.pace(run, Dilation(pace.Dilation), flagged)
		return e.attempt(ctx, run, network.Run)
	})
	if err != nil {
		return err
	}
	return e.keep(run, &result)
}
