package estimator

import "github.com/cachenet/cachenet/internal/flat"

// pageSize bounds the memory that a single chunk with a high index takes.
const pageSize = 64

// ByChunk holds a value for each chunk. Objects are read from their start, so neighbouring
// chunks share a page and its key. It can be sent with encoding/gob.
type ByChunk[T any] struct {
	Pages []Page[T]
	index flat.Table
	// spare is memory that new pages are cut from.
	spare []T
}

// Page holds the values of the chunks from First on.
type Page[T any] struct {
	First  Chunk
	Values []T
}

// batchSize is the most chunks that update takes.
const batchSize = 32

// update calls change with the value of each of n chunks, which is zero at first. It takes them
// through each step together, so that the processor waits for their places in memory at once.
func (b *ByChunk[T]) update(n int, chunk func(i int) Chunk, change func(i int, value *T)) {
	var chunks [batchSize]Chunk
	var pages [batchSize]int32
	for i := range n {
		chunks[i] = chunk(i)
		b.index.Prefetch(flat.Key(firstOfPage(chunks[i])))
	}
	for i := range n {
		pages[i] = b.pageOf(chunks[i])
		flat.Prefetch(&b.Pages[pages[i]])
	}
	for i := range n {
		flat.Prefetch(b.valueOn(pages[i], chunks[i]))
	}
	for i := range n {
		change(i, b.valueOn(pages[i], chunks[i]))
	}
}

func firstOfPage(chunk Chunk) Chunk {
	return Chunk{Object: chunk.Object, Index: chunk.Index - (chunk.Index-1)%pageSize}
}

// pageOf returns the place of a chunk's page, which it adds if need be.
func (b *ByChunk[T]) pageOf(chunk Chunk) int32 {
	for i := b.index.Len(); i < len(b.Pages); i++ { // gob leaves the index out
		b.index.Put(flat.Key(b.Pages[i].First), int32(i))
	}
	first := firstOfPage(chunk)
	i, ok := b.index.Get(flat.Key(first))
	if !ok {
		i = int32(len(b.Pages))
		b.index.Put(flat.Key(first), i)
		b.Pages = append(b.Pages, Page[T]{First: first})
	}
	return i
}

// valueOn returns the value of a chunk of a page. The pointer is valid until the page grows.
func (b *ByChunk[T]) valueOn(page int32, chunk Chunk) *T {
	p := &b.Pages[page]
	offset := int(chunk.Index - p.First.Index)
	if offset >= len(p.Values) {
		b.lengthen(p, offset+1)
	}
	return &p.Values[offset]
}

// maxSpare is the most values that are allocated at once.
const maxSpare = 1 << 18

func (b *ByChunk[T]) lengthen(p *Page[T], length int) {
	if length > cap(p.Values) {
		// An object that has filled one page will probably fill the next.
		room := pageSize
		if p.First.Index == 1 {
			room = min(pageSize, 4*length-3)
		}
		if len(b.spare) < room {
			b.spare = flat.MakeLarge[T](min(room*len(b.Pages), maxSpare))
		}
		p.Values, b.spare = append(b.spare[:0:room], p.Values...), b.spare[room:]
	}
	p.Values = p.Values[:length]
}

// matching returns the values for the same chunks as a page of another table holds.
func (b *ByChunk[T]) matching(first Chunk, length int) []T {
	page := b.pageOf(first)
	p := &b.Pages[page]
	if length > len(p.Values) {
		b.lengthen(p, length)
	}
	return p.Values[:length]
}
