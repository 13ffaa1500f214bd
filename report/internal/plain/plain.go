// Package plain formats names, numbers and CSV rows as text that is safe to show and easy to read.
package plain

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Text escapes the characters that would control a terminal, break a line, reorder the text around them or
// be illegal in XML. For example, ESC becomes \x1b.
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

// Gap stands for a value that is undefined.
const Gap = "–"

// Defined reports whether v is a number that can be shown and computed with.
func Defined(v float64) bool { return math.Abs(v) < 1e100 }

// Decimals is how many decimals show three or four digits of v.
func Decimals(v float64) int {
	switch v = math.Abs(v); {
	case v >= 1000:
		return 0
	case v >= 10:
		return 1
	case v >= 1 || v == 0 || !Defined(v):
		return 2
	}
	return min(9, 2-int(math.Floor(math.Log10(v))))
}

// Fixed shows v with the given decimals and with commas between thousands.
func Fixed(v float64, decimals int) string {
	if !Defined(v) {
		return Gap
	}
	if math.Abs(v) >= 1e15 {
		return strconv.FormatFloat(v, 'g', 4, 64)
	}
	text := strconv.FormatFloat(math.Abs(v), 'f', decimals, 64)
	whole, _, _ := strings.Cut(text, ".")
	for at := len(whole) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	if v < 0 && strings.Trim(text, "0.") != "" {
		return "-" + text
	}
	return text
}

// Number shows three or four digits of v, without zeros at the end of its decimals.
func Number(v float64) string {
	text := Fixed(v, Decimals(v))
	if strings.Contains(text, ".") && !strings.Contains(text, "e") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// Exact shows v for a program to read, and is empty if v is undefined.
func Exact(v float64) string {
	if !Defined(v) {
		return ""
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// Count shows a number of things: "1 seed", "1,200 runs", "2 policies".
func Count(n int, noun string) string {
	if stem, found := strings.CutSuffix(noun, "y"); found && n != 1 {
		noun = stem + "ies"
	} else if n != 1 {
		noun += "s"
	}
	return Fixed(float64(n), 0) + " " + noun
}

// ByteUnit is the decimal unit that suits a number of bytes, and its size.
func ByteUnit(bytes float64) (name string, size float64) {
	name, size = "B", 1
	for _, next := range []string{"kB", "MB", "GB", "TB", "PB"} {
		if bytes >= size*1000 {
			name, size = next, size*1000
		}
	}
	return name, size
}

// WriteCSV writes rows as CSV. A cell that a spreadsheet would run as a formula gets an apostrophe in
// front.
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

// Capital starts a text with a capital letter.
func Capital(s string) string {
	first, size := utf8.DecodeRuneInString(s)
	if size == 0 {
		return s
	}
	return string(unicode.ToUpper(first)) + s[size:]
}

// Small is a name for the middle of a sentence. Zipf, as a person's name, keeps its capital.
func Small(s string) string {
	first, size := utf8.DecodeRuneInString(s)
	if size == 0 || strings.HasPrefix(s, "Zipf") {
		return s
	}
	return string(unicode.ToLower(first)) + s[size:]
}
