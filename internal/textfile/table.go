package textfile

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
)

const (
	sampleRows = 200 // looked at to tell the separator
	titleRows  = 20  // may stand above the header
	cellLines  = 20  // that one quoted cell may span
)

// DoubleColon is the Separator that stands for "::". It is never detected: the caller sets it.
const DoubleColon byte = 1

// Table reads rows whose cells are separated by commas, semicolons, tabs, bars or spaces. Cells are
// unquoted and trimmed. Empty rows, and empty cells at the end of a row, are dropped.
type Table struct {
	*Lines
	// Separator is ' ' for any run of spaces and tabs.
	Separator byte
	// Header is nil if the table has none.
	Header []string

	splitter
	joined []byte
}

// NewTable detects the separator, from a "sep=" line or else from the first rows. The header is the
// first of the top rows that isHeader accepts, and may be written as a comment. Rows above it are
// dropped as a title. If isHeader is nil, every row is data.
func NewTable(lines *Lines, isHeader func(cells []string) bool) *Table {
	t := &Table{Lines: lines}
	sample := lines.Peek(sampleRows)
	if len(sample) > 0 {
		if t.Separator = statedSeparator(sample[0].Text); t.Separator != 0 {
			lines.skipThrough(sample[0].Line)
			sample = sample[1:]
		}
	}
	if t.Separator == 0 {
		t.Separator = detectSeparator(sample)
	}
	if isHeader != nil {
		t.FindHeader(func(cells []string, _ bool) bool { return isHeader(cells) })
	}
	return t
}

// Width is the commonest number of cells in the next rows, or 0 if there are none.
func (t *Table) Width() int { return usualWidth(t.Peek(sampleRows), t.Separator) }

// FindHeader searches for the header as NewTable does. It passes the top rows to isHeader in order,
// and says which are comments. If it returns false, no line was consumed.
func (t *Table) FindHeader(isHeader func(cells []string, comment bool) bool) bool {
	// A title may use a header's words, so a row that is as wide as the data is preferred.
	width, line := t.Width(), 0
	for _, row := range t.Peek(titleRows) {
		cells, comment := t.Cells(bytes.TrimPrefix(bytes.TrimSpace(row.Text), []byte("#"))), ignored(row.Text)
		if len(cells) == 0 || comment && len(cells) != width || !isHeader(cells, comment) {
			continue
		}
		if t.Header == nil || len(t.Header) < width && len(cells) >= width {
			t.Header, line = cells, row.Line
		}
	}
	t.skipThrough(line)
	return line > 0
}

// Next returns the cells of the next row, which are valid until the next call. After false, see Err.
func (t *Table) Next() ([][]byte, bool) {
	for {
		line, ok := t.Lines.Next()
		if !ok {
			return nil, false
		}
		cells, open := t.split(line, t.Separator)
		if open {
			cells, _ = t.split(t.join(line), t.Separator)
		}
		if len(cells) > 0 {
			return cells, true
		}
	}
}

// join appends the following lines that belong to an open quoted cell. If the quote is not closed
// soon, at the end of a cell, it was a stray quote and the line is returned unchanged.
func (t *Table) join(line []byte) []byte {
	t.joined = append(t.joined[:0], line...)
	ahead, _ := t.r.Peek(max(t.r.Buffered(), 4096))
	ahead = ahead[:min(len(ahead), 4096)]
	end := closingQuote(ahead)
	if end < 1 || ahead[end-1] == t.Separator || end+1 < len(ahead) && ahead[end+1] != t.Separator && ahead[end+1] != '\n' {
		return t.joined
	}
	if more := bytes.Count(ahead[:end], []byte("\n")) + 1; more < cellLines {
		for range more {
			next, _ := t.read()
			t.joined = append(append(t.joined, '\n'), next...)
		}
	}
	return t.joined
}

// Cells splits a line that Peek returned.
func (t *Table) Cells(line []byte) []string {
	var s splitter
	cells, _ := s.split(line, t.Separator)
	return Strings(cells)
}

// Split is Cells without the copies. The cells are valid until the next call.
func (t *Table) Split(line []byte) [][]byte {
	cells, _ := t.split(line, t.Separator)
	return cells
}

// Column returns the place in Header of the first of the names that it holds, or -1.
// Names are compared as Fold gives them.
func (t *Table) Column(names ...string) int {
	for _, name := range names {
		if i := slices.IndexFunc(t.Header, func(h string) bool { return Fold(h) == Fold(name) }); i >= 0 {
			return i
		}
	}
	return -1
}

// Strings copies a row.
func Strings(cells [][]byte) []string {
	row := make([]string, len(cells))
	for i, c := range cells {
		row[i] = string(c)
	}
	return row
}

// Fold keeps a heading's letters and digits, in lower case, so that "Object ID" is "object_id".
func Fold(heading string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
}

// DecimalPoint rewrites a decimal comma, as in "2,5" or "2,5 ms", as a point. It returns false if
// the comma could be a thousands separator, as in "1,500". In a table separated by semicolons the
// comma is taken as decimal, since spreadsheets use semicolons only in such locales.
func (t *Table) DecimalPoint(cell string) (string, bool) {
	whole, rest, found := strings.Cut(cell, ",")
	if !found {
		return cell, true
	}
	decimals := len(rest) - len(strings.TrimLeft(rest, "0123456789"))
	if decimals == 0 || strings.Contains(whole, ".") || strings.ContainsAny(rest, ",.") {
		return cell, false
	}
	if decimals == 3 && t.Separator != ';' && len(whole) <= 3 && whole != "0" {
		return cell, false
	}
	return whole + "." + rest, true
}

