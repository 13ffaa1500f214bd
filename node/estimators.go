package node

import (
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/estimator"
)

// estimatorProbe measures the popularity estimators, beside a node's policy. A router feeds meter,
// and a producer requested.
type estimatorProbe struct {
	meter     estimator.Meter
	requested estimator.Counter
}

// open starts to measure a new PIT entry. The estimators are defined by the Interests that reach a
// router, so an entry that the router makes for a fetch of its own is not measured.
func (p *estimatorProbe) open(e *pitEntry) {
	if e.ticket = 0; e.in[0].face != policy.NoFace {
		e.ticket = p.meter.Open()
	}
}

// close ends the measurement of an entry, and keeps its values or not.
func (p *estimatorProbe) close(e *pitEntry, keep bool) {
	switch {
	case e.ticket == 0:
	case keep:
		p.meter.Close(e.ticket)
	default:
		p.meter.Drop(e.ticket)
	}
}
