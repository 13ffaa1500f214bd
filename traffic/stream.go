package traffic

import (
	"errors"
	"math"
	"time"

	"github.com/cachenet/cachenet/traffic/internal/trace"
)

// Request is one user's request for a whole object.
type Request struct {
	// At counts from the start of the run or, in a loop, from when the user was last answered.
	// It has the speedup applied.
	At time.Duration
	// Object is the object's number, from 1. Within a class, the lower was the more popular at the start.
	Object uint64
	// All chunks but the last have ChunkSize bytes. Both sizes are at least 1.
	Size, ChunkSize int64
	// Share is the share of all requests that the object draws now.
	Share float64
	// Rank is the object's place from 1 among all objects, by its popularity at the start.
	Rank uint32
	// Consumer is an index into the consumers given to Open, and Class into Info.Classes.
	Consumer int32
	Class    uint8
	// Counted is false during the warm-up.
	Counted bool
}

// Chunks is how many chunks the object has.
func (r *Request) Chunks() uint32 {
	if r.Size <= r.ChunkSize { // the usual case needs no division
		return 1
	}
	return uint32((r.Size + r.ChunkSize - 1) / r.ChunkSize)
}

// SizeOf is the size of the chunk at an index, counted from 1.
func (r *Request) SizeOf(index uint32) int64 {
	return min(r.ChunkSize, r.Size-int64(index-1)*r.ChunkSize)
}

// Stream is the requests of one run. It is not safe for concurrent use.
type Stream struct {
	source     *Source
	timing     *timing
	population *population
	err        error
	// made counts the requests so far, and left those that may still be counted.
	made, left int64
	// now is the time of the last request, and end when counting is over. gap is a mean.
	now, end, gap float64

	times, consumers, objects rng
	// waiting holds each user's next request under uniform arrivals, with the user as the order.
	waiting userHeap

	records   trace.Reader
	record    trace.Record
	clientMap clientMap

	loop *loop
}

func (s *Source) newStream(seed, member uint64) *Stream {
	return &Stream{
		source: s, timing: &s.timing, population: s.userRanges.of(seed), left: s.timing.requests, end: math.Inf(1),
		times: newRNG(seed, forTimes, member), consumers: newRNG(seed, forConsumers, member),
		objects: newRNG(seed, forObjects, member),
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
	users := float64(st.population.total())
	if st.gap = t.meanGap(users); t.arrivals == uniform {
		st.startUsers()
	} else {
		st.gap /= users
	}
	if s.replay != nil {
		st.records, st.clientMap = s.replay.Read(), newClientMap(seed, s.replay.Clients, st.population)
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
	if m := st.source.synthetic; m == nil {
		st.source.replay.fill(r, &st.record)
	} else {
		m.fill(r, &st.objects, user, m.step(st.made, st.now))
	}
	st.made++
	return true
}

// Err returns what ended the stream before its time, if anything did.
func (st *Stream) Err() error { return st.err }
