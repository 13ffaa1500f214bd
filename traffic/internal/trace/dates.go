package trace

import (
	"bytes"
	"strings"
	"time"
)

// dates reads dates in any usual spelling. A date without a zone is taken as UTC.
//
// If day and month could be either way round, as in 01/02/2024, the day is assumed to come first
// until a date shows otherwise. If no date settles it and the order matters, ambiguous holds an
// example.
type dates struct {
	order     string // dmy, mdy, or empty while unknown
	ambiguous string
	// The first date that could be read both ways.
	unsure [3]int64
}

// dateParts is what a date's text holds.
type dateParts struct {
	numbers  [3]int64 // of the date, as written
	widths   [3]int
	count    int
	month    int64 // if by name
	dotted   bool
	clock    [3]int64
	timed    bool
	fraction float64
	half     byte  // 'a' or 'p'
	zone     int64 // seconds east
}

func (d *dates) parse(text []byte) (moment, error) {
	var p dateParts
	if !p.read(text) || p.clock[0] > 24 || p.clock[1] > 59 || p.clock[2] > 60 || p.half != 0 && p.clock[0] > 12 {
		return moment{}, errNoTime
	}
	if p.half != 0 {
		if p.clock[0] %= 12; p.half == 'p' {
			p.clock[0] += 12
		}
	}
	seconds := p.clock[0]*3600 + p.clock[1]*60 + p.clock[2] - p.zone
	var year, month, dayOfMonth int64
	switch n := p.numbers; {
	case p.count == 0 && p.month == 0 && p.timed:
		return moment{seconds, p.fraction, timeOfDay}, nil
	case p.count == 2 && p.month > 0 && p.widths[0] == 4:
		year, month, dayOfMonth = n[0], p.month, n[1]
	case p.count == 2 && p.month > 0:
		year, month, dayOfMonth = n[1], p.month, n[0]
	case p.count != 3 || p.month > 0:
		return moment{}, errNoTime
	case p.widths[0] == 4:
		year, month, dayOfMonth = n[0], n[1], n[2]
	case p.widths[2] != 2 && p.widths[2] != 4 || p.widths[0] > 2 || p.widths[1] > 2:
		return moment{}, errNoTime
	case d.order == "mdy":
		year, month, dayOfMonth = n[2], n[0], n[1]
	default:
		year, month, dayOfMonth = n[2], n[1], n[0]
		if d.order == "" && !p.dotted {
			if err := d.inferOrder(n, text); err != nil {
				return moment{}, err
			}
		}
	}
	if year < 69 {
		year += 2000
	} else if year < 100 {
		year += 1900
	}
	midnight := time.Date(int(year), time.Month(month), int(dayOfMonth), 0, 0, 0, 0, time.UTC)
	if year > 9999 || int64(midnight.Month()) != month || int64(midnight.Day()) != dayOfMonth {
		return moment{}, unreadable("has a date that does not exist; if its day and month are swapped, set dates")
	}
	return moment{midnight.Unix() + seconds, p.fraction, date}, nil
}

// inferOrder records what a date shows about the order of day and month.
func (d *dates) inferOrder(n [3]int64, text []byte) error {
	switch {
	case n[0] > 12 && n[0] <= 31 && n[1] <= 12:
		d.order, d.ambiguous = "dmy", ""
	case n[1] > 12 && n[1] <= 31 && n[0] <= 12:
		return errMonthFirst
	case n[0] > 12 || n[1] > 12:
	case d.unsure == [3]int64{}:
		d.unsure = n
	case d.unsure != n && d.ambiguous == "":
		d.ambiguous = string(text)
	}
	return nil
}

