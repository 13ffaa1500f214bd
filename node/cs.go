package node

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/order"
)

// contentStore is a router's cache. It implements policy.Cache.
type contentStore struct {
	node *Node
	// parts has one entry, unless the policy divides the cache. It has none if the capacity is 0.
	parts []csPart
	// promised is the victim that an eviction has named to the policy. It goes next, unless the
	// store changes first.
	promised policy.Slot
	watcher  policy.EvictionWatcher // the policy, if it is one
	// capacity, used and peak count bytes if inBytes, and otherwise chunks.
	capacity, used, peak int64
	inBytes              bool
	maxObject            int64

	slots   flat.Index
	entries flat.Slab[csEntry]
	// details has an entry for each slot, once detailed is set. Most runs need none.
	details []csDetails
	// expiring is set once a chunk of the catalogue with a lifetime has been kept.
	detailed, expiring bool
	// under lists, for each proper prefix of an application's cached name, the slots under it.
	under map[string]map[policy.Slot]struct{}
}

// csPart is a share of a content store with an eviction of its own. To that eviction it is the cache.
type csPart struct {
	*contentStore
	eviction       policy.Eviction
	capacity, used int64
}

func (p *csPart) Capacity() int64 { return p.capacity }
func (p *csPart) Used() int64     { return p.used }

// csDetails is what a cached chunk's Data said of its object.
type csDetails struct {
	objectSize int64
	version    wire.Version
}

// csEntry is a cached chunk. A free slot has the zero chunk.
type csEntry struct {
	chunk policy.Chunk
	// size is the size that the chunk had when it was cached.
	size int64
	last uint32
	part uint8
	// served says that the chunk has been hit, and prefetched that it awaits its first hit to count as used.
	served, prefetched bool
	// freshUntil is when the copy goes stale. An application's still answers Interests without MustBeFresh.
	freshUntil time.Duration
	// bytes is the Data packet as it arrived. It is empty in simulation.
	bytes []byte
}

func newContentStore(n *Node) *contentStore {
	c := n.config.Cache
	return &contentStore{node: n, promised: policy.NoSlot, capacity: c.Size, inBytes: c.InBytes, maxObject: c.MaxObject, detailed: n.config.Fetching || n.fib.network != nil}
}

// divide makes the parts that the node's policy wants, each with its eviction.
func (s *contentStore) divide() {
	h := &s.node.host
	s.watcher, _ = h.policy.(policy.EvictionWatcher)
	partitioner, divided := h.policy.(policy.Partitioner)
	if s.capacity == 0 {
		return
	} else if !divided {
		s.parts = []csPart{{contentStore: s, capacity: s.capacity, eviction: s.node.choice.NewEviction(&h.view, h.policy)}}
		return
	}
	capacities, left := partitioner.CacheParts(), s.capacity
	s.parts = make([]csPart, len(capacities))
	for i, capacity := range capacities {
		if left -= capacity; capacity < 0 || left < 0 || i > math.MaxUint8 {
			h.fail(fmt.Errorf("it divides a cache of %d into the parts %v; give up to 256 that fit", s.capacity, capacities))
		}
		view := h.view
		if s.parts[i], view.Cache = (csPart{contentStore: s, capacity: capacity}), &s.parts[i]; capacity > 0 {
			s.parts[i].eviction = s.node.choice.NewEviction(&view, h.policy)
		}
	}
}

// partFor returns the part that a Data is meant for, or nil if the Data is larger than that part.
func (s *contentStore) partFor(data *policy.Data) *csPart {
	if s.capacity == 0 {
		return nil
	}
	if data.Part < 0 || data.Part >= len(s.parts) {
		s.node.host.fail(fmt.Errorf("it chooses part %d of a cache that has %d", data.Part, len(s.parts)))
	}
	if part := &s.parts[data.Part]; s.Units(data.Size) <= part.capacity {
		return part
	}
	return nil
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
	return policy.Slot(s.slots.Find(flat.Key(c)))
}

func (s *contentStore) Chunk(slot policy.Slot) (policy.Chunk, int64) {
	e := &s.entries.Items[slot]
	return e.chunk, s.Units(e.size)
}

// holds reports whether the store has a fresh copy of a chunk.
func (s *contentStore) holds(chunk policy.Chunk, now time.Duration) bool {
	slot := s.Find(chunk)
	return slot != policy.NoSlot && s.entries.Items[slot].freshUntil > now
}

func (s *contentStore) evictIfStale(chunk policy.Chunk, now time.Duration) {
	if slot := s.Find(chunk); slot != policy.NoSlot && s.entries.Items[slot].freshUntil <= now {
		s.Evict(slot)
	}
}

