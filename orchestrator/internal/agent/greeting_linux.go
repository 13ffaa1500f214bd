package agent

import (
	"slices"
	"time"

	"github.com/cachenet/cachenet/node/wire"
)

// A node that awaits the start repeats its greeting every greetPeriods of its Period, within
// these bounds. In a large network, greetings would otherwise crowd out the set-up.
const (
	greetPeriods             = 30
	minGreeting, maxGreeting = 100 * time.Millisecond, 4 * time.Second
)

// greeting is the barrier before a run: a node is ready once it has heard on every face from a
// neighbour that is in the same run. So no early request meets a link that is not yet up.
type greeting struct {
	heard []bool
	next  time.Duration
	ready bool
}

// greet does the barrier's work, and returns when there is more.
func (r *run) greet() time.Duration {
	g := &r.greeting
	if now := r.Clock(); now >= g.next {
		g.next = now + min(max(greetPeriods*r.Period, minGreeting), maxGreeting)
		for face := range g.heard {
			r.hail(face)
		}
	}
	if !g.ready && !slices.Contains(g.heard, false) {
		g.ready = true
		r.reply(nil)
	}
	return g.next
}

// hear answers a neighbour's first greeting, since ours may have come before it was prepared.
func (r *run) hear(face int) {
	if !r.greeting.heard[face] {
		r.greeting.heard[face] = true
		r.hail(face)
	}
}

func (r *run) hail(face int) {
	r.port.Send(face, wire.AppendIdle(r.port.Begin(r.Node.ID), wire.Stamp{Run: r.Run}))
}
