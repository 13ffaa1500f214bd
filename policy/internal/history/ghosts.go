// Package history remembers chunks that a cache does not hold.
package history

import (
	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/policy/internal/order"
)

// Ghosts is a few numbered queues of the names of evicted chunks.
type Ghosts struct {
	numbers flat.Table
	names   flat.Slab[flat.Key]
	queues  order.Queues[int32]
}

// NewGhosts returns n empty queues.
func NewGhosts(n int) Ghosts { return Ghosts{queues: order.NewQueues[int32](n)} }

// Units is the room that the chunks of a queue took.
func (g *Ghosts) Units(queue int) int64 { return g.queues.Units(queue) }

// Add remembers a chunk that is in no queue.
func (g *Ghosts) Add(queue int, chunk flat.Key, units int64) {
	number := g.names.Take()
	g.names.Items[number] = chunk
	g.numbers.Put(chunk, number)
	g.queues.Push(queue, number, units)
}

// Take forgets a chunk. It returns the queue that it was in, or order.None.
func (g *Ghosts) Take(chunk flat.Key) (queue int) {
	number, ok := g.numbers.Get(chunk)
	if !ok {
		return order.None
	}
	g.numbers.Delete(chunk)
	g.names.Release(number)
	queue, _ = g.queues.Remove(number)
	return queue
}

// DropOldest forgets a queue's oldest chunk, if it has one.
func (g *Ghosts) DropOldest(queue int) {
	if number := g.queues.Oldest(queue); number != order.None {
		g.Take(g.names.Items[number])
	}
}

// Trim forgets a queue's oldest chunks until the rest take at most limit.
func (g *Ghosts) Trim(queue int, limit int64) {
	for g.Units(queue) > max(limit, 0) {
		g.DropOldest(queue)
	}
}
