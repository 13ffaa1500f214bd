package plan

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
	"github.com/cachenet/cachenet/report/results"
)

// event is a checked event. Of link and router, one is -1.
type event struct {
	key string
	// at is in the workload's time.
	at           time.Duration
	link, router int
	change       LinkChange
	text         string
}

func (g *graph) event(key string, e scenario.Event) (event, error) {
	out := event{key: key, link: -1, router: -1}
	switch {
	case e.At == nil:
		return out, badinput.Key(key, "the event has no time; add one, as in at: 5s")
	case (e.Link == nil) == (e.Router == ""):
		return out, badinput.Key(key, "an event is for one link or one router; write link: [a, b] with state: down, or router: a with state: restart")
	}
	out.at = time.Duration(*e.At)
	read := g.linkEvent
	if e.Link == nil {
		read = g.routerEvent
	}
	return out, within(key, read(&out, e))
}

func (g *graph) routerEvent(out *event, e scenario.Event) (err error) {
	if out.router, err = g.find("router", e.Router, g.routers); err != nil {
		return badinput.Key("router", "%w", err)
	}
	switch {
	case e.Delay != nil || e.Rate != nil || e.Loss != nil:
		return badinput.Errorf("delay, rate and loss belong to a link; name one with link: [a, b] in an event of its own")
	case e.State != "restart":
		return badinput.Key("state", "a router can only restart; write state: restart, or take its links down one by one")
	}
	out.text = g.Nodes[out.router].Name + " restarts"
	return nil
}

func (g *graph) linkEvent(out *event, e scenario.Event) (err error) {
	if len(e.Link) != 2 {
		return badinput.Key("link", "a link has two ends, not %d; write link: [a, b]", len(e.Link))
	}
	if out.link, err = (&Wiring{state: g.start}).Link(e.Link[0], e.Link[1]); err != nil {
		return within("link", err)
	}
	if e.State == "restart" {
		return badinput.Key("state", "a link cannot restart; write up or down")
	}
	var words []string
	if e.State != "" {
		out.change.Down, words = new(e.State == "down"), append(words, e.State)
	}
	if e.Delay != nil {
		out.change.Delay, words = new(time.Duration(*e.Delay)), append(words, "delay "+e.Delay.String())
	}
	if e.Rate != nil {
		out.change.Rate, words = new(float64(*e.Rate)), append(words, "rate "+e.Rate.String())
	}
	if e.Loss != nil {
		out.change.Loss, words = new(float64(*e.Loss)), append(words, "loss "+e.Loss.String())
	}
	if words == nil {
		return badinput.Errorf("the event changes nothing; add state: down or up, a delay, a rate or a loss")
	}
	out.text = fmt.Sprintf("%s-%s %s", e.Link[0], e.Link[1], strings.Join(words, ", "))
	return nil
}

// within puts a mistake under a key. Other errors pass through.
func within(key string, err error) error {
	bad, ok := errors.AsType[*badinput.Error](err)
	if !ok {
		return err
	}
	if bad.Key != "" {
		key += "." + bad.Key
	}
	return &badinput.Error{Place: bad.Place, Key: key, Err: bad.Err}
}

func byTime(a, b event) int { return cmp.Compare(a.at, b.at) }

// maxEvents bounds the routes that are worked out before a run.
const maxEvents = 10_000

// schedule is what a scenario's events do to one network.
type schedule struct {
	start   *state
	moments []moment
	marks   []results.Event
	// plain and ranked are the changes of the runs that have no servers, without and with ranked next hops.
	plain, ranked func() [][]node.Change
	// onPath marks the routers that lie on a consumer's shortest path at some time.
	onPath        func() []bool
	longest, mean memo[tripKey, float64]
}

// moment is all the events of one instant, which take effect together.
type moment struct {
	// at is in the links' time.
	at       time.Duration
	edits    []edit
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
	s := &schedule{start: g.start}
	for _, e := range events {
		at := linkTime(e.at, speedup)
		if len(s.moments) == 0 || s.moments[len(s.moments)-1].at != at {
			s.moments = append(s.moments, moment{at: at})
		}
		m := &s.moments[len(s.moments)-1]
		if e.link < 0 {
			m.restarts = append(m.restarts, e.router)
		} else if err := e.change.check(); err != nil {
			return nil, within(e.key, err)
		} else {
			m.edits = append(m.edits, edit{e.link, e.change})
		}
		s.marks = append(s.marks, results.Event{TimeS: e.at.Seconds(), Text: e.text})
	}
	s.plain = sync.OnceValue(func() [][]node.Change { return s.changes(routing{}) })
	s.ranked = sync.OnceValue(func() [][]node.Change { return s.changes(routing{ranked: true}) })
	s.onPath = sync.OnceValue(s.findOnPath)
	return s, nil
}

// states yields the links at the start and after each moment. Keeping them all would take too much memory.
func (s *schedule) states(yield func(*state) bool) {
	now := s.start
	for i := 0; yield(now) && i < len(s.moments); i++ {
		now = now.with(s.moments[i].edits...)
	}
}

func (s *schedule) findOnPath() []bool {
	g := s.start.graph
	onPath := make([]bool, len(g.Nodes))
	for _, origin := range g.origins {
		if origin != anyProducer {
			onPath[g.Nodes[origin].Router] = true // Every consumer reaches it at the start.
		}
	}
	var scratch tree
	for now := range s.states {
		for _, origin := range g.origins {
			if !slices.Contains(onPath[:g.routers], false) {
				return onPath
			}
			now.markPaths(now.borrow(origin, &scratch), onPath)
		}
	}
	return onPath
}

// linkTime turns the workload's time into the links'.
func linkTime(d time.Duration, speedup float64) time.Duration {
	return time.Duration(min(math.Round(float64(d)/speedup), 1<<62))
}

// changes returns what each node is told in mid-run. A node that a moment leaves alone hears nothing of it.
func (s *schedule) changes(want routing) [][]node.Change {
	changes, before := make([][]node.Change, len(s.start.Nodes)), s.start
	shared := routeSet{}
	for _, m := range s.moments {
		after := before.with(m.edits...)
		if want.caches != nil {
			clear(shared) // Each moment has its own map of the network.
		}
		for u := range updates(before, after, want) {
			changes[u.Node] = append(changes[u.Node], node.Change{At: m.at, Faces: u.Faces, Routes: shared.keep(u.Routes)})
		}
		for _, r := range m.restarts {
			if n := len(changes[r]); n == 0 || changes[r][n-1].At != m.at {
				changes[r] = append(changes[r], node.Change{At: m.at})
			}
			changes[r][len(changes[r])-1].Restart = true
		}
		before = after
	}
	return changes
}

// routeSet holds one copy of equal routes. Events give many nodes the same few routes again and again.
type routeSet map[string]*node.Routes

// keep returns a lasting copy of some routes, or nil for nil. It does not compare their Network.
func (set routeSet) keep(routes *node.Routes) *node.Routes {
	if routes == nil {
		return nil
	}
	key := make([]byte, 0, 64)
	for _, face := range routes.Producers {
		key = binary.AppendVarint(key, int64(face))
	}
	for _, server := range routes.Servers {
		key = binary.AppendVarint(binary.AppendUvarint(key, uint64(server.Ranks)), int64(server.Face))
	}
	kept := set[string(key)]
	if kept == nil {
		kept = new(*routes)
		if kept.Producers = slices.Clone(routes.Producers); routes.Ranked == nil {
			set[string(key)] = kept
		}
	}
	return kept
}
