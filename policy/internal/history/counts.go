package history

import (
	"math"
	"math/bits"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/policy/internal/order"
)

// Counts counts requests for a bounded number of names, and drops the stalest for a new one.
// To take under 30 bytes a name, it knows a name by a 64-bit hash alone, and chains its buckets.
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

// NewCounts returns an empty table that grows to limit names.
func NewCounts(limit int) *Counts {
	c := &Counts{limit: limit}
	c.rehash(16)
	return c
}

// Get returns the count of a name.
func (c *Counts) Get(name flat.Key) uint32 {
	if i := *c.find(name.Hash()); i != order.None {
		return c.entries[i].count
	}
	return 0
}

// Add counts a request, and returns the new count.
func (c *Counts) Add(name flat.Key) uint32 {
	hash := name.Hash()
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
