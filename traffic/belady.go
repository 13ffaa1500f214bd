package traffic

import (
	"math/bits"
)

// belady counts the most hits that one cache can have if it admits every miss, without looking
// ahead and in one bit a request.
//
// A hit needs a slot from the object's last request to this one. One slot is always taken by the
// object just asked for. Taking these intervals in the order in which they end, and giving each the
// free slot that was freed last, is the optimal schedule of intervals on machines, and has as many
// hits as Belady's rule of evicting what is needed furthest ahead.
type belady struct {
	Hits int64

	unused int64   // slots that have held no interval yet
	freed  timeSet // when each other slot became free
	last   []int64 // by object, the time of its last request, or 0
	now    int64
}

// newBelady makes a cache of at least one slot, for so many requests for objects numbered from 0.
func newBelady(slots int64, objects int, requests int64) *belady {
	return &belady{unused: slots - 1, freed: newTimeSet(requests + 1), last: make([]int64, objects)}
}

// Request takes the next request. No room is spent on a hit that would not be counted.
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
