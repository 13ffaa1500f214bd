package emu

import (
	"math"
	"time"

	"github.com/cachenet/cachenet/report/results"
)

// This file estimates what a machine can emulate, from what a flagged run cost it.
//
// A node spends its CPU time on frames and on waking up. The cost does not grow in proportion to the
// load, because a busy node wakes at most once a period, however many frames it gets. So the two are
// counted apart, with a wake as so many frames, and the run's CPU time gives the price of a frame.

// MaxDilation is the largest dilation factor.
const MaxDilation = 1000

// framesPerWake is about how many frames a node handles in the CPU time that one wake takes.
const framesPerWake = 8

// A run can count on usableShare of all cores, and a node on that share of one.
const usableShare = 0.6

// nodeLoad is what a run asks of one node.
type nodeLoad struct {
	// frames is how many it receives per second of the network's time, if the machine keeps up.
	frames float64
	// period is the longest that its links let it sleep while it is busy, in the network's time.
	period time.Duration
}

// demand is what a run asks of the machine.
type demand struct {
	nodes []nodeLoad
	// frameCost is the CPU seconds that a frame takes.
	frameCost float64
	// period is agent.Prepare's.
	period time.Duration
	cores  int
}

// fits says whether the machine should keep up with a share of the run's requests, at a dilation factor.
func (d *demand) fits(share, dilation float64) bool {
	var all, busiest float64
	for _, n := range d.nodes {
		frames := n.frames * share / dilation
		period := min(n.period.Seconds()*dilation, d.period.Seconds())
		wakes := frames / (1 + frames*period)
		cpu := d.frameCost * (frames + framesPerWake*wakes)
		all, busiest = all+cpu, max(busiest, cpu)
	}
	return all <= usableShare*float64(d.cores) && busiest <= usableShare
}

// dilation returns a whole factor at which the run should be faithful. The run was flagged at the given
// factor, so the answer is at least twice that. It is 0 if no factor up to MaxDilation should do.
func (d *demand) dilation(flagged float64) float64 {
	for factor := min(math.Ceil(2*flagged), MaxDilation); factor > flagged && factor <= MaxDilation; factor++ {
		if d.fits(1, factor) {
			return factor
		}
	}
	return 0
}

// rate returns a request rate, of two digits, that should be faithful at the dilation factor at which
// the offered one was flagged. It is at most half of that.
func (d *demand) rate(offered, dilation float64) float64 {
	if offered <= 0 {
		return 0
	}
	share := 0.5
	for share > 1e-12 && !d.fits(share, dilation) {
		share *= 0.95
	}
	rate := share * offered
	digits := math.Floor(math.Log10(rate)) - 1
	if digits < 0 {
		return math.Floor(rate*math.Pow(10, -digits)) / math.Pow(10, -digits)
	}
	return math.Floor(rate/math.Pow(10, digits)) * math.Pow(10, digits)
}

// advise gives a flagged run a dilation factor and a workload.rate, either of which should make it faithful.
// frames holds how many frames each node receives per second at the start of the run in sim.
func (t *Timing) advise(f *results.Fidelity, frames []float64, cores int) {
	// In an overloaded run much of the work goes into requests that get nowhere, and frames that are dropped.
	work := t.status.Sent + t.status.Started + framesPerWake*t.wakes
	d := demand{period: t.Period, cores: cores, frameCost: perSecond(t.cpu.Seconds(), float64(work))}
	for i, n := range t.nodes {
		// An overloaded node received less than it should, and the start of a run may be its lightest part.
		received := perSecond(float64(n.received), t.Elapsed.Seconds())
		d.nodes = append(d.nodes, nodeLoad{frames: max(frames[i], received), period: n.period})
	}
	offered := f.Measured.OfferedRate
	if t.Rate > 0 {
		offered /= t.Speedup
	}
	f.SuggestedDilation, f.SustainableRate = d.dilation(t.factor()), d.rate(offered, t.factor())
}
