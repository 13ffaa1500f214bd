package traffic

import (
	"time"
)

// Request is one user's request for a whole object.
type Request struct {
	// At counts from the start of the run or, in a loop, from when the user was last answered.
	// It has the speedup applied.
	At time.Duration
	// Object is the object's number, from 1. Within a class, the lower was the more popular at the start.
	Object uint64
	// All chunks but the last have ChunkSize bytes. Both sizes are at least 1.
	Size, ChunkSize int64
	// Share is the share of all requests that the object draws now.
	Share float64
	// Rank is the object's place from 1 among all objects, by its popularity at the start.
	Rank uint32
	// Consumer is an index into the consumers given to Open, and Class into Info.Classes.
	Consumer int32
	Class    uint8
	// Counted is false during the warm-up.
	Counted bool
}

// Chunks is how many chunks the object has.
func (r *Request) Chunks() uint32 {
	if r.Size <= r.ChunkSize { // the usual case needs no division
		return 1
	}
	return uint32((r.Size + r.ChunkSize - 1) / r.ChunkSize)
}

// SizeOf is the size of the chunk at an index, counted from 1.
func (r *Request) SizeOf(index uint32) int64 {
	return min(r.ChunkSize, r.Size-int64(index-1)*r.ChunkSize)
}
