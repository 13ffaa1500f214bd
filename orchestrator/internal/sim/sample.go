package sim

import (
	"context"
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/policy"
)

// A sample takes requests for sampleEvents events, and ends after maxSampleEvents at the latest.
const (
	sampleEvents    = 200_000
	maxSampleEvents = 2_000_000
)

// PacketRates simulates the start of a run, and returns how many packets each node receives per second.
// Its cost does not depend on the run's length.
func PacketRates(ctx context.Context, run *plan.Run, policies *policy.Registry) ([]float64, error) {
	policies, end := policies.ForDryRuns().ForRun(ctx, nil)
	defer end()
	configs := run.Nodes()
	s, err := newSimulation(run, configs, policies)
	if err != nil {
		return nil, err
	}
	for i := range s.drivers {
		s.drivers[i].node.Wake(0)
	}
	// The requests that were made within span are followed to their end, however fast they came.
	var span time.Duration
	for event := 0; event < maxSampleEvents && ctx.Err() == nil; event++ {
		if event == sampleEvents && s.request.At != flat.Never {
			span, s.request.At = s.request.At, flat.Never
		}
		if !s.advance(1) {
			break
		}
	}
	if span == 0 {
		span = max(s.now, time.Microsecond)
	}
	rates := make([]float64, len(s.drivers))
	for i := range configs {
		for face, lane := range s.drivers[i].lanes {
			rates[configs[i].Faces[face].Peer] += float64(lane.sent) / span.Seconds()
		}
	}
	return rates, ctx.Err()
}
