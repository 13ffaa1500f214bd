package traffic

import (
	"errors"
	"math"
	"time"

	"github.com/cachenet/cachenet/traffic/internal/trace"
)

// Request is one user's request for a whole object.
type Request struct {
	// At is the time of the request, from the start of the run. In a closed loop it is the pause
	// after the user's last answer. It has the speedup applied.
	At time.Duration
	// Object is the object's number, from 1. Within a class, objects are numbered from the most
	// popular at the start.
	Object uint64
	// Size is the object's size in bytes. All chunks but the last have ChunkSize bytes. Both are at
	// least 1.
	Size, ChunkSize int64
	// Unlogged is the bytes of the object that a log does not record for this request, as with a
	// partial or an empty answer. They cross the network, but byte figures leave them out.
	Unlogged int64
	// Share is the probability that a request made now is for this object. For a trace, it is the
	// object's share of the whole trace.
	Share float64
	// Rank is the object's popularity rank at the start, from 1, among the objects of all classes.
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

// BytesOf is what the chunk at an index adds to byte figures: its size, less any unlogged part.
func (r *Request) BytesOf(index uint32) int64 {
	return max(0, min(r.ChunkSize, r.Size-r.Unlogged-int64(index-1)*r.ChunkSize))
}

// Stream yields the requests of one run in order of time. It is not safe for concurrent use.
type Stream struct {
	source     *Source
	timing     *timing
	population *population
	err        error
	// made is the number of requests so far, and left how many more may be counted.
	made, left int64
	// skipped is the number of arrivals at which the consumer had no class to ask for, and silence
	// the time from which none has.
	skipped int64
	silence float64
	// now is the time of the last request, end the time at which the run ends, and gap the mean
	// time between requests. All are nanoseconds before the speedup.
	now, end, gap float64

	times, consumers, objects rng
	// waiting holds each user's next request under uniform arrivals.
	waiting userHeap

	records   trace.Reader
	record    trace.Record
	clientMap clientMap
}

// Stream returns the requests of all consumers, in order of time. The same seed gives the same
// requests. If Info.Closed is set, the stream is empty and its Err says to use [Source.Loops].
func (s *Source) Stream(seed uint64) *Stream {
	if s.info.Closed {
		return &Stream{err: errors.New("the requests of " + s.workload.Arrivals + " arrivals have no times, and come from Loops")}
	}
	return s.stream(seed)
}

func (s *Source) stream(seed uint64) *Stream {
	t := &s.timing
	st := &Stream{
		source: s, timing: t, population: s.userRanges.of(seed), left: t.requests, end: math.Inf(1),
		times: newRNG(seed, forTimes, 0), consumers: newRNG(seed, forConsumers, 0), objects: newRNG(seed, forObjects, 0),
	}
	if t.warmRequests == 0 {
		st.end = t.warmTime + t.duration
	}
	users := float64(st.population.total())
	if st.gap = t.meanGap(users); t.arrivals == uniform {
		st.startUsers()
	} else {
		st.gap /= users
	}
	if s.scopes != nil {
		st.silence = s.scopes.lastRequest(st.population)
	}
	if s.replay != nil {
		st.records, st.clientMap = s.replay.Read(), s.newClientMap(seed)
		if t.arrivals == recorded {
			st.records = s.replay.ByTime()
		}
	}
	return st
}

// Next stores the next request in r. It returns false at the end of the stream or on an error;
// check [Stream.Err] then.
func (st *Stream) Next(r *Request) bool {
	if st.left == 0 {
		return false
	}
	if st.records != nil && !st.nextRecord() {
		return false
	}
	t := st.timing
	user := st.arrive(r)
	for st.source.scopes.silent(r.Consumer, st.now) {
		if st.now >= min(st.end, st.silence) {
			st.left = 0
			return false
		}
		st.skipped++
		user = st.arrive(r)
	}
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
	if st.source.synthetic == nil {
		st.source.replay.fill(r, &st.record)
	} else {
		st.source.drawObject(r, &st.objects, user, st.made, st.now)
	}
	st.made++
	return true
}

// Err returns the error that ended the stream early, or nil.
func (st *Stream) Err() error { return st.err }
