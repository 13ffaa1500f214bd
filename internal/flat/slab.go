package flat

import "slices"

// Slab hands out numbered items and reuses the numbers given back. The zero Slab is empty.
type Slab[T any] struct {
	// Items is indexed by number. Take may move it.
	Items []T
	free  []int32
}

// Take returns a free number. Its item keeps what it last held, so that buffers are reused.
func (s *Slab[T]) Take() int32 {
	if n := len(s.free); n > 0 {
		i := s.free[n-1]
		s.free = s.free[:n-1]
		return i
	}
	Extend(&s.Items)
	return int32(len(s.Items) - 1)
}

// Release gives a number back.
func (s *Slab[T]) Release(i int32) { s.free = append(s.free, i) }

// Prefetch starts to load an item, if there is one of that number.
func (s *Slab[T]) Prefetch(i int32) {
	if uint(i) < uint(len(s.Items)) {
		Prefetch(&s.Items[i])
	}
}

// PrefetchFree starts to load the item that Take will hand out next.
func (s *Slab[T]) PrefetchFree() {
	if n := len(s.free); n > 0 {
		s.Prefetch(s.free[n-1])
	}
}

// Len is how many numbers are taken.
func (s *Slab[T]) Len() int { return len(s.Items) - len(s.free) }

// Extend lengthens a slice by one element, and returns it. The element may hold an earlier value, for
// the caller to overwrite field by field. On the packet path that is faster than appending a literal.
func Extend[T any](s *[]T) *T {
	n := len(*s)
	if n == cap(*s) {
		*s = slices.Grow(*s, 1)
	}
	*s = (*s)[:n+1]
	return &(*s)[n]
}
