package node

import "time"

const (
	// rtoMargin is the least that a time-out lies above the smoothed round trip. Without it, Data
	// on a perfectly steady path would race with its own timer.
	rtoMargin = 10 * time.Millisecond
	// minRTO is the shortest time-out of an adaptive window, unless the first is shorter.
	minRTO = 200 * time.Millisecond
	// Back-off ends at maxBackoff times the first time-out, or at maxRTO if that is more.
	maxBackoff = 64
	maxRTO     = time.Minute
)

// rttEstimator gives a retransmission time-out (RTO) from measured round trips, as in RFC 6298. The
// zero rttEstimator has no measurement.
type rttEstimator struct {
	smoothed, variation time.Duration
	measured            bool
	// sampledSent is when the Interest of the last sample was sent.
	sampledSent time.Duration
	// backedOff is a doubled time-out that new Interests keep until the next sample.
	backedOff time.Duration
}

// sample takes the round trip of an Interest that was sent only once (Karn's rule).
func (r *rttEstimator) sample(sent, now time.Duration) {
	rtt := now - sent
	if r.sampledSent, r.backedOff = sent, 0; !r.measured {
		r.smoothed, r.variation, r.measured = rtt, rtt/2, true
		return
	}
	r.variation += ((r.smoothed - rtt).Abs() - r.variation) / 4
	r.smoothed += (rtt - r.smoothed) / 8
}

// backOff keeps the doubled time-out of an Interest that gave no sample, so that the next one can
// give one. If a later Interest has been answered in time, this one was lost rather than late.
func (r *rttEstimator) backOff(firstSent, rto time.Duration) {
	if !r.measured || r.sampledSent <= firstSent {
		r.backedOff = max(r.backedOff, rto)
	}
}

// rto is the time-out for an Interest that is sent now, or 0 if nothing is known.
func (r *rttEstimator) rto() time.Duration {
	if !r.measured {
		return r.backedOff
	}
	return max(r.backedOff, r.smoothed+max(4*r.variation, rtoMargin))
}

// doubled is the time-out that follows one that has run out. first is the consumer's first.
func doubled(rto, first time.Duration) time.Duration {
	return min(2*rto, max(maxBackoff*first, maxRTO))
}
