package trace

import (
	"bytes"
	"unicode"
)

// readIDs reads one id per line. If most ids are numbers and the format was not stated, other lines
// are skipped.
func (s *scanner) readIDs(sheet *sheet) error {
	numbers := 0
	for _, cells := range sheet.rows {
		if len(cells) == 1 && digits([]byte(cells[0])) {
			numbers++
		}
	}
	numeric := s.Format == "" && 3*numbers >= 2*len(sheet.rows)
	s.Format = ids
	if err := s.gives(layout{places: [fields]string{Object: "the whole line"}}); err != nil {
		return err
	}
	var r row
	for line, ok := sheet.Lines.Next(); ok; line, ok = sheet.Lines.Next() {
		var err error
		if r[Object] = line; !digits(line) {
			id := bytes.TrimSpace(bytes.Trim(bytes.TrimSpace(line), "\",; \t"))
			switch r[Object] = id; {
			case len(id) == 0 || sheet.repeatsHeader([][]byte{id}):
				continue
			case bytes.IndexByte(id, 0) >= 0 || numeric && !bytes.ContainsFunc(id, func(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) }):
				err = unreadable("is no id")
			case numeric && len(bytes.Trim(id, "0123456789abcdefABCDEF-")) > 0:
				err = unreadable("is no number, as the other ids are; set format to ids if it is an id")
			}
		}
		if err == nil {
			err = s.take(&r, sheet.Line())
		}
		if err != nil {
			if err = s.skip(err, sheet.Line(), line); err != nil {
				return err
			}
		}
	}
	return sheet.Err()
}
