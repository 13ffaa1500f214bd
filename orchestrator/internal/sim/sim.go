// Package sim drives the nodes of a run from one queue of events, in virtual time.
package sim

import (
	"cmp"
	"context"
	"os"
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

// checkEvery is how many events pass between two looks at the context and reports of progress.
const checkEvery = 1 << 15

// flight is a packet on a link.
type flight struct {
	packet     wire.Packet
	node, face int32
}

type simulation struct {
	info      traffic.Info
	drivers   []driver
	consumers []driver // the end of drivers
	now       time.Duration
	// events numbers the drivers' timers first, and then the flights.
	events  flat.EventQueue
	flights flat.Slab[*flight]
	// landed is the flight in hand. landedAs is its event's number, or 0 once its packet has been sent on.
	landed   *flight
	landedAs int32

	// Either requests or loops is set. request is the next of requests, at Never after the last.
	requests *traffic.Stream
	request  traffic.Request
	loops    *traffic.Loops
	started  int64
	warm     bool
	// order, unless it is nil, records which consumer drew each request of the loops.
	order []int32
	// busy is the consumer that was last found with a request in progress.
	busy int
	// acting says that policies may still send packets of their own.
	acting bool
}

// Run simulates a run. The result depends on nothing else. progress, which may be nil, is given
// the share that is done.
func Run(ctx context.Context, run *plan.Run, policies *policy.Registry, progress func(done float64)) (results.Run, error) {
	policies, end := policies.ForRun(ctx, os.Stderr)
	defer end()
	configs := run.Nodes()
	s, err := newSimulation(run, configs, policies)
	if err != nil {
		return results.Run{}, err
	}
	if log := collect.NewRequestLog(run); log != nil {
		for _, d := range s.consumers {
			d.observer.Log(func(row *collect.RequestRow) { log.Write(int(d.id), row) })
		}
	}
	err = s.play(ctx, func() bool {
		if progress != nil {
			progress(collect.Done(&s.info, s.started, s.now))
		}
		return true
	})
	if err != nil {
		return results.Run{}, err
	}
	counts := make([]collect.NodeCounts, len(configs))
	for i := range counts {
		d := &s.drivers[i]
		d.node.Abort(s.now) // No packet is left, so whatever is still in a PIT would expire.
		counts[i] = collect.NodeCounts{Counters: d.node.Counters(), Consumer: d.observer}
	}
	return collect.Counted{Run: run, Backend: Backend, Configs: configs, Counts: counts}.Finished(ctx)
}

// LoopOrder lists which consumer draws each request of a run's closed loops, for as long as that
// order decides what they draw. An emulated run draws its requests ahead of time in this order, and
// so makes the same ones as its simulation.
func LoopOrder(ctx context.Context, run *plan.Run, configs []node.Config, policies *policy.Registry) ([]int32, error) {
	if loops := run.Source.Loops(run.Seed); loops == nil || loops.Independent() {
		return nil, nil
	}
	policies, end := policies.ForDryRuns().ForRun(ctx, nil)
	defer end()
	s, err := newSimulation(run, configs, policies)
	if err != nil {
		return nil, err
	}
	s.order = []int32{}
	err = s.play(ctx, func() bool { return !s.loops.Independent() })
	return s.order, err
}

func newSimulation(run *plan.Run, configs []node.Config, policies *policy.Registry) (*simulation, error) {
	s := &simulation{info: run.Source.Info(), drivers: make([]driver, len(configs)), loops: run.Source.Loops(run.Seed)}
	s.acting = run.Needs().Network || run.Needs().Fetch
	consumers := 0
	for i := range configs {
		config, d := &configs[i], &s.drivers[i]
		*d = driver{sim: s, id: int32(i), consumer: consumers, faces: config.Faces, timer: flat.Never, observer: collect.NewConsumer(config)}
		var err error
		if d.node, err = node.New(config, policies, d, d.observer); err != nil {
			return nil, err
		}
		if config.Role == topo.Consumer {
			consumers++
		}
	}
	s.consumers = s.drivers[len(configs)-consumers:]
	if s.request.At = flat.Never; s.loops == nil {
		s.requests = run.Source.Stream(run.Seed)
		s.readRequest()
	}
	return s, nil
}

// play runs the simulation to its end, or until goOn, which it calls now and then, returns false.
func (s *simulation) play(ctx context.Context, goOn func() bool) error {
	for i := range s.drivers {
		s.drivers[i].node.Wake(0)
	}
	for watch := (stallWatch{}); s.advance(checkEvery) && goOn(); {
		if err := cmp.Or(ctx.Err(), watch.check(s)); err != nil {
			return err
		}
	}
	if s.loops != nil {
		return s.loops.Err()
	}
	return s.requests.Err()
}

func (s *simulation) readRequest() {
	if !s.requests.Next(&s.request) {
		s.request.At = flat.Never
	} else if s.request.Counted && !s.warm {
		s.endWarmUp(s.request.At)
	}
}

func (s *simulation) endWarmUp(at time.Duration) {
	s.warm = true
	for i := range s.drivers {
		s.drivers[i].node.EndWarmUp(at)
	}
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
		case next == flat.Never || s.flights.Len() == 0 && s.request.At == flat.Never && s.allRequestsEnded():
			return false
		case s.acting && s.request.At == flat.Never && s.allRequestsEnded():
			s.acting = false
			for i := range s.drivers {
				s.drivers[i].node.Drain()
			}
		}
		at, item := s.events.Pop()
		s.now = at
		if item >= timers {
			f := s.flights.Items[item-timers]
			s.drivers[f.node].received++
			s.landed, s.landedAs = f, item
			if s.drivers[f.node].node.Receive(at, int(f.face), &f.packet); s.landedAs != 0 {
				s.flights.Release(item - timers)
				s.landedAs = 0
			}
		} else if d := &s.drivers[item]; d.timer == at {
			d.timer = flat.Never
			d.node.Wake(at)
		}
	}
	return true
}

