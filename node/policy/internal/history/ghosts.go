// Package history remembers chunks that a cache does not hold.
package history

import (
	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node/policy/internal/order"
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

// Take forgets a chunk. It returns the queue that it was in and its units, which are 0 if it was in none.
func (g *Ghosts) Take(chunk flat.Key) (queue int, units int64) {
	number, ok := g.numbers.Get(chunk)
	if !ok {
		return order.None, 0
	}
	g.numbers.Delete(chunk)
	g.names.Release(number)
	return g.queues.Remove(number)
}

// Trim forgets a queue's oldest chunks until the rest take at most limit.
func (g *Ghosts) Trim(queue int, limit int64) {
	for g.Units(queue) > max(limit, 0) {
		g.Take(g.names.Items[g.queues.Oldest(queue)])
	}
}
