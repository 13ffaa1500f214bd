package node

import (
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/estimator"
)

// estimatorProbe measures the popularity estimators. It is a policy that runs beside a node's own,
// and whose answers are ignored.
type estimatorProbe struct {
	policy.Base
	// counting says whether the packet in hand belongs to a counted request.
	counting *bool
	// A router feeds meter, and a producer requested.
	meter     estimator.Meter
	requested estimator.Counts
}

func (p *estimatorProbe) Arrive(in *policy.Interest) bool {
	p.meter.Observe(estimator.Chunk(in.Chunk))
	return true
}

func (p *estimatorProbe) Serve(in *policy.Interest, _ *policy.Data, slot policy.Slot) {
	if slot == policy.NoSlot && *p.counting {
		p.requested.Add(estimator.Chunk(in.Chunk))
	}
}

func (p *estimatorProbe) Forward(in *policy.Interest) { in.Note = p.meter.Open() }
func (p *estimatorProbe) Abandon(in *policy.Interest) { p.meter.Drop(in.Note) }

func (p *estimatorProbe) Keep(in *policy.Interest, data *policy.Data) bool {
	p.meter.Close(in.Note, estimator.Chunk(data.Chunk), *p.counting)
	return false
}
