package traffic

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"regexp"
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

// Extent is a length of a run, or of a part of one: a number of requests or, if Time is not 0, a
// time.
type Extent struct {
	Requests int64
	Time     Duration
}

// UnmarshalText reads "10000" or "30s". It serves the scenario reader; a Go program sets the fields
// instead.
func (e *Extent) UnmarshalText(text []byte) error {
	*e = Extent{}
	if n, ok := parseCount(string(text)); ok {
		e.Requests = n
	} else if n, ok := strings.CutSuffix(strings.TrimSpace(string(text)), "M"); ok && strings.Trim(n, "0123456789._ ") == "" {
		return fmt.Errorf("%q is ambiguous: M may mean million requests or minutes; write %[2]se6 or %[2]smin", text, strings.TrimSpace(n))
	} else if e.Time.UnmarshalText(text) != nil {
		return fmt.Errorf("%q is neither a number of requests nor a time; write 10000 or 30s", text)
	}
	return nil
}

// MarshalText writes the form that a scenario file uses.
func (e Extent) MarshalText() ([]byte, error) {
	if e.Time != 0 {
		return e.Time.MarshalText()
	}
	return strconv.AppendInt(nil, e.Requests, 10), nil
}

// Window says how many chunks of one request are fetched at a time: a fixed number or, if Algorithm
// is "aimd" or "cubic", as many as that congestion control allows.
type Window struct {
	Chunks    int
	Algorithm string
}

// Typical is the fixed number of chunks, or a guess at an adaptive window for estimates of time.
func (w Window) Typical() int {
	if w.Algorithm != "" {
		return 32
	}
	return w.Chunks
}

// UnmarshalText reads "4", "aimd" or "cubic". It serves the scenario reader; a Go program sets the
// fields instead.
func (w *Window) UnmarshalText(text []byte) error {
	if n, ok := parseCount(string(text)); ok && !groupedByDots.Match(text) {
		*w = Window{Chunks: int(min(n, math.MaxInt32))}
		return nil
	}
	*w = Window{Algorithm: strings.ToLower(strings.TrimSpace(string(text)))}
	return w.checkAlgorithm()
}

// groupedByDots matches a number such as 1.000, which may be one or a thousand.
var groupedByDots = regexp.MustCompile(`\.\d{3}$`)

func (w Window) checkAlgorithm() error {
	if w.Algorithm != "aimd" && w.Algorithm != "cubic" {
		return fmt.Errorf("%.80q is not a window; write a whole number of chunks, aimd or cubic", w.Algorithm)
	}
	return nil
}

// MarshalText writes the form that a scenario file uses.
func (w Window) MarshalText() ([]byte, error) {
	return []byte(cmp.Or(w.Algorithm, strconv.Itoa(w.Chunks))), nil
}

// MarshalJSON writes a fixed window as a number, which stored results' fingerprints rely on.
func (w Window) MarshalJSON() ([]byte, error) {
	if w.Algorithm != "" {
		return json.Marshal(w.Algorithm)
	}
	return json.Marshal(w.Chunks)
}

// Portion is a part of the catalogue: a number of objects or, if Share is not 0, a share of them.
type Portion struct {
	Objects int64
	Share   Fraction
}

// UnmarshalText reads "1250" or "20%". It serves the scenario reader; a Go program sets the fields
// instead.
func (p *Portion) UnmarshalText(text []byte) error {
	*p = Portion{}
	if n, ok := parseCount(string(text)); ok {
		p.Objects = n
	} else if p.Share.UnmarshalText(text) != nil {
		return fmt.Errorf("%q is neither a number of objects nor a share of them; write 1250 or 20%%", text)
	}
	return nil
}

// MarshalText writes the form that a scenario file uses.
func (p Portion) MarshalText() ([]byte, error) {
	if p.Share != 0 {
		return p.Share.MarshalText()
	}
	return strconv.AppendInt(nil, p.Objects, 10), nil
}

// of returns the size of the portion in a catalogue of the given size. A share gives at least one
// object.
func (p Portion) of(objects int64) int64 {
	if p.Share > 0 {
		return max(1, int64(math.Round(float64(p.Share)*float64(objects))))
	}
	return p.Objects
}

// Interval is a range from which a time is drawn uniformly. For a fixed time, set Min and Max to
// it.
type Interval struct {
	Min Duration `yaml:"min,omitempty" doc:"Shortest time"`
	Max Duration `yaml:"max,omitempty" doc:"Longest time"`
}

// SetScalar reads the YAML short forms "5s" and "5s..7s". It serves the scenario reader; a Go
// program sets the fields instead.
func (i *Interval) SetScalar(text string) error { return i.SetList(strings.Split(text, "..")) }

// SetList reads the YAML short form [5s, 7s]. It serves the scenario reader; a Go program sets the
// fields instead.
func (i *Interval) SetList(ends []string) error {
	if len(ends) < 1 || len(ends) > 2 {
		return fmt.Errorf("write one time, or the two ends of a range, as in [5s, 7s]")
	}
	if err := i.Min.UnmarshalText([]byte(ends[0])); err != nil {
		return err
	}
	return i.Max.UnmarshalText([]byte(ends[len(ends)-1]))
}
