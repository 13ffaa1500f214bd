package node_test

import (
	"slices"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
)

// newSender makes a producer whose face 0 is the link under test.
func newSender(t *testing.T, face node.Face, changes ...func(*node.Config)) *rig {
	t.Helper()
	return newRouter(t, append(changes, asProducer, func(c *node.Config) { c.Faces[0], c.Interval = face, ms })...)
}

// takes sizes a Data so that a link of 8 Mbit/s needs the given time for it and its 96 bytes of headers.
func takes(d time.Duration) option { return size(d.Microseconds() - 96) }

func TestPacketsQueueBehindTheOneBeingSent(t *testing.T) {
	r := newSender(t, node.Face{Rate: 8e6, Delay: 10 * ms, Queue: 2})
	for object := range uint64(5) {
		r.interest(0, object, takes(ms))
	}
	r.at(ms-1).interest(0, 5, takes(ms), warmUp)
	r.at(ms).interest(0, 6, takes(ms)) // The first has just left.
	r.at(20*ms).interest(0, 7, takes(ms), warmUp)
	r.expect("11ms Data 0 to 0", "12ms Data 1 to 0", "13ms Data 2 to 0", "14ms Data 6 to 0", "31ms Data 7 to 0")
	// Object 1 waits in the first millisecond, 2 in the first two, and 6 in the second and third.
	// Object 7 belongs to the warm-up, but keeps the link busy after that has ended.
	equal(t, "counters", r.Counters().Faces[0], node.FaceCounters{
		Data: 4, Bytes: 4 * 904, Overflowed: 2, Busy: 5 * ms, Transmitted: 5 * 1000, Queue: node.QueueHistory{Width: ms, Waited: []float64{2e6, 2e6, 1e6}},
	})
}

func TestInterestsAndNacksCostALink64Bytes(t *testing.T) {
	// 512 bits take 170,666.67 ns at 3 Mbit/s.
	r := newRouter(t, func(c *node.Config) { c.Faces[0].Rate, c.Faces[2].Rate = 512e3, 3e6 })
	r.interest(0, 7, size(1e6))
	r.nack(2, wire.NoRoute)
	r.expect("170.667µs Interest 7 to 2", "1ms Nack 7 to 0")
	down, up := r.Counters().Faces[0], r.Counters().Faces[2]
	equal(t, "upstream", up, node.FaceCounters{Interests: 1, Busy: 170667, Transmitted: 64, Queue: up.Queue})
	equal(t, "downstream", down, node.FaceCounters{Nacks: 1, Busy: ms, Transmitted: 64, Queue: down.Queue})
}

func TestALinkWithoutARateHasNoQueue(t *testing.T) {
	r := newSender(t, node.Face{Delay: 3 * ms})
	r.interest(0, 1, size(1e9))
	r.interest(0, 2, size(1e9))
	r.expect("3ms Data 1 to 0", "3ms Data 2 to 0")
	equal(t, "counters", r.Counters().Faces[0], node.FaceCounters{Data: 2, Bytes: 2e9, Transmitted: 2e9 + 2*96, Queue: node.QueueHistory{Width: ms}})
}

func TestAnAbsurdSizeDoesNotOverflowTheClock(t *testing.T) {
	r := newSender(t, node.Face{Rate: 1, Queue: 100})
	for range 20 {
		r.interest(0, 7, size(1e15))
	}
	if years := r.Counters().Faces[0].Busy.Hours() / 24 / 365; years < 36 || years > 37 {
		t.Errorf("the link is busy for %v years, want 36", years)
	}
}

func TestAQueuesHistoryJoinsItsBinsBeyond256(t *testing.T) {
	r := newSender(t, node.Face{Rate: 8e6, Queue: 5})
	r.interest(0, 1, takes(255*ms))
	r.interest(0, 2, takes(ms))
	r.at(253*ms).interest(0, 3, takes(ms/2))
	history := &r.Counters().Faces[0].Queue
	equal(t, "history", *history, node.QueueHistory{Width: ms, Waited: append(slices.Repeat([]float64{1e6}, 253), 2e6, 2e6, 1e6)})
	r.at(255*ms+ms/2).interest(0, 4, takes(ms))
	history = &r.Counters().Faces[0].Queue
	equal(t, "history", *history, node.QueueHistory{Width: 2 * ms, Waited: append(slices.Repeat([]float64{2e6}, 126), 3e6, 3.5e6, 0.5e6)})
}

func TestALongQueueIsMarkedEverSooner(t *testing.T) {
	r := newSender(t, node.Face{Rate: 8e6, Queue: 1000})
	for _, from := range []time.Duration{0, 10 * time.Second} { // The queue empties in between.
		r.at(from).interest(0, 1, takes(time.Second))
		r.interest(0, 2, takes(time.Second))
		var marked []time.Duration
		for after := time.Duration(0); after < 300*ms; after += ms {
			if r.at(from+after).interest(0, 3); r.lastOn[0].Flags&wire.Marked != 0 {
				marked = append(marked, after)
			}
		}
		// Marks are due after 100 ms, and then 100/sqrt(2), 100/sqrt(3) and 100/sqrt(4) ms later.
		equal(t, "marks", marked, []time.Duration{100 * ms, 171 * ms, 229 * ms, 279 * ms})
	}
	equal(t, "counter", r.Counters().Faces[0].Marked, 8)
}

