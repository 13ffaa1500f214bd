package traffic

import (
	"fmt"
	"maps"
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/cachenet/cachenet/internal/badinput"
)

// classSet is a set of classes, with bit i for class i. There are at most 64 classes.
type classSet uint64

// scopes says where and when each class is requested. A workload has it only if some class sets
// at, start or stop. Its times are nanoseconds before the speedup.
type scopes struct {
	weights    []float64
	byConsumer []classSet
	// phases divides the time at every start and stop. The first begins at 0, and the last never ends.
	phases []phase
}

// phase is a span of time in which no class starts or stops.
type phase struct {
	start, end float64
	classes    classSet
	// busy is the share of the users who have a class to ask for, and shares has each class's
	// share of their requests.
	busy   float64
	shares []float64
}

// maxSkipped limits the arrivals that find no class, since each still costs time to draw.
const maxSkipped = 1e8

func (c *Class) scoped() bool { return c.At != nil || c.Start != nil || c.Stop != nil }

// span returns the times at which the class starts and stops.
func (c *Class) span() (start, stop float64) {
	if stop = math.Inf(1); c.Stop != nil {
		stop = float64(*c.Stop)
	}
	if c.Start != nil {
		start = float64(*c.Start)
	}
	return start, stop
}

func classKey(i int) string { return fmt.Sprintf("workload.classes[%d]", i) }

// newScopes checks at, start and stop. The weights of the classes must be resolved.
func (s *Source) newScopes(check *checker) *scopes {
	classes := s.workload.Classes
	sc, times := &scopes{byConsumer: make([]classSet, len(s.consumers))}, []float64{0, math.Inf(1)}
	for i := range classes {
		start, stop := classes[i].span()
		if start < 0 || stop <= start {
			check.fail(classKey(i)+".stop", "the class would stop before it has started; write a time after %v", Duration(start))
		}
		sc.weights, times = append(sc.weights, *classes[i].Weight), append(times, start, stop)
		for _, consumer := range s.consumersAt(check, classKey(i)+".at", classes[i].At) {
			if sc.weights[i] > 0 && s.userRanges.most[consumer] > 0 {
				sc.byConsumer[consumer] |= 1 << i
			}
		}
	}
	times = slices.Compact(slices.Sorted(slices.Values(times)))
	for i, start := range times[:len(times)-1] {
		sc.phases = append(sc.phases, s.newPhase(sc, start, times[i+1]))
	}
	for consumer, set := range sc.byConsumer {
		if set != 0 && s.userRanges.least[consumer] > 0 {
			return sc
		}
	}
	check.fail("workload.classes", "no class is at a consumer that is sure to have users; change at, or workload.users")
	return nil
}

// consumersAt returns the consumers that a list names, by their own names or their routers'.
// Without a list it returns all.
func (s *Source) consumersAt(check *checker, key string, names []string) (found []int) {
	if names != nil && len(names) == 0 {
		check.fail(key, "the list is empty; name a consumer or its router, or remove the key")
	}
	known := map[string]bool{}
	for i, c := range s.consumers {
		known[c.Name], known[c.Router] = true, true
		if names == nil || slices.Contains(names, c.Name) || slices.Contains(names, c.Router) {
			found = append(found, i)
		}
	}
	for _, name := range names {
		if !known[name] {
			check.fail(key, "%s", badinput.Unknown("consumer, or router with one,", name, slices.Sorted(maps.Keys(known))))
		}
	}
	return found
}

func (s *Source) newPhase(sc *scopes, start, end float64) phase {
	p := phase{start: start, end: end, shares: make([]float64, len(sc.weights))}
	for i := range s.workload.Classes {
		if from, to := s.workload.Classes[i].span(); from <= start && start < to {
			p.classes |= 1 << i
		}
	}
	var users float64
	for consumer, set := range sc.byConsumer {
		if set &= p.classes; set == 0 {
			continue
		}
		own, total := float64(s.userRanges.least[consumer]+s.userRanges.most[consumer])/2, sc.weight(set)
		for users += own; set != 0; set &= set - 1 {
			p.shares[set.first()] += own * sc.weights[set.first()] / total
		}
	}
	for i := 0; users > 0 && i < len(p.shares); i++ {
		p.shares[i] /= users
	}
	p.busy = users / s.userRanges.mean
	return p
}

func (set classSet) first() int { return bits.TrailingZeros64(uint64(set)) }

func (sc *scopes) weight(set classSet) (sum float64) {
	for ; set != 0; set &= set - 1 {
		sum += sc.weights[set.first()]
	}
	return sum
}

