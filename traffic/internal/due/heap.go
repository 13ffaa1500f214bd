// Package due orders things by when they are due. Unlike container/heap it does not allocate for
// each item.
package due

// Item is due at At. Of two that are due together, the one of lower Order comes first.
type Item[T any] struct {
	Value     T
	At, Order int64
}

func (a *Item[T]) before(b *Item[T]) bool { return a.At < b.At || a.At == b.At && a.Order < b.Order }

// Heap has its earliest item at index 0.
type Heap[T any] []Item[T]

// Push adds an item.
func (h *Heap[T]) Push(item Item[T]) {
	*h = append(*h, item)
	items, i := *h, len(*h)-1
	for ; i > 0 && item.before(&items[(i-1)/2]); i = (i - 1) / 2 {
		items[i] = items[(i-1)/2]
	}
	items[i] = item
}

// Pop removes the earliest item.
func (h *Heap[T]) Pop() Item[T] {
	first, last := (*h)[0], (*h)[len(*h)-1]
	if *h = (*h)[:len(*h)-1]; len(*h) > 0 {
		h.Replace(last)
	}
	return first
}

// Replace puts an item in the earliest one's stead.
func (h Heap[T]) Replace(item Item[T]) {
	i := 0
	for child := 1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1].before(&h[child]) {
			child++
		}
		if !h[child].before(&item) {
			break
		}
		h[i] = h[child]
	}
	h[i] = item
}
