package agent

import (
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/orchestrator/internal/collect"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
)

const (
	// A node makes up for its own lateness, up to maxDebt and the delay of a link. It acts as of
	// the moment that an event was due, so what it sends is due no later for the wait, and small
	// delays in waking do not add up along a path. Anything more shows in the latency.
	maxDebt = 10 * time.Millisecond
	// A node gives up when it has maxBacklog frames and requests in hand.
	maxBacklog = 500_000
	// turnEvents bounds the work between two looks at the ring, and clockEvents that between two
	// readings of the clock.
	turnEvents  = 256
	clockEvents = 16
)

// run is a node during one run, and its node.Driver.
type run struct {
	*agent
	*Prepare
	node *node.Node
	// zero is the start of the run. Until started, it is when the run was prepared.
	zero            time.Time
	started, halted bool
	// now is the time that the node was last given, and timer when it asked to be woken.
	now, timer time.Duration
	// shortest is the least delay of the node's links, up to maxDebt.
	shortest, debt time.Duration

	greeting greeting
	held     heldFrames
	feed     feed
	measured Counts
	// malformed counts what the node never saw.
	malformed int64
	before    Usage
	// rows is the next KindRequestRows.
	rows []byte
}

func newRun(a *agent, p *Prepare, policies *policy.Registry) (r *run, err error) {
	r = &run{agent: a, Prepare: p, zero: time.Now(), shortest: maxDebt}
	r.greeting.heard = make([]bool, len(p.Node.Faces))
	r.feed = feed{run: r, starved: p.Node.Consumer.Loops > 0}
	a.sleeper.restart(1)
	r.allowFor(p.Node.Faces)
	for _, change := range p.Node.Changes {
		r.allowFor(change.Faces)
	}
	r.measured.Node.Consumer = collect.NewConsumer(&p.Node)
	if consumer := r.measured.Node.Consumer; consumer != nil && p.LogRequests {
		consumer.Log(r.logRequest)
	}
	r.node, err = node.New(&p.Node, policies, r, r.measured.Node.Consumer)
	return r, err
}

// allowFor has the node wake often enough for links of these delays.
func (r *run) allowFor(faces []node.Face) {
	for _, face := range faces {
		r.shortest = min(r.shortest, face.Delay)
	}
	r.debt = max(r.shortest, min(r.MeanDelay, maxDebt))
	period := min(r.debt/4, 2*r.shortest)
	// No later link absorbs a consumer's lateness, and its debt would pass from chunk to chunk.
	if r.Node.Role == topo.Consumer {
		r.debt, period = r.shortest, period/2
	}
	r.measured.Period = period
	r.sleeper.suit(r.shortest, min(period, Dilated(r.Period, r.Dilation)))
}

func (r *run) start(g *Go) error {
	r.zero, r.started, r.timer, r.before = Moment(g.Start), true, 0, usage()
	r.sleeper.restart(r.Dilation)
	return nil
}

// Clock is the network's time once the run has started. Until then it keeps real time.
func (r *run) Clock() time.Duration { return Dilated(time.Since(r.zero), r.sleeper.dilation) }

func (r *run) SetTimer(at time.Duration) { r.timer = at }

// advance returns the time to give the node for an event that was due at the given time.
func (r *run) advance(due, wall time.Duration) time.Duration {
	r.now = max(r.now, due, wall-r.debt)
	return r.now
}

// work handles what is due, in the order that the simulator would, and returns when more is.
func (r *run) work() (next time.Duration) {
	if !r.started {
		return r.greet()
	}
	var wall time.Duration
	for i := 0; ; i++ {
		frame, request := r.held.due.Next(), r.feed.next()
		next = min(frame, r.timer, request)
		if i%clockEvents == 0 || next > wall {
			wall = r.Clock()
		}
		if next > wall || i == turnEvents {
			break
		}
		switch now := r.advance(next, wall); next {
		case frame:
			r.measured.LinkLate.Add(wall - next)
			if wall-next > LateAfter {
				r.measured.Status.Late++
			}
			r.deliver(now)
		case r.timer:
			r.wake(now, wall-next)
		default:
			r.measured.RequestLate.Add(wall - next)
			r.feed.begin(now, wall)
		}
	}
	r.feed.report()
	_, requests, _ := r.node.Load()
	if r.MaxBehind > 0 && (wall-min(next, wall) > r.MaxBehind || r.held.due.Len()+r.feed.queue.Len()+requests > maxBacklog) {
		r.halted = true
		r.channel.say(KindOverloaded, nil)
	}
	return min(next, r.timer)
}

