package agent

import (
	"math"
	"time"
)

// Dilated returns how much of the network's time passes in some real time.
func Dilated(elapsed time.Duration, factor float64) time.Duration {
	if factor <= 1 {
		return elapsed
	}
	return time.Duration(float64(elapsed) / factor)
}

// Real returns the real time that a span of the network's time takes. It does not overflow.
func Real(span time.Duration, factor float64) time.Duration {
	if factor <= 1 || span <= 0 {
		return span
	}
	return time.Duration(min(math.Ceil(float64(span)*factor), 1<<62))
}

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
