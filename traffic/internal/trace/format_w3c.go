package trace

import (
	"bytes"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/textfile"
)

// w3cFields returns the names in a "#Fields:" line of the W3C Extended Log Format, or nil.
func w3cFields(line []byte) []string {
	const directive = "#fields:"
	line = bytes.TrimLeft(line, " \t\"")
	if len(line) < len(directive) || !bytes.EqualFold(line[:len(directive)], []byte(directive)) {
		return nil
	}
	return strings.Fields(strings.Trim(string(line[len(directive):]), " \t\""))
}

func fitsW3C(sample []textfile.Ahead) bool {
	return slices.ContainsFunc(sample, func(line textfile.Ahead) bool {
		return slices.ContainsFunc(w3cFields(line.Text), func(name string) bool { return strings.HasPrefix(strings.ToLower(name), "cs-") })
	})
}

// readW3C reads the logs of IIS, whose cells are separated by spaces, and of CloudFront, which has
// tabs. A "#Fields:" line names the columns of the lines after it, and a later one may change them.
func (s *scanner) readW3C(lines *textfile.Lines) error {
	s.Log = true
	t := &sheet{Table: &textfile.Table{Lines: lines}, log: true}
	var c columns
	var r row
	for line, ok := lines.NextOrComment(); ok; line, ok = lines.NextOrComment() {
		var err error
		switch names := w3cFields(line); {
		case len(names) > 0 && !slices.Equal(names, t.Header):
			if c, err = s.changeW3CFields(t, names); err != nil {
				return err
			}
			continue
		case bytes.HasPrefix(bytes.TrimLeft(line, " \t\""), []byte("#")):
			continue
		case t.Header == nil:
			err = unreadable("has no #Fields: line above it")
		default:
			cells := t.Split(line)
			if len(cells) == 0 {
				continue
			} else if len(cells) != len(t.Header) {
				err = unreadable("has another number of cells than #Fields: names")
				break
			}
			c.fill(&r, cells)
			err = s.take(&r, lines.Line())
		}
		if err != nil {
			if err = s.skip(err, lines.Line(), line); err != nil {
				return err
			}
		}
	}
	return lines.Err()
}

// changeW3CFields chooses the columns for the lines that follow.
func (s *scanner) changeW3CFields(t *sheet, names []string) (columns, error) {
	had, before := s.has, s.Layout
	t.Header, t.width, t.Separator = names, len(names), ' '
	if ahead := withoutComments(t.Peek(sampleLines)); len(ahead) > 0 && bytes.Count(bytes.TrimSpace(ahead[0].Text), []byte("\t")) == len(names)-1 {
		t.Separator = '\t'
	}
	t.sample()
	t.rows = slices.DeleteFunc(t.rows, func(cells []string) bool { return len(cells) != len(names) })
	c, err := s.chooseColumns(t)
	if err != nil || s.Rows == 0 {
		return c, err
	}
	for _, field := range []int{Time, Client, Host} {
		if had[field] != s.has[field] {
			return c, badinput.Line(s.name, t.Line(), "only a part of the log records the %s; split the file here, or set workload.columns.%[1]s to none", fieldName(field))
		}
	}
	if note := "the log's #Fields: line changes, and each part was read by its own; the columns shown are the first part's"; !slices.Contains(s.Notes, note) {
		s.Notes = append(s.Notes, note)
	}
	s.Layout = before
	return c, nil
}
