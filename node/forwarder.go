package node

// This file is the forwarder's pipelines, in the order that a packet passes through them.
//
// An Interest (onInterest):
//  1. The content store answers it, if the policy looks there and the chunk is held.
//  2. The FIB gives the next hops, towards the producer or the router that the policy has chosen
//     (onMiss). Without any, the Interest gets a Nack.
//  3. If the PIT has an entry for the name, the Interest joins it (aggregate). Otherwise it makes
//     one (newEntry).
//  4. The strategy chooses the hops that it is sent on, if any (choose, sendUpstream).
//
// A Data (onData):
//  1. It finds its PIT entry by name, and is dropped if there is none.
//  2. The policy decides whether the content store keeps a copy (afterOffer).
//  3. It goes to every in-record that has not expired, and the entry ends (satisfy).
//
// A Nack (onNack) goes downstream once every upstream has refused. Timers (wake) send an
// aggregated Interest whose out-record has expired, and remove expired entries.
//
// actions.go has the packets that a policy addresses to a node.

import (
	"cmp"
	"math"
	"math/rand/v2"
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
)

// sweepGap is the least time between two searches for expired PIT entries. An expired entry that
// a packet finds in between is removed then.
const sweepGap = 100 * time.Millisecond

// forwarder passes Interests upstream and Data downstream.
type forwarder struct {
	*Node
	pit pit
	cs  *contentStore // nil where no policy runs
	// caches is what this router adds to a packet's count of caches: 1 if it has one.
	caches     uint16
	strategies strategies
	dead       deadNonces
	// sweepAt is when to look for expired entries next.
	sweepAt time.Duration
	// renewals holds PIT entries by their renewAt. An entry may have ended since.
	renewals flat.EventQueue
	// arrivedAs is the address that the Interest in hand came with.
	arrivedAs wire.Address
	nonces    *rand.Rand // nil until the policy fetches
	// served holds the bytes of the Data that the content store is serving.
	served wire.Raw
	// outgoing is the copy of a packet that is being sent on one of several faces.
	outgoing wire.Packet
}

func (f *forwarder) init(n *Node) {
	f.Node, f.sweepAt = n, never
	if n.config.Role != topo.Router {
		return
	}
	if n.config.Cache.Size > 0 {
		f.caches = 1
	}
	f.emptyCache()
}

// emptyCache gives the router a new content store and policy, and carries the counters over.
func (f *forwarder) emptyCache() {
	if f.choice == nil {
		return
	}
	if f.cs != nil {
		f.counters.Peak = max(f.counters.Peak, f.cs.peak)
	}
	f.cs = newContentStore(f.Node)
	f.host.start(f.cs)
	f.cs.divide()
}

func (f *forwarder) clearPIT() {
	for i := range f.pit.entries.Items {
		if f.pit.entries.Items[i].used {
			f.abandon(int32(i))
		}
	}
}

func (f *forwarder) restart() {
	f.clearPIT()
	f.strategies.forget()
	if f.config.Role == topo.Router {
		f.emptyCache()
	}
}

func (f *forwarder) onInterest(face int, p *wire.Packet) {
	if p.Raw != nil && !f.admit(face, p) {
		return
	}
	f.count(&f.counters.Interests)
	if f.cs != nil && f.cs.expiring && !p.Outside() {
		f.cs.evictIfStale(p.Chunk, f.now)
	}
	if f.host.arrive(face, p) {
		if slot := f.cs.match(p, f.now); slot != policy.NoSlot {
			f.serve(face, p, slot)
			return
		}
	}
	if f.arrivedAs = p.Address; p.Target != 0 || f.cs != nil && (f.host.interest.Target != policy.NoNode || f.host.interest.Direct) {
		f.steer(p)
	}
	if f.arrivedAs.Origin != 0 {
		f.passOn(face, p)
	} else {
		f.onMiss(face, p)
	}
}

