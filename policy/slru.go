package policy

import "github.com/cachenet/cachenet/policy/order"

// slru is segmented LRU. Segment 0 is the lowest.
type slru struct {
	EvictionBase
	cache    Cache
	limits   []int64
	segments order.Queues[Slot]
}

func slruDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:    "slru",
		Summary: "lru in equal segments: newcomers enter the lowest, and a hit moves a chunk up one",
		Params:  []Param{Integer("segments", 2, 1, 64, "the number of segments")},
		New:     newSLRU,
	}
}

func newSLRU(n *Node, v Values) Eviction {
	capacity := n.Cache.Capacity()
	limits := make([]int64, max(1, min(int64(v.Integer("segments")), capacity)))
	for i := range limits {
		limits[i] = (capacity + int64(len(limits)-1-i)) / int64(len(limits))
	}
	return &slru{cache: n.Cache, limits: limits, segments: order.NewQueues[Slot](len(limits))}
}

// Admit makes room in the lowest segment, even while those above have room to spare.
func (e *slru) Admit(data *Data) bool {
	for e.segments.Units(0) > max(0, e.limits[0]-e.cache.Units(data.Size)) {
		e.cache.Evict(e.segments.Oldest(0))
	}
	return true
}

func (e *slru) PeekVictim(data *Data) Slot {
	units := e.cache.Units(data.Size)
	if e.segments.Units(0) > max(0, e.limits[0]-units) || e.cache.Used()+units > e.cache.Capacity() {
		return e.Victim()
	}
	return NoSlot
}

// Victim is needed only for a newcomer that is larger than a segment.
func (e *slru) Victim() Slot {
	for s := range e.limits {
		if slot := e.segments.Oldest(s); slot != NoSlot {
			return slot
		}
	}
	return NoSlot
}

func (e *slru) Insert(slot Slot, data *Data) { e.segments.Push(0, slot, e.cache.Units(data.Size)) }

func (e *slru) Hit(slot Slot) {
	s := min(e.segments.Of(slot)+1, len(e.limits)-1)
	e.segments.Move(s, slot)
	for ; s > 0; s-- {
		for e.segments.Units(s) > e.limits[s] {
			e.segments.Move(s-1, e.segments.Oldest(s))
		}
	}
}

func (e *slru) Remove(slot Slot) { e.segments.Remove(slot) }
