package node

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
)

// What a packet costs a link, besides a Data's stated size. The figures are near the real
// encoding without our own headers, and fixed so that every backend charges the same.
const (
	interestBytes   = 64
	dataHeaderBytes = 96
)

// A link marks congestion as NFD's faces do. Once more than markThreshold bytes have been waiting
// for markInterval, a packet is marked. The n-th mark brings the next within markInterval/sqrt(n+1).
const (
	markThreshold = 65536
	markInterval  = 100 * time.Millisecond
)

// link is one direction of a link: a drop-tail queue, a transmitter, then loss and delay.
type link struct {
	Face
	random   *rand.Rand
	counters *FaceCounters
	// sending holds when each packet that is being sent, or waits, will have left.
	sending flat.Queue[time.Duration]
	// arrived is the latest arrival so far. Packets keep their order when the delay is cut.
	arrived time.Duration
	// outages counts the times that the link has gone down. Both ends count alike, so a packet that
	// arrives with another count was on the link during an outage.
	outages uint8
	// countFrom is when the warm-up ends. The transmitter's time counts from then on, whatever it sends.
	countFrom time.Duration
	// markAt is when the next mark is due, or 0 while the queue is short. marks counts those since then.
	markAt time.Duration
	marks  int
}

// set changes the link. Going down loses whatever is queued or in flight.
func (l *link) set(now time.Duration, face Face) {
	if face.Down && !l.Down {
		l.outages++
		l.uncountQueue(now)
		l.sending, l.arrived = flat.Queue[time.Duration]{}, 0
	}
	l.Face = face
}

// uncountQueue takes back the sending and waiting from now on, which transmit has counted in advance.
func (l *link) uncountQueue(now time.Duration) {
	n := l.sending.Len()
	if n == 0 {
		return
	}
	l.counters.Busy -= max(0, *l.sending.At(n - 1)-max(now, l.countFrom))
	for i := range n - 1 { // Each packet waits until the one ahead has left.
		l.counters.Queue.remove(now, *l.sending.At(i))
	}
}

// endWarmUp starts to count the transmitter's time, and so counts what it has yet to send by then.
func (l *link) endWarmUp(at time.Duration) {
	if n := l.sending.Len(); n > 0 && l.countFrom == never {
		l.counters.Busy += max(0, *l.sending.At(n - 1)-at)
	}
	l.countFrom = at
}

// carry says when a packet sent now arrives, if it does.
func (l *link) carry(now time.Duration, p *wire.Packet) (arrival time.Duration, ok bool) {
	counted := int64(p.Flags & wire.Counted)
	if l.Down {
		l.counters.Lost += counted
		return 0, false
	}
	tag := tagBytes(p)
	left, bytes := now, untaggedBytes(p)+tag
	if l.Rate > 0 {
		if left, ok = l.transmit(now, p, bytes); !ok {
			return 0, false
		}
	}
	l.counters.Transmitted += bytes
	if l.Loss > 0 && l.random.Float64() < l.Loss {
		l.counters.Lost += counted
		return 0, false
	}
	switch p.Kind {
	case wire.Interest:
		l.counters.Interests += counted
	case wire.Data, wire.Direct, wire.Push:
		l.counters.Data += counted
		l.counters.Bytes += counted * p.Size
	case wire.Message:
	case wire.Nack:
		l.counters.Nacks += counted
	}
	if p.Kind >= wire.Push {
		l.counters.ControlBytes += counted * bytes
	} else if tag > 0 {
		l.counters.ControlBytes += counted * tag
	}
	p.Outages = l.outages
	l.arrived = max(l.arrived, left+l.Delay)
	return l.arrived, true
}

// transmit queues a packet of so many bytes, and says when it will have left, unless the queue is full.
func (l *link) transmit(now time.Duration, p *wire.Packet, bytes int64) (left time.Duration, ok bool) {
	counted, left := int64(p.Flags&wire.Counted), now
	for l.sending.Len() > 0 && *l.sending.At(0) <= now {
		l.sending.Pop()
	}
	ahead := l.sending.Len()
	if ahead > l.Queue {
		l.counters.Overflowed += counted
		return 0, false
	}
	var waiting time.Duration // the time to send what waits behind the packet in transmission
	if ahead > 0 {
		left = *l.sending.At(ahead - 1)
		waiting = left - *l.sending.At(0)
		l.counters.Queue.add(now, left)
	}
	if l.congested(now, float64(waiting)*l.Rate/8e9) {
		p.Flags |= wire.Marked
		l.counters.Marked += counted
	}
	// The bound, of 36 years, keeps an absurd size on a slow link from overflowing the clock.
	busy := time.Duration(min(float64(bytes)*8e9/l.Rate+0.5, float64(never/8-left)))
	left += busy
	l.counters.Busy += max(0, min(busy, left-l.countFrom))
	l.sending.Push(left)
	return left, true
}

// countCut counts a packet that carry has counted as carried, and that an outage has then lost.
func (c *FaceCounters) countCut(p *wire.Packet) {
	switch p.Kind {
	case wire.Interest:
		c.Cut.Interests++
	case wire.Data, wire.Direct, wire.Push:
		c.Cut.Data++
		c.Cut.Bytes += p.Size
	case wire.Message, wire.Nack:
	}
	if c.Cut.ControlBytes += tagBytes(p); p.Kind >= wire.Push {
		c.Cut.ControlBytes += untaggedBytes(p)
	}
	c.Lost++
}

func untaggedBytes(p *wire.Packet) int64 {
	if p.Kind.IsData() {
		return dataHeaderBytes + p.Size
	}
	return interestBytes
}

func tagBytes(p *wire.Packet) int64 {
	if p.Tag == (policy.Tag{}) {
		return 0
	}
	return int64(len(p.Tag))
}

// congested reports whether to mark a packet that finds so many bytes waiting.
func (l *link) congested(now time.Duration, waiting float64) bool {
	switch {
	case waiting <= markThreshold:
		l.markAt, l.marks = 0, 0
	case l.markAt == 0:
		l.markAt = now + markInterval
	case now >= l.markAt:
		l.marks++
		l.markAt += time.Duration(float64(markInterval) / math.Sqrt(float64(l.marks+1)))
		return true
	}
	return false
}
