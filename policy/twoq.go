package policy

import "github.com/cachenet/cachenet/policy/order"

const (
	twoQNew = iota
	twoQMain
)

// twoQ is 2Q (Johnson and Shasha, 1994). Newcomers pass through a FIFO, and only a chunk that is
// requested again soon after it left the FIFO enters the main LRU.
type twoQ struct {
	EvictionBase
	cache  Cache
	queues order.Queues[Slot]
	ghosts Ghosts
	// smallest is the size of the smallest chunk so far.
	smallest int64
	// returning says that the chunk being inserted had a ghost.
	returning bool
}

func twoQDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:         "2q",
		LargestShare: 0.25,
		Aliases:      []string{"twoq"},
		Summary:      "newcomers pass through a fifo; those that come back soon after join the main lru",
		New: func(n *Node, _ Values) Eviction {
			return &twoQ{cache: n.Cache, smallest: n.Cache.Capacity(), queues: order.NewQueues[Slot](2), ghosts: NewGhosts(1)}
		},
	}
}

// fifoLimit is a quarter of the cache, but in a tiny cache at least one chunk.
func (e *twoQ) fifoLimit() int64 { return max(e.cache.Capacity()/4, e.smallest) }

func (e *twoQ) Admit(data *Data) bool {
	units := e.cache.Units(data.Size)
	e.smallest = min(e.smallest, units)
	e.returning = e.ghosts.Take(data.Chunk) != order.None
	return units <= e.fifoLimit()
}

func (e *twoQ) Insert(slot Slot, data *Data) {
	queue := twoQNew
	if e.returning {
		queue = twoQMain
	}
	e.queues.Push(queue, slot, e.cache.Units(data.Size))
}

func (e *twoQ) Hit(slot Slot) {
	if e.queues.Of(slot) == twoQMain {
		e.queues.Move(twoQMain, slot)
	}
}

func (e *twoQ) Victim() Slot {
	if e.queues.Units(twoQNew) > e.fifoLimit() || e.queues.Units(twoQMain) == 0 {
		return e.queues.Oldest(twoQNew)
	}
	return e.queues.Oldest(twoQMain)
}

func (e *twoQ) PeekVictim(data *Data) Slot {
	if units := e.cache.Units(data.Size); units > e.fifoLimit() || e.cache.Used()+units <= e.cache.Capacity() {
		return NoSlot
	}
	return e.Victim()
}

func (e *twoQ) Remove(slot Slot) {
	if e.queues.Of(slot) == twoQNew {
		chunk, units := e.cache.Chunk(slot)
		e.ghosts.Add(0, chunk, units)
		e.ghosts.Trim(0, e.cache.Capacity()/2)
	}
	e.queues.Remove(slot)
}
