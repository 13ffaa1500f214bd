package node

import (
	"math"
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/estimator"
)

// interest answers an Interest from the cache, lets it join a pending entry, or sends it on.
func (r *router) interest(face int, p *wire.Packet) {
	if p.Raw != nil && !r.admit(p) {
		return
	}
	r.count(&r.counts.Interests)
	if r.meter != nil {
		r.meter.Observe(estimator.Chunk(p.Chunk))
	}
	if r.store != nil {
		r.store.Counting = r.counting
		if r.host.policy.Arrive(r.host.seeInterest(face, p)) {
			if slot := r.lookUp(p); slot != policy.NoSlot {
				r.serve(face, p, slot)
				return
			}
		}
	}
	next := r.routes.face(p)
	if next == Here { // a server of the cdn policy
		r.count(&r.counts.CacheHits)
		r.answer(p, wire.CacheHit)
		r.send(face, p)
		return
	}
	if next == NoFace || p.Hops == math.MaxUint16 || p.Raw != nil && !r.mayLeave(p, face, int(next)) {
		r.count(&r.counts.Unroutable)
		r.refuse(face, p, wire.NoRoute)
		return
	}

	w := waiter{token: p.Token, face: int32(face), nonce: p.Nonce, flags: p.Flags}
	key, listed := flat.Key(p.Chunk), r.config.Aggregate
	if p.Outside() {
		key, listed = pendingKey(p.Chunk, p.Flags), true
	}
	if i, ok := r.pending.byKey.Get(key); ok {
		if r.pending.entries.Items[i].expires > r.now {
			r.join(i, &w, next, p)
			return
		}
		r.abandon(i)
	}
	r.open(key, listed, &w, next, p)
}

func (r *router) lookUp(p *wire.Packet) policy.Slot {
	if p.Outside() {
		return r.lookUpOutside(p)
	}
	return r.store.Find(p.Chunk)
}

func (r *router) serve(face int, p *wire.Packet, slot policy.Slot) {
	r.count(&r.counts.CacheHits)
	held := r.store.Hit(slot)
	r.answer(p, wire.CacheHit)
	p.Chunk, p.Size, p.Last = held.Chunk, held.Size, held.Last
	if len(held.Bytes) > 0 {
		r.served.Bytes = held.Bytes
		p.Raw = &r.served
	}
	r.host.serve(p, slot)
	r.send(face, p)
}

func (r *router) refuse(face int, p *wire.Packet, reason wire.Reason) {
	p.Kind, p.Reason = wire.Nack, reason
	r.send(face, p)
}

func lifetime(p *wire.Packet) time.Duration { return time.Duration(p.LifetimeMS) * time.Millisecond }

func (r *router) open(key flat.Key, listed bool, w *waiter, next int32, p *wire.Packet) {
	i, e := r.pending.add(key, listed)
	e.opener, e.expires = *w, r.now+lifetime(p)
	if e.expires < r.sweep {
		r.sweep = e.expires
		r.wakeAt(r.sweep)
	}
	if r.meter != nil {
		e.ticket = r.meter.Open()
	}
	if r.store != nil {
		in := &r.host.interest
		arrived := r.host.value(p)
		r.host.policy.Forward(in)
		r.host.setValue(p, in.Value)
		e.seen = *in
		e.seen.Value, e.valueAbove = arrived, in.Value
	}
	r.forward(i, e, next, p)
}

// join adds an Interest to an entry. The Interest goes on only if the one before it may be lost.
func (r *router) join(i int32, w *waiter, next int32, p *wire.Packet) {
	e := &r.pending.entries.Items[i]
	if w.nonce == e.nonce && e.retransmission(w) == nil {
		r.count(&r.counts.Looped)
		r.refuse(int(w.face), p, wire.Duplicate)
		return
	}
	e.expires = max(e.expires, r.now+lifetime(p))
	var repeated *waiter
	if p.Flags&wire.Retry != 0 || p.Outside() {
		repeated = e.retransmission(w)
	}
	if repeated != nil {
		*repeated = *w
	} else {
		r.count(&r.counts.Aggregated)
		e.joined = append(e.joined, *w)
	}
	if repeated != nil || e.expiresAbove <= r.now || e.face != next {
		p.Flags |= wire.Retry
		if r.store != nil {
			r.host.setValue(p, e.valueAbove)
		}
		r.forward(i, e, next, p)
	}
}

func (r *router) forward(i int32, e *entry, next int32, p *wire.Packet) {
	e.nonce, e.face, e.expiresAbove = p.Nonce, next, r.now+lifetime(p)
	p.Token = token(i, e.use)
	if r.store != nil {
		p.Caches++
	}
	r.send(int(next), p)
}
