package trace

import (
	"cmp"
	"fmt"
	"time"

	"github.com/cachenet/cachenet/internal/flat"
)

// maxWaiting bounds the records that are held back to put times in order.
const maxWaiting = 1_000_000

// ByTime reads the records in order of time. Those of one time are spread evenly over the trace's
// tick, in the file's order: a log with whole seconds does not mean that a second's requests were all
// made at one instant. A time may therefore be up to a tick after Latest.
func (t *Trace) ByTime() Reader {
	if t.tick == 0 {
		return t.sorted()
	}
	return &spreader{tick: t.tick, from: t.sorted(), ahead: t.sorted()}
}

// sorted reads the records in order of time, and those of one time in the file's order.
func (t *Trace) sorted() Reader {
	if t.Unordered == 0 {
		return t.Read()
	}
	return &sorter{trace: t, from: t.Read()}
}

// findTick sets the trace's tick if some of its times are equal. With many different times, the tick
// is the longest step of which all are multiples. A few may share a step by chance, so for them it is
// the unit of the times, or the last decimal place that they use.
func (s *scanner) findTick() error {
	const many = 20
	if !s.Timed() {
		return nil
	}
	var r Record
	last, tied := s.Earliest-1, false
	// If the records cannot be sorted, a replay by time reports it.
	for from := s.sorted(); !tied && from.Next(&r); last = r.Time {
		tied = r.Time == last
	}
	if !tied {
		return nil
	}
	var step int64
	seen := map[int64]bool{}
	from := s.Read()
	for from.Next(&r) {
		for rest := r.Time - s.Earliest; rest != 0; {
			step, rest = rest, step%rest
		}
		if len(seen) < many {
			seen[r.Time] = true
		}
	}
	if s.tick = step; len(seen) < many {
		if s.tick = s.clock.unitOr(second); s.clock.first.form != number || step%s.tick != 0 {
			for s.tick = second; step%s.tick != 0; {
				s.tick /= 10
			}
		}
	}
	s.Notes = append(s.Notes, fmt.Sprintf("with arrivals: trace, requests with equal times are spread evenly over the trace's tick of %v, in the file's order", time.Duration(s.tick)))
	return from.Err()
}

// spreader gives the i-th of n records of one time that time plus i/n of a tick. A second reader
// runs ahead to count them, so that none has to be held.
type spreader struct {
	from, ahead Reader
	tick        int64
	i, n        int64
	// next is the record that ahead read last, if more is true.
	next Record
	more bool
}

func (s *spreader) Next(r *Record) bool {
	if !s.from.Next(r) {
		return false
	}
	if s.i == s.n {
		if s.n == 0 {
			s.more = s.ahead.Next(&s.next)
		}
		for s.i, s.n = 0, 0; s.more && s.next.Time == r.Time; s.n++ {
			s.more = s.ahead.Next(&s.next)
		}
		if s.ahead.Err() != nil {
			return false
		}
	}
	r.Time += int64(float64(s.tick) * float64(s.i) / float64(s.n))
	s.i++
	return true
}

func (s *spreader) Err() error { return cmp.Or(s.from.Err(), s.ahead.Err()) }

// sorter puts records in order of time. It holds each one back until it has read a time at least
// Trace.Lateness later, after which no earlier record can come.
type sorter struct {
	trace *Trace
	from  Reader
	// waiting orders the records in held. Its times count from Trace.Earliest, so none is negative.
	waiting flat.EventQueue
	held    flat.Slab[Record]
	latest  int64 // the latest time read so far, also from Trace.Earliest
	read    int64
	err     error
}

func (s *sorter) Next(r *Record) bool {
	t := s.trace
	for s.err == nil && s.read < t.Len && int64(s.waiting.Next()) > s.latest-t.Lateness {
		switch {
		case s.waiting.Len() == maxWaiting:
			where := ""
			if t.latestLine > 0 {
				where = fmt.Sprintf(" (see line %d)", t.latestLine)
			}
			s.err = t.fault("arrivals", "the times are too far out of order to replay%s; sort the file, or use other arrivals", where)
		case s.from.Next(r):
			at, i := r.Time-t.Earliest, s.held.Take()
			s.held.Items[i] = *r
			s.waiting.Add(time.Duration(at), i)
			s.latest, s.read = max(s.latest, at), s.read+1
		default:
			s.err = s.from.Err()
		}
	}
	if s.err != nil || s.waiting.Len() == 0 {
		return false
	}
	_, i := s.waiting.Pop()
	*r = s.held.Items[i]
	s.held.Release(i)
	return true
}

func (s *sorter) Err() error { return s.err }

// Partitions is a trace divided among the consumers. Spools and Warm are indexed by consumer, and
// Warm counts the records of each spool that belong to the warm-up.
type Partitions struct {
	Spools []Spool
	Warm   []int64
	store  store
}

// Partition divides the first n records into one spool per consumer, so that each reads only its
// own. The first warmup records are the warm-up. The result is cached under key until the trace is
// closed, and consumer is not called if it is already there.
func (t *Trace) Partition(key string, consumers int, n, warmup int64, consumer func(Record) int) (*Partitions, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if h := t.partitions[key]; h != nil {
		return h, nil
	}
	h := &Partitions{Spools: make([]Spool, consumers), Warm: make([]int64, consumers)}
	for i := range h.Spools {
		h.Spools[i] = Spool{store: &h.store, blockSize: 4 << 10}
	}
	var r Record
	var err error
	from := t.Read()
	for i := int64(0); err == nil && i < n && from.Next(&r); i++ {
		c := consumer(r)
		if i < warmup {
			h.Warm[c]++
		}
		err = h.Spools[c].add(Record{Object: r.Object, Size: r.Size})
	}
	for i := 0; err == nil && i < consumers; i++ {
		err = h.Spools[i].flush()
		h.Spools[i].pending = nil
	}
	if err == nil {
		err = from.Err()
	}
	if err != nil {
		h.store.close()
		return nil, err
	}
	t.partitions[key] = h
	return h, nil
}
