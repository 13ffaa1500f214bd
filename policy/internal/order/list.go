// Package order keeps numbered items in order, in slices that allocate only to grow.
package order

// None stands where there is no item.
const None = -1

// At returns the element of a slice for an item, and grows the slice to hold it.
func At[T any, I ~int32](s *[]T, item I) *T {
	for int(item) >= len(*s) {
		var zero T
		*s = append(*s, zero)
	}
	return &(*s)[item]
}

// List is the two ends of a list whose links are in a [Links]. The zero List is empty.
type List[I ~int32] struct {
	// Each is an item plus one.
	oldest, newest I
}

// Oldest returns the first item, or None.
func (l *List[I]) Oldest() I { return l.oldest - 1 }

// Newest returns the last item, or None.
func (l *List[I]) Newest() I { return l.newest - 1 }

// Links joins items into any number of lists. An item is in at most one of them.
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
