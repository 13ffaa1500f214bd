package node

import (
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/estimator"
)

// data passes a Data to those that wait for it. One that nobody asked for is dropped.
func (r *router) data(face int, p *wire.Packet) {
	if p.Outside() {
		r.outsideData(face, p)
	} else if i, ok := r.pending.byToken(p); ok && face < len(r.links) {
		r.satisfy(i, p)
	}
}

// satisfy closes an entry with its Data, and offers the Data to the cache.
func (r *router) satisfy(i int32, p *wire.Packet) {
	e := &r.pending.entries.Items[i]
	if e.expires <= r.now {
		r.abandon(i)
		return
	}
	r.counting = e.opener.flags&wire.Counted != 0
	if r.meter != nil {
		r.meter.Close(e.ticket, estimator.Chunk(p.Chunk), r.counting)
	}
	if r.store != nil {
		r.offer(&e.seen, p)
	}
	r.reply(&e.opener, p)
	for j := range e.joined {
		p.Outcome, p.Server, p.Hops = wire.Aggregated, int32(r.config.ID), 0
		r.reply(&e.joined[j], p)
	}
	r.pending.remove(i)
}

func (r *router) offer(in *policy.Interest, p *wire.Packet) {
	r.store.Counting = r.counting
	data := r.host.seeData(p)
	if r.host.policy.Keep(in, data) {
		switch {
		case p.Outside():
			r.keepOutside(data, p.Raw)
		case r.store.Find(data.Chunk) != policy.NoSlot:
		case p.Raw != nil:
			r.store.Insert(data, p.Raw.Bytes, never)
		default:
			r.store.Insert(data, nil, never)
		}
	}
	r.host.setValue(p, data.Value)
	p.Caches++
}

func (r *router) reply(w *waiter, p *wire.Packet) {
	p.Token, p.Nonce = w.token, w.nonce
	p.Flags = p.Flags&^wire.Counted | w.flags&wire.Counted
	r.send(int(w.face), p)
}

// nack passes a refusal on to those that wait, if it answers the last Interest sent.
func (r *router) nack(face int, p *wire.Packet) {
	i, ok := r.pending.byToken(p)
	if p.Outside() {
		i, ok = r.pending.byKey.Get(pendingKey(p.Chunk, p.Flags))
	}
	if !ok {
		return
	}
	e := &r.pending.entries.Items[i]
	if int(e.face) != face || e.nonce != p.Nonce {
		return
	}
	r.reply(&e.opener, p)
	for j := range e.joined {
		r.reply(&e.joined[j], p)
	}
	r.abandon(i)
}
