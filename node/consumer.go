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

// fetch is a request in progress. Its At is when it was due.
type fetch struct {
	traffic.Request
	// asked of the object's last chunks have been asked for, and open of those await an answer.
	asked, last, open uint32
	failed            bool
}

// pendingInterest is an interest that awaits an answer.
type pendingInterest struct {
	first      time.Duration
	fetch      int32
	index, use uint32
	retries    int32
	open       bool
}

// deadline is when an ask is sent again, unless it has been answered.
type deadline struct {
	at       time.Duration
	interest int32
	use      uint32
}

// consumer fetches objects for many users. Each user's Interest goes out by itself, with a token
// of its own, so that aggregation happens at routers and is counted there.
type consumer struct {
	*Node
	Consumer
	nonces    *rand.Rand
	started   int64
	fetches   flat.Slab[fetch]
	interests flat.Slab[pendingInterest]
	// deadlines is in order of time, since every ask waits equally long.
	deadlines flat.Queue[deadline]
	loops     loops
	packet    wire.Packet
}

func newConsumer(n *Node) *consumer {
	c := &consumer{Node: n, Consumer: n.config.Consumer, nonces: n.stream(streamNonces)}
	for range c.Loops {
		c.loops.idle.Push(0)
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
	f.asked, f.last, f.open, f.failed = 0, f.Chunks(), 0, false
	c.started++
	c.observer.RequestStarted(&f.Request)
	c.advance(i, f)
}

func (c *consumer) stopped() bool { return c.Stop != 0 && c.now >= c.Stop }

// advance fills a fetch's window, or ends the fetch.
func (c *consumer) advance(i int32, f *fetch) {
	for f.asked < f.last && int(f.open) < c.Window && !f.failed && !c.stopped() {
		f.asked++
		f.open++
		j := c.interests.Take()
		a := &c.interests.Items[j]
		*a = pendingInterest{first: c.now, fetch: i, index: f.asked, use: a.use + 1, open: true}
		c.transmit(j, a, f)
	}
	if f.open == 0 {
		c.finish(i, f)
	}
}

func (c *consumer) transmit(j int32, a *pendingInterest, f *fetch) {
	c.packet = wire.Packet{
		Kind: wire.Interest, Chunk: policy.Chunk{Object: f.Object, Index: a.index}, Producer: wire.ProducerOf(f.Object, c.Producers),
		Token: consumerToken | token(j, a.use), Nonce: c.nonces.Uint32(),
		LifetimeMS: uint32(min((c.Timeout+time.Millisecond-1)/time.Millisecond, math.MaxUint32)),
		Size:       f.SizeOf(a.index), Last: f.last, Rank: f.Rank, Share: f.Share,
	}
	if f.Counted {
		c.packet.Flags = wire.Counted
	}
	if a.retries > 0 {
		c.packet.Flags |= wire.Retry
	}
	c.deadlines.Push(deadline{c.now + c.Timeout, j, a.use})
	c.wakeAt(c.now + c.Timeout)
	c.observer.InterestSent(&f.Request, a.retries > 0)
	c.send(0, &c.packet)
}

// answer takes a Data. A Nack is left to the time-out, which gives the routes time to mend.
func (c *consumer) answer(p *wire.Packet) {
	j := int32(p.Token)
	if p.Kind != wire.Data || j < 0 || int(j) >= len(c.interests.Items) {
		return
	}
	a := &c.interests.Items[j]
	if !a.open || consumerToken|token(j, a.use) != p.Token {
		return
	}
	if p.Chunk != (policy.Chunk{Object: c.fetches.Items[a.fetch].Object, Index: a.index}) || p.Raw != nil && !p.Raw.Intact() {
		c.counters.Malformed++
		return
	}
	c.settle(j, p.Outcome, p.Hops)
	c.dropAnswered()
}

func (c *consumer) dropAnswered() {
	for c.deadlines.Len() > 0 {
		d := c.deadlines.At(0)
		if a := &c.interests.Items[d.interest]; a.open && a.use == d.use {
			return
		}
		c.deadlines.Pop()
	}
}

func (c *consumer) wake() {
	for c.dropAnswered(); c.deadlines.Len() > 0 && c.deadlines.At(0).at <= c.now; c.dropAnswered() {
		j := c.deadlines.Pop().interest
		a := &c.interests.Items[j]
		if int(a.retries) >= c.Retries {
			c.settle(j, wire.Failed, 0)
			continue
		}
		a.retries++
		f := &c.fetches.Items[a.fetch]
		c.transmit(j, a, f)
	}
	if c.deadlines.Len() > 0 {
		c.wakeAt(c.deadlines.At(0).at)
	}
	c.runLoops()
}

func (c *consumer) abort() {
	c.Stop = max(c.now, 1)
	for j := range c.interests.Items {
		if c.interests.Items[j].open {
			c.settle(int32(j), wire.Failed, 0)
		}
	}
	c.runLoops()
}

// settle counts the one outcome of an interest, and moves its fetch on.
func (c *consumer) settle(j int32, outcome wire.Outcome, hops uint16) {
	a := &c.interests.Items[j]
	i, f := a.fetch, &c.fetches.Items[a.fetch]
	c.observer.InterestEnded(&f.Request, InterestResult{Index: a.index, Sent: a.first, Outcome: outcome, Hops: hops})
	a.open = false
	c.interests.Release(j)
	f.open--
	f.failed = f.failed || outcome == wire.Failed
	c.advance(i, f)
}

// finish counts a fetch that has nothing outstanding. One that the end of the run cut short has
// neither failed nor a latency.
func (c *consumer) finish(i int32, f *fetch) {
	outcome := Completed
	if f.failed {
		outcome = GivenUp
	} else if f.asked < f.last {
		outcome = CutOff
	}
	c.observer.RequestEnded(&f.Request, c.driver.Clock(), outcome)
	c.fetches.Release(i)
	if c.Loops > 0 {
		c.loops.idle.Push(c.now)
		c.runLoops()
	}
}

// loops are the users who each ask again when answered.
type loops struct {
	// idle holds since when each user without a request has been free.
	idle flat.Queue[time.Duration]
	// thinking holds the fetches that are not yet due.
	thinking flat.EventQueue
}

// runLoops gives idle users their next requests, and begins those that are due.
func (c *consumer) runLoops() {
	l := &c.loops
	for l.idle.Len() > 0 && !c.stopped() {
		i := c.fetches.Take()
		f := &c.fetches.Items[i]
		if !c.driver.NextRequest(&f.Request) {
			c.fetches.Release(i)
			break
		}
		if f.At += l.idle.Pop(); c.Stop != 0 && f.At >= c.Stop {
			c.fetches.Release(i)
			continue
		}
		l.thinking.Add(f.At, i)
	}
	for l.thinking.Len() > 0 && (l.thinking.Next() <= c.now || c.stopped()) {
		if _, i := l.thinking.Pop(); c.stopped() {
			c.fetches.Release(i)
		} else {
			c.begin(i)
		}
	}
	if l.thinking.Len() > 0 {
		c.wakeAt(l.thinking.Next())
	}
}
