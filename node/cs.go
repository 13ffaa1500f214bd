package node

import (
	"bytes"
	"crypto/sha256"
	"slices"
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
)

// contentStore is a router's cache. It implements policy.Cache.
type contentStore struct {
	node     *Node
	eviction policy.Eviction
	// capacity, used and peak count bytes if inBytes, and otherwise chunks.
	capacity, used, peak int64
	inBytes              bool

	slots   flat.Table
	entries flat.Slab[csEntry]
	// under lists, for each proper prefix of an application's cached name, the slots under it.
	under map[string]map[policy.Slot]struct{}
}

// csEntry is a cached chunk. A free slot has the zero chunk.
type csEntry struct {
	chunk policy.Chunk
	// size is the size that the chunk had when it was cached.
	size   int64
	last   uint32
	served bool
	// freshUntil is when the copy stops answering Interests with MustBeFresh.
	freshUntil time.Duration
	// bytes is the Data packet as it arrived. It is empty in simulation.
	bytes []byte
}

func (s *contentStore) Capacity() int64 { return s.capacity }
func (s *contentStore) Used() int64     { return s.used }

// Units counts an empty chunk as one byte, so that no cache holds endlessly many.
func (s *contentStore) Units(size int64) int64 {
	if s.inBytes {
		return max(size, 1)
	}
	return 1
}

func (s *contentStore) Find(c policy.Chunk) policy.Slot {
	if slot, ok := s.slots.Get(flat.Key(c)); ok {
		return policy.Slot(slot)
	}
	return policy.NoSlot
}

func (s *contentStore) Chunk(slot policy.Slot) (policy.Chunk, int64) {
	e := &s.entries.Items[slot]
	return e.chunk, s.Units(e.size)
}

// match returns the slot of a Data that satisfies an Interest, or policy.NoSlot.
func (s *contentStore) match(p *wire.Packet, now time.Duration) policy.Slot {
	exact := s.Find(p.Chunk)
	if !p.Outside() {
		return exact
	}
	usable := func(slot policy.Slot) bool {
		return slot != policy.NoSlot && (p.Flags&wire.MustBeFresh == 0 || s.entries.Items[slot].freshUntil > now)
	}
	if usable(exact) {
		return exact
	}
	if name, ok := cutDigest(p.Raw.Name); ok {
		if slot := s.Find(wire.OutsideKey(name)); usable(slot) && bytes.Equal(fullName(s.entries.Items[slot].bytes), p.Raw.Name) {
			return slot
		}
	}
	if p.Flags&wire.CanBePrefix != 0 {
		return s.firstUnder(p.Raw.Name, usable)
	}
	return policy.NoSlot
}

// firstUnder returns the usable slot whose name comes first under a prefix. NDN's canonical order
// is that of the encoded bytes.
func (s *contentStore) firstUnder(prefix []byte, usable func(policy.Slot) bool) policy.Slot {
	first, firstName := policy.NoSlot, []byte(nil)
	for slot := range s.under[string(prefix)] {
		if name := nameOf(s.entries.Items[slot].bytes); usable(slot) && (first == policy.NoSlot || bytes.Compare(name, firstName) < 0) {
			first, firstName = slot, name
		}
	}
	return first
}

// hit notes that a slot is being served. The entry is valid until the next insertion.
func (s *contentStore) hit(slot policy.Slot) *csEntry {
	s.entries.Items[slot].served = true
	s.eviction.Hit(slot)
	return &s.entries.Items[slot]
}

// keep caches a Data that the policy wants, if the eviction can make room for it.
func (s *contentStore) keep(data *policy.Data, p *wire.Packet, now time.Duration) {
	switch {
	case p.Flags&wire.NoCache != 0:
	case p.Outside():
		s.keepApplicationData(data, p.Raw, now+p.Raw.Freshness)
	case s.Find(data.Chunk) != policy.NoSlot:
	case p.Raw != nil:
		s.insert(data, p.Raw.Bytes, never)
	default:
		s.insert(data, nil, never)
	}
}

// keepApplicationData caches a Data in place of any older one of its name.
func (s *contentStore) keepApplicationData(data *policy.Data, raw *wire.Raw, freshUntil time.Duration) {
	if old := s.Find(data.Chunk); old != policy.NoSlot {
		if held := &s.entries.Items[old]; held.size == data.Size {
			held.bytes, held.freshUntil = append(held.bytes[:0], raw.Bytes...), freshUntil
			return
		}
		s.Evict(old)
	}
	slot := s.insert(data, raw.Bytes, freshUntil)
	if slot == policy.NoSlot {
		return
	}
	if s.under == nil {
		s.under = map[string]map[policy.Slot]struct{}{}
	}
	for end := range wire.Prefixes(raw.Name) {
		if prefix := string(raw.Name[:end]); end > 0 && end < len(raw.Name) {
			if s.under[prefix] == nil {
				s.under[prefix] = map[policy.Slot]struct{}{}
			}
			s.under[prefix][slot] = struct{}{}
		}
	}
}

// insert adds a chunk that is not yet held. It returns the slot, or NoSlot if no room was made.
func (s *contentStore) insert(data *policy.Data, packet []byte, freshUntil time.Duration) policy.Slot {
	units := s.Units(data.Size)
	if units > s.capacity || !s.eviction.Admit(data) {
		return policy.NoSlot
	}
	for s.used+units > s.capacity {
		victim := s.eviction.Victim()
		if victim == policy.NoSlot {
			return policy.NoSlot
		}
		s.Evict(victim)
	}
	slot := s.entries.Take()
	e := &s.entries.Items[slot]
	e.chunk, e.size, e.last, e.served, e.freshUntil = data.Chunk, data.Size, data.Last, false, freshUntil
	if len(packet)+len(e.bytes) > 0 {
		e.bytes = append(e.bytes[:0], packet...)
	}
	s.slots.Put(flat.Key(data.Chunk), slot)
	s.used += units
	s.peak = max(s.peak, s.used)
	s.node.count(&s.node.counters.Churn.Insertions)
	s.eviction.Insert(policy.Slot(slot), data)
	return policy.Slot(slot)
}

func (s *contentStore) Evict(slot policy.Slot) {
	e := &s.entries.Items[slot]
	if e.chunk.Index == 0 {
		panic("the eviction named a slot that holds no chunk")
	}
	s.eviction.Remove(slot)
	if s.under != nil {
		s.forgetPrefixes(slot)
	}
	if churn := &s.node.counters.Churn; s.node.counting {
		churn.Evictions++
		if !e.served {
			churn.EvictedUnused++
			churn.EvictedUnusedBytes += e.size
		}
	}
	s.slots.Delete(flat.Key(e.chunk))
	s.used -= s.Units(e.size)
	e.chunk = policy.Chunk{}
	s.entries.Release(int32(slot))
}

func (s *contentStore) forgetPrefixes(slot policy.Slot) {
	name := nameOf(s.entries.Items[slot].bytes)
	for end := range wire.Prefixes(name) {
		slots := s.under[string(name[:end])]
		if delete(slots, slot); len(slots) == 0 {
			delete(s.under, string(name[:end]))
		}
	}
}

// nameOf returns the name of an encoded Data.
func nameOf(data []byte) []byte {
	_, body, _ := wire.Element(data)
	_, name, _ := wire.Element(body)
	return name
}

// digestHeader starts the last component of a Data's full name, which holds its implicit digest.
const digestHeader = "\x01\x20"

func fullName(data []byte) []byte {
	digest := sha256.Sum256(data)
	return slices.Concat(nameOf(data), []byte(digestHeader), digest[:])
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