// onMiss takes an Interest that the content store has not answered.
func (f *forwarder) onMiss(face int, p *wire.Packet) {
	best := f.fib.best(face, p)
	if best == Here {
		p.Address = f.arrivedAs
		f.servePreloaded(face, p)
		return
	}
	s := f.strategies.of(&f.fib, p)
	if best == NoFace && !s.multicasts() || p.Hops == math.MaxUint16 {
		f.refuse(face, p)
		return
	}

	name := pitName(p)
	oldest := f.liveEntry(name)
	if oldest >= 0 {
		if i := f.entryToJoin(oldest, s, face, p); i >= 0 {
			f.aggregate(i, face, p)
			return
		}
	}
	if s == nil {
		f.sendOn(f.newEntry(name, oldest, face, p), best, p)
	} else if faces := f.choose(s, nil, face, p); len(faces) > 0 {
		f.sendUpstream(f.newEntry(name, oldest, face, p), s, faces, p)
	} else if s.multicast {
		f.keep(f.newEntry(name, oldest, face, p), face, p)
	} else {
		f.refuse(face, p)
	}
}

// entryToJoin returns the entry that an Interest joins, or -1. oldest is its name's oldest entry.
// With aggregation off, a strategy must still see an Interest's retransmissions and copies as such.
func (f *forwarder) entryToJoin(oldest int32, s *strategy, face int, p *wire.Packet) int32 {
	switch {
	case f.config.Aggregate || p.Outside():
		return oldest
	case s == nil:
		return -1
	}
	return f.pit.ofSameInterest(oldest, face, f.arrivedAs, p, f.now)
}

// liveEntry returns a name's oldest entry that has not expired, or -1.
func (f *forwarder) liveEntry(name flat.Key) int32 {
	for {
		i := f.pit.byName.Find(name)
		if i < 0 || f.pit.at(i).expires > f.now {
			return i
		}
		f.abandon(i)
	}
}

// admit prepares an encoded Interest: it gives it a nonce if it has none, notes which application
// asks, and takes one off its HopLimit. It refuses an Interest that came with no hop left, and a
// multicast that has gone in a circle.
func (f *forwarder) admit(face int, p *wire.Packet) bool {
	if !p.Raw.HasNonce() {
		p.Nonce = uint32(flat.Key{Object: uint64(f.now), Index: uint32(f.config.ID)}.Hash() >> 32)
	}
	if p.Outside() && face >= len(f.links) {
		p.Rank = uint32(face)
	} else if p.Outside() && f.dead.has(f.now, deadNonce{pitName(p), p.Nonce}) && f.liveEntry(pitName(p)) < 0 {
		f.count(&f.counters.Looped)
		return false
	}
	if limit := p.Raw.HopLimit; limit != nil {
		if limit[0] == 0 {
			return false
		}
		limit[0]--
	}
	return true
}

// serve answers an Interest from the content store.
func (f *forwarder) serve(face int, p *wire.Packet, slot policy.Slot) {
	f.count(&f.counters.CacheHits)
	held, hops := f.cs.hit(slot), p.Hops
	f.makeData(p, wire.CacheHit)
	if f.cs.describe(slot, p); p.Version.Outdated != 0 && p.Version.Outdated <= f.now {
		p.Flags |= wire.Stale
	}
	if len(held.bytes) > 0 {
		f.served.Bytes = held.bytes
		p.Raw = &f.served
	}
	f.host.serve(p, slot)
	f.answer(face, p, hops)
}

// servePreloaded answers an Interest for an object that this router has held from the start.
func (f *forwarder) servePreloaded(face int, p *wire.Packet) {
	f.count(&f.counters.CacheHits)
	hops := p.Hops
	f.makeData(p, wire.CacheHit)
	f.answer(face, p, hops)
}

func (f *forwarder) refuse(face int, p *wire.Packet) {
	f.count(&f.counters.Unroutable)
	p.Address = f.arrivedAs
	f.sendNack(face, p, wire.NoRoute)
}

func (f *forwarder) sendNack(face int, p *wire.Packet, reason wire.Reason) {
	p.Kind, p.Reason = wire.Nack, reason
	f.send(face, p)
}

// expiry is when an Interest that arrives or leaves now stops being pending.
func (f *forwarder) expiry(p *wire.Packet) time.Duration {
	return f.now + time.Duration(p.LifetimeMS)*time.Millisecond
}

// record fills in an in-record for an Interest.
func (f *forwarder) record(in *inRecord, face int, p *wire.Packet) {
	in.token, in.expires, in.face, in.nonce, in.address, in.flags, in.copy = p.Token, f.expiry(p), int32(face), p.Nonce, f.arrivedAs, p.Flags, false
}

