package format

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// isCAIDA recognises rows of two AS numbers and a relationship. Since a weighted edge list looks the
// same, the file must also have a -1, which is no weight, or a source, or CAIDA's own comments. A table
// whose header names a link's ends is an edge list.
func isCAIDA(s *sample) bool {
	rows := regexp.MustCompile(`(?m)^("?\d+"?[|\t ,;]+){2}"?(-1|[012])"?(\s*\|[a-z,"| ]*)?$`).FindAllString(s.head, -1)
	if len(rows) == 0 || 2*len(rows) < len(s.lines) { // other rows are left to the reader, which gives their lines
		return false
	}
	if header := newEdgeTable(s.path, []byte(s.head)).Header; header != nil {
		return false
	}
	return s.has(`\d"?\s*\|\s*"?(bgp|mlp)`) || bytes.Contains(s.text, []byte("# source:topology|")) ||
		regexp.MustCompile(`(?m)^[^#\n]*[|\t ,;]"?-1["|\s]*$`).Match(s.text)
}

// readCAIDA reads CAIDA's AS relationships, "provider|customer|-1" or "peer|peer|0", with a fourth
// field for the source in serial-2. Older files also have 1 and 2, and may use spaces. Each AS becomes
// one router, named by its number.
func readCAIDA(d *draft, text []byte) error {
	d.directed = true
	d.linkUsage.use("columns 1 and 2 as the ASes")
	d.linkUsage.skip("relationship")
	d.notef("each AS is one router, and routes are shortest paths that ignore who is provider, customer or peer")
	return d.eachLine(text, func(line int, words []string) error {
		fields := strings.FieldsFunc(strings.Join(words, " "), func(r rune) bool { return strings.ContainsRune(`| ,;"`, r) })
		if len(fields) == 0 {
			return nil
		}
		if len(fields) < 3 || !isDigits(fields[0]) || !isDigits(fields[1]) || !slices.Contains([]string{"-1", "0", "1", "2"}, fields[2]) {
			return d.errorf(line, "this is no AS relationship; write two AS numbers and -1 or 0, as in \"64500|64501|-1\"")
		}
		if len(fields) > 3 {
			d.linkUsage.skip("source")
		}
		return d.addEdgeAndEnds(line, fields[0], fields[1])
	})
}
