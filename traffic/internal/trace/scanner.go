package trace

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/maphash"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/internal/textfile"
)

// row is the text of a request's fields.
type row [fields][]byte

// scanner turns the rows that a format finds into a Trace.
type scanner struct {
	*Trace
	ctx      context.Context
	options  Options
	methods  []string // nil for all
	statuses []string // nil for all

	// has says which fields the format gives and the options leave on.
	has     [fields]bool
	clock   clock
	sizes   sizeReader
	objects numbering
	// id is the object's name where it is joined from several fields.
	id []byte

	// filteredRows counts the rows left out by method or status, cutURLs the requests whose object
	// ends in "?", and errorStatuses those that count although they failed.
	filteredRows, cutURLs, errorStatuses int64
}

func newScanner(ctx context.Context, name string, o Options) *scanner {
	s := &scanner{ctx: ctx, options: o, objects: newNumbering(), clock: newClock(o)}
	s.Trace = &Trace{name: name, clients: newNumbering(), partitions: map[string]*Partitions{}, Spool: Spool{store: new(store), blockSize: 64 << 10}}
	if s.methods = strings.Fields(strings.ToUpper(o.Methods)); len(s.methods) == 0 {
		// HTTP's GET, and what key-value and object stores call it.
		s.methods = []string{"GET", "GETS", "GET_LEASE", "REST.GET.OBJECT"}
	} else if slices.Contains(s.methods, "ALL") {
		s.methods = nil
	}
	if o.Statuses != "" {
		s.statuses = strings.Fields(o.Statuses)
	}
	return s
}

func (s *scanner) run(file *textfile.File) error {
	s.Compression = file.Compression
	if err := s.read(file); err != nil {
		return err
	}
	switch {
	case s.Len == 0 && s.OtherStatuses > 0:
		return s.fault("statuses", "none of its %d requests has a status that counts; list others, or remove the key", s.OtherStatuses)
	case s.Len == 0 && s.Filtered > 0:
		return s.fault("methods", "none of its %d requests has a method that counts; list the methods, or write all", s.Filtered)
	case s.Len == 0 && s.Skipped > 0:
		return badinput.Line(s.name, s.FirstSkipped.Line, "no line can be read as %s; this one, %q, %s", s.Format, s.FirstSkipped.Text, s.FirstSkipped.Reason)
	case s.Len == 0:
		return badinput.Line(s.name, 0, "holds no requests; check that it is the right file")
	}
	if err := s.checkAmbiguousTimes(); err != nil {
		return err
	}
	if file.Legacy() {
		s.Notes = append(s.Notes, textfile.LegacyNote(s.name))
	}
	s.Clients = s.clients.table.Len()
	s.noteAssumptions()
	s.checkObjects()
	s.checkTimesAndSizes()
	if err := s.flush(); err != nil {
		return err
	}
	if err := s.mendStrayTimes(); err != nil {
		return err
	}
	if err := s.findTick(); err != nil {
		return err
	}
	hash, blocks := sha256.New(), spoolReader{store: s.store, blocks: s.blocks}
	for blocks.load() {
		hash.Write(blocks.data)
	}
	s.Digest = hex.EncodeToString(hash.Sum(nil))
	return blocks.err
}

// fault reports a mistake that the user can fix with the given key of the workload.
func (t *Trace) fault(key, format string, args ...any) error {
	return &badinput.Error{Place: t.name, Key: "workload." + key, Err: fmt.Errorf(format, args...)}
}

// gives declares the fields of a format whose columns are fixed.
func (s *scanner) gives(l layout) error {
	for field, column := range s.options.Columns {
		if column != "" && column != None {
			return s.fault("columns."+fieldName(field), "the columns of %s are fixed; remove the key, write none, or set format to table", s.Format)
		}
		if column == None && l.places[field] != "" {
			l.places[field], l.unused = "", append(l.unused, "the "+fieldName(field))
		}
		s.has[field] = l.places[field] != ""
	}
	s.Layout = l.String()
	return s.checkFilters(false)
}

// checkFilters refuses a list of methods or statuses for a trace that does not record them.
func (s *scanner) checkFilters(hasColumns bool) error {
	field, key := Method, "methods"
	if s.options.Methods == "" || s.methods == nil || s.has[Method] {
		if field, key = Status, "statuses"; s.statuses == nil || s.has[Status] {
			return nil
		}
	}
	if hasColumns {
		return s.fault(key, "the table has no column of %s; name it in columns.%s, or remove the key", key, fieldName(field))
	}
	return s.fault(key, "%s records no %s; remove the key", s.Format, key)
}

// counts reports whether a request with this method is part of the trace.
func (s *scanner) counts(method []byte) bool {
	return s.methods == nil || slices.ContainsFunc(s.methods, func(m string) bool { return len(m) == len(method) && bytes.EqualFold(method, []byte(m)) })
}

// filter returns the number of requests that a row stands for, which is 0 if its method or status
// does not count.
func (s *scanner) filter(r *row) (repeats int64, err error) {
	repeats, ok := int64(1), true
	if s.has[Count] {
		repeats, ok = whole(bytes.TrimSuffix(r[Count], []byte(".0")))
	}
	status := bytes.TrimSuffix(r[Status], []byte(".0"))
	switch {
	case s.has[Method] && s.methods != nil && len(r[Method]) == 0:
		return 0, unreadable("has no method")
	case s.has[Method] && !s.counts(r[Method]):
		s.Filtered += min(max(repeats, 1), maxRepeats)
	case !ok || repeats > maxRepeats:
		return 0, unreadable("has a count that is no whole number up to 1000000")
	case s.statuses != nil && !digits(status) && string(status) != "-":
		return 0, unreadable("has a status that is no number")
	case s.statuses != nil && !slices.Contains(s.statuses, string(status)):
		s.OtherStatuses += repeats
	case repeats > 0:
		return repeats, nil
	}
	s.Rows, s.filteredRows = s.Rows+1, s.filteredRows+1
	return 0, nil
}