// newEntry makes the PIT entry of an Interest, and lets the policy see the Interest.
func (f *forwarder) newEntry(name flat.Key, oldest int32, face int, p *wire.Packet) int32 {
	i, e := f.pit.insert(name, oldest)
	f.record(flat.Extend(&e.in), face, p)
	if e.expires = e.in[0].expires; e.expires < f.sweepAt {
		f.sweepAt = e.expires
		f.wakeAt(f.sweepAt)
	}
	e.hops, e.chain = p.Hops, f.host.chain
	f.host.forward(e, p)
	return i
}

// aggregate adds an Interest to an existing entry, and lets the strategy decide whether it goes upstream.
func (f *forwarder) aggregate(i int32, face int, p *wire.Packet) {
	e := f.pit.at(i)
	own, in := e.inRecordOf(face, f.arrivedAs, p), inRecord{}
	f.record(&in, face, p)
	// Where the paths of a copied Interest meet, the later copies wait for the first one's Data.
	copied := p.Flags&wire.Copied != 0 && e.heardNonce(p.Nonce)
	switch {
	case own != nil:
		// A shorter lifetime does not shorten the record, since Interests downstream may have joined the longer one.
		in.copy, in.expires = own.copy, max(in.expires, own.expires)
		*own = in
	case copied:
		// With aggregation off, only the first Interest's own copies and retransmissions get here.
		in.copy = e.in[0].nonce == p.Nonce || !f.config.Aggregate && !p.Outside()
		e.in = append(e.in, in)
	case e.sentNonce(p.Nonce):
		f.count(&f.counters.Looped)
		p.Address = f.arrivedAs
		f.sendNack(face, p, wire.Duplicate)
		return
	default:
		f.count(&f.counters.Aggregated)
		e.in = append(e.in, in)
		f.host.join(e)
	}
	// An application's copy is never renewed: everyone would get the same Interest a second time.
	longest := in.expires > e.expires && (!copied || !p.Outside())
	e.expires = max(e.expires, in.expires)
	if (copied || !f.forwardAgain(i, face, p, own != nil)) && longest {
		f.keep(i, face, p)
	}
}

// forwardAgain offers the strategy an Interest that has an entry, and reports whether it was sent.
// The default strategy sends it if it is a retransmission, if the route has changed, or if the Data
// is overdue. It goes with the per-hop value of the entry's first Interest.
func (f *forwarder) forwardAgain(i int32, face int, p *wire.Packet, retransmission bool) bool {
	e := f.pit.at(i)
	if f.cs != nil {
		f.host.stamp(p, e.upstreamValue, &e.upstreamTag)
	}
	if s := f.strategies.of(&f.fib, p); s != nil {
		faces := f.choose(s, e, face, p)
		f.sendUpstream(i, s, faces, p)
		return len(faces) > 0
	}
	best := f.fib.best(face, p)
	if best < 0 || !retransmission && f.awaits(e.outRecordOn(best)) {
		return false
	}
	f.sendOn(i, best, p)
	return true
}

// awaits reports whether an out-record exists, and its Data is not overdue.
func (f *forwarder) awaits(out *outRecord) bool {
	return out != nil && out.pending(f.now) && (f.config.Overdue == 0 || f.now < out.sent+f.config.Overdue)
}

// keep saves an Interest that was not sent, and outlives its entry's out-records. Upstream entries
// expire with those, so without a renewal its Data might never come.
func (f *forwarder) keep(i int32, face int, p *wire.Packet) {
	e := f.pit.at(i)
	if e.aggregated == nil {
		e.aggregated = new(savedInterest)
	}
	e.aggregated.save(face, p)
	e.aggregated.arrivedAs = f.arrivedAs
	if e.outExpires() <= f.now {
		e.stranded = true
	} else if e.renewAt == 0 {
		f.scheduleRenewal(i)
	}
}

func (f *forwarder) scheduleRenewal(i int32) {
	e := f.pit.at(i)
	if e.renewAt = e.outExpires(); e.renewAt >= e.expires {
		e.renewAt = 0
		return
	}
	f.renewals.Add(e.renewAt, i)
	f.wakeAt(e.renewAt)
}

func (f *forwarder) choose(s *strategy, e *pitEntry, face int, p *wire.Packet) []int32 {
	if f.arrivedAs != p.Address { // An Interest whose detour ends here may have to go back the way that it came.
		face = policy.NoFace
	}
	return f.strategies.choose(s, f.now, f.fib.nextHops(face, p, s.multicast), e, p)
}

