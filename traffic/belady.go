package traffic

import (
	"math/bits"
)

// belady counts the hits of the optimal cache that admits every miss. It needs no look-ahead, and
// one bit of memory per request.
//
// For a hit, an object must occupy a slot during the interval since its previous request. One slot
// always holds the object just requested. The intervals are taken in the order in which they end,
// and each gets the free slot that was freed last. That is the optimal way to schedule intervals on
// machines, and gives as many hits as Belady's rule of evicting what is needed furthest ahead.
type belady struct {
	Hits int64

	unused int64   // slots that have held no interval yet
	freed  timeSet // when each other slot became free
	last   []int64 // by object, the time of its last request, or 0
	now    int64
}

// newBelady makes a cache of at least one slot. objects and requests are the totals of the trace,
// and objects are numbered from 0.
func newBelady(slots int64, objects int, requests int64) *belady {
	return &belady{unused: slots - 1, freed: newTimeSet(requests + 1), last: make([]int64, objects)}
}

// Request processes the next request. A request that is not counted gets no slot, since its hit
// would add nothing.
func (b *belady) Request(object uint32, counted bool) {
	b.now++
	since := b.last[object]
	b.last[object] = b.now
	if since == 0 || !counted {
		return
	}
	if since < b.now-1 {
		if t := b.freed.atMost(since); t >= 0 {
			b.freed.remove(t)
		} else if b.unused > 0 {
			b.unused--
		} else {
			return
		}
		b.freed.add(b.now - 1)
	}
	b.Hits++
}

// timeSet is a bit set in which each level marks the words below it that are not empty.
type timeSet [][]uint64

func newTimeSet(size int64) (s timeSet) {
	for len(s) == 0 || size > 1 {
		size = (size + 63) / 64
		s = append(s, make([]uint64, size))
	}
	return s
}

func (s timeSet) add(t int64) {
	for _, level := range s {
		level[t/64] |= 1 << (t % 64)
		t /= 64
	}
}

func (s timeSet) remove(t int64) {
	for _, level := range s {
		if level[t/64] &^= 1 << (t % 64); level[t/64] != 0 {
			return
		}
		t /= 64
	}
}

// atMost returns the largest member that is not above t, or -1.
func (s timeSet) atMost(t int64) int64 {
	if t < 0 || len(s) == 0 {
		return -1
	}
	word := t / 64
	members := s[0][word] << (63 - t%64) >> (63 - t%64)
	if members == 0 {
		if word = s[1:].atMost(word - 1); word < 0 {
			return -1
		}
		members = s[0][word]
	}
	return word*64 + int64(bits.Len64(members)) - 1
}
