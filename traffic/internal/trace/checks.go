package trace

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// What is checked once the whole trace has been read: what was assumed, and whether the result is
// plausible.

func (s *scanner) warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(s.Warnings, text) {
		s.Warnings = append(s.Warnings, text)
	}
}

// noteAssumptions says which units were assumed, and what counted that the user may not expect.
func (s *scanner) noteAssumptions() {
	var assumed []string
	if s.clock.assumed && s.clock.unstated {
		assumed = append(assumed, "its times were taken for seconds (see workload.time_unit)")
	}
	if s.sizes.assumed && s.Sized > 0 {
		assumed = append(assumed, "its sizes were taken for bytes")
	}
	if len(assumed) > 0 {
		s.Notes = append(s.Notes, "the trace states no unit, so "+strings.Join(assumed, " and "))
	}
	if s.clock.note != "" {
		s.Notes = append(s.Notes, s.clock.note)
	}
	if rows := s.Rows - s.filteredRows; s.has[Count] && rows != s.Len {
		s.Notes = append(s.Notes, fmt.Sprintf("by their counts, %d rows stand for %d requests; to take each row once, set workload.columns.count to none", rows, s.Len))
	}
	if s.errorStatuses > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("requests with a status of 400 or more count like the others, and there are %d; see workload.statuses", s.errorStatuses))
	}
}

// checkObjects warns of counts that a wrong column or a cut name would give.
func (s *scanner) checkObjects() {
	objects := int64(len(s.Counts))
	switch {
	case s.Len == 1:
	case objects == 1:
		s.warn("all %d requests are for one object, so any cache will hit; check the column of objects", s.Len)
	case objects == s.Len:
		s.warn("no object is asked for twice, so no cache can hit; check the column of objects")
	case 100*(s.Len-objects) < s.Len:
		s.warn("only %d of the %d requests repeat an object, so a cache can hardly hit; check the column of objects", s.Len-objects, s.Len)
	case s.has[Count] && objects == s.Rows-s.filteredRows:
		s.warn("each object has one row, so the counts may be totals; its requests are replayed one after another, and any cache will hit")
	}
	switch {
	case s.cutURLs > 0 && s.Format == squid:
		s.warn(`%d URLs end at "?", so different objects count as one; Squid cuts queries off URLs unless strip_query_terms is off`, s.cutURLs)
	case 100*s.cutURLs >= s.Len:
		s.warn(`%d URLs end at "?"; if the log cut their queries off, different objects count as one`, s.cutURLs)
	}
}

// checkTimesAndSizes warns of what a wrong column would give, such as how long each answer took.
func (s *scanner) checkTimesAndSizes() {
	if s.has[Size] && s.Sized == 0 {
		s.warn("every size is 0 or missing, so the objects take catalog.size; check the column of sizes")
	}
	// Dates and Unix times are no durations, in whatever order they come.
	const enough, unixTime = 20, 1e8
	small := s.clock.first.form == number && s.clock.first.whole < unixTime
	if small && s.Len >= enough && 2*s.Unordered > s.Len && s.Lateness > s.Latest/2-s.Earliest/2 {
		s.warn("%d of the %d times are out of order, so they may be how long each answer took; check the column of times", s.Unordered, s.Len)
	}
}

// strayDays is the gap, in days, that sets times apart from the rest of a trace. It is under a year,
// so that a time with the wrong year is found.
const strayDays = 300

// mendStrayTimes finds times that lie far from all others, as a clock that was not set writes them.
// If they are few, each takes the time of the request before it. Otherwise there is only a warning.
func (s *scanner) mendStrayTimes() error {
	if s.Latest/day-s.Earliest/day < strayDays {
		return nil
	}
	dayOf := func(time int64) int64 { return (time - s.Earliest) / day }
	requests := map[int64]int64{}
	var r Record
	from := s.Read()
	for from.Next(&r) {
		requests[dayOf(r.Time)]++
	}
	// A period is a run of days without such a gap.
	type period struct{ first, last, requests int64 }
	var busiest, current period
	gap := int64(0) // the shortest
	for _, d := range slices.Sorted(maps.Keys(requests)) {
		if apart := d - current.last; apart >= strayDays {
			if current = (period{first: d}); gap == 0 || apart < gap {
				gap = apart
			}
		}
		if current.last, current.requests = d, current.requests+requests[d]; current.requests > busiest.requests {
			busiest = current
		}
	}
	switch strays := s.Len - busiest.requests; {
	case from.Err() != nil || strays == 0:
		return from.Err()
	case strays > max(1, s.Len/100) || busiest.requests < 2 || gap < 10*(busiest.last-busiest.first):
		s.warn("the times have a gap of %d days, which a replay at those times includes; check the column of times and workload.time_unit", gap)
		return nil
	default:
		first, err := s.retime(func(time int64) bool { return dayOf(time) >= busiest.first && dayOf(time) <= busiest.last })
		if strays == 1 {
			s.warn("the time of request %d lies %d days from all others, and was replaced by that of the request next to it", first, gap)
		} else {
			s.warn("%d times, the first in request %d, lie %d days or more from the rest; each was replaced by that of the request next to it", strays, first, gap)
		}
		return err
	}
}

// retime writes the spool anew. A record whose time is not good takes the last good time, or the
// first if there is none yet. It returns the number of the first such record, from 1.
func (s *scanner) retime(good func(time int64) bool) (first int64, err error) {
	old, times := s.Spool, span{}
	defer old.store.close()
	s.Spool = Spool{store: new(store), blockSize: old.blockSize}
	var r Record
	var origin, last int64
	started := false
	from := old.Read()
	for err == nil && from.Next(&r) {
		if good(r.Time) {
			if !started {
				origin, started = r.Time, true
			}
			last = r.Time - origin
		} else if first == 0 {
			first = s.Len + 1
		}
		r.Time = last
		times.see(r.Time, 0)
		err = s.add(r)
	}
	if s.span = times; err != nil {
		return first, err
	} else if from.Err() != nil {
		return first, from.Err()
	}
	return first, s.flush()
}
