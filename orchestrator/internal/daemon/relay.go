package daemon

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/node/wire"
)

// firstFaceID is the lowest FaceId that NFD does not reserve. A node's links are numbered from it.
const firstFaceID = 256

// Face is where an application or a get is attached. No two have the same ID, ever.
type Face struct{ Node, ID int }

// client is an application or a get. Its methods are called with the relay's lock held, and must
// not block.
type client interface {
	// take is given each packet that the node sends to the client's face.
	take(*wire.Packet)
	// pending returns how many of the client's Interests may still get an answer.
	pending(now time.Time) int64
}

// packets counts what crossed a face in one direction.
type packets struct{ interests, data, nacks, bytes int64 }

func (c *packets) add(other packets) {
	*c = packets{c.interests + other.interests, c.data + other.data, c.nacks + other.nacks, c.bytes + other.bytes}
}

func (c *packets) count(kind wire.Kind, bytes int) {
	switch c.bytes += int64(bytes); kind {
	case wire.Interest:
		c.interests++
	case wire.Data:
		c.data++
	case wire.Nack:
		c.nacks++
	}
}

// faceTraffic is what a node received (in) and sent (out) on a face.
type faceTraffic struct{ in, out packets }

func (t *faceTraffic) add(other faceTraffic) {
	t.in.add(other.in)
	t.out.add(other.out)
}

// localFace is an open face. Its traffic belongs to whoever holds the relay's lock.
type localFace struct {
	Face
	faceTraffic
	client client
}

// Relay passes packets between the nodes and their clients, and counts them. It is safe for
// concurrent use.
type Relay struct {
	// lab's methods may block, which holds up only the client that they are called for.
	lab *daemon

	mu    sync.Mutex
	faces map[int]*localFace
	next  int
	// closed sums, by node, the traffic of the faces that have closed.
	closed    map[int]faceTraffic
	counts    lab.Applications
	malformed int64
}

func newRelay(d *daemon) *Relay {
	return &Relay{lab: d, faces: map[int]*localFace{}, closed: map[int]faceTraffic{}, next: firstFaceID + len(d.graph.Links)}
}

// Local takes what a node sends by a face. It never blocks.
func (r *Relay) Local(_, face int, frame []byte) {
	var p wire.Packet
	_, err := wire.Decode(frame, &p, new(wire.Raw))
	r.mu.Lock()
	defer r.mu.Unlock()
	if to := r.faces[face]; err != nil {
		r.malformed++
	} else if to != nil {
		to.client.take(&p)
	}
}

// Counts returns what has been counted since Reset.
func (r *Relay) Counts() (_ lab.Applications, malformed int64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	c := r.counts
	c.Connected, c.Pending = len(r.faces), r.pending()
	c.Failed = c.Interests - c.CacheHits - c.Aggregated - c.ProducerHits - c.Nacks - c.Pending
	return c, r.malformed
}

// pending needs mu.
func (r *Relay) pending() (n int64) {
	now := time.Now()
	for _, face := range r.faces {
		n += face.client.pending(now)
	}
	return n
}

// Reset starts the counts afresh. Pending Interests are carried over, since their answers will count.
func (r *Relay) Reset() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.counts, r.malformed = lab.Applications{Interests: r.pending()}, 0
	clear(r.closed)
	for _, face := range r.faces {
		face.faceTraffic = faceTraffic{}
	}
}

// facesAt returns a node's open faces by ID, and the traffic of those that have closed.
func (r *Relay) facesAt(node int) (open []localFace, closed faceTraffic) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, face := range r.faces {
		if face.Node == node {
			open = append(open, *face)
		}
	}
	slices.SortFunc(open, func(a, b localFace) int { return cmp.Compare(a.ID, b.ID) })
	return open, r.closed[node]
}

func (r *Relay) locked(work func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	work()
}

// open gives a client's face its ID, and starts to pass it packets.
func (r *Relay) open(face *localFace, node int, c client) {
	r.mu.Lock()
	defer r.mu.Unlock()
	face.Face, face.client = Face{node, r.next}, c
	r.faces[face.ID] = face
	r.next++
}

func (r *Relay) close(face *localFace) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.faces, face.ID)
	total := r.closed[face.Node]
	total.add(face.faceTraffic)
	r.closed[face.Node] = total
}

// answered counts the answer to a client's Interest. mu is held.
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

func nonce() uint32 { return rand.Uint32() }
