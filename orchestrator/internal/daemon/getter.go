package daemon

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"sync/atomic"
	"time"

	"github.com/cachenet/cachenet/node/wire"
)

// Getter asks for Data through a face of its own. It is safe for concurrent use.
type Getter struct {
	relay   *Relay
	face    localFace
	timeout time.Duration
	retries int
	tokens  atomic.Uint64
	// waiting belongs to whoever holds the relay's lock.
	waiting map[uint64]question
}

// question is an Ask that waits for its answer.
type question struct {
	alias   *alias
	answers chan<- Answer
}

// Answer is a Data, and how it came.
type Answer struct {
	wire.Packet
	Latency         time.Duration
	Retransmissions int
}

// Getter opens a face at a node. An Interest is sent again after timeout, up to retries times.
func (r *Relay) Getter(node int, timeout time.Duration, retries int) *Getter {
	g := &Getter{relay: r, timeout: timeout, retries: retries, waiting: map[uint64]question{}}
	r.open(&g.face, node, g)
	return g
}

// Close ends the face.
func (g *Getter) Close() { g.relay.close(&g.face) }

func (g *Getter) take(p *wire.Packet) {
	g.face.out.count(p.Kind, len(p.Raw.Bytes))
	q, ok := g.waiting[p.Token]
	// Other refusals, as of a loop while routes change, are left to the time-out.
	if !ok || p.Kind != wire.Data && p.Reason != wire.NoRoute {
		return
	}
	delete(g.waiting, p.Token)
	answer := Answer{Packet: q.alias.answer(*p)}
	g.relay.answered(&answer.Packet)
	answer.Raw = &wire.Raw{Name: bytes.Clone(answer.Raw.Name), Content: bytes.Clone(answer.Raw.Content)}
	q.answers <- answer
}

func (g *Getter) pending(time.Time) int64 { return int64(len(g.waiting)) }

// Ask returns the Data for a name. flags may hold CanBePrefix and MustBeFresh.
func (g *Getter) Ask(ctx context.Context, name []byte, flags wire.Flags) (Answer, error) {
	p := wire.Packet{Flags: flags, LifetimeMS: uint32(min(g.timeout.Milliseconds(), math.MaxUint32))}
	if _, err := wire.Decode(wire.AppendInterest(nil, name, &p), &p, new(wire.Raw)); err != nil {
		return Answer{}, fmt.Errorf("cannot ask for %s: %w", URI(name), err)
	}
	alias, found := g.relay.lab.resolve(&p)
	if !found {
		return Answer{}, fmt.Errorf("the catalogue has no chunk %s", URI(name))
	}
	answers := make(chan Answer, 1)
	p.Token, p.Flags = g.tokens.Add(1), p.Flags|wire.Counted
	g.relay.locked(func() {
		g.waiting[p.Token] = question{alias, answers}
		g.relay.counts.Interests++
	})
	defer g.relay.locked(func() { delete(g.waiting, p.Token) })
	var encoder wire.Encoder
	began := time.Now()
	for try := 0; try <= g.retries; try++ {
		p.Nonce = nonce()
		g.relay.locked(func() { g.face.in.count(wire.Interest, len(p.Raw.Bytes)) })
		g.relay.lab.Inject(g.face.Face, encoder.AppendFrame(nil, &p, wire.Stamp{}))
		select {
		case answer := <-answers:
			if answer.Kind == wire.Nack {
				return Answer{}, fmt.Errorf("there is no route to %s", URI(name))
			}
			answer.Latency, answer.Retransmissions = time.Since(began), try
			return answer, nil
		case <-time.After(g.timeout):
		case <-ctx.Done():
			return Answer{}, ctx.Err()
		}
	}
	return Answer{}, fmt.Errorf("no Data came for %s in %v", URI(name), g.timeout*time.Duration(g.retries+1))
}
