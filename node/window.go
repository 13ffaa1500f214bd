package node

import (
	"math"
	"time"
)

// Congestion is how a consumer sizes the window of each request.
type Congestion uint8

// The algorithms. The adaptive ones follow the ndnget tool.
const (
	// FixedWindow keeps to Consumer.Window.
	FixedWindow Congestion = iota
	// AIMD grows by one chunk in each round trip, and halves on congestion.
	AIMD
	// CUBIC grows along a cubic curve around the window of the last cut (RFC 8312).
	CUBIC
)

const (
	firstWindow = 2
	cubicBeta   = 0.7
	cubicScale  = 0.4
)

// window is the congestion window of one request. It starts in slow start.
type window struct {
	size, threshold float64
	// cutAfter is the highest chunk that had been asked for at the last cut. Congestion among those
	// chunks belongs to the same episode, and does not cut again.
	cutAfter uint32
	// beforeCut is the size that CUBIC's last cut started from, at cutAt.
	beforeCut float64
	cutAt     time.Duration
}

func newWindow() window { return window{size: firstWindow, threshold: math.Inf(1)} }

// grow takes a Data without a congestion mark. rtt is the smoothed round trip.
func (w *window) grow(by Congestion, now, rtt time.Duration) {
	switch {
	case w.size < w.threshold:
		w.size++
	case by == AIMD:
		w.size += 1 / math.Floor(w.size)
	default:
		t := (now - w.cutAt).Seconds()
		past := t - math.Cbrt(w.beforeCut*(1-cubicBeta)/cubicScale)
		target := cubicScale*past*past*past + w.beforeCut
		if rtt > 0 { // On a short path, grow at least as fast as AIMD would.
			target = max(target, cubicBeta*w.beforeCut+3*(1-cubicBeta)/(1+cubicBeta)*t/rtt.Seconds())
		}
		w.size += min(1, max(0, target-w.size)/w.size)
	}
}

// cut takes a sign of congestion at a chunk, when asked chunks have been asked for.
func (w *window) cut(by Congestion, now time.Duration, chunk, asked uint32) {
	if chunk <= w.cutAfter {
		return
	}
	factor := 0.5
	if by == CUBIC {
		factor = cubicBeta
	}
	w.cutAfter, w.beforeCut, w.cutAt = asked, w.size, now
	w.size = max(firstWindow, w.size*factor)
	w.threshold = w.size
}
