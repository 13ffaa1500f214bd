package node

import (
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
)

// pit is the Pending Interest Table. It finds an entry by name, or faster by the PIT token that
// the entry's Interest was sent with.
//
// With aggregation off, a name can have several entries. They form a ring in order of age, and
// byName holds the oldest.
type pit struct {
	entries flat.Slab[pitEntry]
	byName  flat.Index
}

// pitEntry is one name that this node has asked upstream for.
type pitEntry struct {
	name flat.Key
	// in lists who waits for the Data. The first record is that of the Interest that made the entry.
	in []inRecord
	// out lists where the Interest was sent, with one record for each face.
	out []outRecord
	// expires is when the last in-record does.
	expires time.Duration
	// generation counts the uses of this slot, so that an old token matches no later entry.
	generation   uint32
	older, newer int32
	// chain is the first Interest's chain if the router fetched it, and hops is how far it had come.
	chain uint32
	hops  uint16
	used  bool

	// aggregated is the longest-lived Interest that joined without being forwarded. It is sent at
	// renewAt, when the out-records expire, or if it is stranded, when a route appears. renewAt is 0
	// if no renewal is due.
	stranded   bool
	aggregated *savedInterest
	renewAt    time.Duration

	// seen is the first Interest as the policy saw it, and upstreamValue and upstreamTag are what
	// the policy sent with it.
	seen          policy.Interest
	upstreamValue float64
	upstreamTag   policy.Tag
	// ticket is the estimators' name for the entry, or 0 if they do not measure it.
	ticket uint64

	// Most entries have one record of each kind. in and out start here, next to the rest in memory.
	firstIn  [1]inRecord
	firstOut [1]outRecord
}

// inRecord is a downstream Interest that waits for Data.
type inRecord struct {
	token   uint64
	expires time.Duration
	face    int32
	nonce   uint32
	// address is the one that the Interest came with.
	address wire.Address
	flags   wire.Flags
	// copy says that this is the entry's first Interest again, come by another path.
	copy bool
}

// outRecord is the last Interest that was sent upstream on a face.
type outRecord struct {
	sent, expires time.Duration
	face          int32
	nonce, sends  uint32
	// nack is the reason why the upstream refused the Interest, if nacked.
	nack   wire.Reason
	nacked bool
}

// newToken makes a PIT token from a slot's number and generation. The top bit is wire.UserToken's.
func newToken(slot int32, generation uint32) uint64 {
	return uint64(generation&(1<<31-1))<<32 | uint64(uint32(slot))
}

// pitName is the key of an Interest in the PIT. An application's Interests for one name share an
// entry only if they select the same Data, and redirected ones only if they have the same address.
//
// So an Interest that crosses a router twice makes two entries there. An entry waits only for one
// that is nearer to the same target or on a later leg, which rules out a circular wait.
func pitName(p *wire.Packet) flat.Key {
	switch key := flat.Key(p.Chunk); {
	case p.Outside():
		return selectorName(p.Chunk, p.Flags)
	case p.Origin != 0: // The Interest's target changes on the way, and its Data does not tell which it had here.
		key.Object = ^key.Object
		return key
	case p.Leg != 0:
		key.Object ^= flat.Key{Object: uint64(p.Target), Index: uint32(p.Leg)}.Hash()
		return key
	default:
		return key
	}
}

func selectorName(chunk policy.Chunk, flags wire.Flags) flat.Key {
	chunk.Object ^= uint64(flags & (wire.CanBePrefix | wire.MustBeFresh))
	return flat.Key(chunk)
}

func (t *pit) at(i int32) *pitEntry { return &t.entries.Items[i] }

// insert makes an entry without records. oldest is the name's oldest entry, or -1 if it has none.
func (t *pit) insert(name flat.Key, oldest int32) (int32, *pitEntry) {
	room := cap(t.entries.Items)
	i := t.entries.Take()
	if cap(t.entries.Items) != room {
		t.rehouse()
	}
	e := t.at(i)
	e.name, e.used, e.expires, e.renewAt, e.stranded = name, true, 0, 0, false
	e.in, e.out = e.in[:0], e.out[:0]
	e.generation++
	if oldest < 0 {
		e.older, e.newer = i, i
		t.byName.Add(name, i)
	} else {
		e.older, e.newer = t.at(oldest).older, oldest
		t.at(e.older).newer, t.at(oldest).older = i, i
	}
	return i, e
}

// rehouse points the entries' first records at their new places, after the table has grown and moved.
func (t *pit) rehouse() {
	all := t.entries.Items[:cap(t.entries.Items)]
	for i := range all {
		e := &all[i]
		if cap(e.in) <= 1 {
			e.in = append(e.firstIn[:0], e.in...)
		}
		if cap(e.out) <= 1 {
			e.out = append(e.firstOut[:0], e.out...)
		}
	}
}

func (t *pit) remove(i int32) {
	e := t.at(i)
	if e.newer == i {
		t.byName.Remove(i)
	} else {
		t.at(e.older).newer, t.at(e.newer).older = e.newer, e.older
		if t.byName.Has(i) {
			t.byName.Remove(i)
			t.byName.Add(e.name, e.newer)
		}
	}
	e.used = false
	t.entries.Release(i)
}

