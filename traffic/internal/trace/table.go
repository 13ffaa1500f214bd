package trace

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"github.com/cachenet/cachenet/internal/textfile"
)

// readTable reads whatever is no log: one column of ids, or several columns.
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

// readIDs takes each line for an id. Among numbers, a line that is none is skipped, unless the
// format is stated.
func (s *scanner) readIDs(sheet *sheet) error {
	numbers := 0
	for _, cells := range sheet.rows {
		if len(cells) == 1 && digits([]byte(cells[0])) {
			numbers++
		}
	}
	numeric := s.Format == "" && 3*numbers >= 2*len(sheet.rows)
	s.Format = ids
	if err := s.gives(Object); err != nil {
		return err
	}
	var r row
	for line, ok := sheet.Lines.Next(); ok; line, ok = sheet.Lines.Next() {
		var err error
		if r[Object] = line; !digits(line) {
			id := bytes.TrimSpace(bytes.Trim(bytes.TrimSpace(line), "\",; \t"))
			switch r[Object] = id; {
			case len(id) == 0 || sheet.repeatsHeader([][]byte{id}):
				continue
			case bytes.IndexByte(id, 0) >= 0 || numeric && !bytes.ContainsFunc(id, func(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) }):
				err = unreadable("is no id")
			case numeric && len(bytes.Trim(id, "0123456789abcdefABCDEF-")) > 0:
				err = unreadable("is no number, as the other ids are; set format to ids if it is an id")
			}
		}
		if err == nil {
			err = s.take(&r, sheet.Line())
		}
		if err != nil {
			if err = s.skip(err, sheet.Line(), line); err != nil {
				return err
			}
		}
	}
	return sheet.Err()
}

// sheet is a table and what its first rows show.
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

// findHeader looks for headings that it knows or is told, and then for a row of words above values.
// No row that looks like a request is ever dropped as a title.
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

// repeatsHeader is true where files were joined end to end.
func (s *sheet) repeatsHeader(cells [][]byte) bool {
	return slices.EqualFunc(cells, s.Header, func(c []byte, h string) bool { return string(c) == h })
}

// isValue reports whether a cell is a number or a date, which no heading is.
func isValue(cell string) bool {
	_, isDate := new(dates).parse([]byte(cell))
	return isDate == nil || isNumber([]byte(cell))
}
