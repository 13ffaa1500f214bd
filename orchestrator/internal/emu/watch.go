package emu

import (
	"context"
	"slices"
	"time"

	"github.com/cachenet/cachenet/orchestrator/internal/collect"
	"github.com/cachenet/cachenet/orchestrator/internal/control"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
)

// The nodes are asked in up to watchGroups groups, spread over watchRound. Waking all of them at
// once would make them late.
const (
	watchRound  = 2 * time.Second
	watchGroups = 40
)

// watch keeps asking the nodes how they do, which also finds one that has frozen.
func (n *Network) watch(ctx context.Context, run *plan.Run, f *feeder, progress func(float64)) error {
	info := run.Source.Info()
	groups := slices.Collect(slices.Chunk(n.peers, (len(n.peers)+watchGroups-1)/watchGroups))
	started, all := make([]int64, len(n.peers)), int64(0)
	for i := 0; ; i = (i + 1) % len(groups) {
		if err := pause(ctx, watchRound/time.Duration(len(groups))); err != nil {
			return err
		}
		each, err := gather[control.Status](ctx, n, groups[i], runPatience, control.KindStatus)
		if err != nil {
			return err
		}
		for j, p := range groups[i] {
			all += each[j].Started - started[p.id]
			started[p.id] = each[j].Started
		}
		if progress != nil {
			progress(collect.Done(&info, all, f.elapsed()))
		}
	}
}
