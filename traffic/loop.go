package traffic

import (
	"math"
)

// loop is the extra state of a Stream that serves one consumer in a closed loop.
type loop struct {
	seed     uint64
	consumer int
	// warm is the number of warm-up requests that this consumer makes.
	warm int64
}

// Loop returns the requests of one consumer in a closed loop, and how many of them may be
// outstanding at once. consumer is an index into the consumers given to [Open]. Whenever a user is
// free, the caller takes the next request and makes it after the pause Request.At. If Info.Closed
// is not set, Loop returns nil and 0.
func (s *Source) Loop(seed uint64, consumer int) (*Stream, int) {
	if !s.info.Closed {
		return nil, 0
	}
	st, t := s.newStream(seed, uint64(consumer)), &s.timing
	st.loop = &loop{seed, consumer, st.population.part(consumer, t.warmRequests)}
	st.gap = t.meanGap(float64(st.population.total()))
	users := st.population.users(consumer)
	if users == 0 {
		st.left = 0
	} else if s.synthetic != nil && t.requests != math.MaxInt64 {
		if st.left = st.population.part(consumer, t.requests); st.left == 0 && st.loop.warm > 0 {
			st.left = -1
		}
	}
	if t.arrivals == sequential {
		users = min(users, 1)
	}
	return st, int(users)
}

func (st *Stream) nextInLoop(r *Request) bool {
	l, m := st.loop, st.source.synthetic
	if m == nil {
		if st.records == nil && !st.openPartition() || !st.nextRecord() {
			return false
		}
		st.source.replay.fill(r, &st.record)
	} else {
		var user, step int64
		if m.byUser {
			user = st.population.anyUser(&st.consumers, l.consumer)
		}
		if m.shifts() { // assume that all users ask equally fast
			step = m.step(int64(float64(st.made)*float64(st.population.total())/float64(st.population.users(l.consumer))), 0)
		}
		m.fill(r, &st.objects, user, step)
	}
	r.At, r.Consumer, r.Counted = 0, int32(l.consumer), st.made >= l.warm
	if gap := st.timing.gap; gap != nil {
		r.At = st.timing.scaled(between(&st.times, float64(gap.Min), float64(gap.Max)))
	} else if st.gap > 0 {
		r.At = st.timing.scaled(st.gap * st.times.Exp())
	}
	if st.made++; r.Counted {
		st.left--
	} else if st.left < 0 && st.made == l.warm { // this consumer makes only warm-up requests
		st.left = 0
	}
	return true
}
