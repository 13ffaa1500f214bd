// Package trace reads request traces in several formats, and keeps a compact copy to replay. Its
// memory grows with the objects and clients of a trace, not with its requests.
//
// Scan detects the format (formats.go) and runs its reader (format_*.go), which hands each request
// to the scanner (scanner.go). The scanner parses times and sizes, numbers the objects and clients,
// and appends a Record to the spool (spool.go), from which every run replays it (replay.go).
package trace

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/cachenet/cachenet/internal/textfile"
)

// The limits of a trace.
const (
	maxObjects = 200_000_000 // and as many clients
	MaxSize    = 1 << 50
)

// Options says how to read a trace. It is comparable, and the zero value tells all from the content.
type Options struct {
	Format string
	// Columns holds a heading, a number from 1, None or nothing, for each field.
	Columns [fields]string
	Header  Header
	// Methods is a list parted by blanks, or "ALL". It defaults to GET.
	Methods         string
	TimeUnit, Dates string
}

// The fields of a request.
const (
	Object = iota
	Time
	Size
	Client
	Method
	fields
)

// fieldName is the key of a field under workload.columns.
func fieldName(field int) string {
	return [fields]string{"object", "time", "size", "client", "method"}[field]
}

// None is the column of a field that is left unread.
const None = "none"

// Header says whether a table has one.
type Header uint8

// The values of Header.
const (
	DetectHeader Header = iota
	HasHeader
	NoHeader
)

// Trace is a scanned trace. It is safe for concurrent use.
type Trace struct {
	Spool
	Format, Compression string
	// Layout says which column was read as what.
	Layout string
	Notes  []string
	// Digest is a hash of the requests, whatever form the file had.
	Digest string

	// Counts, Sizes and Ranks are by object: its requests, its largest recorded size or 0, and its
	// place by requests, from 1. ByRank is the inverse of Ranks, from 0.
	Counts, Sizes []int64
	Ranks, ByRank []uint32
	Clients       int
	// Sized is the requests that have a size, and Bytes the sum of these.
	Sized int64
	Bytes float64
	// Resized says that some object has two sizes. Log says that sizes are those of the answers,
	// which for a part of an object, or for "not modified", are less than the object's.
	Resized, Log bool

	// Earliest and Latest are equal if the trace has no times. Unordered is the requests that are
	// earlier than one above them, by at most Lateness.
	Earliest, Latest, Lateness, Unordered int64

	// Filtered is the requests of other methods. Skipped is the lines that could not be read.
	Filtered, Skipped int64
	FirstSkipped      Skip

	name       string
	latestLine int // of the request that is late by Lateness
	mu         sync.Mutex
	partitions map[string]*Partitions
}

// Skip is a line that could not be read.
type Skip struct {
	Line   int
	Reason string
	// Text is the start of the line, with whatever looks like an address masked. Private says that
	// it may still name a client.
	Text    string
	Private bool
}

// Scan reads a trace file. Close the result.
func Scan(ctx context.Context, path string, o Options) (*Trace, error) {
	return scan(ctx, path, o, func() (*textfile.File, error) { return textfile.Open(path) })
}

// errMonthFirst ends a scan that took the day to come first, when a date shows otherwise.
var errMonthFirst = errors.New("dates have the month first")

func scan(ctx context.Context, name string, o Options, open func() (*textfile.File, error)) (*Trace, error) {
	file, err := open()
	if err != nil {
		return nil, err
	}
	defer file.Close()
	s := newScanner(ctx, name, o)
	if err = s.run(file); err == nil {
		s.rank()
		return s.Trace, nil
	}
	s.Close()
	if errors.Is(err, errMonthFirst) {
		o.Dates = "mdy"
		return scan(ctx, name, o, open)
	}
	if file.Compression != "" && ctx.Err() == nil {
		// Damage shows as nonsense before the checksum tells of it, and is the better explanation.
		if _, damage := io.CopyN(io.Discard, file.Raw(), 16<<20); damage != nil && !errors.Is(damage, io.EOF) {
			return nil, damage
		}
	}
	return nil, err
}

// rank puts the objects in order of requests, and of first appearance among equals.
func (t *Trace) rank() {
	t.Ranks, t.ByRank = make([]uint32, len(t.Counts)), make([]uint32, len(t.Counts))
	for i := range t.ByRank {
		t.ByRank[i] = uint32(i)
	}
	slices.SortFunc(t.ByRank, func(a, b uint32) int { return cmp.Or(cmp.Compare(t.Counts[b], t.Counts[a]), cmp.Compare(a, b)) })
	for place, object := range t.ByRank {
		t.Ranks[object] = uint32(place + 1)
	}
}

// Timed reports whether the requests have times that differ.
func (t *Trace) Timed() bool { return t.Latest > t.Earliest }

// Close frees the compact copies. Readers fail after it.
func (t *Trace) Close() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	err := t.store.close()
	for _, h := range t.partitions {
		err = errors.Join(err, h.store.close())
	}
	return err
}