func TestAQueueIsLongAbove65536Bytes(t *testing.T) {
	for waiting, want := range map[time.Duration]int64{65536: 0, 65537: 1} {
		r := newSender(t, node.Face{Rate: 8e6, Queue: 10})
		r.interest(0, 1, takes(time.Second))
		r.interest(0, 2, takes(waiting*time.Microsecond))
		r.interest(0, 3)
		r.at(100*ms).interest(0, 4)
		equal(t, "marks", r.Counters().Faces[0].Marked, want)
	}
}

func TestAMarkIsPassedDownstreamButNotCached(t *testing.T) {
	r := newRouter(t)
	r.interest(0, 7)
	r.data(2, flags(wire.Marked))
	r.interest(1, 7)
	equal(t, "marks", []wire.Flags{r.lastOn[0].Flags & wire.Marked, r.lastOn[1].Flags & wire.Marked}, []wire.Flags{wire.Marked, 0})
}

func TestLossFollowsItsChanceAndTheSeed(t *testing.T) {
	const packets = 1000
	survivors := func(seed uint64, id, face int) (objects []uint64) {
		lossy := node.Face{Loss: 0.25, Rate: 8e6, Queue: packets}
		r := newSender(t, lossy, func(c *node.Config) { c.Seed, c.ID, c.Faces[1] = seed, id, lossy })
		for object := range uint64(packets) {
			r.interest(face, object, takes(ms))
		}
		for _, p := range r.packets {
			objects = append(objects, p.Chunk.Object)
		}
		counters := r.Counters().Faces[face]
		testenv.Near(t, "lost", float64(counters.Lost), 250, 55) // four standard deviations
		equal(t, "sent", []int64{counters.Data, packets - counters.Lost}, []int64{int64(len(objects)), int64(len(objects))})
		equal(t, "time spent, also on lost packets", counters.Busy, packets*ms)
		return objects
	}
	first := survivors(1, 1, 0)
	equal(t, "losses of the same seed", survivors(1, 1, 0), first)
	if slices.Equal(first, survivors(2, 1, 0)) || slices.Equal(first, survivors(1, 2, 0)) || slices.Equal(first, survivors(1, 1, 1)) {
		t.Error("another seed, node or link loses the same packets")
	}
}

func TestAnOutageLosesWhatIsQueuedOrInFlight(t *testing.T) {
	up, down := node.Face{Rate: 8e6, Delay: 10 * ms, Queue: 5}, node.Face{Down: true}
	r := newSender(t, up, func(c *node.Config) {
		c.Changes = []node.Change{{At: ms, Faces: []node.Face{down}}, {At: 2 * ms, Faces: []node.Face{down}}, {At: 3 * ms, Faces: []node.Face{up}}}
	})
	r.interest(0, 1, takes(time.Second))
	equal(t, "outages before", r.lastOn[0].Outages, 0)
	afterOutage := func(p *wire.Packet) { p.Outages = 1 }
	r.at(ms).interest(0, 2, afterOutage)
	r.at(3*ms).interest(0, 3) // It left before the outage.
	r.interest(0, 4, afterOutage, takes(ms))
	equal(t, "outages after", r.lastOn[0].Outages, 1)
	// The other end drops the first Data by its count of outages. The second does not wait for it.
	r.expect("1.01s Data 1 to 0", "14ms Data 4 to 0")
	equal(t, "lost and received", []int64{r.Counters().Faces[0].Lost, r.Counters().Interests}, []int64{2, 2})
}

func TestAnOutageEndsSendingAndWaiting(t *testing.T) {
	r := newSender(t, node.Face{Rate: 8e6, Queue: 10})
	for object := range uint64(6) {
		r.interest(0, object, takes(ms))
	}
	r.Apply(5*ms/2, &node.Change{Faces: []node.Face{{Down: true}}})
	counters := r.Counters().Faces[0]
	equal(t, "time spent sending", counters.Busy, 5*ms/2)
	// Five packets wait in the first millisecond, four in the second, and three for half of the third.
	equal(t, "waits", counters.Queue.Waited, []float64{5e6, 4e6, 1.5e6})
}

func TestPacketsThatAnOutageLosesAreCountedByKind(t *testing.T) {
	r := newRouter(t)
	r.interest(0, 7)
	r.Apply(0, &node.Change{Faces: []node.Face{{Down: true}, {}, {Down: true}}})
	r.data(2, size(500), func(p *wire.Packet) { p.Tag[0] = 1 })
	r.interest(0, 8)
	r.interest(0, 9, warmUp)
	faces := r.Counters().Faces
	equal(t, "cut", []node.CutCounters{faces[0].Cut, faces[2].Cut}, []node.CutCounters{{Interests: 1}, {Data: 1, Bytes: 500, ControlBytes: 16}})
}

func TestALinkThatIsDownSendsNothing(t *testing.T) {
	r := newRouter(t, func(c *node.Config) { c.Faces[2].Down = true })
	r.interest(0, 7)
	r.interest(0, 8, warmUp)
	r.expect()
	equal(t, "lost and sent", []int64{r.Counters().Faces[2].Lost, r.Counters().Faces[2].Interests}, []int64{1, 0})
}

func TestPacketsKeepTheirOrderWhenADelayIsCut(t *testing.T) {
	r := newSender(t, node.Face{Delay: 50 * ms})
	r.interest(0, 1)
	r.at(ms).Apply(ms, &node.Change{Faces: []node.Face{{Delay: ms}}})
	r.interest(0, 2)
	r.at(60*ms).interest(0, 3)
	r.expect("50ms Data 1 to 0", "50ms Data 2 to 0", "61ms Data 3 to 0")
}
