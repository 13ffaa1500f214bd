package textfile

import (
	"bytes"
	"slices"
	"strings"
)

// splitter cuts lines into cells, reusing its memory. Unlike encoding/csv it does not allocate,
// parts cells by runs of blanks, and lets one stray quote spoil no more than its own line.
type splitter struct {
	cells    [][]byte
	unquoted []byte
}

// split also reports whether a quote was left open. Such a cell is taken as it stands.
func (s *splitter) split(line []byte, separator byte) (cells [][]byte, open bool) {
	s.cells, s.unquoted = s.cells[:0], s.unquoted[:0]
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
					s.cells, line = append(s.cells, s.unquote(line[1:end])), rest[min(n+1, len(rest)):]
					continue
				}
			}
		}
		n := cellEnd(line, separator)
		s.cells, line = append(s.cells, bytes.TrimSpace(line[:n])), line[min(n+1, len(line)):]
	}
	for len(s.cells) > 0 && len(s.cells[len(s.cells)-1]) == 0 {
		s.cells = s.cells[:len(s.cells)-1]
	}
	return s.cells, open
}

func cellEnd(line []byte, separator byte) int {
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

// sniff picks the separator that parts most rows, and most evenly.
func sniff(sample []Ahead) byte {
	best, bestScore := byte(' '), 0
	for _, separator := range []byte("\t;,|") {
		rows, parted, even := 0, 0, 0
		for width, n := range widths(sample, separator) {
			if rows += n; width > 1 {
				parted, even = parted+n, max(even, n)
			}
		}
		if score := 2*parted + even; 2*parted >= rows && score > bestScore {
			best, bestScore = separator, score
		}
	}
	if best == '\t' {
		// Columns that were lined up by hand have tabs in some rows and blanks in others.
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
