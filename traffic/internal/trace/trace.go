// Package trace reads request traces in several formats, and keeps a compact copy to replay. Its
// memory grows with the objects and clients of a trace, not with its requests.
//
// Scan detects the format (formats.go) and runs its reader (format_*.go), which hands each request
// to the scanner (scanner.go). A file that no format fits is refused, by name if it is known
// (foreign.go), and an implausible result gets a warning (checks.go).
//
// The scanner parses times and sizes, numbers the objects and clients,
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
	maxRepeats = 1_000_000 // of one row
)

// Options says how to read a trace. It is comparable. With the zero value, everything is detected
// from the content.
type Options struct {
	Format string
	// Columns holds a heading, a number from 1, None or nothing, for each field.
	Columns [fields]string
	Header  Header
	// Methods is a list separated by spaces, or "ALL". It defaults to GET.
	Methods string
	// Statuses is a list separated by spaces. If it is empty, all count.
	Statuses        string
	TimeUnit, Dates string
}

// The fields of a request.
const (
	Object = iota
	Time
	Size
	Client
	Method
	Status
	Count // of the requests that a row stands for
	Host  // part of the object's name, as Query is
	Query
	fields
)

// fieldName is the key of a field under workload.columns.
func fieldName(field int) string {
	return [fields]string{"object", "time", "size", "client", "method", "status", "count", "host", "query"}[field]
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
	// Layout says which column was read as what, and which were not used.
	Layout string
	// Notes say what was assumed, and Warnings what is implausible. Neither names a client.
	Notes, Warnings []string
	// Digest is a hash of the requests, whatever form the file had.
	Digest string

	// Counts, Sizes and Ranks are indexed by object. They hold its number of requests, its largest
	// recorded size or 0, and its popularity rank from 1. ByRank[r-1] is the object of rank r.
	Counts, Sizes []int64
	Ranks, ByRank []uint32
	Clients       int
	// Sized is the number of requests that have a size, and Bytes the sum of those sizes.
	Sized int64
	Bytes float64
	// Resized is true if some object has two sizes. Log is true if the sizes are those of
	// responses, which are smaller than the object for a range request or "not modified".
	Resized, Log bool

	span
	// tick is the resolution of the times, over which ByTime spreads equal ones. It is 0 if no two
	// are equal, or all are.
	tick int64

	// Filtered and OtherStatuses count the requests left out because of their method and status.
	Filtered, OtherStatuses int64
	// Rows counts the lines of a text that could be read, and Skipped those that could not.
	Rows, Skipped int64
	FirstSkipped  Skip

	name       string
	clients    numbering
	mu         sync.Mutex
	partitions map[string]*Partitions
}

// span sums up the times of a trace.
type span struct {
	// Earliest and Latest are equal if the trace has no times. Unordered counts the requests whose
	// time is earlier than that of one before them in the file, and Lateness is the largest such
	// difference.
	Earliest, Latest, Lateness, Unordered int64

	latestLine int // of the request that is late by Lateness, or 0 if unknown
}

func (s *span) see(time int64, line int) {
	if late := s.Latest - time; late > 0 {
		if s.Unordered++; late > s.Lateness {
			s.Lateness, s.latestLine = late, line
		}
	}
	s.Earliest, s.Latest = min(s.Earliest, time), max(s.Latest, time)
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

// errMonthFirst restarts a scan that assumed day-first dates, when a date shows that the month
// comes first.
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
		// Damaged data causes parse errors before the checksum is reached. Read on, and report the
		// damage instead if there is any.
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

// Client returns the Record.Client of the client with this name, if the trace has one. The name is
// looked up by its hash, since no name is kept.
func (t *Trace) Client(name string) (index uint32, ok bool) {
	number, ok := t.clients.table.Get(t.clients.key([]byte(name)))
	return uint32(number), ok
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
