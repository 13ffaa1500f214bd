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
	to   *node.Node
	face int32
	// next is the arrival of the packet behind this one, if that waits outside the event queue.
	next   flat.Event
	packet wire.Packet
}

// lane is one direction of a link, with the packet that was last sent on it and when that arrives.
// Packets arrive in order, so only a lane's first need be in the event queue.
type lane struct {
	to   *node.Node
	face int32
	// sent counts its packets.
	sent    int64
	last    *flight
	arrival time.Duration
}

// crowded is the number of packets in flight from which the nodes' tables outgrow the processor's cache.
const crowded = 512

type simulation struct {
	info      traffic.Info
	drivers   []driver
	consumers []driver // the end of drivers
	now       time.Duration
	// events numbers the drivers' timers first, and then the flights.
	events  flat.EventQueue
	flights flat.Slab[*flight]
	// landedAs is the event number of the flight in hand, or 0 once its packet has been sent on.
	landedAs int32

	// Either requests or loops is set. request is the next of requests, at Never after the last.
	requests *traffic.Stream
	request  *traffic.Request
	// ahead holds the requests that have been drawn after request. Drawing many in a row is faster.
	ahead   []traffic.Request
	drawn   [64]traffic.Request
	loops   *traffic.Loops
	started int64
	warm    bool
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
	s.acting = run.PoliciesSend()
	consumers := 0
	for i := range configs {
		config, d := &configs[i], &s.drivers[i]
		*d = driver{sim: s, id: int32(i), consumer: consumers, timer: flat.Never, observer: collect.NewConsumer(config)}
		var err error
		if d.node, err = node.New(config, policies, d, d.observer); err != nil {
			return nil, err
		}
		if config.Role == topo.Consumer {
			consumers++
		}
	}
	for i := range configs {
		for _, face := range configs[i].Faces {
			s.drivers[i].lanes = append(s.drivers[i].lanes, lane{to: s.drivers[face.Peer].node, face: int32(face.PeerFace)})
		}
	}
	s.consumers = s.drivers[len(configs)-consumers:]
	if s.request = (&traffic.Request{At: flat.Never}); s.loops == nil {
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
	if len(s.ahead) == 0 {
		s.ahead = s.drawn[:]
		for i := range s.drawn {
			if !s.requests.Next(&s.drawn[i]) {
				s.drawn[i] = traffic.Request{At: flat.Never}
				break
			}
		}
	}
	if s.request, s.ahead = &s.ahead[0], s.ahead[1:]; s.request.Counted && !s.warm {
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
			s.consumers[s.request.Consumer].node.Request(s.now, s.request)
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
		s.now = next
		item := s.events.Peek()
		if item < timers {
			if s.events.Drop(); s.drivers[item].timer == next {
				s.drivers[item].timer = flat.Never
				s.drivers[item].node.Wake(next)
			}
			continue
		}
		f := s.flights.Items[item-timers]
		if !f.next.Exists() {
			s.events.Drop()
		} else {
			s.admitNext(f)
		}
		s.landedAs = item
		if f.to.Receive(next, int(f.face), &f.packet); s.landedAs != 0 {
			s.flights.Release(item - timers)
			s.landedAs = 0
		}
	}
	return true
}

// admitNext gives a landing packet's place in the event queue to the one behind it. In a crowded
// network it also has the processor load what the coming events need, while this one is handled.
func (s *simulation) admitNext(f *flight) {
	timers, next := int32(len(s.drivers)), f.next
	if f.next = (flat.Event{}); s.flights.Len() < crowded {
		s.events.Replace(next)
		return
	}
	flat.Prefetch(s.flights.Items[next.Item()-timers])
	s.events.Replace(next)
	if item := s.events.Peek(); item >= timers {
		coming := s.flights.Items[item-timers]
		coming.to.Expect(&coming.packet)
	}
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
	lanes    []lane
	// timer is the time last asked for. An event at any other time is stale.
	timer time.Duration
	// consumer is the node's place among the consumers, if it is one.
	consumer int
}

func (d *driver) Send(face int, arrival time.Duration, p *wire.Packet) {
	s, lane := d.sim, &d.lanes[face]
	var f *flight
	item := s.landedAs
	if item != 0 {
		f = s.flights.Items[item-int32(len(s.drivers))]
	}
	if item != 0 && p == &f.packet {
		s.landedAs = 0
	} else {
		i := s.flights.Take()
		if f, item = s.flights.Items[i], i+int32(len(s.drivers)); f == nil {
			f = new(flight)
			s.flights.Items[i] = f
		}
		f.packet = *p
	}
	f.to, f.face = lane.to, lane.face
	lane.sent++
	// After an outage a packet can overtake those that were lost in it.
	if s.now < lane.arrival && lane.arrival <= arrival {
		lane.last.next = s.events.Reserve(arrival, item)
	} else {
		s.events.Add(arrival, item)
	}
	lane.last, lane.arrival = f, arrival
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