// sendUpstream sends an Interest on the faces that a strategy has chosen.
func (f *forwarder) sendUpstream(i int32, s *strategy, faces []int32, p *wire.Packet) {
	if len(faces) > 1 || len(faces) == 1 && s.multicast {
		if p.Flags |= wire.Copied; p.Outside() {
			f.dead.add(f.now, deadNonce{pitName(p), p.Nonce})
		}
	}
	for _, next := range faces {
		f.sendOn(i, next, f.spare(p, false))
	}
}

// spare returns a packet to alter and send: p itself if this is its last use, and otherwise a copy.
func (f *forwarder) spare(p *wire.Packet, last bool) *wire.Packet {
	if last {
		return p
	}
	f.outgoing = *p
	return &f.outgoing
}

// sendOn sends an Interest on one face, and records that in its entry.
func (f *forwarder) sendOn(i, next int32, p *wire.Packet) {
	e := f.pit.at(i)
	out := e.outRecordOn(next)
	if out == nil {
		out = flat.Extend(&e.out)
		out.face, out.sends, out.expires = next, 0, 0
	} else if out.nacked {
		out.expires = 0
	}
	out.sent, out.expires, out.nonce, out.nacked = f.now, max(out.expires, f.expiry(p)), p.Nonce, false
	out.sends++
	p.Token, e.stranded = newToken(i, e.generation), false
	p.Caches += f.caches
	f.send(int(next), p)
}

func (f *forwarder) onData(face int, p *wire.Packet) {
	s := f.strategies.of(&f.fib, p)
	if s != nil {
		s.Answered(f.now, face, p.Chunk)
	}
	if p.Outside() {
		f.onApplicationData(s, face, p)
		return
	}
	if face >= len(f.links) { // Only producers make the catalogue's Data.
		return
	}
	if i := f.entryOf(p); i >= 0 {
		f.satisfy(i, face, p)
	}
}

// entryOf returns the entry that a Data of the catalogue satisfies, or -1.
func (f *forwarder) entryOf(p *wire.Packet) int32 {
	if i, ok := f.pit.byToken(p); ok && f.pit.at(i).expires > f.now {
		return i
	}
	return f.liveEntry(pitName(p))
}

// onApplicationData satisfies every entry that the Data matches, by its name, by a prefix or by
// its implicit digest, and that was sent out by the Data's face.
func (f *forwarder) onApplicationData(s *strategy, face int, p *wire.Packet) {
	if face >= len(f.links) {
		p.Outcome, p.Server = wire.ProducerHit, int32(f.config.ID)
	}
	exact := len(p.Raw.Name)
	name := fullName(p.Raw.Bytes)
	for end := range wire.Prefixes(name) {
		chunk := wire.OutsideKey(name[:end])
		for _, flags := range [...]wire.Flags{0, wire.MustBeFresh, wire.CanBePrefix, wire.CanBePrefix | wire.MustBeFresh} {
			if end < exact && flags&wire.CanBePrefix == 0 {
				continue
			}
			if i := f.liveEntry(selectorName(chunk, flags)); i >= 0 && f.pit.at(i).outRecordOn(int32(face)) != nil {
				if s != nil && chunk != p.Chunk {
					s.Answered(f.now, face, chunk)
				}
				data := *p
				f.satisfy(i, face, &data)
			}
		}
	}
}

// satisfy ends an entry with the Data that came in by a face.
func (f *forwarder) satisfy(i int32, face int, p *wire.Packet) {
	e := f.pit.at(i)
	f.counting = e.in[0].flags&wire.Counted != 0
	f.count(&f.counters.Satisfied)
	f.host.chain = e.chain
	if keep := f.host.keep(e, p); f.cs != nil {
		f.afterOffer(keep, &f.host.data, p)
	}
	if e.in[0].face == policy.NoFace {
		f.countPrefetched(e, p)
	}
	for j := range e.in {
		in := &e.in[j]
		// The router that sent the Data has it already.
		if int(in.face) == face && face < len(f.links) && in.address == p.Address {
			continue
		}
		data := f.spare(p, j == len(e.in)-1)
		if j > 0 && !in.copy {
			data.Outcome, data.Server, data.Hops = wire.Aggregated, int32(f.config.ID), 0
		}
		f.sendDownstream(in, data)
	}
	f.pit.remove(i)
}

