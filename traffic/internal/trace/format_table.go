package trace

import (
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/textfile"
)

// readTable reads a table, or a single column of ids.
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
	} else if sheet.width == 1 && len(sheet.rows) > 0 {
		sheet.splitAtDoubleColons(s.options.Columns[Object] != "")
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
	for cells, ok := t.Next(); ok; cells, ok = t.Next() {
		columns.fill(&r, cells)
		switch {
		case sheet.repeatsHeader(cells):
			continue
		case (len(cells) < columns.least || t.Header == nil && len(cells) > columns.most) && s.otherOperation(&r):
			s.Rows, s.filteredRows, s.Filtered = s.Rows+1, s.filteredRows+1, s.Filtered+1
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
	// log is true if a program wrote the cells, so that no number is in a spreadsheet's spelling.
	// keyed is true if the columns are the keys of JSON objects, and have no numbers.
	log, keyed bool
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
	fits := func(cells []string) bool {
		return len(cells) == s.width || s.width > 1 && len(cells) > 1 && s.Separator != ' '
	}
	headings := func(cells []string) bool {
		return fits(cells) && slices.ContainsFunc(cells, o.knows) && !slices.ContainsFunc(cells, func(c string) bool { return strings.HasPrefix(c, "/") })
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

// knows reports whether a cell is a known heading, or one that the options state.
func (o Options) knows(cell string) bool {
	stated := func(c string) bool {
		return c != "" && c != None && !digits([]byte(c)) && textfile.Fold(c) == textfile.Fold(cell)
	}
	return fieldOf(cell) >= 0 || slices.ContainsFunc(o.Columns[:], stated)
}

// otherOperation reports whether a row has a method that does not count. Such a row may have other
// cells than a read has, as a DELETE has no size.
func (s *scanner) otherOperation(r *row) bool {
	method := r[Method]
	return s.has[Method] && len(method) > 0 && method[0]|0x20-'a' < 26 && !s.counts(method) && len(r[Object]) > 0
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

// heading returns the heading of a column, or "" if it has none or i is -1.
func (s *sheet) heading(i int) string {
	if i < 0 || i >= len(s.Header) {
		return ""
	}
	return s.Header[i]
}

// some reports whether the sample has a cell in column i that passes the test.
func (s *sheet) some(i int, test func(cell string) bool) bool {
	return slices.ContainsFunc(s.rows, func(cells []string) bool { return i >= 0 && i < len(cells) && test(cells[i]) })
}

// mostly reports whether more than half of the sample's cells in column i that are not empty pass.
func (s *sheet) mostly(i int, test func(cell string) bool) bool {
	lead := 0
	for _, cells := range s.rows {
		switch {
		case i < 0 || i >= len(cells) || cells[i] == "":
		case test(cells[i]):
			lead++
		default:
			lead--
		}
	}
	return lead > 0
}

// splitAtDoubleColons takes "::" for the separator of a table that seemed to have one column, if
// every row has it equally often. Ids such as user::7::name hold it too, so without stated columns the
// rows must have three cells, two of them numbers or dates.
func (s *sheet) splitAtDoubleColons(stated bool) {
	marks := strings.Count(s.rows[0][0], "::")
	values := slices.DeleteFunc(strings.Split(s.rows[len(s.rows)-1][0], "::"), func(cell string) bool { return !isValue(cell) })
	if marks == 0 || !stated && (marks == 1 || len(values) < 2) || s.some(0, func(cell string) bool { return strings.Count(cell, "::") != marks }) {
		return
	}
	s.Separator, s.width = textfile.DoubleColon, marks+1
	s.sample()
}
