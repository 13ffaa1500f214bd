package trace

import (
	"bytes"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/textfile"
)

// Which column holds which field, in a table, a W3C log or JSON lines. A stated column comes first.
// Otherwise the heading must be a known one, and where it has several meanings the cells must agree.

// headings lists what a field's column may be called, folded, the surest first.
func headings(field int) []string {
	return strings.Fields([fields]string{
		Object: "objectid objid object obj contentid content url uri csuri csuristem requesturl requesturi clientrequesturi key lbn lba videoid video itemid item " +
			"fileid filename file path pageid page blockid block resource objectname contentname id name hashedpathquery hashedhostpathquery request",
		Time: "timestamp time datetime ts timeiso8601 timelocal requesttime arrivaltime unixtime epoch clocktime date t " +
			"optime relativeunix timegenerated edgestarttimestamp",
		Size:   "objectsize objsize size bytes contentlength filesize scbytes bytessent responsesize length bodybytessent responsebytes edgeresponsebytes",
		Client: "clientid client clientip cip userid user remoteaddr ip srcip ipaddress consumer remoteip",
		Method: "method httpmethod csmethod requestmethod verb clientrequestmethod op operation",
		Status: "status statuscode scstatus httpstatus responsestatus responsecode edgeresponsestatus",
		Count:  "opcount repeatcount repeats repeat requestcount count",
		Host:   "cshost requesthost clientrequesthost httphost vhost host servername domain",
		Query:  "csuriquery querystring args query",
	}[field])
}

// unitOf splits a heading such as "time (ms)" or "size_kb" into a name and a unit. It returns the
// name's index in headings(field), or -1, and the unit in nanoseconds or bytes, or 0.
func unitOf(field int, heading string) (place int, unit int64) {
	names, heading := headings(field), textfile.Fold(heading)
	if place = slices.Index(names, heading); place >= 0 {
		return place, 0
	}
	for place, name := range names {
		if suffix, found := strings.CutPrefix(heading, name); found {
			if unit, known := unitsOf(field)[strings.TrimPrefix(suffix, "in")]; known {
				return place, unit
			}
		}
	}
	return -1, 0
}

func unitsOf(field int) map[string]int64 {
	switch field {
	case Time:
		return map[string]int64{
			"h": hour, "hours": hour, "min": minute, "minutes": minute, "s": second, "sec": second, "secs": second, "seconds": second,
			"ms": 1e6, "msec": 1e6, "millis": 1e6, "milliseconds": 1e6, "us": 1e3, "µs": 1e3, "usec": 1e3, "microseconds": 1e3, "ns": 1, "nanoseconds": 1, "utc": 0,
		}
	case Size:
		return map[string]int64{"b": 1, "byte": 1, "bytes": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30}
	}
	return nil
}

// fieldOf returns the field that a heading names, or -1. It leaves out the fields after Method,
// whose headings are too common as words to show that a row is a header.
func fieldOf(heading string) int {
	for field := range Method + 1 {
		if place, _ := unitOf(field, heading); place >= 0 {
			return field
		}
	}
	return -1
}

// layout says in words where each field was read, or "" if nowhere, and what was not read.
type layout struct {
	places [fields]string
	unused []string
}

func (l layout) String() string {
	const listed = 20
	var used []string
	for field, place := range l.places {
		if place != "" {
			used = append(used, fieldName(field)+" in "+place)
		}
	}
	text := strings.Join(used, ", ")
	if len(l.unused) > 0 {
		text += "; not used: " + strings.Join(l.unused[:min(listed, len(l.unused))], ", ")
	}
	if len(l.unused) > listed {
		text += fmt.Sprintf(" and %d more", len(l.unused)-listed)
	}
	return text
}

// columns is where a table has each field, from 0, or -1.
type columns struct {
	of [fields]int
	// date is a column of dates that goes with a column of times of day.
	date  int
	dated []byte
	// requestLine is true if the object's column holds lines such as "GET /a HTTP/1.1".
	requestLine bool
	// least and most bound the cells of a row.
	least, most int
}

// fill picks the fields out of a row's cells.
func (c *columns) fill(r *row, cells [][]byte) {
	for field, i := range &c.of {
		if r[field] = nil; i >= 0 && i < len(cells) {
			r[field] = cells[i]
		}
	}
	if c.date >= 0 && c.date < len(cells) {
		c.dated = append(append(append(c.dated[:0], cells[c.date]...), ' '), r[Time]...)
		r[Time] = c.dated
	}
	if c.requestLine {
		method, url, _ := splitRequestLine(r[Object])
		if r[Object] = url; c.of[Method] < 0 {
			r[Method] = method
		}
	}
}

