package flat

// Index finds the items of a [Slab] by key. It chains them through their numbers, so a look-up that
// fails reads only four bytes, and removing an item needs no key. The zero Index is empty.
type Index struct {
	// heads has the first item of each chain. Here and in links, an item is its number plus one.
	heads []int32
	links []indexLink
	shift uint8
	n     int
}

// indexLink is an item's key, and the next item in its chain. Its index is 0 if the item is absent.
type indexLink struct {
	object uint64
	index  uint32
	next   int32
}

// head multiplies by the golden ratio, which is cheaper than [Key.Hash] and spreads consecutive keys evenly.
func (x *Index) head(k Key) *int32 {
	return &x.heads[(k.Object*0x9e3779b97f4a7c15+uint64(k.Index)*0x6a09e667f3bcc909)>>(x.shift&63)]
}

// Find returns the item that has key k, or -1.
func (x *Index) Find(k Key) int32 {
	var i int32
	if x.n != 0 {
		for i = *x.head(k); i != 0 && (x.links[i-1].object != k.Object || x.links[i-1].index != k.Index); {
			i = x.links[i-1].next
		}
	}
	return i - 1
}

// Has reports whether an item is present.
func (x *Index) Has(item int32) bool { return int(item) < len(x.links) && x.links[item].index != 0 }

// Add enters an item. Neither it nor its key may be present.
func (x *Index) Add(k Key, item int32) {
	// Small indexes stay sparser, where walking a chain costs more than memory does.
	if size := len(x.heads); x.n*4 >= size || size < 1<<12 && x.n*8 >= size {
		x.grow()
	}
	for int(item) >= len(x.links) {
		x.links = append(x.links, indexLink{})
	}
	head := x.head(k)
	x.links[item] = indexLink{k.Object, k.Index, *head}
	*head = item + 1
	x.n++
}

// Remove takes out an item that is present.
func (x *Index) Remove(item int32) {
	l := &x.links[item]
	from := x.head(Key{l.object, l.index})
	for *from != item+1 {
		from = &x.links[*from-1].next
	}
	*from, l.index = l.next, 0
	x.n--
}

// Prefetch starts to load what Find and Add read first for a key.
func (x *Index) Prefetch(k Key) {
	if x.n != 0 {
		Prefetch(x.head(k))
	}
}

// PrefetchItem starts to load what Has and Remove read first for an item.
func (x *Index) PrefetchItem(item int32) {
	if uint(item) < uint(len(x.links)) {
		Prefetch(&x.links[item])
	}
}

func (x *Index) grow() {
	if x.heads == nil {
		x.shift = 64 - 3
	}
	x.shift--
	x.heads = make([]int32, 1<<(64-x.shift))
	for i := range x.links {
		if l := &x.links[i]; l.index != 0 {
			head := x.head(Key{l.object, l.index})
			l.next, *head = *head, int32(i+1)
		}
	}
}
