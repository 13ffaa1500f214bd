package traffic

import (
	"math"

	"github.com/cachenet/cachenet/traffic/internal/trace"
)

// Loops yields the requests of closed loops, in which each user asks again when answered.
//
// The consumers share one count of requests. It decides when the warm-up ends, when popularity
// shifts and when the run ends, so a fast consumer makes more of the requests than a slow one. Each
// consumer draws from random streams of its own. Loops is not safe for concurrent use.
type Loops struct {
	source     *Source
	seed       uint64
	population *population
	consumers  []loop
	// made is the number of requests so far, those of the first round included.
	made int64
	// gap is the mean pause of a user, in nanoseconds before the speedup.
	gap float64
	// records is the trace, if the consumers take turns at it.
	records trace.Reader
	record  trace.Record
	err     error
}

// loop is one consumer's part of Loops.
type loop struct {
	outstanding int64
	// Every user's first request is drawn at time 0, so order says nothing about it. That first round
	// is divided by users instead: warm of its requests are for the warm-up, and counted are not.
	warm, counted, made int64

	times, users, objects rng
	// records is the consumer's own part of a trace whose clients are assigned to consumers.
	records trace.Reader
}

// Loops returns the requests of a run in closed loops, or nil if Info.Closed is not set.
func (s *Source) Loops(seed uint64) *Loops {
	if !s.info.Closed {
		return nil
	}
	t, users := &s.timing, s.userRanges.of(seed)
	l := &Loops{source: s, seed: seed, population: users, consumers: make([]loop, len(users.before)-1), gap: t.meanGap(float64(users.total()))}
	outstanding := population{before: make([]int64, len(users.before))}
	for i := range l.consumers {
		c, member := &l.consumers[i], uint64(i)
		*c = loop{outstanding: users.users(i), times: newRNG(seed, forTimes, member), users: newRNG(seed, forConsumers, member), objects: newRNG(seed, forObjects, member)}
		if t.arrivals == sequential {
			c.outstanding = min(c.outstanding, 1)
		}
		if s.scopes.silent(int32(i), 0) {
			c.outstanding = 0
		}
		outstanding.before[i+1] = outstanding.before[i] + c.outstanding
	}
	if l.byClient() {
		return l
	}
	warm := min(t.warmRequests, outstanding.total())
	counted := min(t.requests, outstanding.total()-warm)
	for i := range l.consumers {
		l.consumers[i].warm, l.consumers[i].counted = outstanding.part(i, warm), outstanding.part(i, counted)
	}
	l.made = warm + counted
	return l
}

// byClient reports whether each request of a trace must be made by its client's consumer.
func (l *Loops) byClient() bool {
	return l.source.replay != nil && l.source.replay.Clients > 0 && len(l.consumers) > 1
}

// Outstanding is how many requests a consumer may have in progress at once. consumer is an index
// into the consumers given to [Open].
func (l *Loops) Outstanding(consumer int) int { return int(l.consumers[consumer].outstanding) }

// Next stores a consumer's next request in r. Call it whenever one of the consumer's users is free,
// and make the request after the pause r.At. It returns false when the consumer has no more
// requests, or on an error; check [Loops.Err] then.
func (l *Loops) Next(consumer int, r *Request) bool {
	c, t, m := &l.consumers[consumer], &l.source.timing, l.source.synthetic
	number, counted, firstRound := l.made, l.made >= t.warmRequests, c.made < c.warm+c.counted
	if firstRound {
		number, counted = c.made*l.population.total()/l.population.users(consumer), c.made >= c.warm
	} else if c.outstanding == 0 || l.made-t.warmRequests >= t.requests {
		return false
	}
	if r.Consumer = int32(consumer); m != nil {
		var user int64
		if m.byUser {
			user = l.population.anyUser(&c.users, consumer)
		}
		l.source.drawObject(r, &c.objects, user, number, 0)
	} else if !l.nextRecord(consumer, r) {
		return false
	}
	r.At, r.Counted = 0, counted
	if t.gap != nil {
		r.At = t.scaled(between(&c.times, float64(t.gap.Min), float64(t.gap.Max)))
	} else if l.gap > 0 {
		r.At = t.scaled(l.gap * c.times.Exp())
	}
	if c.made++; !firstRound {
		l.made++
	}
	return true
}

// Independent reports whether each consumer's further requests are the same whenever the others
// ask. Until then, a caller that draws requests ahead of time must do so in the order that they
// will be made.
func (l *Loops) Independent() bool {
	t, m := &l.source.timing, l.source.synthetic
	return len(l.consumers) == 1 || l.made >= t.warmRequests && (l.byClient() || m != nil && !m.shifts() && t.requests == math.MaxInt64)
}

// Err returns the error that ended the requests early, or nil.
func (l *Loops) Err() error { return l.err }