// read sorts the numbers and words of text into parts, and reports whether it knew them all.
func (p *dateParts) read(text []byte) bool {
	for len(text) > 0 {
		n := leading(text, '0', 10)
		switch c := text[0]; {
		case n == 14 && p.count == 0 || n == 8 && p.count == 0 && !p.timed:
			v, _ := whole(text[:8])
			p.numbers, p.widths, p.count = [3]int64{v / 1e4, v / 100 % 100, v % 100}, [3]int{4, 2, 2}, 3
			if n == 14 {
				n = 8
			}
		case n == 6 && p.count == 3 && !p.timed:
			v, _ := whole(text[:6])
			p.clock, p.timed = [3]int64{v / 1e4, v / 100 % 100, v % 100}, true
			n += p.readFraction(text[n:])
		case n > 0 && n <= 2 && !p.timed && len(text) > n && text[n] == ':':
			n = p.readClock(text)
		case n > 0:
			if p.count == 3 || n > 4 {
				return false
			}
			p.numbers[p.count], _ = whole(text[:n])
			p.widths[p.count], p.count = n, p.count+1
			p.dotted = p.dotted || len(text) > n && text[n] == '.'
		case (c == '+' || c == '-') && p.timed:
			n = p.readZone(text)
		case c|0x20-'a' < 26:
			for n < len(text) && text[n]|0x20-'a' < 26 {
				n++
			}
			if !p.readWord(text[:n]) {
				return false
			}
		case strings.IndexByte(" /-.,:[]_", c) >= 0:
			n = 1
		case bytes.HasPrefix(text, []byte("\u202f")), bytes.HasPrefix(text, []byte("\u00a0")):
			n = len(string(bytes.Runes(text[:min(3, len(text))])[0]))
		}
		if n == 0 {
			return false
		}
		text = text[n:]
	}
	return true
}

// leading counts the bytes at the start of text that are among the count from first.
func leading(text []byte, first, count byte) (n int) {
	for n < len(text) && text[n]-first < count {
		n++
	}
	return n
}

// readClock, like the other read methods, returns the bytes that it took, or 0 for a mistake.
func (p *dateParts) readClock(text []byte) (n int) {
	p.timed = true
	for i := range p.clock {
		width := leading(text[n:], '0', 10)
		if width < 1 || width > 2 {
			return 0
		}
		p.clock[i], _ = whole(text[n : n+width])
		if n += width; i == 2 {
			return n + p.readFraction(text[n:])
		} else if n == len(text) || text[n] != ':' {
			return n
		}
		n++
	}
	return n
}

func (p *dateParts) readFraction(text []byte) int {
	if len(text) < 2 || text[0] != '.' && text[0] != ',' || !digits(text[1:2]) {
		return 0
	}
	n := 1 + leading(text[1:], '0', 10)
	p.fraction = fraction(text[1:n])
	return n
}

func (p *dateParts) readZone(text []byte) int {
	n := 1 + leading(text[1:], '0', 11) // the digits and the colon
	hours, minutes, colon := bytes.Cut(text[1:n], []byte(":"))
	if !colon && len(hours) == 4 {
		hours, minutes = hours[:2], hours[2:]
	}
	h, ok := whole(hours)
	m, _ := whole(minutes)
	if !ok || h > 14 || m > 59 {
		return 0
	}
	if p.zone = h*3600 + m*60; text[0] == '-' {
		p.zone = -p.zone
	}
	return n
}

func (p *dateParts) readWord(word []byte) bool {
	abbreviates := func(name string) bool {
		return len(word) >= 3 && len(word) <= len(name) && bytes.EqualFold(word, []byte(name[:len(word)]))
	}
	for m := time.January; m <= time.December; m++ {
		if abbreviates(m.String()) {
			p.month = int64(m)
			return true
		}
	}
	for d := time.Sunday; d <= time.Saturday; d++ {
		if abbreviates(d.String()) {
			return true
		}
	}
	switch strings.ToLower(string(word)) {
	case "am", "pm":
		p.half = word[0] | 0x20
	case "t", "z", "utc", "gmt", "at", "st", "nd", "rd", "th":
	default:
		return false
	}
	return true
}
