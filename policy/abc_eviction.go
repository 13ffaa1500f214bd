package policy

import (
	"math"

	"github.com/cachenet/cachenet/policy/internal/order"
)

// abcEviction lets only expired chunks make room, the earliest to expire first.
type abcEviction struct {
	EvictionBase
	node *Node
	// given is the age of each slot's chunk.
	given []float64
	// A chunk is in living, by its time of expiry, until it is found to have expired.
	living    order.Heap[Slot, int64]
	expired   order.Queues[Slot]
	isExpired []bool
}

func newABCEviction(n *Node) abcEviction {
	return abcEviction{node: n, expired: order.NewQueues[Slot](1)}
}

// expireNext moves the next chunk to expired, if its time has come.
func (e *abcEviction) expireNext() bool {
	slot := e.living.Lowest()
	if slot == NoSlot || e.living.Score(slot) > int64(e.node.Now()) {
		return false
	}
	_, units := e.node.Cache.Chunk(slot)
	e.living.Remove(slot)
	e.expired.Push(0, slot, units)
	e.isExpired[slot] = true
	return true
}

func (e *abcEviction) evictExpired() {
	for e.Victim() != NoSlot || e.expireNext() {
		e.node.Cache.Evict(e.Victim())
	}
}

// Admit refuses before anything is evicted, if all expired chunks together leave too little room.
func (e *abcEviction) Admit(data *Data) bool {
	cache := e.node.Cache
	for needed := cache.Used() + cache.Units(data.Size) - cache.Capacity(); e.expired.Units(0) < needed; {
		if !e.expireNext() {
			return false
		}
	}
	return true
}

func (e *abcEviction) Victim() Slot { return e.expired.Oldest(0) }

func (e *abcEviction) Insert(slot Slot, data *Data) {
	*order.At(&e.given, slot), *order.At(&e.isExpired, slot) = data.Value, false
	e.living.Push(slot, int64(e.node.Now())+int64(math.Round(data.Value)))
}

func (e *abcEviction) Remove(slot Slot) {
	if e.isExpired[slot] {
		e.expired.Remove(slot)
	} else {
		e.living.Remove(slot)
	}
}
