// Package node is an NDN forwarder, with the consumer and the producer that use it.
//
// A [Node] is a state machine that owns no socket, clock or goroutine. A program makes one from a
// [Config], and gives it packets ([Node.Receive]), requests ([Node.Request]) and the time
// ([Node.Wake]). The node hands packets and timer requests back to the program's [Driver]. So the
// same node runs in a simulator and on real links.
//
// The node also models its links: their delay, rate, queue and loss. Package wire has the packets
// and their encoding, and package policy decides what a content store keeps.
//
// Later releases may add fields to this package's structs, so name the fields in struct literals.
package node

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

const never = flat.Never

// Driver is the backend around a Node. None of its methods may call back into the node.
type Driver interface {
	// Send must deliver a packet to the other end of a face at the given time. The packet is valid
	// only during the call. Faces beyond the node's links lead to local applications.
	Send(face int, arrival time.Duration, p *wire.Packet)
	// SetTimer asks for Wake to be called at the given time, in place of any earlier request.
	SetTimer(at time.Duration)
	// Clock is the time by which a consumer measures latency. In emulation it is the wall clock. If
	// the kernel wakes the node late, that is ahead of the scheduled time that the node is given.
	Clock() time.Duration
	// NextRequest gives a closed loop its next request, if there is one yet.
	NextRequest(*traffic.Request) bool
}

// Node is one node during one run. Times count from the start of the run, and never go back.
type Node struct {
	// The fields that every packet needs come first, so that they share the processor's cache lines.
	now, timer time.Duration
	// counting says whether the counters count: for a packet, whether it belongs to a counted
	// request, and for a timer, whether warmUpEnd has passed.
	warmUpEnd time.Duration
	counting  bool
	// hadOutage says that some link is down, or has been.
	hadOutage bool
	producer  *producer
	consumer  *consumer
	driver    Driver
	links     []link
	config    *Config
	fib       fib
	counters  Counters

	host policyHost
	// Every node forwards, so that an outside application can attach anywhere.
	forwarder forwarder
	observer  Observer
	choice    *policy.Choice // nil where no policy runs
	changes   []Change
}

// New makes a node with empty tables. Call Wake at time 0 to start it. policies is where its policy
// is looked up. Only a consumer needs an observer.
func New(config *Config, policies *policy.Registry, driver Driver, observer Observer) (*Node, error) {
	if err := config.check(observer); err != nil {
		return nil, fmt.Errorf("config of %s: %w", config.Name, err)
	}
	n := &Node{config: config, driver: driver, observer: observer, timer: never, warmUpEnd: never, changes: config.Changes}
	needed := config.Role == topo.Producer || config.Role == topo.Router && config.Cache.Size > 0
	if needed || config.Role == topo.Router && config.Routes.Network != nil {
		choice, err := policies.Resolve(config.Policy.Name, config.Policy.Eviction, config.Policy.Values)
		if err != nil {
			return nil, fmt.Errorf("policy of %s: %w", config.Name, err)
		}
		if needed || choice.Needs.Network {
			n.choice = &choice
		}
	}
	n.links = make([]link, len(config.Faces))
	n.counters.Faces = make([]FaceCounters, len(config.Faces))
	for i, face := range config.Faces {
		n.hadOutage = n.hadOutage || face.Down
		n.counters.Faces[i].Queue.Width = max(config.Interval, time.Microsecond)
		n.links[i] = link{Face: face, countFrom: never, random: n.stream(streamLinks + uint64(i)), counters: &n.counters.Faces[i]}
	}
	n.fib.set(&config.Routes, config.ID, len(n.links))
	if err := n.forwarder.strategies.init(n, policies); err != nil {
		return nil, fmt.Errorf("forwarding of %s: %w", config.Name, err)
	}
	n.host.init(n)
	n.forwarder.init(n)
	switch config.Role {
	case topo.Producer:
		n.producer = newProducer(n)
	case topo.Consumer:
		n.consumer = newConsumer(n)
	case topo.Router:
	}
	return n, nil
}

// The node's random streams. Each link has its own, from streamLinks up.
const (
	streamPolicy = iota
	streamNonces
	streamLinks
	streamStrategy = 1 << 31
)

func (n *Node) stream(purpose uint64) *rand.Rand { return rand.New(n.source(purpose)) }

func (n *Node) source(purpose uint64) *rand.PCG {
	mixer := rand.NewPCG(n.config.Seed, uint64(n.config.ID)<<32|purpose)
	return rand.NewPCG(mixer.Uint64(), mixer.Uint64())
}

// Receive handles a packet that has crossed a face. It may alter the packet, and does not keep it. If it
// passes that very packet to Send, it does so once and alters it no more, so the driver need not copy it.
func (n *Node) Receive(now time.Duration, face int, p *wire.Packet) {
	n.now, n.counting = now, p.Flags&wire.Counted != 0
	if n.counting && now < n.warmUpEnd {
		n.EndWarmUp(now)
	}
	if (n.hadOutage || p.Outages != 0) && face < len(n.links) && (n.links[face].Down || p.Outages != n.links[face].outages) {
		if n.counting {
			n.counters.Faces[face].countCut(p)
		}
		return
	}
	switch {
	case p.Kind == wire.Interest && n.producer != nil && n.fib.owns(p):
		n.producer.onInterest(face, p)
	case p.Kind == wire.Interest:
		n.forwarder.onInterest(face, p)
	case p.Kind > wire.Nack:
		n.onAddressed(p)
	case n.consumer != nil && p.Token&wire.UserToken != 0 && !p.Outside():
		n.consumer.onAnswer(p)
	case p.Kind == wire.Data:
		n.forwarder.onData(face, p)
	case p.Kind == wire.Nack:
		n.forwarder.onNack(face, p)
	}
	if len(n.host.outbox) > 0 || n.host.chain != 0 {
		n.act()
	}
}

