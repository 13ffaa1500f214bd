package plan

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
	"github.com/cachenet/cachenet/report"
)

// maxEvents bounds the routes that are worked out before a run.
const maxEvents = 10_000

// schedule is what a scenario's events do to one network.
type schedule struct {
	start   *state
	moments []moment
	marks   []report.Event
	// plain is the changes of the runs that have no servers.
	plain func() [][]node.Change
	trips memo[tripKey, trips]
}

// moment is all the events of one instant, which take effect together.
type moment struct {
	// at is in the links' time.
	at       time.Duration
	after    *state
	restarts []int
}

type scheduleKey struct {
	graph   *graph
	events  string
	speedup float64
}

func newSchedule(g *graph, written []scenario.Event, speedup float64) (*schedule, error) {
	if len(written) > maxEvents {
		return nil, badinput.Key("events", "there are %d events, and the limit is %d; remove some", len(written), maxEvents)
	}
	events := make([]event, len(written))
	for i, e := range written {
		var err error
		if events[i], err = g.event(fmt.Sprintf("events[%d]", i), e); err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(events, byTime)
	s, now := &schedule{start: g.start}, g.start
	for _, e := range events {
		at := linkTime(e.at, speedup)
		if len(s.moments) == 0 || s.moments[len(s.moments)-1].at != at {
			s.moments = append(s.moments, moment{at: at})
		}
		m := &s.moments[len(s.moments)-1]
		if e.link < 0 {
			m.restarts = append(m.restarts, e.router)
		} else if after, err := now.with(e.link, e.change); err != nil {
			return nil, within(e.key, err)
		} else {
			now = after
		}
		m.after = now
		s.marks = append(s.marks, report.Event{TimeS: e.at.Seconds(), Text: e.text})
	}
	s.plain = sync.OnceValue(func() [][]node.Change { return s.changes(nil) })
	return s, nil
}

// linkTime turns the workload's time into the links'.
func linkTime(d time.Duration, speedup float64) time.Duration {
	return time.Duration(min(math.Round(float64(d)/speedup), 1<<62))
}

// changes returns what each node is told in mid-run. A node that a moment leaves alone hears nothing of it.
func (s *schedule) changes(servers []server) [][]node.Change {
	changes, before := make([][]node.Change, len(s.start.Nodes)), s.start
	for _, m := range s.moments {
		for _, u := range updates(before, m.after, servers) {
			changes[u.Node] = append(changes[u.Node], node.Change{At: m.at, Faces: u.Faces, Routes: u.Routes})
		}
		for _, r := range m.restarts {
			if n := len(changes[r]); n == 0 || changes[r][n-1].At != m.at {
				changes[r] = append(changes[r], node.Change{At: m.at})
			}
			changes[r][len(changes[r])-1].Restart = true
		}
		before = m.after
	}
	return changes
}
