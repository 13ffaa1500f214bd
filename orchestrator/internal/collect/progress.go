package collect

import (
	"time"

	"github.com/cachenet/cachenet/traffic"
)

// Done is the share of a run that is done when so many requests have started and so much time
// has passed.
func Done(info *traffic.Info, started int64, now time.Duration) float64 {
	if info.Stop != 0 {
		return min(1, float64(now)/float64(info.Stop))
	}
	return min(1, float64(started)/float64(max(info.Requests, 1)))
}
