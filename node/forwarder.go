package node

import (
	"math"
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/estimator"
	"github.com/cachenet/cachenet/topo"
)

// sweepGap is the least time between two searches for expired entries. In between, an entry that
// is found to have expired counts as gone.
const sweepGap = 100 * time.Millisecond

// forwarder forwards Interests up and Data down, through a cache if it has one.
type forwarder struct {
	*Node
	pit pit
	// sweep is when to look for expired entries.
	sweep time.Duration
	cs    *contentStore // nil without a cache
	// outside indexes the outside content in the store.
	outside prefixIndex
	meter   *estimator.Meter // nil unless the estimators are measured
	// served is the bytes of the Data being served.
	served wire.Raw
}

func (r *forwarder) init(n *Node) {
	r.Node, r.sweep = n, never
	if n.config.Role != topo.Router {
		return
	}
	if n.config.Estimate {
		r.meter = new(estimator.Meter)
	}
	r.emptyCache()
}

// emptyCache gives the router a new store and policy, and carries the counts over.
func (r *forwarder) emptyCache() {
	if r.choice == nil {
		return
	}
	fresh := newContentStore(r.config.Cache.Size, r.config.Cache.InBytes)
	if r.cs != nil {
		fresh.Churn, r.counters.Peak = r.cs.Churn, max(r.counters.Peak, r.cs.Peak())
	}
	r.cs, r.outside = fresh, nil
	fresh.Eviction = r.host.start(fresh)
}

func (r *forwarder) restart() {
	for i := range r.pit.entries.Items {
		if r.pit.entries.Items[i].open {
			r.abandon(int32(i))
		}
	}
	if r.config.Role == topo.Router {
		r.emptyCache()
	}
}

// abandon closes an entry that got no Data.
func (r *forwarder) abandon(i int32) {
	e := &r.pit.entries.Items[i]
	if e.first.flags&wire.Counted != 0 {
		r.counters.Expired++
	}
	if r.cs != nil {
		r.host.policy.Abandon(&e.seen)
	}
	if r.meter != nil {
		r.meter.Drop(e.ticket)
	}
	r.pit.remove(i)
}

// expire abandons the entries whose time is up.
func (r *forwarder) expire() {
	if r.sweep <= r.now {
		r.sweep = never
		for i := range r.pit.entries.Items {
			if e := &r.pit.entries.Items[i]; e.open && e.expires <= r.now {
				r.abandon(int32(i))
			} else if e.open {
				r.sweep = min(r.sweep, max(e.expires, r.now+sweepGap))
			}
		}
	}
	r.wakeAt(r.sweep)
}

// onInterest answers an Interest from the cache, lets it join a pending entry, or sends it on.
func (r *forwarder) onInterest(face int, p *wire.Packet) {
	if p.Raw != nil && !r.admit(p) {
		return
	}
	r.count(&r.counters.Interests)
	if r.meter != nil {
		r.meter.Observe(estimator.Chunk(p.Chunk))
	}
	if r.cs != nil {
		r.cs.Counting = r.counting
		if r.host.policy.Arrive(r.host.seeInterest(face, p)) {
			if slot := r.lookUp(p); slot != policy.NoSlot {
				r.serve(face, p, slot)
				return
			}
		}
	}
	next := r.fib.face(p)
	if next == Here { // a server of the cdn policy
		r.count(&r.counters.CacheHits)
		r.answer(p, wire.CacheHit)
		r.send(face, p)
		return
	}
	if next == NoFace || p.Hops == math.MaxUint16 || p.Raw != nil && !r.mayLeave(p, face, int(next)) {
		r.count(&r.counters.Unroutable)
		r.refuse(face, p, wire.NoRoute)
		return
	}

	w := inRecord{token: p.Token, face: int32(face), nonce: p.Nonce, flags: p.Flags}
	key, listed := flat.Key(p.Chunk), r.config.Aggregate
	if p.Outside() {
		key, listed = pendingKey(p.Chunk, p.Flags), true
	}
	if i, ok := r.pit.byKey.Get(key); ok {
		if r.pit.entries.Items[i].expires > r.now {
			r.join(i, &w, next, p)
			return
		}
		r.abandon(i)
	}
	r.open(key, listed, &w, next, p)
}

func (r *forwarder) lookUp(p *wire.Packet) policy.Slot {
	if p.Outside() {
		return r.lookUpOutside(p)
	}
	return r.cs.Find(p.Chunk)
}

func (r *forwarder) serve(face int, p *wire.Packet, slot policy.Slot) {
	r.count(&r.counters.CacheHits)
	held := r.cs.Hit(slot)
	r.answer(p, wire.CacheHit)
	p.Chunk, p.Size, p.Last = held.Chunk, held.Size, held.Last
	if len(held.Bytes) > 0 {
		r.served.Bytes = held.Bytes
		p.Raw = &r.served
	}
	r.host.serve(p, slot)
	r.send(face, p)
}

