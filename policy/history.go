package policy

import (
	"math"
	"math/bits"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/policy/order"
)

// Table holds a value for each of a set of chunks, which need not be in the cache. It gives each
// entry a number. Numbers count from 0 and are reused, so they can be items of package order.
//
// To key a table by object, use Index 1 throughout. The zero Table is empty, and a table
// allocates only to grow.
type Table[T any] struct {
	numbers flat.Table
	entries flat.Slab[tableEntry[T]]
}

type tableEntry[T any] struct {
	value T
	key   flat.Key
}

// Find returns the number of a chunk's entry, and whether it has one.
func (t *Table[T]) Find(chunk Chunk) (number int32, ok bool) { return t.numbers.Get(flat.Key(chunk)) }

// Add makes an entry for a chunk that has none, and returns its number. It panics if Index is 0.
func (t *Table[T]) Add(chunk Chunk, value T) (number int32) {
	if chunk.Index == 0 {
		panic("a policy.Table was given a chunk with Index 0; indexes count from 1")
	}
	number = t.entries.Take()
	t.entries.Items[number] = tableEntry[T]{value, flat.Key(chunk)}
	t.numbers.Put(flat.Key(chunk), number)
	return number
}

// At returns the value of an entry. The pointer is valid until the next call of Add.
func (t *Table[T]) At(number int32) *T { return &t.entries.Items[number].value }

// Remove deletes an entry that is in the table, and frees its number.
func (t *Table[T]) Remove(number int32) {
	t.numbers.Delete(t.entries.Items[number].key)
	t.entries.Release(number)
}

// Ghosts is a few ghost lists, numbered from 0: FIFO queues of the names of evicted chunks.
// Make it with [NewGhosts].
type Ghosts struct {
	names  Table[struct{}]
	queues order.Queues[int32]
}

// NewGhosts returns n empty queues.
func NewGhosts(n int) Ghosts { return Ghosts{queues: order.NewQueues[int32](n)} }

// Units is the room that the chunks of a queue took.
func (g *Ghosts) Units(queue int) int64 { return g.queues.Units(queue) }

// Add remembers a chunk that is in no queue.
func (g *Ghosts) Add(queue int, chunk Chunk, units int64) {
	g.queues.Push(queue, g.names.Add(chunk, struct{}{}), units)
}

// Of returns the queue that a chunk is in, or [order.None].
func (g *Ghosts) Of(chunk Chunk) (queue int) {
	if number, ok := g.names.Find(chunk); ok {
		return g.queues.Of(number)
	}
	return order.None
}

// Take forgets a chunk. It returns the queue that it was in, or [order.None].
func (g *Ghosts) Take(chunk Chunk) (queue int) {
	number, ok := g.names.Find(chunk)
	if !ok {
		return order.None
	}
	g.names.Remove(number)
	queue, _ = g.queues.Remove(number)
	return queue
}

// DropOldest forgets a queue's oldest chunk, if it has one.
func (g *Ghosts) DropOldest(queue int) {
	if number := g.queues.Oldest(queue); number != order.None {
		g.names.Remove(number)
		g.queues.Remove(number)
	}
}

// Trim forgets a queue's oldest chunks until the rest take at most limit.
func (g *Ghosts) Trim(queue int, limit int64) {
	for g.Units(queue) > max(limit, 0) {
		g.DropOldest(queue)
	}
}

// Counts counts requests by chunk name. When it is full, a new name replaces the least recently
// requested one. It stores only a 64-bit hash of each name, and takes under 30 bytes per name.
// Make it with [NewCounts].
type Counts struct {
	limit   int
	entries []counted
	buckets []int32
	shift   int
	links   order.Links[int32]
	recency order.List[int32]
}

type counted struct {
	hash  uint64
	count uint32
	next  int32
}

// NewCounts returns an empty table that grows to limit names, and to at least one.
func NewCounts(limit int) *Counts {
	c := &Counts{limit: max(limit, 1)}
	c.rehash(16)
	return c
}

// Get returns the count of a name, or 0 if it has none.
func (c *Counts) Get(name Chunk) uint32 {
	if i := *c.find(flat.Key(name).Hash()); i != order.None {
		return c.entries[i].count
	}
	return 0
}

// Add counts a request, and returns the new count.
func (c *Counts) Add(name Chunk) uint32 {
	hash := flat.Key(name).Hash()
	if i := *c.find(hash); i != order.None {
		c.links.Renew(&c.recency, i)
		e := &c.entries[i]
		e.count = min(e.count, math.MaxUint32-1) + 1
		return e.count
	}
	i := int32(len(c.entries))
	if len(c.entries) == c.limit {
		i = c.recency.Oldest()
		c.links.Remove(&c.recency, i)
		*c.find(c.entries[i].hash) = c.entries[i].next
	} else if len(c.entries) == 2*len(c.buckets) {
		c.rehash(2 * len(c.buckets))
	}
	*order.At(&c.entries, i) = counted{hash: hash, count: 1}
	c.chain(i)
	c.links.Push(&c.recency, i)
	return 1
}

// find returns the link that leads to a hash's entry, or that ends its bucket.
func (c *Counts) find(hash uint64) *int32 {
	link := &c.buckets[hash>>c.shift]
	for *link != order.None && c.entries[*link].hash != hash {
		link = &c.entries[*link].next
	}
	return link
}

func (c *Counts) chain(i int32) {
	bucket := &c.buckets[c.entries[i].hash>>c.shift]
	c.entries[i].next, *bucket = *bucket, i
}

func (c *Counts) rehash(buckets int) {
	c.buckets, c.shift = make([]int32, buckets), bits.LeadingZeros64(uint64(buckets-1))
	for i := range c.buckets {
		c.buckets[i] = order.None
	}
	for i := range c.entries {
		c.chain(int32(i))
	}
}