// Expect hints that Receive will soon get a packet, so that the node can have the processor load the
// tables that it will need. It changes no result, and is worth its cost only in a large simulation.
func (n *Node) Expect(p *wire.Packet) {
	switch {
	case p.Kind == wire.Interest:
		n.forwarder.pit.expectInterest(p)
		if cs := n.forwarder.cs; cs != nil {
			cs.slots.Prefetch(flat.Key(p.Chunk))
		}
	case n.consumer != nil:
		n.consumer.interests.Prefetch(int32(p.Token))
	default:
		n.forwarder.pit.expectAnswer(p)
	}
}

// Request has a consumer start on a request that was due at r.At.
func (n *Node) Request(now time.Duration, r *traffic.Request) {
	n.now = now
	n.consumer.start(r)
}

// Wake does what is due, and gives idle loops their next requests. It may be called at any time.
func (n *Node) Wake(now time.Duration) {
	n.now, n.timer, n.counting = now, never, now >= n.warmUpEnd
	for len(n.changes) > 0 && n.changes[0].At <= now {
		n.Apply(now, &n.changes[0])
		n.changes = n.changes[1:]
	}
	if len(n.changes) > 0 {
		n.wakeAt(n.changes[0].At)
	}
	if n.host.timer != never {
		n.host.wake()
	}
	if n.forwarder.sweepAt != never || n.forwarder.renewals.Len() > 0 {
		n.forwarder.wake()
	}
	if len(n.host.outbox) > 0 || n.host.chain != 0 {
		n.act()
	}
	if n.consumer != nil {
		n.consumer.wake()
	}
}

// EndWarmUp says when the first counted request is due. From then on the node also counts what its
// policy does in timers. A node that is not told goes by the first counted packet that it gets.
func (n *Node) EndWarmUp(at time.Duration) {
	if at >= n.warmUpEnd {
		return
	}
	n.warmUpEnd = at
	for i := range n.links {
		n.links[i].endWarmUp(at)
	}
}

// Apply makes a change to the node's links, routes or state at once.
func (n *Node) Apply(now time.Duration, change *Change) {
	n.now = now
	for i, face := range change.Faces {
		n.links[i].set(now, face)
		n.hadOutage = n.hadOutage || face.Down
	}
	if change.Routes != nil {
		n.fib.set(change.Routes, n.config.ID, len(n.links))
	}
	if change.Restart {
		n.forwarder.restart()
	} else if change.Routes != nil {
		n.forwarder.onNewRoutes()
	}
	n.act()
}

func (n *Node) wakeAt(at time.Duration) {
	if at < n.timer {
		n.timer = at
		n.driver.SetTimer(at)
	}
}

// count adds one to a counter, unless the packet in hand belongs to the warm-up.
func (n *Node) count(counter *int64) {
	if n.counting {
		*counter++
	}
}

// send puts a packet on a face. Crossing a link adds a hop. An answer for policy.NoFace goes nowhere,
// since the router itself has asked.
func (n *Node) send(face int, p *wire.Packet) {
	if uint(face) >= uint(len(n.links)) {
		if face >= 0 {
			n.driver.Send(face, n.now, p)
		}
	} else if arrival, ok := n.links[face].carry(n.now, p); ok {
		if p.Kind != wire.Direct {
			p.Hops++
		}
		n.driver.Send(face, arrival, p)
	}
}

// Load returns how many requests the node has started, how many of those are unfinished, and how
// many PIT entries it has.
func (n *Node) Load() (started int64, requests, pending int) {
	if n.consumer != nil {
		started, requests = n.consumer.started, n.consumer.fetches.Len()
	}
	return started, requests, n.forwarder.pit.entries.Len()
}

// Abort ends the node's run. Its unfinished requests fail, its PIT entries count as expired, and its
// policy is told.
func (n *Node) Abort(now time.Duration) {
	n.now = now
	if n.consumer != nil {
		n.consumer.abort()
	}
	n.Drain()
	n.forwarder.clearPIT()
	n.host.finish()
}

// Counters returns what the node has counted so far. It is valid until the node is next called.
func (n *Node) Counters() *Counters {
	f := &n.forwarder
	n.counters.Pending = int64(f.pit.entries.Len())
	if f.cs != nil {
		n.counters.Used, n.counters.Peak = f.cs.used, max(n.counters.Peak, f.cs.peak)
	}
	if probe := n.host.probe; probe != nil && n.producer != nil {
		n.counters.Requested = new(probe.requested.Counts())
	} else if probe != nil {
		n.counters.Samples = new(probe.meter.Samples())
	}
	return &n.counters
}

// Held calls see with each chunk in a router's content store, its size and, if its Data came
// encoded, its name.
func (n *Node) Held(see func(chunk policy.Chunk, size int64, name []byte)) {
	if n.forwarder.cs == nil {
		return
	}
	for _, e := range n.forwarder.cs.entries.Items {
		if e.chunk.Index != 0 {
			see(e.chunk, e.size, nameOf(e.bytes))
		}
	}
}