func (sc *scopes) phaseAt(now float64) *phase {
	return &sc.phases[sort.Search(len(sc.phases)-1, func(i int) bool { return now < sc.phases[i].end })]
}

// firstBusy returns the first phase in which requests are made.
func (sc *scopes) firstBusy() *phase {
	return &sc.phases[slices.IndexFunc(sc.phases, func(p phase) bool { return p.busy > 0 })]
}

// silent reports whether a consumer has no class to ask for at a time. Without scopes none is.
func (sc *scopes) silent(consumer int32, now float64) bool {
	return sc != nil && sc.byConsumer[consumer]&sc.phaseAt(now).classes == 0
}

// lastRequest returns the time from which none of a population's users has a class any more.
func (sc *scopes) lastRequest(users *population) float64 {
	var wanted classSet
	for consumer, set := range sc.byConsumer {
		if users.users(consumer) > 0 {
			wanted |= set
		}
	}
	for _, p := range slices.Backward(sc.phases) {
		if p.classes&wanted != 0 {
			return p.end
		}
	}
	return 0
}

// draw picks a class for a consumer that is not silent. share is the class's share of the requests
// that all consumers make at that time.
func (sc *scopes) draw(rand *rng, consumer int32, now float64) (class int, share float64) {
	p := sc.phaseAt(now)
	set := sc.byConsumer[consumer] & p.classes
	for left := rand.Float() * sc.weight(set); set != 0 && left >= 0; set &= set - 1 {
		class = set.first()
		left -= sc.weights[class]
	}
	return class, p.shares[class]
}

// busyTime is the time from 0 to end, with each moment weighted by the share of users who have a
// class. Requests are made at the workload's full rate in this time.
func (sc *scopes) busyTime(end float64) (sum float64) {
	for _, p := range sc.phases {
		if p.busy > 0 && p.start < end {
			sum += p.busy * (min(end, p.end) - p.start)
		}
	}
	return sum
}

// timeOf is the inverse of busyTime. If the classes stop too soon, it returns when the last one does.
func (sc *scopes) timeOf(busyTime float64) (at float64) {
	for _, p := range sc.phases {
		if p.busy > 0 && busyTime > 0 {
			at = min(p.end, p.start+busyTime/p.busy)
			busyTime -= p.busy * (p.end - p.start)
		}
	}
	return at
}

// forecastScoped is timing.forecastOpen for classes with scopes, which may leave consumers silent.
// It also notes the classes that the run does not reach.
func (s *Source) forecastScoped(check *checker, counted, users float64) (requests, warm, span float64) {
	t, sc := &s.timing, s.scopes
	requests, warm, span = t.forecastOpen(check, counted, users)
	if gap := t.meanGap(users) / users; slices.ContainsFunc(sc.phases, func(p phase) bool { return p.busy < 1 }) {
		if t.warmTime == 0 {
			warm = sc.timeOf(float64(t.warmRequests) * gap)
		}
		before, wanted := sc.busyTime(warm), counted*gap
		span = min(warm+t.duration, sc.timeOf(before+wanted))
		requests = sc.busyTime(span) / gap
		switch left := sc.busyTime(math.Inf(1)) - before; {
		case sc.busyTime(span) <= before:
			check.fail("workload.classes", "no class is requested while requests are counted; change start and stop, which include the warm-up, or the length of the run")
		case span/gap-requests > maxSkipped:
			check.fail("workload.classes", "the consumers would be without a class for most of %v; write an earlier start, or give those that ask for nothing 0 users", roughly(span))
		case math.IsInf(t.duration, 1) && left < wanted:
			check.notes = append(check.notes, fmt.Sprintf("the last class stops at %v, after about %.0f of workload.requests", roughly(span), left/gap))
		}
	}
	for i := range s.workload.Classes {
		if start, _ := s.workload.Classes[i].span(); start >= span {
			check.notes = append(check.notes, fmt.Sprintf("the class %s starts at %v, but the run is expected to end at %v", s.info.Classes[i], Duration(start), roughly(span)))
		}
	}
	return requests, warm, span
}

// refuseClassTimes reports a start or a stop in closed loops, whose requests have no set times.
func (s *Source) refuseClassTimes(check *checker) {
	for i, c := range s.workload.Classes {
		if c.Start != nil || c.Stop != nil {
			check.fail(classKey(i), "with %s arrivals the network decides when a request is made; remove start and stop, or use poisson arrivals", s.workload.Arrivals)
		}
	}
}
