package policy

import (
	"github.com/cachenet/cachenet/policy/order"
)

const (
	s3Small = iota
	s3Main
)

const (
	s3PromoteAfter = 2
	s3MostHits     = 3
)

// s3fifo is S3-FIFO (Yang et al., 2023).
type s3fifo struct {
	EvictionBase
	cache Cache
	// main is the size of the main queue, and of the ghost queue. The small queue has the rest.
	main   int64
	queues order.Queues[Slot]
	ghosts Ghosts
	hits   []uint8
	// returning says that the chunk being inserted was in the ghost queue.
	returning bool
}

func s3fifoDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:    "s3fifo",
		Aliases: []string{"S3-FIFO"},
		Summary: "newcomers enter a small fifo; those hit twice, or evicted and soon back, join the main one",
		New: func(n *Node, _ Values) Eviction {
			return &s3fifo{cache: n.Cache, main: n.Cache.Capacity() - max(1, n.Cache.Capacity()/10),
				queues: order.NewQueues[Slot](2), ghosts: NewGhosts(1)}
		},
	}
}

func (e *s3fifo) Admit(data *Data) bool {
	e.returning = e.ghosts.Take(data.Chunk) != order.None
	return true
}

func (e *s3fifo) Insert(slot Slot, data *Data) {
	queue := s3Small
	if e.returning {
		queue = s3Main
	}
	*order.At(&e.hits, slot) = 0
	e.queues.Push(queue, slot, e.cache.Units(data.Size))
}

func (e *s3fifo) Hit(slot Slot) { e.hits[slot] = min(e.hits[slot]+1, s3MostHits) }

func (e *s3fifo) Victim() Slot {
	if e.queues.Units(s3Main) <= e.main {
		for slot := e.queues.Oldest(s3Small); slot != NoSlot; slot = e.queues.Oldest(s3Small) {
			if e.hits[slot] < s3PromoteAfter {
				return slot
			}
			e.hits[slot] = 0
			e.queues.Move(s3Main, slot)
		}
	}
	for slot := e.queues.Oldest(s3Main); e.hits[slot] > 0; slot = e.queues.Oldest(s3Main) {
		e.hits[slot]--
		e.queues.Move(s3Main, slot)
	}
	return e.queues.Oldest(s3Main)
}

func (e *s3fifo) Remove(slot Slot) {
	if queue, units := e.queues.Remove(slot); queue == s3Small {
		chunk, _ := e.cache.Chunk(slot)
		e.ghosts.Add(0, chunk, units)
		e.ghosts.Trim(0, e.main)
	}
}
