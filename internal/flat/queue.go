package flat

// Queue is first in, first out. The zero Queue is empty.
type Queue[T any] struct {
	ring    []T
	head, n int
}

// Len is the number of items.
func (q *Queue[T]) Len() int { return q.n }

// At returns the item that has i before it.
func (q *Queue[T]) At(i int) *T { return &q.ring[(q.head+i)&(len(q.ring)-1)] }

// Push adds an item at the back.
func (q *Queue[T]) Push(v T) {
	if q.n == len(q.ring) {
		ring := make([]T, max(8, 2*q.n))
		copy(ring[copy(ring, q.ring[q.head:]):], q.ring[:q.head])
		q.ring, q.head = ring, 0
	}
	*q.At(q.n) = v
	q.n++
}

// Pop removes the item at the front.
func (q *Queue[T]) Pop() T {
	v := q.ring[q.head]
	q.head = (q.head + 1) & (len(q.ring) - 1)
	q.n--
	return v
}
