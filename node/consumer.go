package node

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/traffic"
)

// An Interest's lifetime is twice its time-out, and at least NDN's default. So PIT entries outlast
// the retransmission timer, and Data that is merely late still finds its way back.
const (
	minLifetime = 4 * time.Second
	maxLifetime = math.MaxUint32 * time.Millisecond
)

func lifetimeFor(rto time.Duration) time.Duration { return min(max(2*rto, minLifetime), maxLifetime) }

// fetch is a request in progress. Its At is when it was due.
type fetch struct {
	traffic.Request
	// Of the object's chunks, asked have been asked for, and pending of those await their Data.
	chunks, asked, pending uint32
	failed                 bool

	// The rest serves an adaptive window. received is the highest chunk that has arrived. resend holds
	// the Interests that have timed out and wait for room in the window, and held how many still do.
	window         window
	received, held uint32
	resend         flat.Queue[int32]
}

// pendingInterest is the Interest for one chunk, through all its retransmissions.
type pendingInterest struct {
	firstSent, lastSent time.Duration
	// rto is the time-out that it was last sent with, and deadline when its timer runs out.
	rto, deadline time.Duration
	fetch         int32
	index         uint32
	// generation counts the uses of this slot, so that an old token matches no later Interest.
	generation uint32
	retries    int32
	used       bool
	// nacked says that a transmission was refused. Its time-out is then no sign of a slow path.
	nacked bool
	// held says that it is in its fetch's resend queue.
	held bool
}

// timer is the deadline of a pendingInterest. It is stale if that Interest has another by now.
type timer struct {
	at       time.Duration
	interest int32
}

// consumer fetches objects for many users. Each user's Interest goes out by itself, with a token
// of its own, so that aggregation happens at routers and is counted there.
type consumer struct {
	*Node
	Consumer
	nonces    rand.PCG
	started   int64
	fetches   flat.Slab[fetch]
	interests flat.Slab[pendingInterest]
	// rtt measures all round trips, and missRTT those to producers. Many quick cache hits would
	// otherwise hide that misses are slow.
	rtt, missRTT rttEstimator
	// Nearly all Interests wait for exactly Timeout, so their timers are in order as they are set.
	// The others need a priority queue.
	timers     flat.Queue[timer]
	longTimers flat.EventQueue
	// idle holds since when each closed-loop user without a request has been free, and thinking
	// the fetches that are not yet due.
	idle     flat.Queue[time.Duration]
	thinking flat.EventQueue
	packet   wire.Packet
}

func newConsumer(n *Node) *consumer {
	c := &consumer{Node: n, Consumer: n.config.Consumer, nonces: *n.source(streamNonces)}
	for range c.Loops {
		c.idle.Push(0)
	}
	return c
}

func (c *consumer) start(r *traffic.Request) {
	i := c.fetches.Take()
	c.fetches.Items[i].Request = *r
	c.begin(i)
}

// begin sends the first window of a fetch whose Request is set.
func (c *consumer) begin(i int32) {
	f := &c.fetches.Items[i]
	f.chunks, f.asked, f.pending, f.failed = f.Chunks(), 0, 0, false
	if c.Congestion != FixedWindow {
		f.window, f.received = newWindow(), 0
	}
	c.started++
	c.observer.RequestStarted(&f.Request)
	c.advance(i, f)
}

func (c *consumer) stopped() bool { return c.Stop != 0 && c.now >= c.Stop }

func (c *consumer) hasRoom(f *fetch) bool {
	if c.Congestion == FixedWindow {
		return int(f.pending) < c.Window
	}
	return float64(f.pending-f.held+1) <= f.window.size
}

// advance fills a fetch's window, or ends the fetch.
func (c *consumer) advance(i int32, f *fetch) {
	for f.resend.Len() > 0 && (f.held == 0 || c.hasRoom(f)) {
		// An entry is stale if its Data came while it waited.
		if j := f.resend.Pop(); c.interests.Items[j].held && c.interests.Items[j].fetch == i {
			in := &c.interests.Items[j]
			in.held = false
			in.retries++
			f.held--
			c.transmit(j, in, f)
		}
	}
	for f.asked < f.chunks && c.hasRoom(f) && !f.failed && !c.stopped() {
		f.asked++
		f.pending++
		j := c.interests.Take()
		in := &c.interests.Items[j]
		in.firstSent, in.rto, in.fetch, in.index, in.retries, in.used, in.nacked = c.now, c.rto(), i, f.asked, 0, true, false
		in.generation++
		c.transmit(j, in, f)
	}
	if f.pending == 0 {
		c.finish(i, f)
	}
}