// byToken returns the entry that a Data's or a Nack's token points to, if it has the packet's name.
func (t *pit) byToken(p *wire.Packet) (int32, bool) {
	i := int32(p.Token)
	if i < 0 || int(i) >= len(t.entries.Items) {
		return 0, false
	}
	e := t.at(i)
	return i, e.used && newToken(i, e.generation) == p.Token && e.name == pitName(p)
}

// expectInterest starts to load what a new entry for an Interest needs.
func (t *pit) expectInterest(p *wire.Packet) {
	t.byName.Prefetch(flat.Key(p.Chunk))
	t.entries.PrefetchFree()
}

// expectAnswer starts to load what ending the entry of a Data or a Nack needs.
func (t *pit) expectAnswer(p *wire.Packet) {
	t.entries.Prefetch(int32(p.Token))
	t.byName.Prefetch(flat.Key(p.Chunk))
	t.byName.PrefetchItem(int32(p.Token))
}

// inRecordOf returns the record that an Interest renews, or nil if its sender has none. A face has
// one record for each address that Interests come with, except that each user behind a consumer has its own.
func (e *pitEntry) inRecordOf(face int, as wire.Address, p *wire.Packet) *inRecord {
	for i := range e.in {
		if in := &e.in[i]; int(in.face) == face && in.address == as && (in.token == p.Token || p.Token&wire.UserToken == 0) {
			return in
		}
	}
	return nil
}

// waitingFaces counts the faces that have an in-record.
func (e *pitEntry) waitingFaces() (faces int) {
	for i := range e.in {
		first := 0
		for e.in[first].face != e.in[i].face {
			first++
		}
		if first == i && e.in[i].face >= 0 {
			faces++
		}
	}
	return faces
}

// outRecordOn returns the record of a face, or nil.
func (e *pitEntry) outRecordOn(face int32) *outRecord {
	for i := range e.out {
		if e.out[i].face == face {
			return &e.out[i]
		}
	}
	return nil
}

// pending reports whether Data may still come for the record.
func (o *outRecord) pending(now time.Duration) bool { return o.expires > now && !o.nacked }

// outExpires is when the last out-record that may still bring Data expires.
func (e *pitEntry) outExpires() (last time.Duration) {
	for i := range e.out {
		if !e.out[i].nacked {
			last = max(last, e.out[i].expires)
		}
	}
	return last
}

// sentNonce reports whether this node has sent an Interest with the nonce.
func (e *pitEntry) sentNonce(nonce uint32) bool {
	for i := range e.out {
		if e.out[i].nonce == nonce {
			return true
		}
	}
	return false
}

// heardNonce reports whether an Interest with the nonce has reached the entry before.
func (e *pitEntry) heardNonce(nonce uint32) bool {
	for i := range e.in {
		if e.in[i].nonce == nonce {
			return true
		}
	}
	return e.sentNonce(nonce)
}

// ofSameInterest returns the entry, among a name's from oldest on, that holds an earlier transmission
// or a copy of an Interest. It returns -1 if there is none.
func (t *pit) ofSameInterest(oldest int32, face int, as wire.Address, p *wire.Packet, now time.Duration) int32 {
	for i := oldest; ; {
		e := t.at(i)
		if in := e.inRecordOf(face, as, p); e.expires > now && (in != nil && in.token == p.Token || e.heardNonce(p.Nonce)) {
			return i
		}
		if i = e.newer; i == oldest {
			return -1
		}
	}
}

// deadNonceLifetime is how long a dead nonce is remembered, as in NFD.
const deadNonceLifetime = 6 * time.Second

// deadNonces remembers the applications' Interests that this node has multicast. Such an Interest
// can circle, and its PIT entry may be gone by the time that it comes back.
type deadNonces struct {
	dead  map[deadNonce]struct{}
	byAge flat.Queue[datedNonce]
}

type deadNonce struct {
	name  flat.Key
	nonce uint32
}

type datedNonce struct {
	deadNonce
	expires time.Duration
}

func (d *deadNonces) add(now time.Duration, n deadNonce) {
	if d.dead == nil {
		d.dead = map[deadNonce]struct{}{}
	}
	if !d.has(now, n) {
		d.dead[n] = struct{}{}
		d.byAge.Push(datedNonce{n, now + deadNonceLifetime})
	}
}

func (d *deadNonces) has(now time.Duration, n deadNonce) bool {
	for d.byAge.Len() > 0 && d.byAge.At(0).expires <= now {
		delete(d.dead, d.byAge.Pop().deadNonce)
	}
	_, ok := d.dead[n]
	return ok
}

// savedInterest is a copy of an Interest that outlives the frame it came in.
type savedInterest struct {
	packet    wire.Packet
	face      int
	arrivedAs wire.Address
	bytes     []byte
}

func (s *savedInterest) save(face int, p *wire.Packet) {
	s.packet, s.face, s.bytes = *p, face, s.bytes[:0]
	if s.packet.Raw = nil; p.Raw != nil {
		s.bytes = append(s.bytes, p.Raw.Bytes...)
	}
}

func (s *savedInterest) restore() *wire.Packet {
	p := s.packet
	if len(s.bytes) > 0 {
		p.Raw = new(wire.Raw)
		_, _ = wire.Decode(s.bytes, new(wire.Packet), p.Raw) // These bytes were decoded once before.
	}
	return &p
}