// describe gives a packet the name, sizes and version of the chunk in a slot.
func (s *contentStore) describe(slot policy.Slot, p *wire.Packet) {
	e := &s.entries.Items[slot]
	if p.Chunk, p.Size, p.Last = e.chunk, e.size, e.last; s.detailed {
		d := order.At(&s.details, slot)
		p.ObjectSize, p.Version = cmp.Or(d.objectSize, p.ObjectSize), d.version
	}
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
	e := &s.entries.Items[slot]
	if e.prefetched {
		s.node.counters.PrefetchedUsed++
	}
	e.served, e.prefetched, s.promised = true, false, policy.NoSlot
	s.parts[e.part].eviction.Hit(slot)
	return e
}

func (s *contentStore) nextVictim(data *policy.Data) policy.Slot {
	part := s.partFor(data)
	if part == nil || s.Find(data.Chunk) != policy.NoSlot {
		return policy.NoSlot
	}
	if peeker, ok := part.eviction.(policy.Peeker); ok {
		return peeker.PeekVictim(data)
	}
	if part.used+s.Units(data.Size) <= part.capacity {
		return policy.NoSlot
	}
	if s.promised == policy.NoSlot || &s.parts[s.entries.Items[s.promised].part] != part {
		s.promised = part.eviction.Victim()
	}
	return s.promised
}

// keep caches a Data that the policy wants, if the eviction can make room for it.
func (s *contentStore) keep(data *policy.Data, p *wire.Packet, now time.Duration) {
	switch {
	case p.Flags&wire.NoCache != 0:
	case s.maxObject > 0 && cmp.Or(p.ObjectSize, p.Size*int64(max(p.Last, 1))) > s.maxObject:
	case p.Outside():
		s.keepApplicationData(data, p.Raw, now+p.Raw.Freshness)
	default:
		s.keepChunk(data, p, now)
	}
}

// keepChunk caches a chunk of the catalogue, unless it is stale or the store has a fresh copy.
func (s *contentStore) keepChunk(data *policy.Data, p *wire.Packet, now time.Duration) {
	freshUntil := never
	if v := p.Version; v != (wire.Version{}) {
		if s.detailed = true; v.TTL > 0 {
			s.expiring, freshUntil = true, cmp.Or(v.Expires, now+v.TTL)
			s.evictIfStale(data.Chunk, now)
		}
	}
	if freshUntil <= now || s.Find(data.Chunk) != policy.NoSlot {
		return
	}
	var packet []byte
	if p.Raw != nil {
		packet = p.Raw.Bytes
	}
	if slot := s.insert(data, packet, freshUntil); slot != policy.NoSlot && s.detailed {
		*order.At(&s.details, slot) = csDetails{p.ObjectSize, p.Version}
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
	units, part := s.Units(data.Size), s.partFor(data)
	if part == nil || !part.eviction.Admit(data) {
		return policy.NoSlot
	}
	for part.used+units > part.capacity {
		victim := s.promised
		if victim == policy.NoSlot || int(s.entries.Items[victim].part) != data.Part {
			victim = part.eviction.Victim()
		}
		if victim == policy.NoSlot {
			return policy.NoSlot
		}
		s.Evict(victim)
	}
	slot := s.entries.Take()
	e := &s.entries.Items[slot]
	e.chunk, e.size, e.last, e.freshUntil = data.Chunk, data.Size, data.Last, freshUntil
	e.part, e.served, e.prefetched = uint8(data.Part), false, false
	if len(packet)+len(e.bytes) > 0 {
		e.bytes = append(e.bytes[:0], packet...)
	}
	s.slots.Add(flat.Key(data.Chunk), slot)
	s.used += units
	part.used += units
	s.peak = max(s.peak, s.used)
	s.node.count(&s.node.counters.Churn.Insertions)
	part.eviction.Insert(policy.Slot(slot), data)
	return policy.Slot(slot)
}

func (s *contentStore) Evict(slot policy.Slot) {
	e := &s.entries.Items[slot]
	if !s.slots.Has(int32(slot)) {
		panic("the eviction named a slot that holds no chunk")
	}
	if s.watcher != nil {
		s.watcher.ChunkEvicted(slot)
	}
	part := &s.parts[0]
	if len(s.parts) > 1 { // A victim's entry is seldom in the processor's cache, and the usual case need not wait for it.
		part = &s.parts[e.part]
	}
	part.eviction.Remove(slot)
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
	s.slots.Remove(int32(slot))
	s.used -= s.Units(e.size)
	part.used -= s.Units(e.size)
	if int(slot) < len(s.details) {
		s.details[slot] = csDetails{}
	}
	e.chunk, s.promised = policy.Chunk{}, policy.NoSlot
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
