// Package sim drives the nodes of a run from one queue of events, in virtual time.
package sim

import (
	"context"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/orchestrator/internal/collect"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/report/results"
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
	drivers   []driver
	consumers []driver // the end of stations
	now       time.Duration
	// events numbers the stations' timers first, and then the flights.
	events  flat.EventQueue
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
func Run(ctx context.Context, run *plan.Run, policies *policy.Registry, progress func(done float64)) (results.Run, error) {
	setups := run.Nodes()
	s, err := newSimulation(run, setups, policies)
	if err != nil {
		return results.Run{}, err
	}
	for watch := (stallWatch{}); s.advance(lookUpEvery); {
		if err := ctx.Err(); err != nil {
			return results.Run{}, err
		}
		if err := watch.check(s); err != nil {
			return results.Run{}, err
		}
		if progress != nil {
			progress(collect.Done(&s.info, s.started, s.now))
		}
	}
	if err := s.readError(); err != nil {
		return results.Run{}, err
	}
	counts := make([]collect.NodeCounts, len(setups))
	for i := range counts {
		counts[i] = collect.NodeCounts{Counters: s.drivers[i].node.Counters(), Consumer: s.drivers[i].observer}
	}
	return collect.Counted{Run: run, Backend: Backend, Configs: setups, Counts: counts}.Finished(ctx)
}

func newSimulation(run *plan.Run, setups []node.Config, policies *policy.Registry) (*simulation, error) {
	s := &simulation{info: run.Source.Info(), drivers: make([]driver, len(setups))}
	consumers := 0
	for i := range setups {
		config, st := &setups[i], &s.drivers[i]
		*st = driver{sim: s, id: int32(i), faces: config.Faces, timer: flat.Never, observer: collect.NewConsumer(config)}
		var err error
		if st.node, err = node.New(config, policies, st, st.observer); err != nil {
			return nil, err
		}
		if config.Role == topo.Consumer {
			if s.info.Closed {
				st.loop, _ = run.Source.Loop(run.Seed, consumers)
			}
			consumers++
			s.patience = config.Consumer.Timeout + time.Second
		}
	}
	s.consumers = s.drivers[len(setups)-consumers:]
	if s.request.At = flat.Never; !s.info.Closed {
		s.requests = run.Source.Stream(run.Seed)
		s.readRequest()
	}
	for i := range s.drivers {
		s.drivers[i].node.Wake(0)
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
	timers := int32(len(s.drivers))
	for range events {
		next := s.events.Next()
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
		at, item := s.events.Pop()
		s.now = at
		if item >= timers {
			s.landed, s.lastLanding = s.flights.Items[item-timers], at
			s.flights.Release(item - timers)
			s.drivers[s.landed.node].node.Receive(at, int(s.landed.face), &s.landed.packet)
		} else if st := &s.drivers[item]; st.timer == at {
			st.timer = flat.Never
			st.node.Wake(at)
		}
	}
	return true
}

// over reports, when only timers are left, whether no node has work in hand. A policy's timers
// may never end, and so do not count.
func (s *simulation) over() bool {
	for range s.drivers {
		_, requests, pending := s.drivers[s.busy].node.Load()
		if requests > 0 || pending > 0 && s.now < s.lastLanding+s.patience {
			return false
		}
		s.busy = (s.busy + 1) % len(s.drivers)
	}
	return true
}

// driver is a node and its node.Driver.
type driver struct {
	sim      *simulation
	node     *node.Node
	observer *collect.Consumer
	id       int32
	faces    []node.Face
	// timer is the time last asked for. An appointment at any other is stale.
	timer time.Duration
	// loop holds a consumer's requests, if its users each ask again when answered.
	loop *traffic.Stream
}

func (st *driver) Send(face int, arrival time.Duration, p *wire.Packet) {
	s, to := st.sim, &st.faces[face]
	i := s.flights.Take()
	f := &s.flights.Items[i]
	f.packet, f.node, f.face = *p, int32(to.Peer), int32(to.PeerFace)
	s.events.Add(arrival, i+int32(len(s.drivers)))
}

func (st *driver) SetTimer(at time.Duration) {
	st.timer = at
	st.sim.events.Add(at, st.id)
}

func (st *driver) Clock() time.Duration { return st.sim.now }

func (st *driver) NextRequest(r *traffic.Request) bool {
	if !st.loop.Next(r) {
		return false
	}
	st.sim.started++
	return true
}

// maxAtOneMoment is more requests than there can be users.
const maxAtOneMoment = 12_000_000

// stallWatch notices closed loops that ask for ever without time passing.
type stallWatch struct {
	since   time.Duration
	started int64
}

func (w *stallWatch) check(s *simulation) error {
	if s.now != w.since {
		*w = stallWatch{s.now, s.started}
	}
	if s.info.Stop != 0 && s.started-w.started > maxAtOneMoment {
		return badinput.Errorf("requests are answered in no time, so workload.duration never passes; give the links a delay, or set workload.requests instead")
	}
	return nil
}
