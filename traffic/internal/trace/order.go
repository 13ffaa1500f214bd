package trace

import (
	"fmt"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/traffic/internal/due"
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
