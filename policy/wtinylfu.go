package policy

import "github.com/cachenet/cachenet/policy/order"

const (
	tinyWindow = iota
	tinyProbation
	tinyProtected
)

// wTinyLFU is W-TinyLFU (Einziger, Friedman and Manes, 2017): a small LRU window before a segmented
// LRU. A chunk that leaves the window displaces a chunk of the main cache only if it was requested
// more often.
type wTinyLFU struct {
	EvictionBase
	cache  Cache
	queues order.Queues[Slot]
	sketch countSketch
	// hashes has the hash of each slot's chunk, or 0 for a free slot.
	hashes []uint64
	// requests and requested are the number and the total size of the requests since the counts
	// were last halved.
	requests  int
	requested int64
	// smallest is the size of the smallest chunk so far.
	smallest int64
}

func wTinyLFUDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:    "wtinylfu",
		Aliases: []string{"W-TinyLFU"},
		Summary: "a small lru window before a segmented lru, which takes a chunk only in place of a less requested one",
		New: func(n *Node, _ Values) Eviction {
			return &wTinyLFU{cache: n.Cache, smallest: n.Cache.Capacity(), queues: order.NewQueues[Slot](3), sketch: make(countSketch, 1024)}
		},
	}
}

// windowLimit is 1% of the cache, but in a small cache at least one chunk.
func (e *wTinyLFU) windowLimit() int64 { return max(e.cache.Capacity()/100, e.smallest) }
func (e *wTinyLFU) mainLimit() int64   { return e.cache.Capacity() - e.windowLimit() }

// Admit makes all the room that the newcomer needs. One that is larger than the window competes
// for the main cache at once.
func (e *wTinyLFU) Admit(data *Data) bool {
	hash, units := sketchHash(data.Chunk), e.cache.Units(data.Size)
	e.smallest = min(e.smallest, units)
	e.count(hash, units)
	if units > e.windowLimit() {
		return e.compete(hash, units)
	}
	for e.queues.Units(tinyWindow)+units > e.windowLimit() {
		candidate := e.queues.Oldest(tinyWindow)
		if _, size := e.cache.Chunk(candidate); e.compete(e.hashes[candidate], size) {
			e.queues.Move(tinyProbation, candidate)
		} else {
			e.cache.Evict(candidate)
		}
	}
	return true
}

// compete evicts less requested chunks from the main cache until a candidate fits there, and
// reports whether it does.
func (e *wTinyLFU) compete(hash uint64, units int64) bool {
	for e.queues.Units(tinyProbation)+e.queues.Units(tinyProtected)+units > e.mainLimit() {
		if units > e.mainLimit() || e.sketch.get(hash) <= e.sketch.get(e.hashes[e.Victim()]) {
			return false
		}
		e.cache.Evict(e.Victim())
	}
	return true
}

// Victim is the main cache's victim.
func (e *wTinyLFU) Victim() Slot {
	if slot := e.queues.Oldest(tinyProbation); slot != NoSlot {
		return slot
	}
	return e.queues.Oldest(tinyProtected)
}

// PeekVictim goes by the counts as they are, before the newcomer's own request is added.
func (e *wTinyLFU) PeekVictim(data *Data) Slot {
	hash, units, candidate := sketchHash(data.Chunk), e.cache.Units(data.Size), NoSlot
	if units <= e.windowLimit() {
		if e.queues.Units(tinyWindow)+units <= e.windowLimit() {
			return NoSlot
		}
		candidate = e.queues.Oldest(tinyWindow)
		hash = e.hashes[candidate]
		_, units = e.cache.Chunk(candidate)
	}
	switch {
	case e.queues.Units(tinyProbation)+e.queues.Units(tinyProtected)+units <= e.mainLimit():
		return NoSlot
	case units > e.mainLimit() || e.sketch.get(hash) <= e.sketch.get(e.hashes[e.Victim()]):
		return candidate
	}
	return e.Victim()
}

func (e *wTinyLFU) Insert(slot Slot, data *Data) {
	queue, units := tinyWindow, e.cache.Units(data.Size)
	if units > e.windowLimit() {
		queue = tinyProbation
	}
	e.queues.Push(queue, slot, units)
	*order.At(&e.hashes, slot) = sketchHash(data.Chunk)
	if len(e.hashes)*countersPerChunk > len(e.sketch) {
		e.sketch = e.sketch.doubled(e.hashes)
	}
}

func (e *wTinyLFU) Hit(slot Slot) {
	_, units := e.cache.Chunk(slot)
	if e.count(e.hashes[slot], units); e.queues.Of(slot) == tinyWindow {
		e.queues.Move(tinyWindow, slot)
		return
	}
	e.queues.Move(tinyProtected, slot)
	for limit := int64(0.8 * float64(e.mainLimit())); e.queues.Units(tinyProtected) > limit; {
		e.queues.Move(tinyProbation, e.queues.Oldest(tinyProtected))
	}
}

func (e *wTinyLFU) Remove(slot Slot) {
	e.queues.Remove(slot)
	e.hashes[slot] = 0
}

// count records a request, and halves all counts after ten cache-fulls of requests. It waits for
// at least one request per slot, so that a few huge chunks cannot make halving the main cost.
func (e *wTinyLFU) count(hash uint64, units int64) {
	e.sketch.raise(hash, min(e.sketch.get(hash)+1, highestCount))
	e.requests, e.requested = e.requests+1, e.requested+units
	if e.requested/10 >= e.cache.Capacity() && e.requests >= len(e.hashes) {
		e.requests, e.requested = 0, 0
		for i := range e.sketch {
			e.sketch[i] /= 2
		}
	}
}

// countSketch is a count-min sketch: a chunk has four counters, which other chunks may share, and
// its count is the lowest of them. The length is a power of two.
type countSketch []uint8

const (
	highestCount     = 15
	countersPerChunk = 16
)

// sketchHash mixes a chunk's name into a number that is never 0.
func sketchHash(c Chunk) uint64 {
	x := c.Object*0x9e3779b97f4a7c15 + uint64(c.Index)
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31 | 1<<32
}

func (s countSketch) counter(hash, i uint64) *uint8 { return &s[(hash+i*(hash>>32))&uint64(len(s)-1)] }

func (s countSketch) get(hash uint64) uint8 {
	return min(*s.counter(hash, 0), *s.counter(hash, 1), *s.counter(hash, 2), *s.counter(hash, 3))
}

// raise makes a chunk's count at least count.
func (s countSketch) raise(hash uint64, count uint8) {
	for i := range uint64(4) {
		counter := s.counter(hash, i)
		*counter = max(*counter, count)
	}
}

// doubled returns a sketch of twice the size with the counts of the given chunks. The sketch grows
// while the cache fills, because a size in bytes does not say how many chunks will fit.
func (s countSketch) doubled(hashes []uint64) countSketch {
	larger := make(countSketch, 2*len(s))
	for _, hash := range hashes {
		if hash != 0 {
			larger.raise(hash, s.get(hash))
		}
	}
	return larger
}
