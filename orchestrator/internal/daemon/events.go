package daemon

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
)

// In a run the nodes hold the scenario's events, with routes worked out beforehand. Those would
// undo a lab's live changes, so here the daemon stages each event when it is due.

// event changes a link or, if link is -1, restarts a router.
type event struct {
	at           time.Duration
	link, router int
	change       plan.LinkChange
}

// eventsOf finds the events in what a run's nodes would be told, in order of time.
func eventsOf(configs []node.Config) (events []event) {
	for _, node := range configs {
		before := node.Faces
		for _, c := range node.Changes {
			if c.Restart {
				events = append(events, event{at: c.At, link: -1, router: node.ID})
			}
			for i, now := range c.Faces {
				if was := before[i]; now != was && node.ID < now.Peer {
					events = append(events, event{at: c.At, link: now.Link, change: plan.LinkChange{
						Down: ifNew(was.Down, now.Down), Delay: ifNew(was.Delay, now.Delay), Rate: ifNew(was.Rate, now.Rate), Loss: ifNew(was.Loss, now.Loss),
					}})
				}
			}
			if c.Faces != nil {
				before = c.Faces
			}
		}
	}
	slices.SortStableFunc(events, func(a, b event) int { return cmp.Compare(a.at, b.at) })
	return events
}

func ifNew[T bool | time.Duration | float64](was, now T) *T {
	if now == was {
		return nil
	}
	return &now
}

// stage makes the events happen, until ctx ends. Those of one instant take effect together.
func (d *daemon) stage(ctx context.Context, start time.Time, events []event) {
	for len(events) > 0 {
		n := 1
		for n < len(events) && events[n].at == events[0].at {
			n++
		}
		select {
		case <-time.After(time.Until(start.Add(events[0].at))):
		case <-ctx.Done():
			return
		}
		if err := d.happen(events[:n]); err != nil {
			d.end(err)
			return
		}
		events = events[n:]
	}
}

func (d *daemon) happen(events []event) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	var restarts []int
	for _, e := range events {
		if e.link < 0 {
			restarts = append(restarts, e.router)
		} else if _, err := d.wiring.Change(e.link, e.change); err != nil {
			return err
		}
	}
	return d.tell(restarts...)
}
