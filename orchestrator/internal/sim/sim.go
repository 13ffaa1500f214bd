// Package sim drives the nodes of a run from one queue of events, in virtual time.
package sim

import (
	"context"
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/internal/tally"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/orchestrator/internal/collect"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// Backend is the name of this backend.
const Backend = "sim"

// lookUpEvery is how many events pass between two looks at the context and reports of progress.
const lookUpEvery = 1 << 15

// flight is a packet on a link.
type flight struct {
	packet     wire.Packet
	node, face int32
}

type simulation struct {
	info      traffic.Info
	stations  []station
	consumers []station // the end of stations
	now       time.Duration
	// agenda numbers the stations' timers first, and then the flights.
	agenda  flat.EventQueue
	flights flat.Slab[flight]
	// landed is the flight in hand, and lastLanding its time.
	landed      flight
	lastLanding time.Duration
	// requests is nil for closed loops. request is its next, and at Never after the last.
	requests *traffic.Stream
	request  traffic.Request
	started  int64
	// busy is the station that was last found at work.
	busy int
	// patience is how long after the last packet a pending entry can still expire.
	patience time.Duration
}

// Run simulates a run. The result depends on nothing else. progress, which may be nil, is given
// the share that is done.
func Run(ctx context.Context, run *plan.Run, policies *policy.Registry, progress func(done float64)) (report.Run, error) {
	setups := run.Nodes()
	s, err := newSimulation(run, setups, policies)
	if err != nil {
		return report.Run{}, err
	}
	for watch := (stallWatch{}); s.advance(lookUpEvery); {
		if err := ctx.Err(); err != nil {
			return report.Run{}, err
		}
		if err := watch.check(s); err != nil {
			return report.Run{}, err
		}
		if progress != nil {
			progress(collect.Done(&s.info, s.started, s.now))
		}
	}
	if err := s.readError(); err != nil {
		return report.Run{}, err
	}
	counts := make([]*tally.Node, len(setups))
	for i := range counts {
		counts[i] = s.stations[i].node.Counts()
	}
	return collect.Counted{Run: run, Backend: Backend, Setups: setups, Counts: counts}.Finished(ctx)
}

func newSimulation(run *plan.Run, setups []node.Config, policies *policy.Registry) (*simulation, error) {
	s := &simulation{info: run.Source.Info(), stations: make([]station, len(setups))}
	consumers := 0
	for i := range setups {
		config, st := &setups[i], &s.stations[i]
		*st = station{sim: s, id: int32(i), faces: config.Faces, timer: flat.Never}
		var err error
		if st.node, err = node.New(config, policies, st); err != nil {
			return nil, err
		}
		if config.Role == topo.Consumer {
			if s.info.Closed {
				st.loop, _ = run.Source.Loop(run.Seed, consumers)
			}
			consumers++
			s.patience = config.Fetching.Timeout + time.Second
		}
	}
	s.consumers = s.stations[len(setups)-consumers:]
	if s.request.At = flat.Never; !s.info.Closed {
		s.requests = run.Source.Stream(run.Seed)
		s.readRequest()
	}
	for i := range s.stations {
		s.stations[i].node.Wake(0)
	}
	return s, nil
}

func (s *simulation) readRequest() {
	if !s.requests.Next(&s.request) {
		s.request.At = flat.Never
	}
}

func (s *simulation) readError() error {
	if s.requests != nil {
		return s.requests.Err()
	}
	for i := range s.consumers {
		if err := s.consumers[i].loop.Err(); err != nil {
			return err
		}
	}
	return nil
}

// advance handles some events, and reports whether the run goes on. Of events at one moment,
// a request comes last, and the others in the order that they were scheduled.
func (s *simulation) advance(events int) bool {
	timers := int32(len(s.stations))
	for range events {
		next := s.agenda.Next()
		switch {
		case s.request.At < next:
			s.now = s.request.At
			s.started++
			s.consumers[s.request.Consumer].node.Request(s.now, &s.request)
			s.readRequest()
			continue
		case next == flat.Never || s.flights.Len() == 0 && s.request.At == flat.Never && s.over():
			return false
		}
		at, item := s.agenda.Pop()
		s.now = at
		if item >= timers {
			s.landed, s.lastLanding = s.flights.Items[item-timers], at
			s.flights.Release(item - timers)
			s.stations[s.landed.node].node.Receive(at, int(s.landed.face), &s.landed.packet)
		} else if st := &s.stations[item]; st.timer == at {
			st.timer = flat.Never
			st.node.Wake(at)
		}
	}
	return true
}

// over reports, when only timers are left, whether no node has work in hand. A policy's timers
// may never end, and so do not count.
func (s *simulation) over() bool {
	for range s.stations {
		_, requests, pending := s.stations[s.busy].node.Load()
		if requests > 0 || pending > 0 && s.now < s.lastLanding+s.patience {
			return false
		}
		s.busy = (s.busy + 1) % len(s.stations)
	}
	return true
}
