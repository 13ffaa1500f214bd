// Package estimator computes the four popularity estimators of Ioannou and Weber, which look at
// the Interests that reach a router during the life of one PIT entry.
package estimator

import (
	"math/bits"
	"sort"

	"github.com/cachenet/cachenet/internal/flat"
)

// Chunk names a chunk. A policy.Chunk converts to it: estimator.Chunk(in.Chunk).
type Chunk struct {
	Object uint64
	Index  uint32
}

// The estimators, as indexes of Values.
const (
	CS = iota // requests for the chunk / all requests
	CM        // requests for the chunk / requests for the most requested chunk
	OS        // requests for the chunk's object / all requests
	OA        // requests for the chunk's object / mean requests per object seen
)

// Names lists the estimators in the order of Values.
func Names() []string { return []string{CS: "cs", CM: "cm", OS: "os", OA: "oa"} }

// Values holds one value of each estimator.
type Values [4]float64

// arrival is one Interest. Interests are numbered from 1 as they arrive.
type arrival struct {
	chunk Chunk
	// previous is the number of the Interest before it for the same chunk, or 0.
	previous uint64
	// ofChunk and ofObject rise by one with each Interest for the chunk, and for its object.
	ofChunk, ofObject uint32
	open              bool
	// repeated says that a later Interest asked for the same object, and chunkRepeated for the same chunk.
	repeated, chunkRepeated bool
}

// Window remembers a router's Interests back to its oldest PIT entry. The zero Window is empty.
//
// An estimate takes logarithmic time. An Interest takes one step more for each earlier one for
// the same chunk that is still remembered.
type Window struct {
	// ring holds the Interests numbered above forgotten, up to latest.
	ring              []arrival
	forgotten, latest uint64
	// chunks and objects hold the low bits of the number of their latest Interest.
	chunks, objects flat.Table
	// repeats marks the places in ring of the repeated Interests.
	repeats marks
	// since[k] is the latest Interest such that, from it to now, some chunk was requested k+2 times.
	since []uint64
}

func (w *Window) place(number uint64) int   { return int(number) & (len(w.ring) - 1) }
func (w *Window) at(number uint64) *arrival { return &w.ring[w.place(number)] }

func objectOf(chunk Chunk) Chunk { return Chunk{Object: chunk.Object, Index: 1} }

// latestFor returns the number of the latest remembered Interest for a key of a table, or 0.
func (w *Window) latestFor(t *flat.Table, key Chunk) uint64 {
	return w.numberOf(t.Get(flat.Key(key)))
}

// numberOf returns the number of the remembered Interest that has the given low bits, or 0 unless ok.
func (w *Window) numberOf(low int32, ok bool) uint64 {
	if !ok {
		return 0
	}
	return w.latest - uint64(uint32(w.latest)-uint32(low))
}

// Observe notes an Interest.
func (w *Window) Observe(chunk Chunk) {
	w.forget()
	if int(w.latest-w.forgotten) == len(w.ring) {
		w.grow()
	}
	w.latest++
	a := w.at(w.latest)
	*a = arrival{chunk: chunk}
	if a.previous = w.numberOf(w.chunks.Swap(flat.Key(chunk), int32(w.latest))); a.previous != 0 {
		before := w.at(a.previous)
		a.ofChunk, before.chunkRepeated = before.ofChunk+1, true
	}
	if number := w.numberOf(w.objects.Swap(flat.Key(objectOf(chunk)), int32(w.latest))); number != 0 {
		before := w.at(number)
		a.ofObject, before.repeated = before.ofObject+1, true
		w.repeats.flip(w.place(number), 1)
	}
	for k, number := 0, a.previous; number > w.forgotten; k, number = k+1, w.at(number).previous {
		if k == len(w.since) {
			w.since = append(w.since, 0)
		}
		w.since[k] = max(w.since[k], number)
	}
}

// Open says that the Interest just observed creates a PIT entry, and returns a ticket
// that identifies the entry to Estimate and Drop. A ticket is never 0.
func (w *Window) Open() (ticket uint64) {
	w.at(w.latest).open = true
	return w.latest
}

// Drop ends a PIT entry.
func (w *Window) Drop(ticket uint64) { w.at(ticket).open = false }

// Estimate returns the values over the life so far of a PIT entry.
func (w *Window) Estimate(ticket uint64) Values {
	own := w.at(ticket)
	all := float64(w.latest - ticket + 1)
	chunk, object := 1.0, 1.0
	if own.chunkRepeated {
		chunk = float64(w.at(w.latestFor(&w.chunks, own.chunk)).ofChunk - own.ofChunk + 1)
	}
	if own.repeated {
		object = float64(w.at(w.latestFor(&w.objects, objectOf(own.chunk))).ofObject - own.ofObject + 1)
	}
	most := float64(1 + sort.Search(len(w.since), func(k int) bool { return w.since[k] < ticket }))
	objects := all - float64(w.repeats.around(w.place(ticket), w.place(w.latest)))
	return Values{CS: chunk / all, CM: chunk / most, OS: object / all, OA: object * objects / all}
}

func (w *Window) forget() {
	for w.forgotten < w.latest && !w.at(w.forgotten+1).open {
		w.forgotten++
		a := w.at(w.forgotten)
		if a.repeated {
			w.repeats.flip(w.place(w.forgotten), -1)
		} else {
			w.objects.Delete(flat.Key(objectOf(a.chunk)))
		}
		if !a.chunkRepeated {
			w.chunks.Delete(flat.Key(a.chunk))
		}
	}
}

func (w *Window) grow() {
	old := w.ring
	w.ring = make([]arrival, max(16, 2*len(old)))
	w.repeats = newMarks(len(w.ring))
	for number := w.forgotten + 1; number <= w.latest; number++ {
		*w.at(number) = old[int(number)&(len(old)-1)]
		if w.at(number).repeated {
			w.repeats.flip(w.place(number), 1)
		}
	}
}

// marks is a bit for each place in a ring, with a binary indexed tree that counts the bits of each word.
type marks struct {
	words []uint64
	tree  []int32
	total int32
}

func newMarks(places int) marks {
	return marks{words: make([]uint64, places/64+1), tree: make([]int32, places/64)}
}

// flip sets a place's mark if change is 1, and clears it if change is -1.
func (m *marks) flip(place int, change int32) {
	m.words[place>>6] ^= 1 << (place & 63)
	m.total += change
	for word := place >> 6; word < len(m.tree); word |= word + 1 {
		m.tree[word] += change
	}
}

// before counts the marks below end.
func (m *marks) before(end int) int32 {
	sum := int32(bits.OnesCount64(m.words[end>>6] & (1<<(end&63) - 1)))
	for word := end >> 6; word > 0; word &= word - 1 {
		sum += m.tree[word-1]
	}
	return sum
}

// around counts the marks from first to last, going round the end of the ring if need be.
func (m *marks) around(first, last int) int32 {
	sum := m.before(last+1) - m.before(first)
	if first > last {
		sum += m.total
	}
	return sum
}
