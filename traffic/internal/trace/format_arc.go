package trace

import (
	"bytes"
	"encoding/binary"

	"github.com/cachenet/cachenet/internal/textfile"
)

// maxBlocks bounds the blocks of one line of an ARC trace.
const maxBlocks = 1 << 16

// parseARC reads `first-block blocks 0 number`, a line of the traces of Megiddo and Modha (2003).
func parseARC(line []byte) (values [4]int64, ok bool) {
	if bytes.ContainsAny(line, ",;") { // saved by a spreadsheet
		line = bytes.Join(bytes.FieldsFunc(line, func(c rune) bool { return c == ',' || c == ';' || c == '"' }), []byte(" "))
	}
	var w [5][]byte
	if words(line, w[:]) != len(values) {
		return values, false
	}
	for i := range values {
		if values[i], ok = whole(w[i]); !ok {
			return values, false
		}
	}
	return values, values[1] >= 1 && values[1] <= maxBlocks && values[0] < 1<<62
}

// fitsARC asks for a third column of zeros, which rules out `time id size`, and for a fourth that
// numbers the lines or is zero too. A header with known headings makes the file a table.
func fitsARC(sample []textfile.Ahead) bool {
	parsed, numbered, zeros, last := 0, 0, 0, int64(0)
	for _, line := range sample {
		v, ok := parseARC(line.Text)
		switch {
		case !ok && parsed == 0 && namesObject(line.Text), ok && v[2] != 0:
			return false
		case !ok:
			continue
		case v[3] == 0:
			zeros++
		}
		if parsed == 0 || v[3] == last+1 {
			numbered++
		}
		parsed, last = parsed+1, v[3]
	}
	return parsed > 0 && 2*parsed > len(withoutComments(sample)) && (zeros == parsed || 10*numbered >= 9*parsed)
}

// namesObject reports whether a line is four headings, one of which means the object.
func namesObject(line []byte) bool {
	cells := bytes.FieldsFunc(line, func(c rune) bool { return c == ' ' || c == '\t' || c == ',' || c == ';' || c == '#' })
	for _, cell := range cells {
		if len(cells) == 4 && fieldOf(string(cell)) == Object {
			return true
		}
	}
	return false
}

// readARC makes a request for each block of each line.
func (s *scanner) readARC(lines *textfile.Lines) error {
	l := layout{unused: []string{"column 3", "column 4"}}
	l.places[Object] = "columns 1 and 2 (first block and number of blocks; each block is a request)"
	if err := s.gives(l); err != nil {
		return err
	}
	var name [8]byte
	return s.eachLine(lines, func(line []byte) error {
		v, ok := parseARC(line)
		if !ok && len(bytes.Trim(line, ",;\" \t")) == 0 {
			return nil
		} else if !ok {
			return unreadable("is not four whole numbers, of which the second is 1 to 65536")
		}
		s.Rows++
		for block := v[0]; block < v[0]+v[1]; block++ {
			binary.LittleEndian.PutUint64(name[:], uint64(block))
			if err := s.count(Record{Object: s.objects.of(name[:])}, lines.Line()); err != nil {
				return err
			}
		}
		return nil
	})
}
