package relay

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/cachenet/cachenet/node/wire"
)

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
