package policy

import "github.com/cachenet/cachenet/policy/order"

// The states of a chunk. The paper calls them LIR, resident HIR and non-resident HIR.
const (
	lirsHot = iota
	lirsCold
	lirsGhost
)

// lirs is the Low Inter-reference Recency Set (Jiang and Zhang, 2002). A chunk becomes hot if it is
// requested twice since the least recent hot chunk was last requested. Only cold chunks are evicted.
type lirs struct {
	EvictionBase
	cache Cache
	// chunks has an entry for each cached chunk and each ghost, and numbers has the entry of a slot.
	chunks  Table[lirsChunk]
	numbers []int32
	// states has a queue for each state, and holds every entry.
	states order.Queues[int32]
	// stack has one queue, in order of the last request. Its oldest entry, the bottom, is hot.
	stack order.Queues[int32]
	// smallest is the size of the smallest chunk so far.
	smallest int64
	// entersAs is the state of the chunk being inserted.
	entersAs int
}

type lirsChunk struct {
	slot    Slot
	units   int64
	stacked bool
}

func lirsDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:         "lirs",
		LargestShare: 0.01,
		Summary:      "chunks with a short time between their last two requests stay; the others share 1% of the cache",
		New: func(n *Node, _ Values) Eviction {
			return &lirs{cache: n.Cache, smallest: n.Cache.Capacity(), states: order.NewQueues[int32](3), stack: order.NewQueues[int32](1)}
		},
	}
}

// coldLimit is 1% of the cache, but in a small cache at least one chunk.
func (e *lirs) coldLimit() int64 { return max(e.cache.Capacity()/100, e.smallest) }

// hotRoom is the room that is free for hot chunks.
func (e *lirs) hotRoom() int64 { return e.cache.Capacity() - e.coldLimit() - e.states.Units(lirsHot) }

func (e *lirs) Admit(data *Data) bool {
	units := e.cache.Units(data.Size)
	if e.smallest = min(e.smallest, units); units > e.coldLimit() {
		return false
	}
	if ghost, ok := e.chunks.Find(data.Chunk); ok {
		e.unstack(ghost)
		e.makeHotRoom(units)
	}
	if e.entersAs = lirsCold; units <= e.hotRoom() {
		e.entersAs = lirsHot
	}
	return true
}

func (e *lirs) Insert(slot Slot, data *Data) {
	units := e.cache.Units(data.Size)
	number := e.chunks.Add(data.Chunk, lirsChunk{slot: slot, units: units})
	*order.At(&e.numbers, slot) = number
	e.states.Push(e.entersAs, number, units)
	e.toTop(number)
}

func (e *lirs) Hit(slot Slot) {
	number := e.numbers[slot]
	switch c := e.chunks.At(number); {
	case e.states.Of(number) == lirsHot:
	case c.stacked:
		e.stack.Move(0, number)
		e.states.Move(lirsHot, number)
		e.makeHotRoom(0)
	default:
		e.states.Move(lirsCold, number)
	}
	e.toTop(number)
}

// Victim always finds a cold chunk: the hot ones leave room for any chunk that is admitted.
func (e *lirs) Victim() Slot { return e.chunks.At(e.states.Oldest(lirsCold)).slot }

func (e *lirs) PeekVictim(data *Data) Slot {
	if units := e.cache.Units(data.Size); units > e.coldLimit() || e.cache.Used()+units <= e.cache.Capacity() {
		return NoSlot
	}
	return e.Victim()
}

func (e *lirs) Remove(slot Slot) {
	number := e.numbers[slot]
	if !e.chunks.At(number).stacked {
		e.forget(number)
		return
	}
	e.states.Move(lirsGhost, number)
	e.prune()
}

// toTop puts a requested chunk on top of the stack, and drops the oldest ghosts while the stack is
// more than twice as large as the cache.
func (e *lirs) toTop(number int32) {
	if c := e.chunks.At(number); c.stacked {
		e.stack.Move(0, number)
	} else {
		c.stacked = true
		e.stack.Push(0, number, c.units)
	}
	e.prune()
	for capacity := e.cache.Capacity(); e.stack.Units(0)-capacity > capacity; {
		e.unstack(e.states.Oldest(lirsGhost))
	}
}

// makeHotRoom turns the least recent hot chunks cold until units more would fit.
func (e *lirs) makeHotRoom(units int64) {
	for e.hotRoom() < units && e.states.Units(lirsHot) > 0 {
		e.states.Move(lirsCold, e.stack.Oldest(0))
		e.prune()
	}
}

// prune shortens the stack until its bottom is hot.
func (e *lirs) prune() {
	for bottom := e.stack.Oldest(0); bottom != order.None && e.states.Of(bottom) != lirsHot; bottom = e.stack.Oldest(0) {
		e.unstack(bottom)
	}
}

// unstack takes an entry out of the stack. A ghost is then forgotten.
func (e *lirs) unstack(number int32) {
	e.stack.Remove(number)
	e.chunks.At(number).stacked = false
	if e.states.Of(number) == lirsGhost {
		e.forget(number)
	}
}

func (e *lirs) forget(number int32) {
	e.states.Remove(number)
	e.chunks.Remove(number)
}
