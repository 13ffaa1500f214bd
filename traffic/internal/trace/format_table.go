package trace

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/textfile"
)

// readTable reads any text that is not a log: a table, or a single column of ids.
func (s *scanner) readTable(lines *textfile.Lines) error {
	t := textfile.NewTable(lines, nil)
	switch s.Format {
	case tsv:
		t.Separator = '\t'
	case webcachesim:
		t.Separator = ' '
	}
	sheet := newSheet(t)
	if sheet.width == 0 {
		// Comments fill the sample, so the rows begin further down, if at all.
		if lines.SkipComments() {
			return s.readTable(lines)
		}
		return lines.Err()
	}
	if s.Format == ids {
		sheet.width = 1
	}
	sheet.findHeader(s.options)
	if s.Format == ids || s.Format == "" && sheet.width == 1 && len(t.Header) <= 1 && s.options.Columns[Object] == "" {
		return s.readIDs(sheet)
	}
	columns, err := s.chooseColumns(sheet)
	if err != nil {
		return err
	}
	var r row
	var dated []byte
	for cells, ok := t.Next(); ok; cells, ok = t.Next() {
		for field, i := range columns.of {
			if r[field] = nil; i >= 0 && i < len(cells) {
				r[field] = cells[i]
			}
		}
		if columns.date >= 0 && columns.date < len(cells) {
			dated = append(append(append(dated[:0], cells[columns.date]...), ' '), r[Time]...)
			r[Time] = dated
		}
		switch {
		case sheet.repeatsHeader(cells):
			continue
		case len(cells) > columns.most:
			err = unreadable("has more cells than the other rows; put quotes round a cell that holds the separator")
		case len(cells) < columns.least:
			err = unreadable("has too few cells")
		default:
			err = s.take(&r, t.Line())
		}
		if err != nil {
			if err = s.skip(err, t.Line(), cells...); err != nil {
				return err
			}
		}
	}
	return t.Err()
}

// sheet is a table with a sample of its first rows, from which the header and the columns are
// detected.
type sheet struct {
	*textfile.Table
	rows  [][]string
	width int
}

func newSheet(t *textfile.Table) *sheet {
	s := &sheet{Table: t, width: t.Width()}
	s.sample()
	return s
}

func (s *sheet) sample() {
	s.rows = nil
	for _, line := range slices.DeleteFunc(s.Peek(sampleLines), textfile.Ahead.Comment) {
		if cells := s.Cells(line.Text); len(cells) > 0 {
			s.rows = append(s.rows, cells)
		}
	}
}

// findHeader looks for a row with known or stated headings, and failing that for a row of words
// above rows of values. It never drops a row that looks like a request as a title.
func (s *sheet) findHeader(o Options) {
	if o.Header == NoHeader {
		return
	}
	defer s.sample()
	try := func(accept func(cells []string) bool) bool {
		passed := false
		return s.FindHeader(func(cells []string, comment bool) bool {
			values := slices.ContainsFunc(cells, isValue)
			found := !passed && !values && accept(cells)
			if !comment && !found && (len(cells) == s.width && (values || s.width == 1) || len(cells) > 1 && isValue(cells[0]) && isValue(cells[1])) {
				passed = true
			}
			return found
		})
	}
	known := func(cell string) bool {
		return fieldOf(cell) >= 0 || slices.ContainsFunc(o.Columns[:], func(c string) bool { return c != "" && c != None && textfile.Fold(c) == textfile.Fold(cell) })
	}
	fits := func(cells []string) bool {
		return len(cells) == s.width || s.width > 1 && len(cells) > 1 && s.Separator != ' '
	}
	headings := func(cells []string) bool {
		return fits(cells) && slices.ContainsFunc(cells, known) && !slices.ContainsFunc(cells, func(c string) bool { return strings.HasPrefix(c, "/") })
	}
	if try(headings) || len(s.rows) == 0 {
		return
	}
	first := func(accept func([]string) bool) bool {
		return s.FindHeader(func(cells []string, comment bool) bool {
			return !comment && slices.Equal(cells, s.rows[0]) && accept(cells)
		})
	}
	valued := 0
	for _, cells := range s.rows {
		if slices.ContainsFunc(cells, isValue) {
			valued++
		}
	}
	switch {
	case o.Header == HasHeader:
		first(func([]string) bool { return true })
	case s.width > 1 && 2*valued >= len(s.rows):
		try(func(cells []string) bool { return len(cells) == s.width })
	}
}

