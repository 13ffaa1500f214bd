package estimator

import "github.com/cachenet/cachenet/internal/flat"

// pageSize bounds what a lone chunk with a high index costs.
const pageSize = 64

// ByChunk holds a value for each chunk. Objects are read from their start, so neighbouring
// chunks share a page and its key. It can be sent with encoding/gob.
type ByChunk[T comparable] struct {
	Pages []Page[T]
	index flat.Table
}

// Page holds the values of the chunks from First on.
type Page[T comparable] struct {
	First  Chunk
	Values []T
}

// at returns a chunk's value, which is zero at first. The pointer is valid until the next call.
func (b *ByChunk[T]) at(chunk Chunk) *T {
	for i := b.index.Len(); i < len(b.Pages); i++ { // gob leaves the index out
		b.index.Put(flat.Key(b.Pages[i].First), int32(i))
	}
	offset := (chunk.Index - 1) % pageSize
	first := Chunk{Object: chunk.Object, Index: chunk.Index - offset}
	i, ok := b.index.Get(flat.Key(first))
	if !ok {
		i = int32(len(b.Pages))
		b.index.Put(flat.Key(first), i)
		b.Pages = append(b.Pages, Page[T]{First: first})
	}
	page := &b.Pages[i]
	for len(page.Values) <= int(offset) {
		var zero T
		page.Values = append(page.Values, zero)
	}
	return &page.Values[offset]
}

// all yields the chunks whose value is not zero, in an order that the calls of at decide.
func (b *ByChunk[T]) all(yield func(Chunk, T) bool) {
	var zero T
	for _, page := range b.Pages {
		for i, v := range page.Values {
			if v != zero && !yield(Chunk{Object: page.First.Object, Index: page.First.Index + uint32(i)}, v) {
				return
			}
		}
	}
}
