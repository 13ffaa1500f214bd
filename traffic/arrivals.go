package traffic

import (
	"cmp"
	"math"
	"slices"
	"time"
)

type arrivals uint8

const (
	poisson arrivals = iota
	constant
	uniform
	recorded
	sequential
	closed
)

// timing says when requests are made and which are counted. Its times are nanoseconds before the
// speedup is applied.
type timing struct {
	arrivals arrivals
	speedup  float64
	// At most one of rate, userRate and gap is set.
	rate, userRate float64
	gap, start     *Interval

	warmRequests int64
	warmTime     float64
	// If they do not limit the run, requests is math.MaxInt64 and duration is infinite.
	requests int64
	duration float64
}

// meanGap returns the mean time between two requests of one user, given the number of all users.
func (t *timing) meanGap(users float64) float64 {
	switch {
	case t.gap != nil:
		return (float64(t.gap.Min) + float64(t.gap.Max)) / 2
	case t.userRate > 0:
		return 1e9 / t.userRate
	case t.rate > 0:
		return 1e9 * users / t.rate
	}
	return 0
}

// scaled applies the speedup. The result is capped, so that a rare huge gap cannot overflow.
func (t *timing) scaled(at float64) time.Duration {
	if at = at/t.speedup + 0.5; at > 2*maxSpan {
		return 2 * maxSpan
	}
	return time.Duration(at)
}

func (s *Source) resolveTiming(check *checker) {
	w, t := &s.workload, &s.timing
	paced := w.Rate != nil || w.UserRate != nil || w.Gap != nil
	byDefault := "poisson"
	if w.Gap != nil {
		byDefault = "uniform"
	} else if s.replay != nil && s.replay.Timed() && !paced {
		byDefault = "trace"
	}
	names := []string{poisson: "poisson", constant: "constant", uniform: "uniform", recorded: "trace", sequential: "sequential", closed: "closed"}
	check.choice("workload.arrivals", &w.Arrivals, byDefault, names...)
	t.arrivals = arrivals(slices.Index(names, w.Arrivals))
	s.info.Closed = t.arrivals == sequential || t.arrivals == closed
	switch {
	case t.arrivals == recorded && s.replay == nil:
		check.fail("workload.arrivals", "only a trace has times of its own; name a file, or write poisson")
	case t.arrivals == recorded && !s.replay.Timed():
		check.fail("workload.arrivals", "the trace has no times that differ; name their column in columns.time, or write poisson or sequential")
	case (t.arrivals == uniform || t.arrivals == closed) && s.userRanges.peak > maxTracked:
		check.fail("workload.users", "%d users are more than the limit of %d for %s arrivals; write fewer, or use poisson", s.userRanges.peak, maxTracked, w.Arrivals)
	}
	if least, most := s.userRanges.least, slices.Max(s.userRanges.least); t.arrivals == sequential && (!s.userRanges.fixed() || slices.ContainsFunc(least, func(n int64) bool { return n != 0 && n != most })) {
		check.notes = append(check.notes, "with sequential arrivals each consumer makes one request at a time, however many users it has; closed arrivals give each user its own")
	}
	t.speedup = number(check, "workload.speedup", &w.Speedup, 1, 1e-6, 1e9)
	retries := 4
	if w.Window = cmp.Or(w.Window, &Window{Chunks: 1}); w.Window.Algorithm == "" {
		number(check, "workload.window", new(&w.Window.Chunks), 1, 1, 1_000_000)
	} else if err := w.Window.checkAlgorithm(); err != nil {
		check.fail("workload.window", "%w", err)
	} else {
		retries = 15 // An adaptive window finds its limit by losing packets.
	}
	number(check, "workload.retries", &w.Retries, retries, 0, 1000)
	if w.Timeout != nil && (*w.Timeout <= 0 || time.Duration(*w.Timeout) > 24*time.Hour) {
		check.fail("workload.timeout", "%v is out of range; write more than 0, and at most 24h", *w.Timeout)
	}
	t.resolvePace(check, w)
	t.resolveExtent(check, w, s.replay != nil)
	if s.info.Closed && t.warmTime > 0 {
		check.fail("workload.warmup", "with %s arrivals the network decides when a request is made; write a number of requests", w.Arrivals)
	}
	if s.info.Closed && s.synthetic != nil && s.synthetic.stepTime > 0 {
		check.fail("workload.shift.every", "with %s arrivals the network decides when a request is made; write a number of requests", w.Arrivals)
	}
	if s.info.Closed {
		s.refuseClassTimes(check)
	}
	if check.err == nil {
		s.forecast(check)
	}
}

