package order

// Queues is a few numbered queues that each know the room that their items take. An item is in
// at most one of them.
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

// Remove takes an item out, and returns where it was and the room that it took.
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

// Units is the room that a queue's items take.
func (s *Queues[I]) Units(queue int) int64 { return s.queues[queue].units }
