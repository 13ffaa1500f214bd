package emu

import (
	"time"

	"github.com/cachenet/cachenet/orchestrator/internal/agent"
)

// Pace is how fast a network plays its runs. The zero Pace is real time.
type Pace struct {
	// Dilation is how many real seconds one second of the network's time takes. At 0 it takes one, and
	// the results name no factor.
	Dilation float64
	// Provisional says that a flagged run will be repeated. It is then cut short as soon as it is
	// clearly not faithful, and has no twin.
	Provisional bool
}

// SetPace sets the pace of the runs that follow.
func (n *Network) SetPace(p Pace) { n.pace = p }

func (p Pace) factor() float64 { return max(p.Dilation, 1) }

// maxBehind is how far a node may fall behind, in the network's time, before the run is cut short.
func (p Pace) maxBehind() time.Duration {
	if p.Provisional {
		return maxLateMS * time.Millisecond
	}
	return 2 * time.Second
}

// lateWatch finds a run that keeps being late, without waiting for its end.
type lateWatch struct {
	before    agent.Status
	badRounds int
}

// hopeless takes the sum of the nodes' statuses after each round of the watch. It is true if anything was
// later than a faithful run allows. It is also true if too many frames were late in each of the last two rounds,
// and in the run so far: one short hiccup is not enough.
func (w *lateWatch) hopeless(now agent.Status) bool {
	tooMany := func(late, all int64) bool { return 100*late > all }
	if w.badRounds++; !tooMany(now.Late-w.before.Late, now.Received-w.before.Received) {
		w.badRounds = 0
	}
	w.before = now
	return now.Worst > maxLateMS*time.Millisecond || w.badRounds >= 2 && tooMany(now.Late, now.Received)
}