func (r *forwarder) refuse(face int, p *wire.Packet, reason wire.Reason) {
	p.Kind, p.Reason = wire.Nack, reason
	r.send(face, p)
}

func lifetime(p *wire.Packet) time.Duration { return time.Duration(p.LifetimeMS) * time.Millisecond }

func (r *forwarder) open(key flat.Key, listed bool, w *inRecord, next int32, p *wire.Packet) {
	i, e := r.pit.add(key, listed)
	e.first, e.expires = *w, r.now+lifetime(p)
	if e.expires < r.sweep {
		r.sweep = e.expires
		r.wakeAt(r.sweep)
	}
	if r.meter != nil {
		e.ticket = r.meter.Open()
	}
	if r.cs != nil {
		in := &r.host.interest
		arrived := r.host.value(p)
		r.host.policy.Forward(in)
		r.host.setValue(p, in.Value)
		e.seen = *in
		e.seen.Value, e.upstreamValue = arrived, in.Value
	}
	r.forward(i, e, next, p)
}

// join adds an Interest to an entry. The Interest goes on only if the one before it may be lost.
func (r *forwarder) join(i int32, w *inRecord, next int32, p *wire.Packet) {
	e := &r.pit.entries.Items[i]
	if w.nonce == e.nonce && e.retransmission(w) == nil {
		r.count(&r.counters.Looped)
		r.refuse(int(w.face), p, wire.Duplicate)
		return
	}
	e.expires = max(e.expires, r.now+lifetime(p))
	var repeated *inRecord
	if p.Flags&wire.Retry != 0 || p.Outside() {
		repeated = e.retransmission(w)
	}
	if repeated != nil {
		*repeated = *w
	} else {
		r.count(&r.counters.Aggregated)
		e.joined = append(e.joined, *w)
	}
	if repeated != nil || e.outExpires <= r.now || e.face != next {
		p.Flags |= wire.Retry
		if r.cs != nil {
			r.host.setValue(p, e.upstreamValue)
		}
		r.forward(i, e, next, p)
	}
}

func (r *forwarder) forward(i int32, e *pitEntry, next int32, p *wire.Packet) {
	e.nonce, e.face, e.outExpires = p.Nonce, next, r.now+lifetime(p)
	p.Token = token(i, e.use)
	if r.cs != nil {
		p.Caches++
	}
	r.send(int(next), p)
}

// onData passes a Data to those that wait for it. One that nobody asked for is dropped.
func (r *forwarder) onData(face int, p *wire.Packet) {
	if p.Outside() {
		r.outsideData(face, p)
	} else if i, ok := r.pit.byToken(p); ok && face < len(r.links) {
		r.satisfy(i, p)
	}
}

// satisfy closes an entry with its Data, and offers the Data to the cache.
func (r *forwarder) satisfy(i int32, p *wire.Packet) {
	e := &r.pit.entries.Items[i]
	if e.expires <= r.now {
		r.abandon(i)
		return
	}
	r.counting = e.first.flags&wire.Counted != 0
	if r.meter != nil {
		r.meter.Close(e.ticket, estimator.Chunk(p.Chunk), r.counting)
	}
	if r.cs != nil {
		r.offer(&e.seen, p)
	}
	r.reply(&e.first, p)
	for j := range e.joined {
		p.Outcome, p.Server, p.Hops = wire.Aggregated, int32(r.config.ID), 0
		r.reply(&e.joined[j], p)
	}
	r.pit.remove(i)
}

func (r *forwarder) offer(in *policy.Interest, p *wire.Packet) {
	r.cs.Counting = r.counting
	data := r.host.seeData(p)
	if r.host.policy.Keep(in, data) {
		switch {
		case p.Outside():
			r.keepOutside(data, p.Raw)
		case r.cs.Find(data.Chunk) != policy.NoSlot:
		case p.Raw != nil:
			r.cs.Insert(data, p.Raw.Bytes, never)
		default:
			r.cs.Insert(data, nil, never)
		}
	}
	r.host.setValue(p, data.Value)
	p.Caches++
}

func (r *forwarder) reply(w *inRecord, p *wire.Packet) {
	p.Token, p.Nonce = w.token, w.nonce
	p.Flags = p.Flags&^wire.Counted | w.flags&wire.Counted
	r.send(int(w.face), p)
}

// onNack passes a refusal on to those that wait, if it answers the last Interest sent.
func (r *forwarder) onNack(face int, p *wire.Packet) {
	i, ok := r.pit.byToken(p)
	if p.Outside() {
		i, ok = r.pit.byKey.Get(pendingKey(p.Chunk, p.Flags))
	}
	if !ok {
		return
	}
	e := &r.pit.entries.Items[i]
	if int(e.face) != face || e.nonce != p.Nonce {
		return
	}
	r.reply(&e.first, p)
	for j := range e.joined {
		r.reply(&e.joined[j], p)
	}
	r.abandon(i)
}