func (s *scanner) chooseColumns(t *sheet) (c columns, err error) {
	c = columns{date: -1, most: max(t.width, len(t.Header))}
	for field := range c.of {
		c.of[field] = -1
	}
	stated := s.options.Columns
	if t.Header == nil && stated[Object] == "" {
		if s.Format != webcachesim && !t.looksTimeIDSize() {
			return c, s.refuseHeaderless(t)
		}
		c.of[Time], c.of[Object], c.of[Size] = 0, 1, 2
		if s.Format == "" && t.Separator == ' ' {
			s.Format = webcachesim
		} else if s.Format != webcachesim {
			s.Notes = append(s.Notes, "the trace has no header, and its columns were taken for time, id and size")
		}
	}
	if s.Format == "" {
		s.Format = map[byte]string{',': csv, ';': csv, '\t': tsv}[t.Separator]
		if s.Format == "" {
			s.Format = table
		}
	}
	for field, name := range stated {
		if name != "" {
			if c.of[field], err = s.statedColumn(t, field, c.most); err != nil {
				return c, err
			}
		}
	}
	for field, name := range stated {
		if name == "" && t.Header != nil {
			c.of[field] = s.headed(t, field, &c)
		}
		i := c.of[field]
		if s.has[field] = i >= 0; i >= 0 && i < len(t.Header) && !digits([]byte(name)) && t.width > len(t.Header) {
			return c, s.fault("columns."+fieldName(field), "the header has %d cells and the rows have %d; give the column's number", len(t.Header), t.width)
		}
		if t.Separator == ' ' && (field <= Method || name != "") {
			c.least = max(c.least, i+1)
		}
	}
	switch {
	case s.has[Object]:
	case t.keyed:
		return c, s.fault("columns.object", "no key is known to mean the object's id; give its dotted path, one of %.300s", strings.Join(t.Header, ", "))
	default:
		return c, s.fault("columns.object", "no heading is known to mean the object's id; give one of %s", masked([]byte(strings.Join(t.Header, ", "))))
	}
	c.requestLine = textfile.Fold(t.heading(c.of[Object])) == "request" && t.mostly(c.of[Object], isRequestLine)
	s.has[Method] = s.has[Method] || c.requestLine && stated[Method] != None
	if t.Header == nil && s.has[Method] {
		c.most = max(c.most, s.widthOfReads(t, c.of[Method]))
	}
	s.readUnits(t, &c)
	s.Layout = s.layoutOf(t, &c).String()
	s.warnOfHost(t, &c)
	return c, s.checkFilters(true)
}

// widthOfReads is the commonest number of cells in the rows whose method counts. Other operations
// often have fewer.
func (s *scanner) widthOfReads(t *sheet, method int) (width int) {
	rows := map[int]int{}
	for _, cells := range t.rows {
		if n := len(cells); method < n && s.counts([]byte(cells[method])) {
			if rows[n]++; rows[n] > rows[width] {
				width = n
			}
		}
	}
	return width
}

// layoutOf quotes headings only if one of them is known: a row that was wrongly taken for the header
// may name a client.
func (s *scanner) layoutOf(t *sheet, c *columns) (l layout) {
	known := t.log || slices.ContainsFunc(t.Header, s.options.knows)
	name := func(i int) string {
		switch {
		case t.keyed:
			return t.Header[i]
		case known && t.heading(i) != "":
			return fmt.Sprintf("column %d (%s)", i+1, t.Header[i])
		}
		return fmt.Sprintf("column %d", i+1)
	}
	for field, i := range c.of {
		if i >= 0 {
			l.places[field] = name(i)
		} else if s.has[field] {
			l.places[field] = name(c.of[Object])
		}
	}
	if c.date >= 0 {
		l.places[Time] = name(c.date) + " and " + l.places[Time]
	}
	for i := range c.most {
		if i == c.date || slices.Contains(c.of[:], i) {
			continue
		}
		unused := name(i)
		if t.keyed {
			unused = unusedBranch(t, c, unused)
		}
		if len(l.unused) == 0 || l.unused[len(l.unused)-1] != unused {
			l.unused = append(l.unused, unused)
		}
	}
	return l
}

// unusedBranch shortens a dotted path to its first part under which nothing is read.
func unusedBranch(t *sheet, c *columns, path string) string {
	for end, char := range path {
		if char == '.' && !slices.ContainsFunc(c.of[:], func(i int) bool { return strings.HasPrefix(t.heading(i), path[:end+1]) }) {
			return path[:end]
		}
	}
	return path
}

// readUnits tells the readers of times and sizes what the headings and the separator imply.
func (s *scanner) readUnits(t *sheet, c *columns) {
	if !t.log {
		s.clock.table, s.sizes.table = t.Table, t.Table
	}
	if heading := t.heading(c.of[Size]); s.has[Size] {
		_, s.sizes.unit = unitOf(Size, heading)
		s.sizes.assumed = s.sizes.unit == 0 && !strings.Contains(textfile.Fold(heading), "byte") && t.mostly(c.of[Size], isValue)
	}
	s.clock.unstated = true
	i := c.of[Time]
	if i < 0 || i >= len(t.Header) {
		return
	}
	if s.clock.unit == 0 {
		_, s.clock.unit = unitOf(Time, t.Header[i])
	}
	s.clock.dated = strings.HasPrefix(textfile.Fold(t.Header[i]), "date")
	timeOfDay := func(cell string) bool { return strings.Index(cell, ":") > 0 && strings.Index(cell, ":") <= 2 }
	if date := t.Column("date", "day"); date != i && (t.some(i, timeOfDay) || s.Format == w3c && textfile.Fold(t.Header[i]) == "time") {
		c.date = date
	}
}

