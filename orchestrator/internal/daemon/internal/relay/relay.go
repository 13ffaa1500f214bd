// Package relay joins applications to a lab's nodes. Each has a face at its node, numbered beyond
// the node's links, whose packets cross the node's control channel.
package relay

import (
	"sync"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/orchestrator/internal/daemon/internal/ndn"
)

// Face is where an application is attached. No two have the same ID, ever.
type Face struct{ Node, ID int }

// Lab is what a relay needs of its lab. Its methods may block, which holds up only the
// application that they are called for.
type Lab interface {
	// Inject gives a node a link packet from a face.
	Inject(face Face, frame []byte)
	// Describe fills in what a consumer's Interest says of a catalogue chunk. It reports false if
	// there is no such chunk.
	Describe(p *wire.Packet) bool
	// Route carries out a command, and Withdraw removes a face's routes. Both return once every node knows.
	Route(face Face, c *ndn.Command) error
	Withdraw(face Face)
}

// Relay is safe for concurrent use.
type Relay struct {
	lab Lab

	mu sync.Mutex
	// takers holds what takes each face's packets. It is called with mu held, and must not block.
	takers    map[int]func(*wire.Packet)
	next      int
	counts    lab.Applications
	malformed int64
}

// New returns a relay for a lab that has so many links.
func New(l Lab, links int) *Relay {
	const reserved = 256 // by NFD, whose clients may expect as much
	return &Relay{lab: l, takers: map[int]func(*wire.Packet){}, next: max(links, reserved)}
}

// Local takes what a node sends by a face. It never blocks.
func (r *Relay) Local(_, face int, frame []byte) {
	var p wire.Packet
	_, err := wire.Decode(frame, &p, new(wire.Raw))
	r.mu.Lock()
	defer r.mu.Unlock()
	if take := r.takers[face]; err != nil {
		r.malformed++
	} else if take != nil {
		take(&p)
	}
}

// Counts returns what has been counted since Reset.
func (r *Relay) Counts() (_ lab.Applications, malformed int64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.counts, r.malformed
}

// Reset starts the counts afresh.
func (r *Relay) Reset() {
	r.locked(func() { r.counts, r.malformed = lab.Applications{Connected: r.counts.Connected}, 0 })
}

func (r *Relay) locked(work func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	work()
}

func (r *Relay) open(node int, take func(*wire.Packet)) (face Face) {
	r.locked(func() {
		face = Face{node, r.next}
		r.takers[face.ID] = take
		r.next++
		r.counts.Connected++
	})
	return face
}

func (r *Relay) close(face Face) {
	r.locked(func() {
		delete(r.takers, face.ID)
		r.counts.Connected--
	})
}

// answered counts the answer to an application's Interest. mu is held.
func (r *Relay) answered(p *wire.Packet) {
	switch {
	case p.Kind == wire.Nack:
		r.counts.Nacks++
	case p.Outcome == wire.CacheHit:
		r.counts.CacheHits++
	case p.Outcome == wire.Aggregated:
		r.counts.Aggregated++
	default:
		r.counts.ProducerHits++
	}
}
