// Package flat holds the containers of the packet path, which allocate only to grow.
package flat

// Key names a chunk. Index counts from 1, so the zero Key marks a free cell; a table of
// objects uses Index 1 throughout.
type Key struct {
	Object uint64
	Index  uint32
}

// Hash spreads keys over its high bits.
func (k Key) Hash() uint64 {
	h := (k.Object + uint64(k.Index)*0xd6e8feb86659fd93) * 0x9e3779b97f4a7c15
	return (h ^ h>>32) * 0xbf58476d1ce4e5b9
}

type cell struct {
	object uint64
	index  uint32
	value  int32
}

// Table maps keys to small integers by open addressing. The zero Table is empty.
type Table struct {
	cells []cell
	shift uint8
	n     int
}

// Len is the number of keys.
func (t *Table) Len() int { return t.n }

// find returns the cell that holds k, or the free one where it would go.
func (t *Table) find(k Key) int {
	mask := len(t.cells) - 1
	for i := int(k.Hash() >> (t.shift & 63)); ; i = (i + 1) & mask {
		if c := &t.cells[i]; c.index == 0 || c.object == k.Object && c.index == k.Index {
			return i
		}
	}
}

// Get returns the value of k.
func (t *Table) Get(k Key) (int32, bool) {
	if t.n == 0 {
		return 0, false
	}
	c := &t.cells[t.find(k)]
	return c.value, c.index != 0
}

// Put sets the value of k.
func (t *Table) Put(k Key, value int32) { t.Swap(k, value) }

// Swap sets the value of k, and returns the one that it had.
func (t *Table) Swap(k Key, value int32) (old int32, ok bool) {
	// Small tables stay sparse, where probes cost more than memory does.
	if size := len(t.cells); t.n*2 >= size || size < 1<<12 && t.n*8 >= size {
		t.grow()
	}
	c := &t.cells[t.find(k)]
	if old, ok = c.value, c.index != 0; !ok {
		t.n++
	}
	*c = cell{k.Object, k.Index, value}
	return old, ok
}

// Prefetch starts to load what Get and Put read first for a key.
func (t *Table) Prefetch(k Key) {
	if t.n != 0 {
		Prefetch(&t.cells[k.Hash()>>(t.shift&63)])
	}
}

// Delete removes k, and closes the gap so that no tombstone is left.
func (t *Table) Delete(k Key) {
	if t.n == 0 {
		return
	}
	gap, mask := t.find(k), len(t.cells)-1
	if t.cells[gap].index == 0 {
		return
	}
	t.n--
	for i := (gap + 1) & mask; t.cells[i].index != 0; i = (i + 1) & mask {
		c := t.cells[i]
		if home := int(Key{c.object, c.index}.Hash() >> (t.shift & 63)); (i-home)&mask >= (i-gap)&mask {
			t.cells[gap], gap = c, i
		}
	}
	t.cells[gap] = cell{}
}

func (t *Table) grow() {
	old := t.cells
	if old == nil {
		t.shift = 64 - 3
	}
	t.shift--
	t.cells = make([]cell, 1<<(64-t.shift))
	for _, c := range old {
		if c.index != 0 {
			t.cells[t.find(Key{c.object, c.index})] = c
		}
	}
}
