package agent

import "time"

// Moment turns a reading of Monotonic into a Time, which is cheaper to measure from. It pairs the
// two clocks several times, in case the process is interrupted between them.
func Moment(reading time.Duration) time.Time {
	var moment time.Time
	best := time.Duration(-1)
	for range 5 {
		before := time.Now()
		shared := Monotonic()
		if gap := time.Since(before); best < 0 || gap < best {
			best, moment = gap, before.Add(gap/2+reading-shared)
		}
	}
	return moment
}
