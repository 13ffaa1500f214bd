// Package plain turns names and numbers into text that is safe and easy to read wherever it is shown.
package plain

import (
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
