package trace

import (
	"bytes"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/cachenet/cachenet/internal/textfile"
	"github.com/cachenet/cachenet/internal/units"
)

func digits(text []byte) bool {
	for _, c := range text {
		if c-'0' > 9 {
			return false
		}
	}
	return len(text) > 0
}

// isNumber accepts digits with a sign and with points or commas among them.
func isNumber(text []byte) bool {
	text = bytes.TrimPrefix(text, []byte("-"))
	for _, c := range text {
		if c-'0' > 9 && c != '.' && c != ',' {
			return false
		}
	}
	return len(text) > 0 && digits(text[len(text)-1:])
}

// whole reads digits that fit an int64.
func whole(text []byte) (n int64, ok bool) {
	for _, c := range text {
		if c-'0' > 9 || n > (math.MaxInt64-9)/10 {
			return 0, false
		}
		n = n*10 + int64(c-'0')
	}
	return n, len(text) > 0
}

// fraction reads the digits after a decimal point.
func fraction(text []byte) float64 {
	text = text[:min(len(text), 15)]
	n, _ := whole(text)
	return float64(n) / math.Pow10(len(text))
}

// plain rewrites a spreadsheet's number with a decimal point and without thousands separators. It
// returns false if a single comma could be either.
func plain(text string, t *textfile.Table) (string, bool) {
	point, comma := strings.LastIndex(text, "."), strings.LastIndex(text, ",")
	marks := " '’\u00a0\u202f"
	switch {
	case point > comma && comma >= 0 || strings.Count(text, ",") > 1:
		marks += ","
	case comma > point && point >= 0 || strings.Count(text, ".") > 1:
		marks += "."
	}
	if joined := withoutThousands(text, marks); joined != text {
		return strings.Replace(joined, ",", ".", 1), true
	}
	if t == nil {
		return text, comma < 0
	}
	return t.DecimalPoint(text)
}

// withoutThousands drops the marks that stand between a digit and exactly three more.
func withoutThousands(text, marks string) string {
	var b strings.Builder
	for i, c := range text {
		rest := text[i+len(string(c)):]
		if i == 0 || !strings.ContainsRune(marks, c) || text[i-1]-'0' > 9 || len(rest)-len(strings.TrimLeft(rest, "0123456789")) != 3 {
			b.WriteString(string(c))
		}
	}
	return b.String()
}

// sizeReader reads a column of sizes.
type sizeReader struct {
	table *textfile.Table // nil in a log
	unit  int64           // 0 for bytes
	// assumed is true if neither the format nor the heading says that the unit is bytes.
	assumed bool
}

// read returns 0 where no size is recorded.
func (r *sizeReader) read(cell []byte) (int64, error) {
	if n, ok := whole(cell); ok && r.unit <= 1 && n <= MaxSize {
		return n, nil
	}
	text := strings.ToValidUTF8(string(cell), "?")
	switch strings.ToLower(text) {
	case "", "-", "na", "n/a", "null", "nan":
		return 0, nil
	}
	inBytes := r.unit <= 1 && !unicode.IsLetter(rune(text[len(text)-1]))
	if inBytes && r.table != nil && len(text) <= 7 && text[0] != '0' {
		// A number of bytes is whole, so a single mark before three digits is a thousands
		// separator, unless it is the table's decimal mark.
		mark := ","
		if r.table.Separator == ';' {
			mark = "."
		}
		text = withoutThousands(text, mark)
	}
	text, ok := plain(text, r.table)
	size, err := strconv.ParseFloat(text, 64)
	if size *= float64(max(r.unit, 1)); err != nil {
		var withUnit units.Size
		ok = ok && withUnit.UnmarshalText([]byte(text)) == nil
		size = float64(withUnit)
	}
	switch {
	case !ok || !(size >= 0 && size <= MaxSize):
		return 0, unreadable("has a size that is no number of bytes up to 1024TiB")
	case inBytes && size != math.Trunc(size):
		return 0, unreadable("has a size that is no whole number of bytes")
	}
	return int64(math.Round(size)), nil
}
