package trace

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"runtime"
)

// Record is a request of a trace. Objects and clients are numbered from 0 in the order in which they
// first appear, and their names are not kept.
type Record struct {
	// Time is in nanoseconds after the first line's. Size is 0 where none is recorded.
	Time, Size     int64
	Object, Client uint32
}

// inMemory is how much of a store is kept in memory, so that a small trace needs no file.
const inMemory = 1 << 20

// store holds the blocks of one or more spools, in a temporary file.
type store struct {
	head     []byte
	file     *os.File
	size     int64 // of the file
	leftover string
}

// block is in the store's head if offset is negative, at ^offset.
type block struct {
	offset int64
	length int
}

func (s *store) put(data []byte) (b block, err error) {
	if len(s.head)+len(data) <= inMemory {
		b = block{^int64(len(s.head)), len(data)}
		s.head = append(s.head, data...)
		return b, nil
	}
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "cachenet-trace-"); err != nil {
			return b, noRoom(err)
		}
		// Unlink the file now, so that it disappears however the process ends. Windows does not
		// allow that.
		if runtime.GOOS == "windows" || os.Remove(s.file.Name()) != nil {
			s.leftover = s.file.Name()
		}
	}
	if _, err := s.file.Write(data); err != nil {
		return b, noRoom(err)
	}
	b = block{s.size, len(data)}
	s.size += int64(len(data))
	return b, nil
}

func noRoom(err error) error {
	return fmt.Errorf("keeping a compact copy of the trace: %w; set TMPDIR to a folder with room", err)
}

func (s *store) close() error {
	if s.file == nil {
		return nil
	}
	err := s.file.Close()
	if s.leftover != "" {
		err = errors.Join(err, os.Remove(s.leftover))
	}
	return err
}

// Spool is a sequence of records, a few bytes each, that any number of readers can go through.
type Spool struct {
	Len int64

	store     *store
	blocks    []block
	blockSize int
	pending   []byte
	time      int64
}

// The low bits of a record's first number say which of the other fields follow.
const (
	hasTime = 1 << iota
	hasSize
	hasClient
	flagBits = iota
)

func (s *Spool) add(r Record) error {
	var flags uint64
	rest := [...]int64{r.Time - s.time, r.Size, int64(r.Client)}
	for i, v := range rest {
		if v != 0 {
			flags |= 1 << i
		}
	}
	s.pending = binary.AppendUvarint(s.pending, uint64(r.Object)<<flagBits|flags)
	for _, v := range rest {
		if v != 0 {
			s.pending = binary.AppendVarint(s.pending, v)
		}
	}
	s.time = r.Time
	if s.Len++; len(s.pending) >= s.blockSize {
		return s.flush()
	}
	return nil
}

func (s *Spool) flush() error {
	if len(s.pending) == 0 {
		return nil
	}
	b, err := s.store.put(s.pending)
	s.blocks, s.pending = append(s.blocks, b), s.pending[:0]
	return err
}

// Reader goes through records in some order. After Next returns false, see Err.
type Reader interface {
	Next(*Record) bool
	Err() error
}

// Read starts at the first record.
func (s *Spool) Read() Reader { return &spoolReader{store: s.store, blocks: s.blocks} }

type spoolReader struct {
	store        *store
	blocks       []block
	data, buffer []byte
	time         int64
	err          error
}

func (r *spoolReader) Next(record *Record) bool {
	if len(r.data) == 0 && !r.load() {
		return false
	}
	first, n := binary.Uvarint(r.data)
	r.data = r.data[n:]
	r.time += r.field(first & hasTime)
	record.Time, record.Object = r.time, uint32(first>>flagBits)
	record.Size = r.field(first & hasSize)
	record.Client = uint32(r.field(first & hasClient))
	return true
}

func (r *spoolReader) field(present uint64) int64 {
	if present == 0 {
		return 0
	}
	v, n := binary.Varint(r.data)
	r.data = r.data[n:]
	return v
}

func (r *spoolReader) load() bool {
	if len(r.blocks) == 0 || r.err != nil {
		return false
	}
	b := r.blocks[0]
	r.blocks = r.blocks[1:]
	if b.offset < 0 {
		r.data = r.store.head[^b.offset:][:b.length]
		return true
	}
	if cap(r.buffer) < b.length {
		r.buffer = make([]byte, b.length+64)
	}
	if _, err := r.store.file.ReadAt(r.buffer[:b.length], b.offset); err != nil {
		r.err = fmt.Errorf("reading the compact copy of the trace: %w", err)
		return false
	}
	r.data = r.buffer[:b.length]
	return true
}

func (r *spoolReader) Err() error { return r.err }
