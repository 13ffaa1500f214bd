package format

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/textfile"
)

// setFormat is how a message tells the user to state a file's format.
const setFormat = "set --format or topology.format to"

// sample is what detection looks at: a file's text, with its first lines picked out.
type sample struct {
	path string
	text []byte
	// lines holds the first lines, trimmed, without blank lines and # comments. head joins them.
	lines []string
	head  string
}

func newSample(path string, text []byte) *sample {
	const maxLines, maxWidth = 50, 4096
	s := &sample{path: path, text: text}
	for line := range bytes.Lines(text) {
		if line = bytes.TrimSpace(line); len(line) > 0 && line[0] != '#' {
			line = bytes.ReplaceAll(line, []byte("\u00a0"), []byte(" ")) // as pasted from a web page
			if s.lines = append(s.lines, string(line[:min(len(line), maxWidth)])); len(s.lines) == maxLines {
				break
			}
		}
	}
	s.head = strings.Join(s.lines, "\n")
	return s
}

// has reports whether the first lines match a regular expression.
func (s *sample) has(pattern string) bool { return regexp.MustCompile(pattern).MatchString(s.head) }

// table returns the text as a table, positioned at its first row.
func (s *sample) table() *textfile.Table {
	return textfile.NewTable(textfile.NewLines(s.path, bytes.NewReader(s.text)), nil)
}

// firstRows quotes the start of the file for a message.
func (s *sample) firstRows() string {
	var rows []string
	for _, line := range s.lines[:min(len(s.lines), 3)] {
		rows = append(rows, fmt.Sprintf("%.40q", strings.ReplaceAll(line, "\t", " ")))
	}
	return "the file begins " + strings.Join(rows, ", ")
}

// detect returns the format for which the file shows evidence, or refuses the file. An edge list has
// no signature, so it is considered only after the formats that have one, whether we read them or not.
func detect(s *sample) (reader, error) {
	if s.head == "" {
		return reader{}, badinput.Line(s.path, 0, "is empty; list a link on each line, as in \"r1 r2\"")
	}
	if r, found := bySignature(s); found {
		return r, nil
	}
	if f, found := findForeign(s); found {
		return reader{}, badinput.Line(s.path, 0, "looks like %s, which cachenet does not read (%s); %s", f.name, s.firstRows(), f.convert)
	}
	if isEdgeList(s) {
		return findReader(edgeList)
	}
	return reader{}, badinput.Line(s.path, 0, "is in no format that cachenet recognises (%s); for a list of links, add the header source,target, or else %s one of %s",
		s.firstRows(), setFormat, strings.Join(formatNames(), ", "))
}

func bySignature(s *sample) (reader, bool) {
	for _, r := range readers() {
		if r.signature != nil && r.signature(s) {
			return r, true
		}
	}
	return reader{}, false
}

// checkStated warns if the user calls a file an edge list and it has another format's signature. The
// other readers need no such check, because they refuse a file of another format.
func (d *draft) checkStated(s *sample) {
	name := ""
	if r, found := bySignature(s); found {
		name = r.names[0]
	} else if f, found := findForeign(s); found {
		name = f.name
	}
	if name != "" {
		d.notef("warning: the file looks like %s, but was read as an edge list because its format is set; check the routers and links", name)
	}
}
