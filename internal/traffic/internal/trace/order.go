package trace

import (
	"fmt"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/traffic/internal/due"
)

// maxWaiting bounds the records that are held back to put times in order.
const maxWaiting = 1_000_000

// ByTime reads the records in order of time, and those of one time in the file's order.
func (t *Trace) ByTime() Reader {
	if t.Unordered == 0 {
		return t.Read()
	}
	return &sorter{trace: t, from: t.Read(), latest: t.Earliest}
}

// sorter holds a record back until the file has gone further past it than any record is late.
type sorter struct {
	trace   *Trace
	from    Reader
	waiting due.Heap[Record]
	latest  int64
	read    int64
	err     error
}

func (s *sorter) Next(r *Record) bool {
	for s.err == nil && s.read < s.trace.Len && (len(s.waiting) == 0 || s.waiting[0].At > s.latest-s.trace.Lateness) {
		if len(s.waiting) == maxWaiting {
			s.err = &badinput.Error{Place: s.trace.name, Key: "workload.arrivals", Err: fmt.Errorf(
				"the times are too far out of order to replay (see line %d); sort the file, or use other arrivals", s.trace.latestLine)}
		} else if s.from.Next(r) {
			s.waiting.Push(due.Item[Record]{At: r.Time, Order: s.read, Value: *r})
			s.latest, s.read = max(s.latest, r.Time), s.read+1
		} else {
			s.err = s.from.Err()
		}
	}
	if s.err != nil || len(s.waiting) == 0 {
		return false
	}
	*r = s.waiting.Pop().Value
	return true
}

func (s *sorter) Err() error { return s.err }

// Deal parts the first n records into one spool a consumer, so that each reads only its own.
// The result is kept under key until the trace is closed, and consumer is called only if it is new.
// Warm is how many of each spool's records are among the first warmup.
func (t *Trace) Deal(key string, consumers int, n, warmup int64, consumer func(Record) int) (*Hands, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if h := t.dealt[key]; h != nil {
		return h, nil
	}
	h := &Hands{Spools: make([]Spool, consumers), Warm: make([]int64, consumers)}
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
	t.dealt[key] = h
	return h, nil
}

// Hands is a trace dealt out, by consumer.
type Hands struct {
	Spools []Spool
	Warm   []int64
	store  store
}
