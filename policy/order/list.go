// Package order has the lists, queues and heap from which evictions are built.
//
// An item is a small number that counts from 0, such as a policy.Slot or the number of an entry of
// a policy.Table. The containers are slices indexed by item, and allocate only to grow. They do not
// check their use: push only an item that is absent, and pass other methods only one that is present.
package order

// None means no item. It equals policy.NoSlot.
const None = -1

// At returns the element of a slice for an item, and grows the slice to hold it. The pointer
// is valid until the slice next grows.
func At[T any, I ~int32](s *[]T, item I) *T {
	for int(item) >= len(*s) {
		var zero T
		*s = append(*s, zero)
	}
	return &(*s)[item]
}

// List is the two ends of a list whose links are in a [Links]. The zero List is empty.
type List[I ~int32] struct {
	// Each is stored as the item plus one, so that zero means None.
	oldest, newest I
}

// Oldest returns the first item, or None.
func (l *List[I]) Oldest() I { return l.oldest - 1 }

// Newest returns the last item, or None.
func (l *List[I]) Newest() I { return l.newest - 1 }

// Links joins items into any number of lists. An item is in at most one of them.
// The zero Links is ready to use.
type Links[I ~int32] struct{ links []link[I] }

type link[I ~int32] struct{ older, newer I }

// Newer returns the item after the given one, or None.
func (s *Links[I]) Newer(item I) I { return s.links[item].newer }

// Push makes an item the newest of a list.
func (s *Links[I]) Push(l *List[I], item I) {
	*At(&s.links, item) = link[I]{older: l.Newest(), newer: None}
	if l.Newest() == None {
		l.oldest = item + 1
	} else {
		s.links[l.Newest()].newer = item
	}
	l.newest = item + 1
}

// Remove takes an item out of its list.
func (s *Links[I]) Remove(l *List[I], item I) {
	self := s.links[item]
	if self.older == None {
		l.oldest = self.newer + 1
	} else {
		s.links[self.older].newer = self.newer
	}
	if self.newer == None {
		l.newest = self.older + 1
	} else {
		s.links[self.newer].older = self.older
	}
}

// Renew makes an item the newest of the list that it is in.
func (s *Links[I]) Renew(l *List[I], item I) {
	if l.Newest() != item {
		s.Remove(l, item)
		s.Push(l, item)
	}
}

// Queues is a few FIFO queues, numbered from 0. Each sums the sizes of its items, in the units of
// the cache. An item is in at most one of them. Make it with [NewQueues].
type Queues[I ~int32] struct {
	links   Links[I]
	queues  []queue[I]
	members []member
}

type queue[I ~int32] struct {
	List[I]
	units int64
}

type member struct {
	queue int
	units int64
}

// NewQueues returns n empty queues.
func NewQueues[I ~int32](n int) Queues[I] { return Queues[I]{queues: make([]queue[I], n)} }

// Push adds an item at the back of a queue.
func (s *Queues[I]) Push(queue int, item I, units int64) {
	*At(&s.members, item) = member{queue, units}
	s.links.Push(&s.queues[queue].List, item)
	s.queues[queue].units += units
}

// Remove takes an item out, and returns its queue and its size.
func (s *Queues[I]) Remove(item I) (queue int, units int64) {
	m := s.members[item]
	s.links.Remove(&s.queues[m.queue].List, item)
	s.queues[m.queue].units -= m.units
	return m.queue, m.units
}

// Move sends an item to the back of a queue, which may be its own.
func (s *Queues[I]) Move(queue int, item I) {
	_, units := s.Remove(item)
	s.Push(queue, item, units)
}

// Of returns the queue that an item is in.
func (s *Queues[I]) Of(item I) int { return s.members[item].queue }

// Oldest returns the item at the front of a queue, or None.
func (s *Queues[I]) Oldest(queue int) I { return s.queues[queue].Oldest() }

// Units is the total size of a queue's items.
func (s *Queues[I]) Units(queue int) int64 { return s.queues[queue].units }