// repeatsHeader reports whether a row is a copy of the header, as happens when files are
// concatenated.
func (s *sheet) repeatsHeader(cells [][]byte) bool {
	return slices.EqualFunc(cells, s.Header, func(c []byte, h string) bool { return string(c) == h })
}

// isValue reports whether a cell is a number or a date, which no heading is.
func isValue(cell string) bool {
	_, isDate := new(dates).parse([]byte(cell))
	return isDate == nil || isNumber([]byte(cell))
}

// headings lists what a field's column may be called, folded, the surest first.
func headings(field int) []string {
	return strings.Fields([fields]string{
		Object: "objectid objid object obj contentid content url uri csuristem requesturl requesturi key lbn lba videoid video itemid item " +
			"fileid filename file path pageid page blockid block resource objectname contentname id name",
		Time:   "timestamp time datetime ts requesttime arrivaltime unixtime epoch clocktime date t",
		Size:   "objectsize objsize size bytes contentlength filesize scbytes bytessent responsesize length",
		Client: "clientid client clientip cip userid user remoteaddr ip srcip ipaddress consumer",
		Method: "method httpmethod csmethod requestmethod verb",
	}[field])
}

// unitOf splits a heading such as "time (ms)" or "size_kb" into a name and a unit. It returns the
// name's index in headings(field), or -1, and the unit in nanoseconds or bytes, or 0.
func unitOf(field int, heading string) (place int, unit int64) {
	names, heading := headings(field), textfile.Fold(heading)
	if place = slices.Index(names, heading); place >= 0 {
		return place, 0
	}
	var suffixes map[string]int64
	switch field {
	case Time:
		suffixes = map[string]int64{"s": second, "sec": second, "seconds": second, "ms": 1e6, "millis": 1e6, "us": 1e3, "µs": 1e3, "ns": 1, "utc": 0}
	case Size:
		suffixes = map[string]int64{"b": 1, "bytes": 1, "inbytes": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30}
	}
	for place, name := range names {
		if suffix, found := strings.CutPrefix(heading, name); found {
			if unit, known := suffixes[suffix]; known {
				return place, unit
			}
		}
	}
	return -1, 0
}

// fieldOf returns the field that a heading names, or -1.
func fieldOf(heading string) int {
	for field := range fields {
		if place, _ := unitOf(field, heading); place >= 0 {
			return field
		}
	}
	return -1
}

// columns is where a table has each field, from 0, or -1.
type columns struct {
	of [fields]int
	// date is a column of dates that goes with a column of times of day.
	date int
	// least and most bound the cells of a row.
	least, most int
}

