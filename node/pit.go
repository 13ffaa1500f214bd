package node

import (
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
)

// A PIT token is an item's number, with the count of that item's uses above it. consumerToken
// marks those of a consumer.
const consumerToken = 1 << 63

func token(item int32, use uint32) uint64 { return uint64(use&(1<<31-1))<<32 | uint64(uint32(item)) }

// inRecord is an Interest that awaits an answer.
type inRecord struct {
	token uint64
	face  int32
	nonce uint32
	flags wire.Flags
}

// pitEntry is an Interest that was sent on, and those that wait for its answer.
type pitEntry struct {
	key flat.Key
	// first opened the entry, and joined came later.
	first  inRecord
	joined []inRecord
	// seen is the opener as the policy saw it.
	seen policy.Interest
	// upstreamValue is the per-hop value that the policy sent up.
	upstreamValue float64
	// expires is when the last waiter gives up, and expiresAbove when the next router does.
	expires, outExpires time.Duration
	ticket              uint64 // the estimators'
	// nonce and face are those that the Interest was last sent with.
	nonce uint32
	face  int32
	use   uint32
	// open is false for a free entry; listed is whether others can find it to join.
	open, listed bool
}

// retransmission returns the waiter that an Interest repeats, if any. One consumer stands for many
// users, told apart by token. Anything else has one Interest out for a name at a time.
func (e *pitEntry) retransmission(w *inRecord) *inRecord {
	repeats := func(old *inRecord) bool {
		return old.face == w.face && (old.token == w.token || w.token&consumerToken == 0)
	}
	if repeats(&e.first) {
		return &e.first
	}
	for i := range e.joined {
		if repeats(&e.joined[i]) {
			return &e.joined[i]
		}
	}
	return nil
}

// pit is the PIT.
type pit struct {
	entries flat.Slab[pitEntry]
	byKey   flat.Table
}

// pendingKey keeps outside Interests apart unless they select the same Data.
func pendingKey(chunk policy.Chunk, flags wire.Flags) flat.Key {
	chunk.Object ^= uint64(flags & (wire.CanBePrefix | wire.MustBeFresh))
	return flat.Key(chunk)
}

// add opens an entry. The caller fills it in.
func (t *pit) add(key flat.Key, listed bool) (int32, *pitEntry) {
	i := t.entries.Take()
	e := &t.entries.Items[i]
	e.key, e.open, e.listed = key, true, listed
	e.use++
	if listed {
		t.byKey.Put(key, i)
	}
	return i, e
}

// byToken returns the entry that an answer for a catalogue chunk names.
func (t *pit) byToken(p *wire.Packet) (int32, bool) {
	i := int32(p.Token)
	if i < 0 || int(i) >= len(t.entries.Items) {
		return 0, false
	}
	e := &t.entries.Items[i]
	return i, e.open && token(i, e.use) == p.Token && e.key == flat.Key(p.Chunk)
}

func (t *pit) remove(i int32) {
	e := &t.entries.Items[i]
	if e.listed {
		t.byKey.Delete(e.key)
	}
	e.open = false
	if len(e.joined) > 0 {
		e.joined = e.joined[:0]
	}
	t.entries.Release(i)
}
