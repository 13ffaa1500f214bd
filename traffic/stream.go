package traffic

import (
	"errors"
	"math"

	"github.com/cachenet/cachenet/traffic/internal/draw"
	"github.com/cachenet/cachenet/traffic/internal/due"
	"github.com/cachenet/cachenet/traffic/internal/trace"
)

// Each purpose has random numbers of its own, so that a change of rate, say, leaves the objects
// and their consumers as they were.
const (
	forUsers = iota
	forTimes
	forConsumers
	forObjects
	forClients
)

// Stream is the requests of one run. It is not safe for concurrent use.
type Stream struct {
	source *Source
	timing *timing
	crowd  *crowd
	err    error
	// made counts the requests so far, and left those that may still be counted.
	made, left int64
	// now is the time of the last request, and end when counting is over. gap is a mean.
	now, end, gap float64

	times, consumers, objects draw.Rand
	// waiting holds each user's next request under uniform arrivals, with the user as the order.
	waiting due.Heap[int32]

	records trace.Reader
	record  trace.Record
	pins    pins

	loop *loop
}

func (s *Source) newStream(seed, member uint64) *Stream {
	return &Stream{
		source: s, timing: &s.timing, crowd: s.crowds.of(seed), left: s.timing.requests, end: math.Inf(1),
		times: draw.NewRand(seed, forTimes, member), consumers: draw.NewRand(seed, forConsumers, member),
		objects: draw.NewRand(seed, forObjects, member),
	}
}

// Stream returns the requests of all consumers, in order of time. It fails if Info.Closed is set.
func (s *Source) Stream(seed uint64) *Stream {
	if s.info.Closed {
		return &Stream{err: errors.New("the requests of " + s.workload.Arrivals + " arrivals have no times, and come from Loop")}
	}
	return s.stream(seed)
}

func (s *Source) stream(seed uint64) *Stream {
	st, t := s.newStream(seed, 0), &s.timing
	if t.warmRequests == 0 {
		st.end = t.warmTime + t.duration
	}
	users := float64(st.crowd.total())
	if st.gap = t.meanGap(users); t.arrivals == uniform {
		st.startUsers()
	} else {
		st.gap /= users
	}
	if s.replay != nil {
		st.records, st.pins = s.replay.Read(), newPins(seed, s.replay.Clients, st.crowd)
		if t.arrivals == recorded {
			st.records = s.replay.ByTime()
		}
	}
	return st
}

// Next fills in the next request, or reports that there is none. After that, see Err.
func (st *Stream) Next(r *Request) bool {
	if st.left == 0 {
		return false
	}
	if st.loop != nil {
		return st.nextInLoop(r)
	}
	if st.records != nil && !st.nextRecord() {
		return false
	}
	t := st.timing
	user := st.arrive(r)
	if st.made == t.warmRequests && st.made > 0 {
		st.end = st.now + t.duration
	}
	if st.now >= st.end {
		st.left = 0
		return false
	}
	r.At = t.scaled(st.now)
	if r.Counted = st.made >= t.warmRequests && st.now >= t.warmTime; r.Counted {
		st.left--
	}
	if m := st.source.mix; m == nil {
		st.source.replay.fill(r, &st.record)
	} else {
		m.fill(r, &st.objects, user, m.step(st.made, st.now))
	}
	st.made++
	return true
}

func (st *Stream) nextRecord() bool {
	if st.records.Next(&st.record) {
		return true
	}
	st.left, st.err = 0, st.records.Err()
	return false
}

// Err returns what ended the stream before its time, if anything did.
func (st *Stream) Err() error { return st.err }
