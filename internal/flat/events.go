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

// Event is an item's place in an [EventQueue]. The zero Event is none.
type Event struct{ event }

// Exists reports whether e is an event.
func (e Event) Exists() bool { return e.tail != 0 }

// Item is the event's item.
func (e Event) Item() int32 { return int32(e.tail & (1<<itemBits - 1)) }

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

// Reserve gives an item its place in the order, but leaves it out of the queue until [EventQueue.Replace].
// Items that follow one another anyway, such as the packets on a link, can then wait outside,
// which keeps the queue short.
func (q *EventQueue) Reserve(at time.Duration, item int32) Event {
	q.added++
	return Event{event{uint64(at), q.added<<itemBits | uint64(item)}}
}

// Peek returns the first item. The queue must have one.
func (q *EventQueue) Peek() int32 {
	if q.front.tail != 0 {
		return Event{q.front}.Item()
	}
	return Event{q.heap[0]}.Item()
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
	at, item = q.Next(), q.Peek()
	q.Drop()
	return at, item
}

// Drop removes the first item, for a caller that knows it.
func (q *EventQueue) Drop() {
	if q.front.tail == 0 {
		q.popHeap()
	}
	q.front.tail = 0
}

// Replace removes the first item, and schedules a reserved event that comes after it.
func (q *EventQueue) Replace(e Event) {
	if q.front.tail == 0 {
		q.rise(q.sink(len(q.heap)), e.event)
		return
	}
	q.front.tail, q.heap = 0, append(q.heap, event{})
	q.rise(len(q.heap)-1, e.event)
}

func (q *EventQueue) popHeap() {
	h := q.heap
	last := len(h) - 1
	if q.heap = h[:last]; last > 0 {
		q.rise(q.sink(last), h[last])
	}
}

// sink moves a gap from the top of the heap's first n places to their bottom, and returns its place.
// The item that fills it is usually late, and has little to rise.
func (q *EventQueue) sink(n int) (gap int) {
	h, child := q.heap[:n], 1
	for ; child+1 < n; child = 2*gap + 1 {
		child += int(h[child+1].before(h[child]))
		h[gap], gap = h[child], child
	}
	if child < n {
		h[gap], gap = h[child], child
	}
	return gap
}
