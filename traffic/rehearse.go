package traffic

import (
	"context"
	"fmt"
	"math"
	"time"
)

// each goes through the requests of a trace under seed 1, in the file's order if they have no times.
func (s *Source) each(ctx context.Context, visit func(*Request)) error {
	var r Request
	st := s.stream(1)
	for st.Next(&r) {
		if visit(&r); st.made&0xffff == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return st.Err()
}

// rehearsal is what one pass through a trace has shown.
type rehearsal struct {
	requests, interests, counted int64
	firstCounted, last           time.Duration
}

// rehearse replays the trace once, so that what it is too short or too unordered for is refused
// before anything starts.
func (s *Source) rehearse(ctx context.Context, check *checker) error {
	p, t := s.replay, &s.timing
	if t.arrivals == recorded {
		if s.checkSpan(check, float64(p.Latest)-float64(p.Earliest)); check.err != nil {
			return check.err
		}
	}
	known, _ := p.traces.rehearsed.Load(s.info.Digest)
	seen, ok := known.(rehearsal)
	if !ok {
		err := s.each(ctx, func(r *Request) {
			seen.requests, seen.interests, seen.last = seen.requests+1, seen.interests+p.count(r.Size), r.At
			if r.Counted {
				if seen.counted++; seen.counted == 1 {
					seen.firstCounted = r.At
				}
			}
		})
		if err != nil {
			return err
		}
		p.traces.rehearsed.Store(s.info.Digest, seen)
	}
	lasts := roughly(float64(seen.last) * t.speedup)
	switch {
	case seen.counted == 0 && seen.requests == p.Len:
		check.fail("workload.warmup", "takes all of the trace's %d requests; write less", p.Len)
	case seen.counted == 0:
		check.fail("workload.duration", "no request of the trace falls in it; write a longer time")
	case t.requests != math.MaxInt64 && seen.counted < t.requests:
		check.fail("workload.requests", "the trace has only %d after the warm-up; write at most that, or remove the key to replay all", seen.counted)
	case s.workload.Duration != nil && seen.requests == p.Len && !s.info.Closed:
		check.notes = append(check.notes, fmt.Sprintf("the trace ends after %v, before workload.duration is over", lasts))
	}
	s.info.Requests, s.info.Interests = seen.requests, seen.interests
	if !s.info.Closed {
		if s.info.Span = seen.last; t.warmRequests > 0 {
			s.info.Warmup = seen.firstCounted
		} else {
			s.info.Warmup = t.scaled(t.warmTime)
		}
	}
	return nil
}