func (c *consumer) transmit(j int32, in *pendingInterest, f *fetch) {
	c.packet = wire.Packet{}
	p := &c.packet
	p.Kind, p.Chunk.Object, p.Chunk.Index, p.Producer = wire.Interest, f.Object, in.index, wire.ProducerOf(f.Object, c.Producers, c.CatalogSeed)
	p.Token, p.Nonce = wire.UserToken|newToken(j, in.generation), uint32(c.nonces.Uint64()>>32)
	p.LifetimeMS = uint32((lifetimeFor(in.rto) + time.Millisecond - 1) / time.Millisecond)
	p.Size, p.ObjectSize, p.Last, p.Rank, p.Share = f.SizeOf(in.index), f.Size, f.chunks, f.Rank, f.Share
	if f.Counted {
		p.Flags = wire.Counted
	}
	in.lastSent = c.now
	c.setTimer(j, c.now+in.rto)
	c.observer.InterestSent(&f.Request, in.retries > 0)
	c.send(0, p)
}

func (c *consumer) setTimer(j int32, at time.Duration) {
	c.interests.Items[j].deadline = at
	if at == c.now+c.Timeout {
		c.timers.Push(timer{at, j})
	} else {
		c.longTimers.Add(at, j)
	}
	c.wakeAt(at)
}

// onAnswer takes a Data or a Nack. After a Nack the Interest still waits for its time-out, which
// gives the routes time to recover.
func (c *consumer) onAnswer(p *wire.Packet) {
	j := int32(p.Token)
	if j < 0 || int(j) >= len(c.interests.Items) {
		return
	}
	in := &c.interests.Items[j]
	switch {
	case !in.used || wire.UserToken|newToken(j, in.generation) != p.Token:
	case p.Kind == wire.Nack:
		in.nacked = true
	case p.Chunk != (policy.Chunk{Object: c.fetches.Items[in.fetch].Object, Index: in.index}) || p.Raw != nil && !p.Raw.Intact():
		c.counters.Malformed++
	default:
		if c.measure(&c.rtt, in); p.Outcome == wire.ProducerHit {
			c.measure(&c.missRTT, in)
		}
		if c.Congestion != FixedWindow {
			c.adapt(&c.fetches.Items[in.fetch], p)
		}
		c.endInterest(j, InterestResult{Outcome: p.Outcome, Hops: p.Hops, Size: p.Size, Stale: p.Flags&wire.Stale != 0})
		c.dropStaleTimers()
	}
}

func (c *consumer) measure(rtt *rttEstimator, answered *pendingInterest) {
	if answered.retries == 0 {
		rtt.sample(answered.firstSent, c.now)
	} else if !answered.nacked {
		rtt.backOff(answered.firstSent, answered.rto)
	}
}

// adapt grows or cuts a fetch's window on a Data.
func (c *consumer) adapt(f *fetch, p *wire.Packet) {
	if f.received = max(f.received, p.Chunk.Index); p.Flags&wire.Marked != 0 {
		f.window.cut(c.Congestion, c.now, f.received, f.asked)
	} else {
		f.window.grow(c.Congestion, c.now, c.rtt.smoothed)
	}
}

// rto is the time-out for an Interest that is sent now. With a fixed window it is never less than the
// first, since an early retransmission gains little and adds load. An adaptive window must notice a
// loss soon.
func (c *consumer) rto() time.Duration {
	least := c.Timeout
	if c.Congestion != FixedWindow && c.rtt.measured {
		least = min(least, minRTO)
	}
	return max(least, c.rtt.rto(), c.missRTT.rto())
}

func (c *consumer) stale(t timer) bool {
	in := &c.interests.Items[t.interest]
	return !in.used || in.deadline != t.at
}

func (c *consumer) dropStaleTimers() {
	for c.timers.Len() > 0 && c.stale(*c.timers.At(0)) {
		c.timers.Pop()
	}
}

