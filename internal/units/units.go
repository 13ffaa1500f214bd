// Package units reads and writes the quantities of a scenario: 10ms, 1KiB, 100Mbps, 1%.
// Every type reads back what it writes. The package also expands the ~ of a typed path.
package units

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

var quantity = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^([+-]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*([^\d.,]*)$`)
})

// split separates a quantity into its number, which is finite and not negative, and its unit.
func split(text []byte) (number float64, unit string, ok bool) {
	m := quantity().FindStringSubmatch(strings.TrimSpace(string(text)))
	if m == nil {
		return 0, "", false
	}
	number, err := strconv.ParseFloat(strings.ReplaceAll(m[1], "_", ""), 64)
	return number, m[2], err == nil && number >= 0
}

func format(number float64, unit string) string {
	return strconv.FormatFloat(number, 'f', -1, 64) + unit
}

// Duration is a span of time with a unit, such as 10ms or 1h30m.
type Duration time.Duration

// UnmarshalText implements encoding.TextUnmarshaler.
func (d *Duration) UnmarshalText(text []byte) error {
	compact := strings.ToLower(strings.ReplaceAll(string(text), " ", ""))
	var whole time.Duration // Go's parser knows no days.
	if number, rest, found := strings.Cut(compact, "d"); found {
		if hours, err := time.ParseDuration(number + "h"); err == nil && hours >= 0 && hours < math.MaxInt64/48 && !strings.ContainsAny(number, "hms") {
			whole, compact = 24*hours, cmp.Or(rest, "0s")
		}
	}
	v, err := time.ParseDuration(strings.NewReplacer("min", "m", "sec", "s").Replace(compact))
	if err != nil || v < 0 || v+whole < 0 {
		return fmt.Errorf("%q is not a time; write a number, 0 or more, and one of ns, us, ms, s, m, h, d, as in 10ms", text)
	}
	*d = Duration(v + whole)
	return nil
}

func (d Duration) String() string { return strings.Replace(time.Duration(d).String(), "µ", "u", 1) }

// MarshalText implements encoding.TextMarshaler.
func (d Duration) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// Size is a number of bytes. KB, MB, GB and TB count in thousands, KiB to TiB in 1024s.
type Size int64

var sizeUnits = []struct {
	name  string
	bytes float64
}{
	{"TB", 1e12}, {"GB", 1e9}, {"MB", 1e6}, {"TiB", 1 << 40}, {"GiB", 1 << 30}, {"MiB", 1 << 20},
	{"KB", 1e3}, {"KiB", 1 << 10}, {"B", 1}, {"", 1},
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *Size) UnmarshalText(text []byte) error {
	if number, unit, ok := split(text); ok {
		for _, u := range sizeUnits {
			if strings.EqualFold(unit, u.name) && number*u.bytes < 1<<60 {
				*s = Size(math.Round(number * u.bytes))
				return nil
			}
		}
	}
	return fmt.Errorf("%q is not a size; write a number, 0 or more, and one of B, KB, MB, GB, TB, KiB, MiB, GiB, TiB, as in 1KiB", text)
}

func (s Size) String() string {
	for _, u := range sizeUnits {
		if s != 0 && int64(s)%int64(u.bytes) == 0 {
			return strconv.FormatInt(int64(s)/int64(u.bytes), 10) + u.name
		}
	}
	return "0B"
}

// MarshalText implements encoding.TextMarshaler.
func (s Size) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// Rate is a link's speed in bits per second. Zero is unlimited.
type Rate float64

var rateUnits = []struct {
	prefix string
	bits   float64
}{{"T", 1e12}, {"G", 1e9}, {"M", 1e6}, {"K", 1e3}, {"", 1}}

// UnmarshalText implements encoding.TextUnmarshaler. It refuses MBps and MB/s, which mean bytes.
func (r *Rate) UnmarshalText(text []byte) error {
	if strings.EqualFold(string(text), "unlimited") {
		*r = 0
		return nil
	}
	if number, unit, ok := split(text); ok && !strings.HasSuffix(unit, "Bps") && !strings.HasSuffix(unit, "B/s") {
		for _, u := range rateUnits {
			for _, suffix := range []string{"bps", "b/s", "bit", "bit/s", "bits/s"} {
				if bits := number * u.bits; strings.EqualFold(unit, u.prefix+suffix) && bits >= 1 && bits < 1e18 {
					*r = Rate(math.Round(bits))
					return nil
				}
			}
		}
	}
	if bytes.HasSuffix(text, []byte("Bps")) || bytes.HasSuffix(text, []byte("B/s")) {
		return fmt.Errorf("%q is not a link rate: a capital B means bytes; write bits per second, as in 100Mbps or 1Gb/s", text)
	}
	return fmt.Errorf("%q is not a link rate; write a number above 0 and one of bps, Kbps, Mbps, Gbps, as in 100Mbps, or unlimited", text)
}

func (r Rate) String() string {
	for _, u := range rateUnits {
		if float64(r) >= u.bits {
			return format(float64(r)/u.bits, u.prefix+"bps")
		}
	}
	return "unlimited"
}

// MarshalText implements encoding.TextMarshaler.
func (r Rate) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// Fraction is a share from 0 to 1, written 0.01 or 1%.
type Fraction float64

// UnmarshalText implements encoding.TextUnmarshaler.
func (f *Fraction) UnmarshalText(text []byte) error {
	number, unit, ok := split(text)
	if unit == "%" {
		number, unit = number/100, ""
	}
	if !ok || unit != "" || number > 1 {
		return fmt.Errorf("%q is not a share; write 0 to 1, or 0%% to 100%%", text)
	}
	*f = Fraction(number)
	return nil
}

func (f Fraction) String() string {
	if percent := math.Round(float64(f)*1e12) / 1e10; percent/100 == float64(f) {
		return format(percent, "%")
	}
	return format(float64(f), "")
}

// MarshalText implements encoding.TextMarshaler.
func (f Fraction) MarshalText() ([]byte, error) { return []byte(f.String()), nil }
