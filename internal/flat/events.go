package flat

import (
	"math"
	"math/bits"
	"time"
)

// Never is later than everything.
const Never = time.Duration(math.MaxInt64)

// appointment orders as one 128-bit number.
type appointment struct {
	at uint64
	// tail is the order of adding, above the item's number.
	tail uint64
}

// itemBits leaves 36 bits for the order of adding.
const itemBits = 28

// before is 1 if a comes before b and otherwise 0, without a branch to mispredict.
func (a appointment) before(b appointment) uint64 {
	_, borrow := bits.Sub64(a.tail, b.tail, 0)
	_, borrow = bits.Sub64(a.at, b.at, borrow)
	return borrow
}

// EventQueue yields numbered items in order of time, and those of equal time in the order added.
// Times are not negative, and numbers are below 2^28. The zero Agenda is empty.
type EventQueue struct {
	heap  []appointment
	added uint64
}

// Len is the number of items.
func (a *EventQueue) Len() int { return len(a.heap) }

// Next is the time of the first item, or Never.
func (a *EventQueue) Next() time.Duration {
	if len(a.heap) == 0 {
		return Never
	}
	return time.Duration(a.heap[0].at)
}

// Add schedules an item.
func (a *EventQueue) Add(at time.Duration, item int32) {
	a.added++
	a.heap = append(a.heap, appointment{})
	a.rise(len(a.heap)-1, appointment{uint64(at), a.added<<itemBits | uint64(item)})
}

func (a *EventQueue) rise(i int, v appointment) {
	h := a.heap
	for ; i > 0 && v.before(h[(i-1)/2]) == 1; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i] = v
}

// Pop removes the first item.
func (a *EventQueue) Pop() (at time.Duration, item int32) {
	h := a.heap
	first, last := h[0], len(h)-1
	// The gap sinks to the bottom, where the last item, which is usually late, has little to rise.
	gap := 0
	for child := 1; child < last; child = 2*gap + 1 {
		child += int(h[child+1].before(h[child]))
		h[gap], gap = h[child], child
	}
	if a.heap = h[:last]; gap < last {
		a.rise(gap, h[last])
	}
	return time.Duration(first.at), int32(first.tail & (1<<itemBits - 1))
}
