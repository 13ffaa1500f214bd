package node

import (
	"bytes"
	"crypto/sha256"
	"slices"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
)

// This file holds the rules of NDN that only outside applications call on: HopLimit, freshness,
// and matching by prefix or by implicit digest.

// admit takes a hop off an Interest's limit, and gives it a nonce if it has none. An Interest
// that came with no hop left is dropped.
func (r *forwarder) admit(p *wire.Packet) bool {
	if !p.Raw.HasNonce() {
		p.Nonce = uint32(flat.Key{Object: uint64(r.now), Index: uint32(r.config.ID)}.Hash() >> 32)
	}
	if limit := p.Raw.HopLimit; limit != nil {
		if limit[0] == 0 {
			return false
		}
		limit[0]--
	}
	return true
}

// mayLeave reports whether an Interest may go out by next: not over a link once its hops are used
// up, and not back to the application that sent it.
func (r *forwarder) mayLeave(p *wire.Packet, face, next int) bool {
	if next >= len(r.links) {
		return next != face
	}
	return p.Raw.HopLimit == nil || p.Raw.HopLimit[0] > 0
}

// outsideData satisfies every entry that a Data matches and that was sent out by its face.
// Applications need not echo PIT tokens, so it goes by name.
func (r *forwarder) outsideData(face int, p *wire.Packet) {
	if face >= len(r.links) {
		p.Outcome, p.Server = wire.ProducerHit, int32(r.config.ID)
	}
	exact := len(p.Raw.Name)
	name := fullName(p.Raw.Bytes)
	for end := range wire.Prefixes(name) {
		key := wire.OutsideKey(name[:end])
		for _, flags := range [...]wire.Flags{0, wire.MustBeFresh, wire.CanBePrefix, wire.CanBePrefix | wire.MustBeFresh} {
			i, ok := r.pit.byKey.Get(pendingKey(key, flags))
			if ok && (end >= exact || flags&wire.CanBePrefix != 0) && int(r.pit.entries.Items[i].face) == face {
				data := *p
				r.satisfy(i, &data)
			}
		}
	}
}

// digestHeader starts the component that ends a Data's full name, and holds its implicit digest.
const digestHeader = "\x01\x20"

func fullName(data []byte) []byte {
	digest := sha256.Sum256(data)
	return slices.Concat(nameOf(data), []byte(digestHeader), digest[:])
}

// prefixIndex holds, for each proper prefix of a cached outside name, the slots under it.
type prefixIndex map[string]map[policy.Slot]struct{}

// keepOutside caches a Data, in place of any older one of its name.
func (r *forwarder) keepOutside(data *policy.Data, raw *wire.Raw) {
	if r.outside == nil {
		r.outside, r.cs.OnEvict = prefixIndex{}, r.forgetOutside
	}
	if old := r.cs.Find(data.Chunk); old != policy.NoSlot {
		if held := r.cs.Entry(old); held.Size == data.Size {
			held.Bytes, held.FreshUntil = append(held.Bytes[:0], raw.Bytes...), r.now+raw.Freshness
			return
		}
		r.cs.Evict(old)
	}
	slot := r.cs.Insert(data, raw.Bytes, r.now+raw.Freshness)
	if slot == policy.NoSlot {
		return
	}
	for end := range wire.Prefixes(raw.Name) {
		if prefix := string(raw.Name[:end]); end > 0 && end < len(raw.Name) {
			if r.outside[prefix] == nil {
				r.outside[prefix] = map[policy.Slot]struct{}{}
			}
			r.outside[prefix][slot] = struct{}{}
		}
	}
}

func (r *forwarder) forgetOutside(slot policy.Slot) {
	name := nameOf(r.cs.Entry(slot).Bytes)
	for end := range wire.Prefixes(name) {
		slots := r.outside[string(name[:end])]
		if delete(slots, slot); len(slots) == 0 {
			delete(r.outside, string(name[:end]))
		}
	}
}

// lookUpOutside returns the slot of a Data that satisfies an Interest.
func (r *forwarder) lookUpOutside(p *wire.Packet) policy.Slot {
	usable := func(slot policy.Slot) bool {
		return p.Flags&wire.MustBeFresh == 0 || r.cs.Entry(slot).FreshUntil > r.now
	}
	if slot := r.cs.Find(p.Chunk); slot != policy.NoSlot && usable(slot) {
		return slot
	}
	if name, ok := cutDigest(p.Raw.Name); ok {
		slot := r.cs.Find(wire.OutsideKey(name))
		if slot != policy.NoSlot && usable(slot) && bytes.Equal(fullName(r.cs.Entry(slot).Bytes), p.Raw.Name) {
			return slot
		}
	}
	if p.Flags&wire.CanBePrefix != 0 {
		for slot := range r.outside[string(p.Raw.Name)] {
			if usable(slot) {
				return slot
			}
		}
	}
	return policy.NoSlot
}

// cutDigest returns a full name without its implicit digest.
func cutDigest(name []byte) (_ []byte, ok bool) {
	for end := range wire.Prefixes(name) {
		if len(name)-end == len(digestHeader)+sha256.Size && bytes.HasPrefix(name[end:], []byte(digestHeader)) {
			return name[:end], true
		}
	}
	return nil, false
}