// allRequestsEnded reports whether no consumer has a request in progress. Timers alone do not keep
// a run going, since a policy's may never end.
func (s *simulation) allRequestsEnded() bool {
	for range s.consumers {
		if _, requests, _ := s.consumers[s.busy].node.Load(); requests > 0 {
			return false
		}
		s.busy = (s.busy + 1) % len(s.consumers)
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
	// timer is the time last asked for. An event at any other time is stale.
	timer time.Duration
	// consumer is the node's place among the consumers, if it is one.
	consumer int
	// received counts the packets that have reached it.
	received int64
}

func (d *driver) Send(face int, arrival time.Duration, p *wire.Packet) {
	s, to := d.sim, &d.faces[face]
	if f := s.landed; s.landedAs != 0 && p == &f.packet {
		f.node, f.face = int32(to.Peer), int32(to.PeerFace)
		s.events.Add(arrival, s.landedAs)
		s.landedAs = 0
		return
	}
	i := s.flights.Take()
	f := s.flights.Items[i]
	if f == nil {
		f = new(flight)
		s.flights.Items[i] = f
	}
	f.node, f.face = int32(to.Peer), int32(to.PeerFace)
	s.events.Add(arrival, i+int32(len(s.drivers)))
	f.packet = *p
}

func (d *driver) SetTimer(at time.Duration) {
	d.timer = at
	d.sim.events.Add(at, d.id)
}

// Holds implements node.Oracle.
func (d *driver) Holds(id int, chunk policy.Chunk) bool {
	other := d.sim.drivers[id].node // It is nil while the nodes are being made.
	return other != nil && other.Holds(d.sim.now, chunk)
}

func (d *driver) Clock() time.Duration { return d.sim.now }

func (d *driver) NextRequest(r *traffic.Request) bool {
	s := d.sim
	if !s.loops.Next(d.consumer, r) {
		return false
	}
	if s.started++; s.order != nil {
		s.order = append(s.order, r.Consumer)
	}
	if r.Counted && !s.warm {
		s.endWarmUp(s.now + r.At)
	}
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