func (t *timing) resolvePace(check *checker, w *Workload) {
	why := "with " + w.Arrivals + " arrivals"
	if t.arrivals == recorded || t.arrivals == sequential {
		unused(check, "workload.rate", &w.Rate, why)
		unused(check, "workload.user_rate", &w.UserRate, why)
		unused(check, "workload.gap", &w.Gap, why)
	}
	if t.arrivals != uniform {
		unused(check, "workload.start", &w.Start, why)
	}
	t.gap, t.start = w.Gap, w.Start
	switch {
	case w.Rate != nil && w.UserRate != nil, w.Gap != nil && (w.Rate != nil || w.UserRate != nil):
		check.fail("workload.rate", "rate, user_rate and gap each set the pace; keep one")
	case w.Gap != nil:
		w.Gap.check(check, "workload.gap")
		if w.Gap.Max == 0 && t.arrivals != closed {
			check.fail("workload.gap", "is 0; write a time, or a range such as [5s, 7s]")
		}
	case w.UserRate != nil:
		t.userRate = number(check, "workload.user_rate", &w.UserRate, 1, 1e-9, 1e9)
	case w.Rate != nil || t.arrivals <= uniform:
		t.rate = number(check, "workload.rate", &w.Rate, 1000, 1e-9, 1e9)
	}
	if w.Start != nil {
		w.Start.check(check, "workload.start")
	}
}

func (i *Interval) check(check *checker, key string) {
	if i.Min < 0 || i.Min > i.Max || i.Max > maxSpan/10 {
		check.fail(key, "%v to %v is out of range; write the shorter time first, and at most %d years", i.Min, i.Max, maxYears/10)
	}
}

func (t *timing) resolveExtent(check *checker, w *Workload, isTrace bool) {
	if t.warmTime = float64(w.Warmup.Time); t.warmTime == 0 {
		t.warmRequests = number(check, "workload.warmup", new(&w.Warmup.Requests), 0, 0, maxRequests)
	}
	t.requests, t.duration = math.MaxInt64, math.Inf(1)
	switch {
	case w.Requests != nil && w.Duration != nil:
		check.fail("workload.duration", "requests and duration both say when to end; remove one")
	case w.Duration != nil:
		if t.duration = float64(*w.Duration); t.duration <= 0 {
			check.fail("workload.duration", "leaves no time to count in; write a time such as 30s")
		}
	case w.Requests != nil || !isTrace:
		t.requests = number(check, "workload.requests", &w.Requests, 10000, 1, maxRequests)
	}
}

// arrive advances the stream's time to the next request and sets r.Consumer. It returns the user
// who asks if the object depends on that.
func (st *Stream) arrive(r *Request) (user int64) {
	switch st.timing.arrivals {
	case poisson:
		st.now += st.gap * st.times.Exp()
	case constant:
		st.now = math.Round(st.gap * float64(st.made+st.skipped))
	case recorded:
		st.now = float64(st.record.Time - st.source.replay.Earliest)
	case uniform:
		next := st.waiting[0]
		st.now, r.Consumer, user = float64(next.at), next.consumer, int64(next.user)
		least, most := st.gapRange()
		next.at += max(1, int64(between(&st.times, least, most)+0.5))
		st.waiting.sink(0, next)
	case sequential, closed:
	}
	if st.clientMap.clients > 0 {
		r.Consumer = st.clientMap.consumer(st.record.Client)
	} else if st.timing.arrivals != uniform {
		r.Consumer = int32(st.population.pick.Draw(&st.consumers))
		if m := st.source.synthetic; m != nil && m.byUser {
			user = st.population.anyUser(&st.consumers, int(r.Consumer))
		}
	}
	return user
}

// gapRange is the shortest and the longest time between two requests of a user.
func (st *Stream) gapRange() (least, most float64) {
	if gap := st.timing.gap; gap != nil {
		return float64(gap.Min), float64(gap.Max)
	}
	return 0, 2 * st.gap
}

// startUsers gives each user of uniform arrivals a first request.
func (st *Stream) startUsers() {
	least, most := st.gapRange()
	st.waiting = make(userHeap, 0, st.population.total())
	for consumer, first := range st.population.before[:len(st.population.before)-1] {
		for user := range st.population.users(consumer) {
			var at float64
			if start := st.timing.start; start != nil {
				at = between(&st.times, float64(start.Min), float64(start.Max))
			} else {
				// Time 0 falls at a random point of a gap, and a long gap is more likely to contain
				// it. Drawing it so makes the rate steady from the start.
				at = st.times.Float() * math.Sqrt(between(&st.times, least*least, most*most))
			}
			st.waiting = append(st.waiting, nextRequest{int64(min(at, maxSpan)), int32(first + user), int32(consumer)})
		}
	}
	for i := len(st.waiting)/2 - 1; i >= 0; i-- {
		st.waiting.sink(i, st.waiting[i])
	}
}

// nextRequest is when a user asks next. There are at most maxTracked users, so 32 bits number them.
type nextRequest struct {
	at             int64
	user, consumer int32
}

func (a nextRequest) before(b nextRequest) bool {
	return a.at < b.at || a.at == b.at && a.user < b.user
}

// userHeap is a binary heap with the earliest request at index 0. Users who are due at the same
// time ask in order of their numbers. flat.EventQueue would take them in the order of adding, which
// changes the requests that a seed gives.
type userHeap []nextRequest

// sink overwrites the entry at index i with next, and moves it down until the heap is in order.
func (h userHeap) sink(i int, next nextRequest) {
	for child := 2*i + 1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1].before(h[child]) {
			child++
		}
		if !h[child].before(next) {
			break
		}
		h[i] = h[child]
	}
	h[i] = next
}
