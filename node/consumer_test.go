package node_test

import (
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// newConsumer makes a consumer whose one link takes no time.
func newConsumer(t *testing.T, c node.Consumer) *rig {
	t.Helper()
	c.Window, c.Producers = max(c.Window, 1), 1
	return start(t, &node.Config{Role: topo.Consumer, Faces: make([]node.Face, 1), Routes: node.Routes{Producers: []int32{0}}, Consumer: c}, policy.Builtin())
}

func requestFor(object uint64, chunks int64, at time.Duration) traffic.Request {
	return traffic.Request{At: at, Object: object, Size: 100 * chunks, ChunkSize: 100, Counted: true}
}

// request starts a request, and returns the last Interest that was sent.
func (r *rig) request(object uint64, chunks int64) wire.Packet {
	r.Request(r.now, new(requestFor(object, chunks, r.now)))
	return r.lastOn[0]
}

// roundTrips makes n requests in turn, each of which is answered after the given time.
func (r *rig) roundTrips(n int, rtt time.Duration, options ...option) {
	for range n {
		asked := r.request(1, 1)
		r.at(r.now+rtt).answer(0, asked, options...)
	}
}

// untilNextPacket moves the time on until the node sends something, and returns how long that took.
func (r *rig) untilNextPacket() time.Duration {
	from := r.now
	for sent := len(r.packets); len(r.packets) == sent && r.timer != never; {
		r.at(r.timer)
	}
	return r.now - from
}

func (r *rig) expectReports(want ...string) {
	r.t.Helper()
	equal(r.t, "reports", strings.Join(r.reports, "; "), strings.Join(want, "; "))
	r.reports = nil
}

func fromCache(p *wire.Packet) { p.Outcome, p.Hops = wire.CacheHit, 1 }

func TestAConsumerKeepsItsWindowFull(t *testing.T) {
	r := newConsumer(t, node.Consumer{Window: 2, Timeout: time.Second})
	r.at(5*ms).Request(5*ms, &traffic.Request{At: 4 * ms, Object: 7, Size: 2500, ChunkSize: 1000, Rank: 3, Share: 0.25, Counted: true})
	started, unfinished, _ := r.Load()
	equal(t, "started and unfinished", []int{int(started), unfinished}, []int{1, 1})
	r.at(10*ms).answer(0, r.packets[1], fromCache)
	r.at(20*ms).answer(0, r.packets[0])
	r.at(30*ms).answer(0, r.packets[2], size(42))
	r.at(time.Minute).expect("5ms Interest 7 to 0", "5ms Interest 7.2 to 0", "10ms Interest 7.3 to 0")
	r.expectReports("7 started, due 4ms", "7.2 of 5ms: cache, 1 hops, 1000 B", "7.1 of 5ms: producer, 3 hops, 1000 B",
		"7.3 of 10ms: producer, 3 hops, 42 B", "7 completed at 30ms")
	last := r.packets[2]
	equal(t, "last Interest", last, wire.Packet{
		Kind: wire.Interest, Flags: wire.Counted, Chunk: policy.Chunk{Object: 7, Index: 3}, Size: 500, ObjectSize: 2500, Last: 3, Rank: 3, Share: 0.25,
		LifetimeMS: 4000, Hops: 1, Nonce: last.Nonce, Token: last.Token | wire.UserToken,
	})
	started, unfinished, _ = r.Load()
	equal(t, "started and unfinished", []int{int(started), unfinished}, []int{1, 0})

	r.Request(r.now, &traffic.Request{Object: 8, Size: 1, ChunkSize: 1})
	equal(t, "flags in the warm-up", r.lastOn[0].Flags, 0)
}

func TestAConsumerBacksOffAndGivesUp(t *testing.T) {
	r := newConsumer(t, node.Consumer{Timeout: 100 * ms, Retries: 3})
	r.request(7, 1)
	r.at(time.Minute).expect("0s Interest 7 to 0", "100ms Interest 7 to 0", "300ms Interest 7 to 0", "700ms Interest 7 to 0")
	r.expectReports("7 started, due 0s", "7 retransmitted", "7 retransmitted", "7 retransmitted", "7.1 of 0s: failed", "7 given up at 1.5s")
	if first, second := r.packets[0], r.packets[1]; first.Token != second.Token || first.Nonce == second.Nonce {
		t.Errorf("a retransmission must keep its token and change its nonce: %+v, %+v", first, second)
	}
}

func TestBackOffEndsAtAMinuteOr64TimeOuts(t *testing.T) {
	for timeout, want := range map[time.Duration]time.Duration{100 * ms: time.Minute, 2 * time.Second: 128 * time.Second} {
		r := newConsumer(t, node.Consumer{Timeout: timeout, Retries: 20})
		r.request(7, 1)
		for range 12 {
			r.untilNextPacket()
		}
		equal(t, "longest time-out", r.untilNextPacket(), want)
	}
}

func TestALifetimeIsTwiceTheTimeOutAndAtLeastFourSeconds(t *testing.T) {
	for timeout, want := range map[time.Duration]uint32{ms: 4000, 2*time.Second + 1: 4001, 3 * time.Second: 6000, 1000 * time.Hour: 1<<32 - 1} {
		equal(t, "lifetime", newConsumer(t, node.Consumer{Timeout: timeout}).request(7, 1).LifetimeMS, want)
	}
}

func TestChunksThatWereNeverAskedForFailWithTheRequest(t *testing.T) {
	r := newConsumer(t, node.Consumer{Window: 2, Timeout: 100 * ms})
	r.request(7, 5)
	r.at(10*ms).answer(0, r.packets[1])
	r.at(105*ms).answer(0, r.packets[2])
	r.at(time.Minute).expect("0s Interest 7 to 0", "0s Interest 7.2 to 0", "10ms Interest 7.3 to 0")
	r.expectReports("7 started, due 0s", "7.2 of 0s: producer, 3 hops, 100 B", "7.1 of 0s: failed", "7.4 of 0s: unsent", "7.5 of 0s: unsent",
		"7.3 of 10ms: producer, 3 hops, 100 B", "7 given up at 105ms")

	// A second failure does not count them again.
	r = newConsumer(t, node.Consumer{Window: 2, Timeout: 100 * ms})
	r.request(7, 3)
	r.at(time.Minute).expectReports("7 started, due 0s", "7.1 of 0s: failed", "7.3 of 0s: unsent", "7.2 of 0s: failed", "7 given up at 200ms")
}

func TestTheTimeOutFollowsTheRoundTrip(t *testing.T) {
	// The first time-out is 100 ms, and an Interest is sent twice at most.
	for name, c := range map[string]struct {
		before func(r *rig)
		want   time.Duration
	}{
		"never below the first": {func(r *rig) { r.roundTrips(1, 10*ms) }, 100 * ms},
		"one sample":            {func(r *rig) { r.roundTrips(1, 80*ms) }, (80 + 4*40) * ms},
		// The variation moves a quarter of the way from 40 to 80, and the mean an eighth from 80 to 160.
		"a slower sample":                    {func(r *rig) { r.roundTrips(1, 80*ms); r.roundTrips(1, 160*ms) }, (90 + 4*50) * ms},
		"a faster sample":                    {func(r *rig) { r.roundTrips(1, 80*ms); r.roundTrips(1, 64*ms) }, (78 + 4*34) * ms},
		"a steady path keeps a margin":       {func(r *rig) { r.roundTrips(30, 95*ms) }, 105 * ms},
		"quick hits do not hide slow misses": {func(r *rig) { r.roundTrips(1, 80*ms); r.roundTrips(50, ms, fromCache) }, 240 * ms},
		"a slow hit counts":                  {func(r *rig) { r.roundTrips(1, 80*ms, fromCache) }, 240 * ms},
		"a slow hit is forgotten":            {func(r *rig) { r.roundTrips(1, 80*ms, fromCache); r.roundTrips(50, ms, fromCache) }, 100 * ms},
		"a retransmission gives no sample":   {func(r *rig) { r.roundTrips(1, 150*ms) }, 200 * ms},
		"a sample ends the back-off":         {func(r *rig) { r.roundTrips(1, 150*ms); r.roundTrips(1, 10*ms) }, 100 * ms},
		"a failure backs off":                {func(r *rig) { r.request(1, 1); r.at(time.Second) }, 400 * ms},
		"a failure after a Nack does not":    {func(r *rig) { r.request(1, 1); r.nack(0, wire.NoRoute); r.at(time.Second) }, 100 * ms},
		"nor does Data after a Nack":         {func(r *rig) { r.request(1, 1); r.nack(0, wire.NoRoute); r.at(150 * ms).data(0) }, 100 * ms},
		"nor an Interest that a later one overtook": {func(r *rig) {
			lost := r.request(2, 1)
			r.at(ms).roundTrips(1, 10*ms)
			r.at(110*ms).answer(0, lost)
		}, 100 * ms},
		"one of the same moment may have been late": {func(r *rig) {
			late := r.request(2, 1)
			r.roundTrips(1, 10*ms)
			r.at(110*ms).answer(0, late)
		}, 200 * ms},
	} {
		r := newConsumer(t, node.Consumer{Timeout: 100 * ms, Retries: 1})
		c.before(r)
		r.request(7, 1)
		equal(t, name, r.untilNextPacket(), c.want)
	}
}

func TestATimerWaitsOnWhenRoundTripsHaveGrown(t *testing.T) {
	// A round trip of 80 ms makes the time-out 240 ms.
	r := newConsumer(t, node.Consumer{Timeout: 100 * ms, Retries: 3})
	r.request(7, 1)
	r.roundTrips(1, 80*ms)
	r.log = nil
	r.at(time.Minute).expect("240ms Interest 7 to 0", "480ms Interest 7 to 0", "960ms Interest 7 to 0")

	// Here it becomes 5.4 s, but the timer waits only for three quarters of the lifetime of 4 s.
	r = newConsumer(t, node.Consumer{Timeout: 1900 * ms, Retries: 1})
	r.request(7, 1)
	r.roundTrips(1, 1800*ms)
	r.log = nil
	r.at(time.Minute).expect("3s Interest 7 to 0")
}

func TestAnInterestHasOneOutcome(t *testing.T) {
	r := newConsumer(t, node.Consumer{Timeout: 100 * ms})
	first := r.request(7, 1)
	r.data(0)
	r.data(0)
	r.request(7, 1)
	r.answer(0, first)
	r.data(0, token(wire.UserToken|1))
	r.data(0, token(wire.UserToken|1<<31))
	r.at(100 * ms).data(0)
	r.expectReports("7 started, due 0s", "7.1 of 0s: producer, 3 hops, 100 B", "7 completed at 0s", "7 started, due 0s", "7.1 of 0s: failed", "7 given up at 100ms")
}

func TestOldDataAnswersNoLaterRequestForItsObject(t *testing.T) {
	r := newConsumer(t, node.Consumer{Timeout: 100 * ms})
	r.roundTrips(8, 0)
	r.request(1, 1)
	r.reports = nil
	for _, old := range r.packets[:8] {
		r.answer(0, old)
	}
	r.expectReports()
}

func TestAConsumerRefusesDataThatIsWrongOrDamaged(t *testing.T) {
	r := newConsumer(t, node.Consumer{Timeout: 100 * ms})
	asked := r.request(7, 1)
	r.data(0, func(p *wire.Packet) { p.Chunk.Object = 8 })
	encoded := wire.AppendData(nil, wire.AppendName(nil, 0, asked.Chunk), []byte("text"), 0, 1)
	encoded[len(encoded)-1] ^= 1
	r.receive(0, r.decode(encoded), token(asked.Token))
	r.expectReports("7 started, due 0s")
	encoded[len(encoded)-1] ^= 1
	r.receive(0, r.decode(encoded), token(asked.Token))
	r.expectReports("7.1 of 0s: producer, 0 hops, 4 B", "7 completed at 0s")
	r.expectCounters(node.Counters{Malformed: 2})
}

func TestClosedLoopsAskAgainAfterTheirPause(t *testing.T) {
	r := newConsumer(t, node.Consumer{Loops: 2, Timeout: time.Second})
	r.requests = []traffic.Request{requestFor(1, 1, 0), requestFor(2, 1, 5*ms), requestFor(3, 1, 7*ms)}
	r.Wake(0)
	r.at(10*ms).answer(0, r.packets[0])
	r.at(20*ms).answer(0, r.packets[1])
	// A request that is supplied late is still due from when its user became free.
	r.at(30 * ms).requests = []traffic.Request{requestFor(4, 1, ms), requestFor(5, 1, 0)}
	r.reports = nil
	r.Wake(30 * ms)
	r.expect("0s Interest 1 to 0", "5ms Interest 2 to 0", "17ms Interest 3 to 0", "30ms Interest 4 to 0")
	r.expectReports("4 started, due 21ms")
}

func TestClosedLoopsStopInMidObject(t *testing.T) {
	r := newConsumer(t, node.Consumer{Loops: 3, Timeout: time.Second, Stop: 20 * ms})
	r.requests = []traffic.Request{requestFor(1, 3, 0), requestFor(2, 2, 0), requestFor(3, 1, 20*ms), requestFor(4, 1, 0)}
	r.Wake(0)
	_, unfinished, _ := r.Load()
	equal(t, "unfinished", unfinished, 2)
	r.at(19*ms).answer(0, r.packets[1])
	r.reports = nil
	r.at(20*ms).answer(0, r.packets[0])
	r.at(25 * ms).data(0)
	r.at(time.Minute).expect("0s Interest 1 to 0", "0s Interest 2 to 0", "19ms Interest 2.2 to 0")
	r.expectReports("1.1 of 0s: producer, 3 hops, 100 B", "1 cut off at 20ms", "2.2 of 19ms: producer, 3 hops, 100 B", "2 completed at 25ms")
}

func TestAbortFailsWhatIsInProgress(t *testing.T) {
	r := newConsumer(t, node.Consumer{Loops: 2, Timeout: time.Second})
	r.requests = []traffic.Request{requestFor(1, 2, 0), requestFor(2, 1, 50*ms), requestFor(3, 1, 0)}
	r.Wake(0)
	r.at(ms).Abort(ms)
	started, unfinished, _ := r.Load()
	equal(t, "started and unfinished", []int{int(started), unfinished}, []int{1, 0})
	r.at(time.Minute).expectReports("1 started, due 0s", "1.1 of 0s: failed", "1.2 of 0s: unsent", "1 given up at 1ms")
}
