package policy

import (
	"fmt"
	"strconv"
	"time"

	"github.com/cachenet/cachenet/internal/units"
)

// value is a checked value. Its text reads back to the same value.
type value struct {
	kind   paramKind
	text   string
	number float64
	whole  int64
}

func number(x float64) value {
	return value{kind: numberKind, text: strconv.FormatFloat(x, 'f', -1, 64), number: x}
}

func integer(n int) value { return value{kind: integerKind, text: strconv.Itoa(n), whole: int64(n)} }

func duration(d time.Duration) value {
	return value{kind: durationKind, text: units.Duration(d).String(), whole: int64(d)}
}

// Values holds a checked value for every declared parameter. Read them once, in New. A getter
// panics when no parameter of that name and type was declared.
type Values struct{ byName map[string]value }

// Number returns the value of a [Number] parameter.
func (v Values) Number(name string) float64 { return v.get(name, numberKind, "Number").number }

// Integer returns the value of an [Integer] parameter.
func (v Values) Integer(name string) int { return int(v.get(name, integerKind, "Integer").whole) }

// Duration returns the value of a [Duration] parameter.
func (v Values) Duration(name string) time.Duration {
	return time.Duration(v.get(name, durationKind, "Duration").whole)
}

// Option returns the value of an [Option] parameter, spelt as it was declared.
func (v Values) Option(name string) string { return v.get(name, optionKind, "Option").text }

// IsAuto reports whether a parameter declared with [Param.OrAuto] is left to the policy. Its
// number is then 0.
func (v Values) IsAuto(name string) bool { return v.byName[name].text == auto }

func (v Values) get(name string, kind paramKind, constructor string) value {
	found := v.byName[name]
	if found.kind != kind {
		panic(fmt.Sprintf("parameter %q is read, but Params does not declare it with policy.%s", name, constructor))
	}
	return found
}
