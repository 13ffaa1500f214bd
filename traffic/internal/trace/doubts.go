package trace

import (
	"bytes"

	"github.com/cachenet/cachenet/internal/badinput"
)

// marks follows what a point means in a column of numbers. In 1.500 it may be decimal or part
// thousands, and only the column's other cells can tell.
type marks struct {
	decimal, thousands bool
	// unsure is the first cell that was taken for decimal before either was known.
	unsure string
}

// settle returns the cell without a point that is known to part thousands.
func (m *marks) settle(cell []byte, separator byte) []byte {
	if digits(cell) || !isNumber(cell) {
		return cell
	}
	front, back, _ := bytes.Cut(cell, []byte("."))
	switch comma := bytes.LastIndexByte(cell, ','); {
	case comma > bytes.LastIndexByte(cell, '.'):
		m.thousands = m.thousands || separator == ';' || len(cell)-comma != 4
	case bytes.IndexByte(back, '.') >= 0:
		// Thousands, unless it is a date.
		m.thousands = m.thousands || bytes.IndexByte(back, '.') == 3
	case len(front) == 0 || len(front) > 3 || front[0] == '0' || len(back) != 3:
		m.decimal = true
	case m.thousands && !m.decimal:
		return append(bytes.Clone(front), back...)
	case m.unsure == "":
		m.unsure = string(cell)
	}
	return cell
}

// doubtTimes refuses a trace whose times, seen whole, can still be read in two ways.
func (s *scanner) doubtTimes() error {
	// A spreadsheet numbers the days of 2000 to 2049 so.
	const firstDay, lastDay = 36526, 54789
	c := &s.clock
	switch {
	case c.dates.doubt != "":
		return s.fault("dates", "%q may have the day or the month first; write dmy or mdy", c.dates.doubt)
	case c.table == nil || c.table.Separator == ' ':
	case c.marks.unsure != "" && (c.marks.thousands || !c.marks.decimal && c.table.Separator == ';'):
		return badinput.Line(s.name, 0, "the point in the time %q may be decimal or part thousands; save the times without marks between thousands, and among semicolons with decimal commas", c.marks.unsure)
	case c.assumed && c.first.whole+s.Earliest/second >= firstDay && c.first.whole+s.Latest/second < lastDay:
		return s.fault("time_unit", "times such as %d may be seconds or a spreadsheet's dates; write s or d", c.first.whole)
	}
	return nil
}
