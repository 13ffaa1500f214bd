package node

import (
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/policy"
)

// csEntry is a chunk that is held. It keeps the size that it came with.
type csEntry struct {
	Chunk policy.Chunk
	Size  int64
	Last  uint32
	used  bool
	// FreshUntil is when the copy stops answering Interests that must be fresh.
	FreshUntil time.Duration
	// Bytes is the Data packet as it arrived. It is empty in simulation.
	Bytes []byte
}

// contentStore implements policy.Cache.
type contentStore struct {
	// Eviction must be set before the first Insert.
	Eviction policy.Eviction
	// OnEvict, if set, sees each chunk as it leaves.
	OnEvict func(policy.Slot)
	// Counting is false while Churn should stand still, in the warm-up.
	Counting bool
	Churn    Churn

	capacity, used, peak int64
	inBytes              bool
	slots                flat.Table
	entries              flat.Slab[csEntry]
}

// newContentStore returns an empty store of capacity chunks, or bytes.
func newContentStore(capacity int64, inBytes bool) *contentStore {
	return &contentStore{capacity: capacity, inBytes: inBytes}
}

// Capacity implements policy.Cache.
func (s *contentStore) Capacity() int64 { return s.capacity }

// Used implements policy.Cache.
func (s *contentStore) Used() int64 { return s.used }

// Peak is the most units that were ever taken.
func (s *contentStore) Peak() int64 { return s.peak }

// Units implements policy.Cache. An empty chunk takes a byte, so that no cache is endless.
func (s *contentStore) Units(size int64) int64 {
	if s.inBytes {
		return max(size, 1)
	}
	return 1
}

// Find implements policy.Cache.
func (s *contentStore) Find(c policy.Chunk) policy.Slot {
	if slot, ok := s.slots.Get(flat.Key(c)); ok {
		return policy.Slot(slot)
	}
	return policy.NoSlot
}

// Chunk implements policy.Cache.
func (s *contentStore) Chunk(slot policy.Slot) (policy.Chunk, int64) {
	e := &s.entries.Items[slot]
	return e.Chunk, s.Units(e.Size)
}

// csEntry returns what a slot holds. The pointer is valid until the next Insert.
func (s *contentStore) Entry(slot policy.Slot) *csEntry { return &s.entries.Items[slot] }

// Entries yields what is held, in no set order.
func (s *contentStore) Entries(yield func(*csEntry) bool) {
	for i := range s.entries.Items {
		if e := &s.entries.Items[i]; e.Chunk.Index != 0 && !yield(e) {
			return
		}
	}
}

// Hit notes that a slot is served.
func (s *contentStore) Hit(slot policy.Slot) *csEntry {
	s.entries.Items[slot].used = true
	s.Eviction.Hit(slot)
	return &s.entries.Items[slot]
}

// Insert keeps a chunk that is not yet held, if room can be made. It returns the slot, or NoSlot.
func (s *contentStore) Insert(data *policy.Data, bytes []byte, freshUntil time.Duration) policy.Slot {
	units := s.Units(data.Size)
	if units > s.capacity || !s.Eviction.Admit(data) {
		return policy.NoSlot
	}
	for s.used+units > s.capacity {
		victim := s.Eviction.Victim()
		if victim == policy.NoSlot {
			return policy.NoSlot
		}
		s.Evict(victim)
	}
	slot := s.entries.Take()
	e := &s.entries.Items[slot]
	e.Chunk, e.Size, e.Last, e.used, e.FreshUntil = data.Chunk, data.Size, data.Last, false, freshUntil
	if len(bytes)+len(e.Bytes) > 0 {
		e.Bytes = append(e.Bytes[:0], bytes...)
	}
	s.slots.Put(flat.Key(data.Chunk), slot)
	s.used += units
	s.peak = max(s.peak, s.used)
	if s.Counting {
		s.Churn.Insertions++
	}
	s.Eviction.Insert(policy.Slot(slot), data)
	return policy.Slot(slot)
}

// Evict implements policy.Cache.
func (s *contentStore) Evict(slot policy.Slot) {
	e := &s.entries.Items[slot]
	if e.Chunk.Index == 0 {
		panic("the eviction named a slot that holds no chunk")
	}
	s.Eviction.Remove(slot)
	if s.OnEvict != nil {
		s.OnEvict(slot)
	}
	if s.Counting {
		s.Churn.Evictions++
		if !e.used {
			s.Churn.EvictedUnused++
			s.Churn.EvictedUnusedBytes += e.Size
		}
	}
	s.slots.Delete(flat.Key(e.Chunk))
	s.used -= s.Units(e.Size)
	e.Chunk = policy.Chunk{}
	s.entries.Release(int32(slot))
}