// objectName joins the host, the object and the query, since one path on two hosts, or with two
// queries, is two objects.
func (s *scanner) objectName(r *row) []byte {
	query := bytes.TrimPrefix(r[Query], []byte("?"))
	hosted, queried := s.has[Host] && len(r[Host]) > 0, len(query) > 0 && string(query) != "-" && bytes.IndexByte(r[Object], '?') < 0
	if !hosted && !queried {
		return r[Object]
	}
	if s.id = s.id[:0]; hosted {
		s.id = append(append(s.id, r[Host]...), 0)
	}
	if s.id = append(s.id, r[Object]...); queried {
		s.id = append(append(s.id, '?'), query...)
	}
	return s.id
}

// take adds a row to the trace. It returns an unreadable error if the line should be skipped; any
// other error ends the scan.
func (s *scanner) take(r *row, line int) error {
	repeats, err := s.filter(r)
	if repeats == 0 {
		return err
	}
	var record Record
	switch id := r[Object]; {
	case len(id) == 0:
		return unreadable("has no object")
	case textfile.FormulaError(id):
		return unreadable("has a spreadsheet's error in place of the id")
	case len(id) > 5 && (id[1] == '.' || id[1] == ',') && string(id[len(id)-4:len(id)-2]) == "E+":
		return unreadable("has an id that a spreadsheet has rounded; export the column as text")
	}
	if s.has[Size] {
		if record.Size, err = s.sizes.read(r[Size]); err != nil {
			return err
		}
	}
	if s.has[Time] {
		if record.Time, err = s.clock.read(r[Time]); err != nil {
			return err
		}
	}
	if s.has[Client] {
		record.Client = s.clients.of(r[Client])
	}
	if id := r[Object]; id[len(id)-1] == '?' {
		s.cutURLs += repeats
	}
	if status := r[Status]; s.has[Status] && s.statuses == nil && len(status) == 3 && (status[0] == '4' || status[0] == '5') {
		s.errorStatuses += repeats
	}
	record.Object = s.objects.of(s.objectName(r))
	for s.Rows++; repeats > 0 && err == nil; repeats-- {
		err = s.count(record, line)
	}
	return err
}

// count updates the trace's statistics with a record, and appends it to the spool.
func (s *scanner) count(r Record, line int) error {
	if s.Len&0xffff == 0 && s.ctx.Err() != nil {
		return s.ctx.Err()
	}
	if max(r.Object, r.Client) >= maxObjects {
		return badinput.Line(s.name, line, "more than the limit of %d objects or clients; use a part of the trace", maxObjects)
	}
	if int(r.Object) == len(s.Counts) {
		s.Counts, s.Sizes = append(s.Counts, 0), append(s.Sizes, 0)
	}
	s.Counts[r.Object]++
	if r.Size > 0 {
		known := s.Sizes[r.Object]
		s.Sizes[r.Object], s.Resized = max(known, r.Size), s.Resized || known != 0 && known != r.Size
		s.Sized, s.Bytes = s.Sized+1, s.Bytes+float64(r.Size)
	}
	s.see(r.Time, line)
	return s.add(r)
}

// unreadable is why a line is skipped. It never quotes the line.
type unreadable string

func (u unreadable) Error() string { return string(u) }

// skip counts the line if err says that it is unreadable, and returns any other error.
func (s *scanner) skip(err error, line int, cells ...[]byte) error {
	var reason unreadable
	if !errors.As(err, &reason) {
		return err
	}
	if s.Skipped++; s.Skipped == 1 {
		s.FirstSkipped = Skip{line, string(reason), masked(bytes.Join(cells, []byte(" "))), s.Format != ids && s.Format != webcachesim}
	}
	return s.ctx.Err()
}

// masked shortens a line and hides IP addresses, host names and mail addresses. It keeps numbers, and
// the methods of object stores.
func masked(line []byte) string {
	const shown = 120
	address := regexp.MustCompile(`(?i)[\w@-]+(\.[\w@-]+)+|([0-9a-f]*:){4,}[\w.]*|[0-9a-f:]*::[\w:.]*`)
	text := address.ReplaceAllStringFunc(string(line[:min(len(line), 4*shown)]), func(word string) string {
		if _, err := strconv.ParseFloat(word, 64); err == nil || strings.HasPrefix(word, "REST.") && strings.HasSuffix(word, ".OBJECT") {
			return word
		}
		return "*"
	})
	if len(text) > shown {
		text = strings.ToValidUTF8(text[:shown], "") + "..."
	}
	return text
}

// numbering numbers names from 0. It keeps 95 bits of hash and not the name, which for maxObjects
// names leaves a chance below 1e-12 that any two are confused.
type numbering struct {
	seeds [2]maphash.Seed
	table flat.Table
}

func newNumbering() numbering {
	return numbering{seeds: [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}}
}

func (n *numbering) key(name []byte) flat.Key {
	return flat.Key{Object: maphash.Bytes(n.seeds[0], name), Index: uint32(maphash.Bytes(n.seeds[1], name)) | 1}
}

// of returns the number of a name, and gives a new name the next one.
func (n *numbering) of(name []byte) uint32 {
	key := n.key(name)
	number, known := n.table.Get(key)
	if !known {
		number = int32(n.table.Len())
		n.table.Put(key, number)
	}
	return uint32(number)
}