// wake handles the timers that have run out, and then the closed loops.
func (c *consumer) wake() {
	for {
		c.dropStaleTimers()
		var t timer
		short := never
		if c.timers.Len() > 0 {
			short = c.timers.At(0).at
		}
		if next := min(short, c.longTimers.Next()); next > c.now {
			c.wakeAt(next)
			break
		} else if next == short {
			t = c.timers.Pop()
		} else {
			t.at, t.interest = c.longTimers.Pop()
		}
		if !c.stale(t) {
			c.onTimeout(t.interest)
		}
	}
	c.runLoops()
}

// onTimeout retransmits an Interest with twice the time-out, or gives it up.
func (c *consumer) onTimeout(j int32) {
	in := &c.interests.Items[j]
	// If round trips have grown since the Interest left, its Data is probably in a queue. Asking
	// again would only put a second copy into that queue. It does ask again while the PIT entries last,
	// since a strategy needs them to know which path to try next.
	if later := in.lastSent + min(c.rto(), lifetimeFor(in.rto)*3/4); later > c.now {
		c.setTimer(j, later)
		return
	}
	in.rto = max(doubled(in.rto, c.Timeout), c.rto())
	if int(in.retries) >= c.Retries {
		if !in.nacked {
			c.rtt.backOff(in.firstSent, in.rto)
		}
		c.endInterest(j, InterestResult{Outcome: wire.Failed})
		return
	}
	f := &c.fetches.Items[in.fetch]
	if c.Congestion == FixedWindow {
		in.retries++
		c.transmit(j, in, f)
		return
	}
	f.window.cut(c.Congestion, c.now, in.index, f.asked)
	in.held, in.deadline = true, never
	f.held++
	f.resend.Push(j)
	c.advance(in.fetch, f)
}

// endInterest reports the one outcome of a chunk's Interest, and moves its fetch on.
func (c *consumer) endInterest(j int32, result InterestResult) {
	in := &c.interests.Items[j]
	i, f := in.fetch, &c.fetches.Items[in.fetch]
	result.Index, result.Sent, result.Ended = in.index, in.firstSent, c.now
	result.Retransmitted, result.AfterWarmUp = in.retries > 0, c.now > c.warmUpEnd
	c.observer.InterestEnded(&f.Request, result)
	if in.held {
		f.held--
	}
	in.used, in.held = false, false
	c.interests.Release(j)
	f.pending--
	if result.Outcome == wire.Failed && !f.failed {
		// The request is given up, so the chunks that it has not asked for fail with this one.
		f.failed = true
		for index := f.asked; index < f.chunks; index++ {
			result.Index, result.Unsent = index+1, true
			c.observer.InterestEnded(&f.Request, result)
		}
	}
	c.advance(i, f)
}

// finish reports a fetch that has no Interest pending.
func (c *consumer) finish(i int32, f *fetch) {
	outcome := Completed
	if f.failed {
		outcome = GivenUp
	} else if f.asked < f.chunks {
		outcome = CutOff
	}
	c.observer.RequestEnded(&f.Request, c.driver.Clock(), outcome)
	c.fetches.Release(i)
	if c.Loops > 0 {
		c.idle.Push(c.now)
		c.runLoops()
	}
}

// runLoops gives idle closed-loop users their next requests, and begins those that are due.
func (c *consumer) runLoops() {
	for c.idle.Len() > 0 && !c.stopped() {
		i := c.fetches.Take()
		f := &c.fetches.Items[i]
		if !c.driver.NextRequest(&f.Request) {
			c.fetches.Release(i)
			break
		}
		if f.At += c.idle.Pop(); c.Stop != 0 && f.At >= c.Stop {
			c.fetches.Release(i)
			continue
		}
		c.thinking.Add(f.At, i)
	}
	for c.thinking.Len() > 0 && (c.thinking.Next() <= c.now || c.stopped()) {
		if _, i := c.thinking.Pop(); c.stopped() {
			c.fetches.Release(i)
		} else {
			c.begin(i)
		}
	}
	if c.thinking.Len() > 0 {
		c.wakeAt(c.thinking.Next())
	}
}

// abort fails every pending Interest, and starts no more.
func (c *consumer) abort() {
	c.Stop = max(c.now, 1)
	for j := range c.interests.Items {
		if c.interests.Items[j].used {
			c.endInterest(int32(j), InterestResult{Outcome: wire.Failed})
		}
	}
	c.runLoops()
}
