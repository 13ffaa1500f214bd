// Package node is the router, the consumer and the producer, as state machines that own no
// socket, clock or goroutine: packets and time go in, and packets and timer requests come out.
package node

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/internal/tally"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

const never = flat.Never

// Driver is the backend around a Node. None of its methods may call back into the node.
type Driver interface {
	// Send has a packet arrive at the other end of a face at the given time. The packet is valid
	// only during the call. Faces beyond the node's links lead to local applications.
	Send(face int, arrival time.Duration, p *wire.Packet)
	// SetTimer asks for Wake to be called at the given time, in place of any earlier request.
	SetTimer(at time.Duration)
	// Clock is the time that a consumer measures latency by. In emulation it is the wall clock,
	// which runs ahead of the times that the node is given by as much as the node is late.
	Clock() time.Duration
	// NextRequest gives a closed loop its next request, if there is one yet.
	NextRequest(*traffic.Request) bool
}

// Node is one node during one run. Times count from the start of the run, and never go back.
type Node struct {
	config *Config
	driver Driver
	choice *policy.Choice // nil where no policy runs

	now, timer time.Duration
	links      []link
	routes     routes
	changes    []Change
	// counting is whether the packet in hand belongs to a counted request.
	counting bool
	counts   tally.Node

	host host
	// Every node forwards, so that an outside application can attach anywhere.
	router   router
	producer *producer
	consumer *consumer
}

// New makes a node with empty tables. Call Wake at time 0 to start it.
func New(config *Config, policies *policy.Registry, driver Driver) (*Node, error) {
	n := &Node{config: config, driver: driver, timer: never, changes: config.Changes}
	if config.Role == topo.Producer || config.Role == topo.Router && config.Cache.Size > 0 {
		choice, err := policies.Resolve(config.Policy.Name, config.Policy.Eviction, config.Policy.Values)
		if err != nil {
			return nil, fmt.Errorf("policy of %s: %w", config.Name, err)
		}
		n.choice = &choice
	}
	n.links = make([]link, len(config.Faces))
	n.counts.Faces = make([]tally.Face, len(config.Faces))
	for i, face := range config.Faces {
		n.links[i] = link{Face: face, random: n.stream(streamLinks + uint64(i)), counts: &n.counts.Faces[i]}
	}
	n.routes.set(&config.Routes)
	n.host.init(n)
	n.router.init(n)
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
)

func (n *Node) stream(purpose uint64) *rand.Rand {
	mixer := rand.NewPCG(n.config.Seed, uint64(n.config.ID)<<32|purpose)
	return rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64()))
}

// Receive handles a packet that has crossed a face. It may alter the packet, and does not keep it.
func (n *Node) Receive(now time.Duration, face int, p *wire.Packet) {
	n.now, n.counting = now, p.Flags&wire.Counted != 0
	if face < len(n.links) && n.links[face].Down {
		n.count(&n.counts.Faces[face].Lost)
		return
	}
	switch {
	case p.Kind == wire.Interest && n.producer != nil && n.routes.owns(p):
		n.producer.interest(face, p)
	case p.Kind == wire.Interest:
		n.router.interest(face, p)
	case n.consumer != nil && p.Token&consumerToken != 0 && !p.Outside():
		n.consumer.answer(p)
	case p.Kind == wire.Data:
		n.router.data(face, p)
	case p.Kind == wire.Nack:
		n.router.nack(face, p)
	}
}

// Request has a consumer start on a request that was due at r.At.
func (n *Node) Request(now time.Duration, r *traffic.Request) {
	n.now = now
	n.consumer.start(r)
}

// Wake does what is due, and gives idle loops their next requests. It may be called at any time.
func (n *Node) Wake(now time.Duration) {
	n.now, n.timer = now, never
	for len(n.changes) > 0 && n.changes[0].At <= now {
		n.Apply(now, &n.changes[0])
		n.changes = n.changes[1:]
	}
	if len(n.changes) > 0 {
		n.wakeAt(n.changes[0].At)
	}
	n.host.wake()
	n.router.expire()
	if n.consumer != nil {
		n.consumer.wake()
	}
}

// Apply makes a change now.
func (n *Node) Apply(now time.Duration, change *Change) {
	n.now = now
	for i, face := range change.Faces {
		n.links[i].Face = face
	}
	if change.Routes != nil {
		n.routes.set(change.Routes)
	}
	if change.Restart {
		n.router.restart()
	}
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

// send puts a packet on a face. Crossing a link adds a hop.
func (n *Node) send(face int, p *wire.Packet) {
	if face >= len(n.links) {
		n.driver.Send(face, n.now, p)
	} else if arrival, ok := n.links[face].carry(n.now, p); ok {
		p.Hops++
		n.driver.Send(face, arrival, p)
	}
}
