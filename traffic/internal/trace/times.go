package trace

import (
	"bytes"
	"math"
	"strconv"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/textfile"
)

const (
	second = int64(1e9)
	minute = 60 * second
	hour   = 60 * minute
	day    = 24 * hour
	// maxTime is how far a time may be from the first line's, in nanoseconds: a little over 100 years.
	maxTime = 32e17

	errNoTime  = unreadable("has a time that is neither a number nor a date")
	errFarTime = unreadable("has a time more than 100 years from the first; check time_unit")
	errMixed   = unreadable("has a time that is written in another way than the first")
)

// clock reads a column of times, as nanoseconds after the first.
type clock struct {
	table      *textfile.Table // nil in a log
	unit       int64           // of plain numbers; 0 until it is stated or the first is read
	dated      bool            // the heading says that these are dates
	dates      dates
	pointUsage pointUsage
	note       string
	// assumed is true if nothing gave the unit, so that seconds were assumed.
	assumed bool
	// unstated is true if the format does not fix the unit either.
	unstated bool

	started bool
	first   moment
	// Logs repeat a time on many lines.
	lastText []byte
	last     int64
}

// moment is whole units and a fraction of one, which keeps Unix times exact to the nanosecond.
type moment struct {
	whole    int64
	fraction float64
	form     form
}

type form uint8

const (
	number form = iota
	date
	timeOfDay
)

func newClock(o Options) clock {
	nanoseconds := map[string]int64{"d": day, "s": second, "ms": 1e6, "us": 1e3, "ns": 1}
	return clock{unit: nanoseconds[o.TimeUnit], dates: dates{order: o.Dates}}
}

func (c *clock) unitOr(otherwise int64) int64 {
	if c.unit == 0 {
		return otherwise
	}
	return c.unit
}

func (c *clock) read(text []byte) (int64, error) {
	if c.started && bytes.Equal(text, c.lastText) {
		return c.last, nil
	}
	settled := text
	if c.table != nil && c.table.Separator != ' ' {
		settled = c.pointUsage.settle(text, c.table.Separator)
	}
	m, err := c.parse(settled)
	if err != nil {
		return 0, err
	}
	if !c.started {
		if m.form == number && c.unit == 0 {
			if err := c.guessUnit(m.whole); err != nil {
				return 0, err
			}
		}
		c.first, c.started = m, true
	}
	unit := second
	if m.form != c.first.form {
		return 0, errMixed
	} else if m.form == number {
		unit = c.unit
	}
	if math.Abs(float64(m.whole)-float64(c.first.whole))*float64(unit) > maxTime {
		return 0, errFarTime
	}
	time := (m.whole-c.first.whole)*unit + int64(math.Round((m.fraction-c.first.fraction)*float64(unit)))
	switch {
	case m.form == timeOfDay: // the day is the one that puts it nearest the time before
		if time += int64(math.Round(float64(c.last-time)/float64(day))) * day; time > maxTime || time < -maxTime {
			return 0, errFarTime
		}
	case unit == day: // a spreadsheet's days are good to about a millisecond
		time = int64(math.Round(float64(time)/1e6)) * 1e6
	}
	c.lastText, c.last = append(c.lastText[:0], text...), time
	return time, nil
}

func (c *clock) parse(text []byte) (moment, error) {
	front, back, pointed := bytes.Cut(text, []byte("."))
	if n, ok := whole(front); ok && (!pointed || digits(back)) {
		compact := c.unit == 0 && (len(front) == 14 || len(front) == 8 && c.dated) && (front[0] == '2' || front[1] == '9')
		if !compact {
			return moment{n, fraction(back), number}, nil
		}
	}
	if m, err := c.dates.parse(text); err != errNoTime { //nolint:errorlint // never wrapped
		return m, err
	}
	rewritten, sure := plain(string(text), c.table)
	if !sure && isNumber(text) {
		return moment{}, unreadable("has a time whose comma may be decimal or separate thousands; write it with a point")
	}
	if rewritten != string(text) && isNumber([]byte(rewritten)) && !bytes.Contains([]byte(rewritten), []byte(",")) {
		return c.parse([]byte(rewritten))
	}
	v, err := strconv.ParseFloat(rewritten, 64)
	if err != nil || !(math.Abs(v) < 9e18) {
		return moment{}, errNoTime
	}
	return moment{int64(math.Floor(v)), v - math.Floor(v), number}, nil
}

// guessUnit takes the first time for seconds, unless it is a time from 1990 to 2100 in a finer unit.
func (c *clock) guessUnit(first int64) error {
	const from, to = 631152000, 4102444800
	what := ""
	switch {
	case c.dated && first > 32874 && first < 73051:
		c.unit, what = day, "a spreadsheet's days"
	case first < 1e11:
		c.unit, c.assumed = second, true
		return nil
	case first/1e3 > from && first/1e3 < to:
		c.unit, what = 1e6, "Unix milliseconds"
	case first/1e6 > from && first/1e6 < to:
		c.unit, what = 1e3, "Unix microseconds"
	case first/1e9 > from && first/1e9 < to:
		c.unit, what = 1, "Unix nanoseconds"
	case first/1e7-11644473600 > from && first/1e7-11644473600 < to:
		c.unit, what = 100, "Windows file times"
	default:
		return unreadable("has a time whose unit is not clear; set time_unit")
	}
	c.note = "the trace's times were read as " + what + "; for another unit, set workload.time_unit"
	return nil
}

// pointUsage tracks what a point means in a column of numbers. In 1.500 it may be a decimal point
// or a thousands separator, and only the column's other cells can tell.
type pointUsage struct {
	decimal, thousands bool
	// unsure is the first cell whose point was assumed to be decimal without evidence.
	unsure string
}

// settle records what the cell shows about points. It returns the cell without its point if that is
// known to be a thousands separator.
func (m *pointUsage) settle(cell []byte, separator byte) []byte {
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

// checkAmbiguousTimes reports an error if the times can still be read in two ways after the whole
// file has been seen.
func (s *scanner) checkAmbiguousTimes() error {
	// These are a spreadsheet's day numbers for the years 2000 to 2049.
	const firstDay, lastDay = 36526, 54789
	c := &s.clock
	switch {
	case c.dates.ambiguous != "":
		return s.fault("dates", "%q may have the day or the month first; write dmy or mdy", c.dates.ambiguous)
	case c.table == nil || c.table.Separator == ' ':
	case c.pointUsage.unsure != "" && (c.pointUsage.thousands || !c.pointUsage.decimal && c.table.Separator == ';'):
		return badinput.Line(s.name, 0, "the point in the time %q may be decimal or separate thousands; save the times with no thousands separator, and with decimal commas if semicolons separate the cells", c.pointUsage.unsure)
	case c.assumed && c.first.whole+s.Earliest/second >= firstDay && c.first.whole+s.Latest/second < lastDay:
		return s.fault("time_unit", "times such as %d may be seconds or a spreadsheet's dates; write s or d", c.first.whole)
	}
	return nil
}
