package traffic

import (
	"math"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
)

// checker keeps the first mistake in a scenario, and what is worth saying about it besides.
type checker struct {
	err   error
	notes []string
}

func (c *checker) fail(key, format string, args ...any) {
	if c.err == nil {
		c.err = badinput.Key(key, format, args...)
	}
}

// number gives a key its default and checks its range. What it returns is in range even if the key is not.
func number[T int | int64 | float64](c *checker, key string, value **T, preset, least, most T) T {
	if *value == nil {
		*value = &preset
	}
	if v := **value; v < least || v > most || math.IsNaN(float64(v)) {
		c.fail(key, "%v is out of range; write %v to %v", v, least, most)
		return preset
	}
	return **value
}

// choice gives a key its default and checks it, in any letter case.
func (c *checker) choice(key string, value *string, preset string, valid ...string) {
	switch lower := strings.ToLower(*value); {
	case lower == "":
		*value = preset
	case slices.Contains(valid, lower):
		*value = lower
	default:
		c.fail(key, "%s", badinput.Unknown("value", *value, valid))
		*value = preset
	}
}

// unused clears a key that has no meaning here, and says so. It is no mistake, since --set and
// sweeps change the kind of a workload and leave the other kind's keys behind.
func unused[T comparable](c *checker, key string, value *T, why string) {
	var zero T
	if *value != zero {
		*value = zero
		c.notes = append(c.notes, key+" is not used "+why)
	}
}
