package policy

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"time"
)

// asf is Adaptive Smoothed RTT-based Forwarding (Lehman and others, 2016), with NFD's constants. It
// prefers the face with the shortest smoothed round trip, and now and then probes another.
//
// NFD's ASF leaves a face only after three time-outs in a row, so it stays on a path that loses
// some packets. This one also adds the expected cost of losses to a face's round trip.
type asf struct {
	BaseStrategy
	random *rand.Rand
	faces  map[int]*asfFace
	// probeAt is when the next probe is due, or 0 before the first Interest.
	probeAt time.Duration
	ranked  []asfHop
}

const (
	asfFirstProbe    = 5 * time.Second // at most
	asfProbeInterval = time.Minute
	asfMemory        = 5 * time.Minute
	asfMaxTimeouts   = 3
	// asfFirstRTO is also what a loss is taken to cost.
	asfFirstRTO = time.Second
	asfMinRTO   = 200 * time.Millisecond
)

// asfFace is what is known of one face. One Interest at a time is timed on it.
type asfFace struct {
	smoothed, variation, rto time.Duration
	measured                 bool
	// loss is a moving average of the share of timed Interests that got no Data.
	loss float64
	// timeouts counts those since the last Data.
	timeouts int
	lastUsed time.Duration

	timing, resent bool
	timed          Chunk
	timedAt        time.Duration
}

// asfHop is a next hop with its rank's key: measured faces come first, then unmeasured ones, and
// then those that have timed out.
type asfHop struct {
	*NextHop
	group int
	delay time.Duration
}

const (
	asfMeasured = iota
	asfUnmeasured
	asfTimedOut
)

func asfDefinition() StrategyDefinition {
	return StrategyDefinition{
		Name:    "asf",
		Summary: "the next hop with the shortest measured round trip and fewest losses; probes the others",
		New:     func(random *rand.Rand) Strategy { return &asf{random: random, faces: map[int]*asfFace{}} },
	}
}

// face returns a face's state, with its timer brought up to date.
func (s *asf) face(now time.Duration, id int) *asfFace {
	f := s.faces[id]
	if f == nil {
		f = &asfFace{rto: asfFirstRTO, lastUsed: now}
		s.faces[id] = f
	} else if now-f.lastUsed > asfMemory {
		*f = asfFace{rto: asfFirstRTO, lastUsed: now}
	}
	if f.timing && now > f.timedAt+f.rto {
		f.timing, f.rto = false, min(2*f.rto, time.Minute)
		f.timeouts++
		f.loss += (1 - f.loss) / 8
	}
	return f
}

func (s *asf) Forward(f *Forwarding) {
	s.rank(f)
	if s.probeAt == 0 {
		s.probeAt = f.Now + 1 + time.Duration(s.random.Int64N(int64(asfFirstProbe)))
	}
	if !slices.ContainsFunc(f.NextHops, func(hop NextHop) bool { return hop.Pending }) {
		s.send(f, s.ranked[0].NextHop)
		if f.Now >= s.probeAt && len(s.ranked) > 1 {
			s.probeAt = f.Now + asfProbeInterval
			s.send(f, s.probe(s.ranked[1:]))
		}
		return
	}
	// A retransmission goes to the best unused face, or else to the one used longest ago.
	last := slices.MaxFunc(f.NextHops, func(a, b NextHop) int { return cmp.Compare(a.LastSent, b.LastSent) })
	if last.Pending && Suppressed(last.Sends, f.Now-last.LastSent) {
		return
	}
	if i := slices.IndexFunc(s.ranked, func(hop asfHop) bool { return !hop.Pending }); i >= 0 {
		s.send(f, s.ranked[i].NextHop)
	} else {
		s.send(f, slices.MinFunc(s.ranked, func(a, b asfHop) int { return cmp.Compare(a.LastSent, b.LastSent) }).NextHop)
	}
}

// rank sorts the next hops, best first. Equals stay in the FIB's order, which is by cost.
func (s *asf) rank(f *Forwarding) {
	s.ranked = s.ranked[:0]
	for i := range f.NextHops {
		hop, face := asfHop{NextHop: &f.NextHops[i], group: asfUnmeasured}, s.face(f.Now, f.NextHops[i].Face)
		if face.timeouts >= asfMaxTimeouts {
			hop.group = asfTimedOut
		} else if face.measured {
			hop.group, hop.delay = asfMeasured, face.smoothed+time.Duration(face.loss*float64(asfFirstRTO))
		}
		s.ranked = append(s.ranked, hop)
	}
	slices.SortStableFunc(s.ranked, func(a, b asfHop) int { return cmp.Or(a.group-b.group, cmp.Compare(a.delay, b.delay)) })
}

// probe picks the cheapest unmeasured hop. If all are measured it picks rank r of n with weight n+1-r.
func (s *asf) probe(others []asfHop) *NextHop {
	if i := slices.IndexFunc(others, func(hop asfHop) bool { return hop.group == asfUnmeasured }); i >= 0 {
		return others[i].NextHop
	}
	n, i := len(others), 0
	for left := s.random.IntN(n * (n + 1) / 2); left >= n-i; i++ {
		left -= n - i
	}
	return others[i].NextHop
}

func (s *asf) send(f *Forwarding, hop *NextHop) {
	face := s.faces[hop.Face]
	hop.Send, face.lastUsed = true, f.Now
	if !face.timing {
		face.timing, face.timed, face.timedAt, face.resent = true, f.Chunk, f.Now, hop.Pending
	} else if face.timed == f.Chunk {
		face.resent = true
	}
}

func (s *asf) Answered(now time.Duration, id int, chunk Chunk) {
	f := s.face(now, id)
	if f.timeouts = 0; !f.timing || f.timed != chunk {
		return
	}
	if f.timing = false; f.resent { // It is not known which of two Interests was answered.
		return
	}
	if rtt := now - f.timedAt; f.measured {
		f.variation += ((f.smoothed - rtt).Abs() - f.variation) / 4
		f.smoothed += (rtt - f.smoothed) / 8
	} else {
		f.smoothed, f.variation, f.measured = rtt, rtt/2, true
	}
	f.loss -= f.loss / 8
	f.rto = max(f.smoothed+4*f.variation, asfMinRTO)
}

func (s *asf) Nacked(now time.Duration, id int, _ Chunk) {
	f := s.face(now, id)
	f.timing, f.timeouts = false, asfMaxTimeouts
}