func (s *scanner) chooseColumns(t *sheet) (c columns, err error) {
	c = columns{of: [fields]int{-1, -1, -1, -1, -1}, date: -1, most: max(t.width, len(t.Header))}
	stated := s.options.Columns
	if t.Header == nil && stated[Object] == "" {
		if s.Format != webcachesim && !t.looksTimeIDSize() {
			return c, s.fault("columns.object", "its %d columns have no header; give the number of the ids' column, or set format to ids if each line is one id", t.width)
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
	var layout []string
	for field, name := range stated {
		if name == "" && t.Header != nil {
			c.of[field] = t.headed(field, c.of[:])
		}
		i := c.of[field]
		if s.has[field] = i >= 0; i < 0 {
			continue
		}
		column := fmt.Sprintf("column %d", i+1)
		// A heading is quoted only if it was recognised: a row taken for the header may name a client.
		if i < len(t.Header) && !digits([]byte(name)) {
			column += fmt.Sprintf(" (%s)", t.Header[i])
			if t.width > len(t.Header) {
				return c, s.fault("columns."+fieldName(field), "the header has %d cells and the rows have %d; give the column's number", len(t.Header), t.width)
			}
		}
		if layout = append(layout, fieldName(field)+" in "+column); t.Separator == ' ' {
			c.least = max(c.least, i+1)
		}
	}
	s.Layout = strings.Join(layout, ", ")
	switch {
	case !s.has[Object]:
		return c, s.fault("columns.object", "no heading is known to mean the object's id; give one of %s", masked([]byte(strings.Join(t.Header, ", "))))
	case s.options.Methods != "" && s.methods != nil && !s.has[Method]:
		return c, s.fault("methods", "the table has no column of methods; name it in columns.method, or remove the key")
	}
	s.readUnits(t, &c)
	return c, nil
}

// readUnits tells the readers of times and sizes what the headings and the separator imply.
func (s *scanner) readUnits(t *sheet, c *columns) {
	s.clock.table, s.sizes.table = t.Table, t.Table
	if i := c.of[Size]; i >= 0 && i < len(t.Header) {
		_, s.sizes.unit = unitOf(Size, t.Header[i])
	}
	i := c.of[Time]
	if i < 0 || i >= len(t.Header) {
		return
	}
	if s.clock.unit == 0 {
		_, s.clock.unit = unitOf(Time, t.Header[i])
	}
	s.clock.dated = strings.HasPrefix(textfile.Fold(t.Header[i]), "date")
	timeOfDay := func(cells []string) bool {
		return i < len(cells) && strings.Index(cells[i], ":") > 0 && strings.Index(cells[i], ":") <= 2
	}
	if date := t.Column("date", "day"); date != i && slices.ContainsFunc(t.rows, timeOfDay) {
		c.date = date
	}
}

func (s *scanner) statedColumn(t *sheet, field, width int) (int, error) {
	name, key := s.options.Columns[field], "columns."+fieldName(field)
	if name == None {
		return -1, nil
	}
	if n, err := strconv.Atoi(name); err == nil {
		if n < 1 || n > width {
			return -1, s.fault(key, "there is no column %d; write 1 to %d", n, width)
		}
		return n - 1, nil
	}
	if t.Header == nil {
		return -1, s.fault(key, "no header has the column %q; give the column's number, from 1", name)
	}
	if i := t.Column(name); i >= 0 {
		return i, nil
	}
	return -1, s.fault(key, "%s", badinput.Unknown("column", name, t.Header))
}

// headed returns the column, not yet taken, whose heading most surely means the field, or -1.
func (s *sheet) headed(field int, taken []int) int {
	column, surest := -1, 0
	for i, heading := range s.Header {
		if place, _ := unitOf(field, heading); place >= 0 && (column < 0 || place < surest) && !slices.Contains(taken, i) {
			column, surest = i, place
		}
	}
	return column
}

// looksTimeIDSize reports whether most rows have a mostly rising time in the first column and a
// whole number in the third. Only rows separated by spaces may have further columns.
func (s *sheet) looksTimeIDSize() bool {
	if s.width < 3 || s.width > 3 && s.Separator != ' ' {
		return false
	}
	fitting, falling, last := 0, 0, 0.0
	for _, cells := range s.rows {
		if len(cells) >= 3 && isValue(cells[0]) && digits([]byte(cells[2])) {
			time, _ := strconv.ParseFloat(strings.Replace(cells[0], ",", ".", 1), 64)
			if fitting++; time < last {
				falling++
			}
			last = time
		}
	}
	return 2*fitting >= len(s.rows) && 3*falling <= fitting
}
