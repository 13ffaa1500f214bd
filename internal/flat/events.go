package flat

import (
	"math"
	"math/bits"
	"time"
)

// Never is later than everything.
const Never = time.Duration(math.MaxInt64)

// event orders as one 128-bit number.
type event struct {
	at uint64
	// tail is the order of adding, above the item's number.
	tail uint64
}

// itemBits leaves 36 bits for the order of adding.
const itemBits = 28

// before is 1 if a comes before b and otherwise 0, without a branch to mispredict.
func (a event) before(b event) uint64 {
	_, borrow := bits.Sub64(a.tail, b.tail, 0)
	_, borrow = bits.Sub64(a.at, b.at, borrow)
	return borrow
}

// EventQueue yields numbered items in order of time, and those of equal time in the order added.
// Times are not negative, and numbers are below 2^28. The zero EventQueue is empty.
type EventQueue struct {
	// front, unless its tail is 0, comes before all of heap. A packet on a quiet network is usually the
	// next event, and so never enters the heap.
	front event
	heap  []event
	added uint64
}

// Len is the number of items.
func (q *EventQueue) Len() int { return len(q.heap) + int(min(q.front.tail, 1)) }

// Next is the time of the first item, or Never.
func (q *EventQueue) Next() time.Duration {
	if q.front.tail != 0 {
		return time.Duration(q.front.at)
	}
	if len(q.heap) == 0 {
		return Never
	}
	return time.Duration(q.heap[0].at)
}

// Add schedules an item.
func (q *EventQueue) Add(at time.Duration, item int32) {
	q.added++
	v := event{uint64(at), q.added<<itemBits | uint64(item)}
	if at < q.Next() {
		if q.front, v = v, q.front; v.tail == 0 {
			return
		}
	}
	q.heap = append(q.heap, event{})
	q.rise(len(q.heap)-1, v)
}

func (q *EventQueue) rise(i int, v event) {
	h := q.heap
	for ; i > 0 && v.before(h[(i-1)/2]) == 1; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i] = v
}

// Pop removes the first item.
func (q *EventQueue) Pop() (at time.Duration, item int32) {
	first := q.front
	if q.front.tail = 0; first.tail == 0 {
		first = q.popHeap()
	}
	return time.Duration(first.at), int32(first.tail & (1<<itemBits - 1))
}

func (q *EventQueue) popHeap() event {
	h := q.heap
	first, last := h[0], len(h)-1
	// The gap sinks to the bottom, where the last item, which is usually late, has little to rise.
	gap := 0
	for child := 1; child < last; child = 2*gap + 1 {
		child += int(h[child+1].before(h[child]))
		h[gap], gap = h[child], child
	}
	if q.heap = h[:last]; gap < last {
		q.rise(gap, h[last])
	}
	return first
}