func (r *run) wake(now, late time.Duration) {
	before, _, _ := r.node.Load()
	r.timer, r.feed.starved = flat.Never, false
	r.node.Wake(now)
	if after, _, _ := r.node.Load(); after > before {
		r.measured.RequestLate.Add(late)
	}
}

func (r *run) abort() {
	r.halted = true
	r.node.Abort(max(r.now, r.Clock()))
}

func (r *run) status() Status {
	s := r.measured.Status
	s.Worst = max(r.measured.LinkLate.Max, r.measured.RequestLate.Max)
	started, _, pending := r.node.Load()
	s.Started, s.Pending, s.Held = started, int64(pending), int64(r.held.due.Len())
	return s
}

// logRequest sends rows in batches, so that a request costs no system call of its own.
func (r *run) logRequest(row *collect.RequestRow) {
	if r.rows = append(r.rows, Encode(row)...); len(r.rows) >= readSize {
		r.sendRows()
	}
}

func (r *run) sendRows() {
	if len(r.rows) > 0 {
		r.channel.say(KindRequestRows, r.rows)
		r.rows = r.rows[:0]
	}
}

func (r *run) counts() *Counts {
	r.sendRows()
	c, now := r.measured, usage()
	c.Node.Counters, c.Status = new(*r.node.Counters()), r.status()
	c.Usage = Usage{CPU: now.CPU - r.before.CPU, Allocations: now.Allocations - r.before.Allocations}
	c.Wakes = r.sleeper.wakes
	c.Node.Malformed += r.malformed
	return &c
}

// heldFrame has left the ring, and waits for the end of its link's delay.
type heldFrame struct {
	face   int
	bytes  []byte
	packet wire.Packet
	raw    wire.Raw
}

type heldFrames struct {
	frames flat.Slab[heldFrame]
	due    flat.EventQueue
}

// arrive takes a frame from the ring.
func (r *run) arrive(face int, frame []byte) {
	i := r.held.frames.Take()
	f := &r.held.frames.Items[i]
	f.face, f.bytes = face, append(f.bytes[:0], frame...)
	stamp, err := wire.Decode(f.bytes[HeaderSize:], &f.packet, &f.raw)
	switch {
	case err != nil:
		r.malformed++
	case stamp.Run != r.Run || stamp.Due < 0:
	case f.packet.Kind == 0:
		r.hear(face)
	default:
		r.measured.Status.Received++
		r.held.due.Add(stamp.Due, i)
		return
	}
	r.held.frames.Release(i)
}

// deliver gives the node the frame that is due first.
func (r *run) deliver(now time.Duration) {
	_, i := r.held.due.Pop()
	f := &r.held.frames.Items[i]
	if r.captured[f.face] {
		r.channel.out = AppendOnFace(r.channel.out, KindCaptured, f.face, f.bytes)
	}
	f.packet.Raw = &f.raw // the slab may have moved
	r.node.Receive(now, f.face, &f.packet)
	r.held.frames.Release(i)
}

func (r *run) Send(face int, arrival time.Duration, p *wire.Packet) {
	stamp := wire.Stamp{Run: r.Run, Due: arrival}
	if face >= len(r.Node.Faces) {
		r.channel.out = AppendOnFace(r.channel.out, KindLocal, face, r.encoder.AppendFrame(nil, p, stamp))
		return
	}
	r.measured.Status.Sent++
	r.port.Send(face, r.encoder.AppendFrame(r.port.Begin(r.Node.ID), p, stamp))
}

// fromApplication gives the node a packet from a local face.
func (r *run) fromApplication(face int, frame []byte) {
	var p wire.Packet
	if _, err := wire.Decode(frame, &p, new(wire.Raw)); err != nil || face < len(r.Node.Faces) {
		r.malformed++
	} else if r.started && !r.halted && p.Kind != 0 {
		wall := r.Clock()
		r.node.Receive(r.advance(wall, wall), face, &p)
	}
}