// splitter splits lines into cells, reusing its memory. Unlike encoding/csv it does not allocate,
// can split at runs of spaces, and lets a stray quote spoil only its own line.
type splitter struct {
	cells    [][]byte
	unquoted []byte
}

// split also reports whether a quote was left open. Such a cell is taken as it stands.
func (s *splitter) split(line []byte, separator byte) (cells [][]byte, open bool) {
	s.cells, s.unquoted = s.cells[:0], s.unquoted[:0]
	skip := 1
	if separator == DoubleColon {
		skip = 2
	}
	for len(line) > 0 {
		if line[0] == ' ' || line[0] == '\t' && separator != '\t' {
			line = line[1:]
			continue
		}
		if line[0] == '"' {
			end := 1 + closingQuote(line[1:])
			if open = open || end == 0; end > 0 {
				rest := line[end+1:]
				if n := cellEnd(rest, separator); len(bytes.TrimSpace(rest[:n])) == 0 {
					s.cells, line = append(s.cells, s.unquote(line[1:end])), rest[min(n+skip, len(rest)):]
					continue
				}
			}
		}
		n := cellEnd(line, separator)
		s.cells, line = append(s.cells, bytes.TrimSpace(line[:n])), line[min(n+skip, len(line)):]
	}
	for len(s.cells) > 0 && len(s.cells[len(s.cells)-1]) == 0 {
		s.cells = s.cells[:len(s.cells)-1]
	}
	return s.cells, open
}

func cellEnd(line []byte, separator byte) int {
	if separator == DoubleColon {
		cell, _, _ := bytes.Cut(line, []byte("::"))
		return len(cell)
	}
	for i, b := range line {
		if b == separator || b == '\t' && separator == ' ' {
			return i
		}
	}
	return len(line)
}

// closingQuote returns the place of the first quote that is not doubled, or -1.
func closingQuote(text []byte) int {
	for i := 0; i < len(text); i++ {
		if text[i] == '"' {
			if i+1 == len(text) || text[i+1] != '"' {
				return i
			}
			i++
		}
	}
	return -1
}

func (s *splitter) unquote(cell []byte) []byte {
	start := len(s.unquoted)
	for i := 0; i < len(cell); i++ {
		if s.unquoted = append(s.unquoted, cell[i]); cell[i] == '"' {
			i++
		}
	}
	return bytes.TrimSpace(s.unquoted[start:])
}

// statedSeparator reads Excel's "sep=;" line, or returns 0.
func statedSeparator(line []byte) byte {
	text := strings.ToLower(strings.Trim(string(line), `" `))
	if len(text) > 4 && text[:4] == "sep=" && strings.Trim(text[5:], ",;\t\"") == "" {
		return text[4]
	}
	return 0
}

// detectSeparator picks the separator that splits the most rows into the most equal numbers of
// cells.
func detectSeparator(sample []Ahead) byte {
	best, bestScore := byte(' '), 0
	for _, separator := range []byte("\t;,|") {
		rows, separated, even := 0, 0, 0
		for width, n := range widths(sample, separator) {
			if rows += n; width > 1 {
				separated, even = separated+n, max(even, n)
			}
		}
		if score := 2*separated + even; 2*separated >= rows && score > bestScore {
			best, bestScore = separator, score
		}
	}
	if best == '\t' {
		// Columns that were lined up by hand have tabs in some rows and spaces in others.
		if byBlanks := slices.Max(widths(sample, ' ')); byBlanks > 1 && 2*slices.Max(widths(sample, '\t')) <= byBlanks {
			return ' '
		}
	}
	if best == ',' && usualWidth(sample, ' ') > usualWidth(sample, ',') && commasAreDecimal(sample) {
		return ' '
	}
	return best
}

// widths counts the rows that have each number of cells.
func widths(sample []Ahead, separator byte) (rows []int) {
	var s splitter
	for _, row := range sample {
		if !ignored(row.Text) && len(bytes.Trim(row.Text, ",;\t\" ")) > 0 {
			// The added cell keeps empty ones at the row's end in the count.
			cells, _ := s.split(append(bytes.Clone(row.Text), separator, '.'), separator)
			for len(rows) < len(cells) {
				rows = append(rows, 0)
			}
			rows[len(cells)-1]++
		}
	}
	return rows
}

// usualWidth is the commonest number of cells in a row, the larger of two that are as common.
func usualWidth(sample []Ahead, separator byte) (width int) {
	var s splitter
	rows := map[int]int{}
	for _, row := range sample {
		if cells, _ := s.split(row.Text, separator); len(cells) > 0 && !ignored(row.Text) {
			n := len(cells)
			if rows[n]++; rows[n] > rows[width] || rows[n] == rows[width] && n > width {
				width = n
			}
		}
	}
	return width
}

// commasAreDecimal reports whether every comma is the only one of its word, and between digits.
func commasAreDecimal(sample []Ahead) bool {
	for _, row := range sample {
		if ignored(row.Text) {
			continue
		}
		for _, word := range bytes.Fields(row.Text) {
			whole, rest, found := bytes.Cut(word, []byte(","))
			if found && (len(whole) == 0 || len(bytes.Trim(whole, "+-0123456789")) > 0 ||
				len(rest) == 0 || rest[0]-'0' > 9 || bytes.IndexByte(rest, ',') >= 0) {
				return false
			}
		}
	}
	return true
}
