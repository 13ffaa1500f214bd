package order

// Heap finds the item with the lowest score; of equals, the one whose score was set first. The
// zero Heap is empty.
type Heap[I ~int32, S int64 | float64] struct {
	entries []scored[I, S]
	places  []int32
	sets    uint64
}

type scored[I ~int32, S int64 | float64] struct {
	score S
	set   uint64
	item  I
}

func (a scored[I, S]) before(b scored[I, S]) bool {
	return a.score < b.score || a.score == b.score && a.set < b.set
}

// Lowest returns the item with the lowest score, or None.
func (h *Heap[I, S]) Lowest() I {
	if len(h.entries) == 0 {
		return None
	}
	return h.entries[0].item
}

// Score returns the score of an item that is in the heap.
func (h *Heap[I, S]) Score(item I) S { return h.entries[h.places[item]].score }

// Push adds an item.
func (h *Heap[I, S]) Push(item I, score S) {
	*At(&h.places, item) = int32(len(h.entries))
	h.entries = append(h.entries, scored[I, S]{})
	h.Set(item, score)
}

// Set changes the score of an item that is in the heap.
func (h *Heap[I, S]) Set(item I, score S) {
	h.sets++
	h.settle(int(h.places[item]), scored[I, S]{score, h.sets, item})
}

// Remove takes an item out.
func (h *Heap[I, S]) Remove(item I) {
	last := h.entries[len(h.entries)-1]
	h.entries = h.entries[:len(h.entries)-1]
	if last.item != item {
		h.settle(int(h.places[item]), last)
	}
}

// settle moves the hole at place up or down to where e belongs, and fills it.
func (h *Heap[I, S]) settle(place int, e scored[I, S]) {
	for place > 0 && e.before(h.entries[(place-1)/2]) {
		h.put(place, h.entries[(place-1)/2])
		place = (place - 1) / 2
	}
	for child := 2*place + 1; child < len(h.entries); place, child = child, 2*child+1 {
		if child+1 < len(h.entries) && h.entries[child+1].before(h.entries[child]) {
			child++
		}
		if !h.entries[child].before(e) {
			break
		}
		h.put(place, h.entries[child])
	}
	h.put(place, e)
}

func (h *Heap[I, S]) put(place int, e scored[I, S]) {
	h.entries[place], h.places[e.item] = e, int32(place)
}
