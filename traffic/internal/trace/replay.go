package trace

import (
	"time"

	"github.com/cachenet/cachenet/internal/flat"
)

// maxWaiting bounds the records that are held back to put times in order.
const maxWaiting = 1_000_000

// ByTime reads the records in order of time, and those of one time in the file's order.
func (t *Trace) ByTime() Reader {
	if t.Unordered == 0 {
		return t.Read()
	}
	return &sorter{trace: t, from: t.Read()}
}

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
			s.err = t.fault("arrivals", "the times are too far out of order to replay (see line %d); sort the file, or use other arrivals", t.latestLine)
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
