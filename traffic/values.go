package traffic

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/units"
)

// Duration is a span of time in nanoseconds, as in Duration(30 * time.Second). A scenario writes
// it with a unit, such as 10ms or 1h30m.
type Duration = units.Duration

// Size is a number of bytes. A scenario writes it with a unit, such as 1KiB or 10MB.
type Size = units.Size

// Fraction is a share from 0 to 1. A scenario writes it as 0.2 or 20%.
type Fraction = units.Fraction

// parseCount reads a whole number, 0 or more, also as 10_000 or 1e4.
func parseCount(text string) (int64, bool) {
	v, err := strconv.ParseFloat(strings.ReplaceAll(strings.TrimSpace(text), "_", ""), 64)
	return int64(v), err == nil && v >= 0 && v <= 1<<53 && v == math.Trunc(v)
}

// Extent is a stretch of a run: a number of requests or, if Time is not 0, a time.
type Extent struct {
	Requests int64
	Time     Duration
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (e *Extent) UnmarshalText(text []byte) error {
	*e = Extent{}
	if n, ok := parseCount(string(text)); ok {
		e.Requests = n
	} else if e.Time.UnmarshalText(text) != nil {
		return fmt.Errorf("%q is neither a number of requests nor a time; write 10000 or 30s", text)
	}
	return nil
}

// MarshalText implements encoding.TextMarshaler.
func (e Extent) MarshalText() ([]byte, error) {
	if e.Time != 0 {
		return e.Time.MarshalText()
	}
	return strconv.AppendInt(nil, e.Requests, 10), nil
}

// Portion is some of the objects: a number or, if Share is not 0, a share of them.
type Portion struct {
	Objects int64
	Share   Fraction
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (p *Portion) UnmarshalText(text []byte) error {
	*p = Portion{}
	if n, ok := parseCount(string(text)); ok {
		p.Objects = n
	} else if p.Share.UnmarshalText(text) != nil {
		return fmt.Errorf("%q is neither a number of objects nor a share of them; write 1250 or 20%%", text)
	}
	return nil
}

// MarshalText implements encoding.TextMarshaler.
func (p Portion) MarshalText() ([]byte, error) {
	if p.Share != 0 {
		return p.Share.MarshalText()
	}
	return strconv.AppendInt(nil, p.Objects, 10), nil
}

// of is how many that is among so many objects. A share is at least one.
func (p Portion) of(objects int64) int64 {
	if p.Share > 0 {
		return max(1, int64(math.Round(float64(p.Share)*float64(objects))))
	}
	return p.Objects
}

// Interval is a time drawn evenly from Min to Max.
type Interval struct {
	Min Duration `yaml:"min,omitempty" doc:"Shortest time"`
	Max Duration `yaml:"max,omitempty" doc:"Longest time"`
}

// SetScalar reads "5s", or the range "5s..7s".
func (i *Interval) SetScalar(text string) error { return i.SetList(strings.Split(text, "..")) }

// SetList reads the range [5s, 7s].
func (i *Interval) SetList(ends []string) error {
	if len(ends) < 1 || len(ends) > 2 {
		return fmt.Errorf("write one time, or the two ends of a range, as in [5s, 7s]")
	}
	if err := i.Min.UnmarshalText([]byte(ends[0])); err != nil {
		return err
	}
	return i.Max.UnmarshalText([]byte(ends[len(ends)-1]))
}
