// Package plain turns names and numbers into text that is safe and easy to read wherever it is shown.
package plain

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
	"unicode"
)

// Text spells out the characters that would steer a terminal, break a line, reorder the text
// around them or be illegal in XML: an escape becomes \x1b.
func Text(s string) string {
	if !strings.ContainsFunc(s, steers) {
		return strings.ToValidUTF8(s, "\uFFFD")
	}
	var b strings.Builder
	for _, r := range s {
		if steers(r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func steers(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && (r == 0xFFFE || r == 0xFFFF || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp))
}

// WriteCSV writes rows that a spreadsheet will not run: a cell that it would take for a formula
// gets an apostrophe in front.
func WriteCSV(w io.Writer, rows [][]string) error {
	out := csv.NewWriter(w)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = inert(Text(cell))
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func inert(cell string) string {
	if strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 {
		if _, err := strconv.ParseFloat(cell, 64); err != nil {
			cell = "'" + cell
		}
	}
	// Where the list separator is a semicolon, a spreadsheet starts a new cell after each one.
	if before, after, found := strings.Cut(cell, ";"); found {
		return before + ";" + inert(after)
	}
	return cell
}

// Slug makes a file name that is valid everywhere, and may be empty.
func Slug(s string) string {
	const longest = 100
	words := strings.FieldsFunc(strings.ToLower(s), func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < '0' || r > '9') && r != '.'
	})
	slug := strings.Join(words, "-")
	return strings.Trim(slug[:min(len(slug), longest)], ".-")
}

// List joins at most limit names as in a sentence, and counts the rest.
func List(names []string, limit int) string {
	switch n := len(names); {
	case n > limit:
		return strings.Join(names[:limit], ", ") + " and " + strconv.Itoa(n-limit) + " more"
	case n > 1:
		return strings.Join(names[:n-1], ", ") + " and " + names[n-1]
	}
	return strings.Join(names, "")
}
