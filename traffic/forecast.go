package traffic

import (
	"math"
)

// guessedRoundTrip is the round-trip time, in nanoseconds, that is assumed to estimate the requests
// of closed loops that end at a set time.
const guessedRoundTrip = 20e6

// forecast estimates the number of requests and the length of the run for Info, and checks them
// against the limits.
func (s *Source) forecast(check *checker) {
	t, users := &s.timing, s.userRanges.mean
	if t.arrivals == recorded {
		return // dryRun measures a trace that keeps its own times
	}
	chunks := 1.0
	if s.synthetic != nil {
		chunks = s.synthetic.meanChunks
	}
	requests := float64(t.requests)
	if s.replay != nil {
		requests = min(requests, float64(s.replay.Len-t.warmRequests))
	}
	gap, timed := t.meanGap(users), !math.IsInf(t.duration, 1)
	if (t.arrivals == uniform || s.info.Closed) && gap > maxSpan/10 {
		check.fail("workload.rate", "each user would wait more than the limit of %d years between requests; write a higher rate, or fewer users", maxYears/10)
	}
	var warm, span float64
	switch {
	case !s.info.Closed && s.scopes != nil:
		requests, warm, span = s.forecastScoped(check, requests, users)
	case !s.info.Closed:
		requests, warm, span = t.forecastOpen(check, requests, users)
	case timed:
		if t.arrivals == sequential {
			users = float64(len(s.userRanges.least))
		}
		fetch := math.Ceil(chunks/float64(s.workload.Window.Typical())) * guessedRoundTrip * t.speedup
		span, s.info.Stop = t.duration, max(1, t.scaled(t.duration))
		requests = min(requests, users*span/(gap+fetch))
		if t.warmRequests > 0 {
			check.notes = append(check.notes, "with "+s.workload.Arrivals+" arrivals, workload.duration includes the warm-up")
		}
	default:
		requests += float64(t.warmRequests)
		s.checkSpan(check, requests*gap/users)
	}
	if requests > 2*maxRequests {
		check.fail("workload.duration", "that makes %.3g requests, more than the limit of %d; write a shorter time or a lower rate", requests, int64(maxRequests))
	}
	s.checkSpan(check, span)
	s.info.Span, s.info.Warmup = t.scaled(span), t.scaled(warm)
	s.info.Requests, s.info.Interests = int64(math.Round(requests)), int64(math.Round(min(requests*chunks, 1<<62)))
}

// forecastOpen is the forecast for open-loop arrivals. counted is the limit on counted requests. It
// returns the expected number of all requests, and the times at which the warm-up and the run end.
func (t *timing) forecastOpen(check *checker, counted, users float64) (requests, warm, span float64) {
	// Requests come one mean gap apart from origin on. With workload.start, each user asks at its
	// start time without waiting, which moves origin earlier by half of a user's gap.
	gap, origin := t.meanGap(users)/users, 0.0
	if t.start != nil {
		origin = (float64(t.start.Min) + float64(t.start.Max) - gap*users) / 2
	}
	from := origin + float64(t.warmRequests)*gap
	if warm = t.warmTime; warm > 0 {
		from = max(origin, warm)
	} else if t.warmRequests > 0 {
		warm = max(0, from)
	}
	end := warm + t.duration
	span = min(end, from+counted*gap)
	requests = max(1, (span-origin)/gap)
	if t.start != nil {
		if span = max(span, min(end, float64(t.start.Max))); t.warmRequests == 0 && float64(t.start.Min) >= end {
			check.fail("workload.start", "users begin at %v, when the run is over; write an earlier time, or a longer duration", t.start.Min)
		}
	}
	return requests, warm, span
}

func (s *Source) checkSpan(check *checker, span float64) {
	if span = max(span, span/s.timing.speedup); span > maxSpan {
		check.fail("workload", "the run would last %.3g years, more than the limit of %d; ask for fewer requests, or at a higher rate", span/maxSpan*maxYears, maxYears)
	}
}

// roughly rounds a time to four significant digits, for messages.
func roughly(nanoseconds float64) Duration {
	step := math.Pow(10, math.Floor(math.Log10(max(nanoseconds, 1000)))-3)
	return Duration(math.Round(nanoseconds/step) * step)
}
