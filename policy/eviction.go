package policy

// Slot numbers a place in a cache. Slots count from 0 and are reused, so an eviction can keep
// its state in slices.
type Slot int32

// NoSlot means no slot.
const NoSlot Slot = -1

// Cache is a router's content store, as policies and evictions see it. Room is counted in units: bytes
// where the cache's size is given in bytes, and otherwise chunks. Only cachenet implements it.
type Cache interface {
	// Capacity is the size of the cache in units.
	Capacity() int64
	// Used is the number of units taken.
	Used() int64
	// Units is the room that a chunk of the given size in bytes takes.
	Units(size int64) int64
	// Find returns the slot that holds a chunk, or NoSlot.
	Find(Chunk) Slot
	// Chunk returns the chunk in a slot, and the units that it takes.
	Chunk(Slot) (chunk Chunk, units int64)
	// Evict removes a chunk now, without waiting for room to be needed. It calls [Eviction.Remove].
	Evict(Slot)
}

// Eviction chooses which chunk makes room. Embed [EvictionBase].
//
// For each chunk that the policy wants kept and that is no larger than the cache, the cache calls
// Admit; then Victim and Remove until the chunk fits; then Insert.
type Eviction interface {
	// Admit announces the chunk to be inserted, and may refuse it.
	Admit(data *Data) bool
	// Victim names the chunk to remove. NoSlot refuses to evict, and the new chunk is not kept.
	Victim() Slot
	// Remove says that a chunk is leaving. The cache still holds it during the call.
	Remove(slot Slot)
	// Insert says that the new chunk now fills slot.
	Insert(slot Slot, data *Data)
	// Hit says that the chunk in slot is about to be served.
	Hit(slot Slot)

	evictionBase()
}

// Peeker is an Eviction that answers [Node.NextVictim] itself. Any other is asked through Victim,
// without Admit before it or Remove after it. So an eviction needs this if its Victim depends on
// Admit, or if Admit evicts.
type Peeker interface {
	// PeekVictim returns the chunk that keeping the Data would evict first, or NoSlot.
	PeekVictim(data *Data) Slot
}

// EvictionBase admits every chunk and ignores hits. Every eviction embeds it, which lets the
// interface grow without breaking any.
type EvictionBase struct{}

// Admit admits every chunk.
func (EvictionBase) Admit(*Data) bool { return true }

// Hit does nothing.
func (EvictionBase) Hit(Slot) {}

func (EvictionBase) evictionBase() {}
