package daemon

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/node/wire"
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
	Route(face Face, c *Command) error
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

// maxUnread is how many packets may wait for an application to read them. More are dropped.
const maxUnread = 4096

// application is an outside program's connection.
type application struct {
	*Relay
	face   Face
	unread chan []byte
	// asked and outward belong to whoever holds the relay's lock, and inward to the reader.
	asked           tokens
	outward, inward wire.Encoder
}

// Serve relays for an application at a node, until it hangs up. Then its routes go.
func (r *Relay) Serve(node int, conn io.ReadWriteCloser) {
	a := &application{Relay: r, unread: make(chan []byte, maxUnread)}
	a.face = r.open(node, a.take)
	go func() {
		for packet := range a.unread {
			_, _ = conn.Write(packet) // the reader meets the same end
		}
	}()
	for stream := newStream(conn); ; {
		element, err := stream.Next()
		if err == nil {
			err = a.heed(element)
		}
		if errors.Is(err, wire.ErrMalformed) {
			r.locked(func() { r.malformed++ })
		} else if err != nil {
			break
		}
	}
	conn.Close()
	r.lab.Withdraw(a.face)
	r.close(a.face)
	close(a.unread)
}

// heed handles an element that the application has sent.
func (a *application) heed(element []byte) error {
	var sent, p wire.Packet
	if _, err := wire.Decode(element, &sent, new(wire.Raw)); err != nil || sent.Kind == 0 {
		return err
	}
	// Reading the bare packet leaves out whatever our own link headers would have claimed.
	if _, err := wire.Decode(sent.Raw.Bytes, &p, new(wire.Raw)); err != nil {
		return err
	}
	p.Kind, p.Reason = sent.Kind, sent.Reason
	local := bytes.HasPrefix(p.Raw.Name, []byte(localhost))
	switch {
	case p.Kind != wire.Interest && local:
	case p.Kind != wire.Interest:
		a.forward(&p)
	case bytes.HasPrefix(p.Raw.Name, []byte(management)):
		a.manage(p.Raw.Name, sent.Raw.Token)
	case local || !p.Outside() && !a.lab.Describe(&p):
		p.Kind, p.Reason = wire.Nack, wire.NoRoute
		a.locked(func() {
			a.counts.Interests++
			a.answered(&p)
			a.send(&p, sent.Raw.Token)
		})
	default:
		a.ask(&p, sent.Raw.Token)
	}
	return nil
}

func (a *application) ask(p *wire.Packet, token []byte) {
	p.Flags |= wire.Counted
	if !p.Raw.HasNonce() {
		p.Nonce = nonce()
	}
	a.locked(func() {
		if !a.asked.add(p, token) {
			a.counts.Interests++
		}
	})
	a.forward(p)
}

func (a *application) forward(p *wire.Packet) {
	a.lab.Inject(a.face, a.inward.AppendFrame(nil, p, wire.Stamp{}))
}

// take passes on a packet from the node. An answer to nothing that is still asked is dropped.
func (a *application) take(p *wire.Packet) {
	if p.Kind == wire.Interest {
		a.send(p, nil)
	} else if token, ok := a.asked.remove(p.Token); ok {
		a.answered(p)
		a.send(p, token)
	}
}

// send needs the relay's lock.
func (a *application) send(p *wire.Packet, token []byte) {
	select {
	case a.unread <- a.outward.AppendPlain(nil, p, token):
	default:
		a.counts.Unread++
	}
}

// grace keeps a token past its Interest's lifetime, which begins later at the node than here.
const grace = time.Second

// tokens stands between an application's PIT tokens, of up to 32 bytes or none, and a node's. As in
// NFD, a face has one pending Interest for each name and selectors, and the latest token counts.
type tokens struct {
	pending map[uint64]pendingToken
	// sweepAt is the size at which the expired are next removed.
	sweepAt int
}

type pendingToken struct {
	bytes   []byte
	expires time.Time
}

// add gives an Interest its token, and reports whether it repeats one that is pending. The top
// bit stays clear, since that marks the tokens of a node's own consumer.
func (t *tokens) add(p *wire.Packet, own []byte) (repeated bool) {
	now := time.Now()
	if t.pending == nil {
		t.pending = map[uint64]pendingToken{}
	}
	if len(t.pending) >= t.sweepAt {
		maps.DeleteFunc(t.pending, func(_ uint64, old pendingToken) bool { return now.Sub(old.expires) > grace })
		t.sweepAt = 2*len(t.pending) + 64
	}
	p.Token = xxhash.Sum64(p.Raw.Name)>>1 ^ uint64(p.Flags&(wire.CanBePrefix|wire.MustBeFresh))
	old, repeated := t.pending[p.Token]
	expires := now.Add(time.Duration(p.LifetimeMS) * time.Millisecond)
	if old.expires.After(expires) {
		expires = old.expires
	}
	t.pending[p.Token] = pendingToken{bytes.Clone(own), expires}
	return repeated && old.expires.After(now)
}

func (t *tokens) remove(token uint64) (own []byte, ok bool) {
	old, ok := t.pending[token]
	delete(t.pending, token)
	return old.bytes, ok
}

func nonce() uint32 { return rand.Uint32() }