// afterOffer carries out what the policy has decided for a Data.
func (f *forwarder) afterOffer(keep bool, data *policy.Data, p *wire.Packet) {
	if keep {
		f.cs.keep(data, p, f.now)
	}
	f.host.inHand = nil
	f.host.stamp(p, data.Value, &data.Tag)
	p.Caches += f.caches
}

// countPrefetched counts a chunk that the router has fetched. It is used if an Interest waits for
// it, or later hits it.
func (f *forwarder) countPrefetched(e *pitEntry, p *wire.Packet) {
	f.count(&f.counters.Prefetched)
	if len(e.in) > 1 {
		f.count(&f.counters.PrefetchedUsed)
	} else if slot := f.cs.Find(p.Chunk); slot != policy.NoSlot && f.counting {
		f.cs.entries.Items[slot].prefetched = true
	}
}

// sendDownstream answers an in-record with a Data or a Nack, unless the record has expired.
func (f *forwarder) sendDownstream(in *inRecord, p *wire.Packet) {
	if in.expires > f.now {
		p.Token, p.Nonce, p.Address = in.token, in.nonce, in.address
		p.Flags = p.Flags&^wire.Counted | in.flags&wire.Counted
		f.send(int(in.face), p)
	}
}

// onNack notes that an upstream has refused its last Interest. Once no out-record is pending,
// every in-record gets the mildest of the reasons.
func (f *forwarder) onNack(face int, p *wire.Packet) {
	i, ok := f.pit.byToken(p)
	if !ok {
		if i = f.liveEntry(pitName(p)); i < 0 {
			return
		}
	}
	e := f.pit.at(i)
	out := e.outRecordOn(int32(face))
	if out == nil || out.nonce != p.Nonce {
		return
	}
	out.nack, out.nacked = p.Reason, true
	s := f.strategies.of(&f.fib, p)
	if s != nil {
		s.Nacked(f.now, face, p.Chunk)
	}
	if s.multicasts() || e.outExpires() > f.now {
		return
	}
	for j := range e.out {
		if e.out[j].nacked {
			p.Reason = min(p.Reason, e.out[j].nack)
		}
	}
	for j := range e.in {
		f.sendDownstream(&e.in[j], f.spare(p, false))
	}
	f.abandon(i)
}

// abandon ends an entry that got no Data.
func (f *forwarder) abandon(i int32) {
	e := f.pit.at(i)
	inHand := f.counting
	f.counting = e.in[0].flags&wire.Counted != 0
	f.count(&f.counters.Expired)
	f.host.chain = cmp.Or(e.chain, f.host.chain)
	f.host.abandon(e)
	f.pit.remove(i)
	f.counting = inHand
}

func (f *forwarder) wake() {
	if f.renewals.Len() > 0 {
		f.renewDue()
	}
	if f.sweepAt <= f.now {
		f.sweepAt = never
		for i := 0; i < len(f.pit.entries.Items) && f.pit.entries.Len() > 0; i++ {
			if e := &f.pit.entries.Items[i]; e.used && e.expires <= f.now {
				f.abandon(int32(i))
			} else if e.used {
				f.sweepAt = min(f.sweepAt, max(e.expires, f.now+sweepGap))
			}
		}
	}
	f.wakeAt(f.sweepAt)
}

// renewDue sends the aggregated Interests whose time has come. It also drops the renewals of
// entries that have ended, so that they do not wake the node.
func (f *forwarder) renewDue() {
	for f.renewals.Len() > 0 {
		at, i := f.renewals.Pop()
		e := f.pit.at(i)
		switch {
		case !e.used || e.renewAt != at:
		case at > f.now:
			f.renewals.Add(at, i)
			f.wakeAt(at)
			return
		case e.outExpires() > f.now: // The Interest has been retransmitted since.
			f.scheduleRenewal(i)
		default:
			e.renewAt = 0
			f.renew(i)
		}
	}
}

// renew sends an entry's saved Interest. If there is no route, the entry waits for one.
func (f *forwarder) renew(i int32) {
	if e := f.pit.at(i); e.expires > f.now {
		f.arrivedAs = e.aggregated.arrivedAs
		e.stranded = !f.forwardAgain(i, e.aggregated.face, e.aggregated.restore(), true)
	}
}

// onNewRoutes sends the Interests that have been waiting for a route.
func (f *forwarder) onNewRoutes() {
	for i := range f.pit.entries.Items {
		if e := &f.pit.entries.Items[i]; e.used && e.stranded {
			f.renew(int32(i))
		}
	}
}