func (s *scanner) statedColumn(t *sheet, field, width int) (int, error) {
	name, key := s.options.Columns[field], "columns."+fieldName(field)
	if name == None {
		return -1, nil
	}
	if n, err := strconv.Atoi(name); err == nil && !t.keyed {
		if n < 1 || n > width {
			return -1, s.fault(key, "there is no column %d; write 1 to %d", n, width)
		}
		return n - 1, nil
	}
	if t.Header == nil {
		return -1, s.fault(key, "no header has the column %q; give the column's number, from 1", name)
	}
	if i := slices.Index(t.Header, name); i >= 0 {
		return i, nil
	}
	if i := t.Column(name); i >= 0 {
		return i, nil
	}
	return -1, s.fault(key, "%s", badinput.Unknown("column", name, t.Header))
}

// headed returns the column, not yet taken, whose heading most surely means the field, or -1.
func (s *scanner) headed(t *sheet, field int, c *columns) int {
	free := func(i int) bool { return !slices.Contains(c.of[:], i) && s.cellsAgree(t, field, i, c) }
	if t.keyed {
		for _, key := range webKeys(field) {
			if i := slices.Index(t.Header, key); i >= 0 && free(i) {
				return i
			}
		}
	}
	column, surest := -1, 0
	for i, heading := range t.Header {
		if place, _ := unitOf(field, heading); place >= 0 && (column < 0 || place < surest) && free(i) {
			column, surest = i, place
		}
	}
	return column
}

// cellsAgree reports whether the cells of column i bear out a heading that has other meanings too.
func (s *scanner) cellsAgree(t *sheet, field, i int, c *columns) bool {
	heading := textfile.Fold(t.Header[i])
	isWhole := func(cell string) bool { return digits([]byte(cell)) }
	paths := t.mostly(c.of[Object], func(cell string) bool { return strings.HasPrefix(cell, "/") || isRequestLine(cell) })
	switch {
	case field == Object && heading == "request":
		return t.mostly(i, isRequestLine)
	case field == Time && heading == "requesttime" && t.keyed: // nginx's is the time that an answer took
		return !t.mostly(i, func(cell string) bool { v, err := strconv.ParseFloat(cell, 64); return err == nil && v < 1e6 })
	case field == Method && (heading == "op" || heading == "operation"): // in a block trace, reads and writes both count
		return t.some(i, func(cell string) bool {
			return s.methods != nil && s.counts([]byte(cell)) || slices.Contains([]string{"GET", "SET", "PUT", "DELETE"}, strings.ToUpper(cell))
		})
	case field == Status:
		return s.statuses != nil || t.mostly(i, isWhole)
	case field == Count && heading == "count": // in a block trace, it is the length
		return t.mostly(i, isWhole) && !slices.Contains([]string{"lbn", "lba", "block", "blockid"}, textfile.Fold(t.heading(c.of[Object])))
	case field == Host && heading == "host": // some logs call the client so
		beside := (i+1 == c.of[Object] || t.keyed) && !t.some(i, func(cell string) bool { _, err := netip.ParseAddr(cell); return err == nil })
		return paths && (c.of[Client] >= 0 || s.options.Columns[Client] == None && t.keyed || beside)
	case field == Host || field == Query:
		return paths || s.Format == w3c && textfile.Fold(t.heading(c.of[Object])) == "csuristem"
	}
	return true
}

// warnOfHost warns of a column of hosts that was left unread though the objects are only paths, and
// notes one that was taken for servers in a table that has no clients.
func (s *scanner) warnOfHost(t *sheet, c *columns) {
	i := t.Column("host")
	if i >= 0 && c.of[Host] == i && s.options.Columns[Host] == "" && !s.has[Client] && !t.log {
		s.Notes = append(s.Notes, "the hosts were taken for servers, so one path on two hosts is two objects; if they are clients, name their column in workload.columns.client")
	}
	if i >= 0 && !s.has[Host] && s.options.Columns[Host] == "" && !slices.Contains(c.of[:], i) &&
		t.mostly(c.of[Object], func(cell string) bool { return strings.HasPrefix(cell, "/") }) {
		s.warn("the column of hosts was not used, as it may hold servers or clients; name it in workload.columns.host or workload.columns.client")
	}
}

// splitRequestLine splits "GET /a HTTP/1.1". The protocol may be missing.
func splitRequestLine(line []byte) (method, url []byte, ok bool) {
	method, url, ok = bytes.Cut(line, []byte(" "))
	if i := bytes.LastIndex(url, []byte(" HTTP/")); i >= 0 {
		url = url[:i]
	}
	return method, url, ok
}

func isRequestLine(cell string) bool {
	method, url, ok := splitRequestLine([]byte(cell))
	return ok && len(method) > 0 && leading(method, 'A', 26) == len(method) && bytes.IndexByte(url, '/') >= 0
}
