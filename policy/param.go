package policy

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/units"
)

type paramKind uint8

const (
	numberKind paramKind = iota + 1
	integerKind
	durationKind
	optionKind
	textKind
)

const auto = "auto"

// Param declares a parameter that a scenario may set. Make one with [Number], [Integer],
// [Duration], [Option] or [Text]. Ranges include both ends.
type Param struct {
	Name string
	// Default is written as in a scenario.
	Default string
	// Doc is one line for `cachenet policies`.
	Doc string

	kind      paramKind
	low, high value
	options   []string
	orAuto    bool
}

// Number declares a real parameter. high may be math.Inf(1).
func Number(name string, byDefault, low, high float64, doc string) Param {
	return Param{Name: name, Default: number(byDefault).text, Doc: doc, kind: numberKind, low: number(low), high: number(high)}
}

// Integer declares a parameter that is a whole number.
func Integer(name string, byDefault, low, high int, doc string) Param {
	return Param{Name: name, Default: integer(byDefault).text, Doc: doc, kind: integerKind, low: integer(low), high: integer(high)}
}

// Duration declares a span of the workload's time, such as 10s.
func Duration(name string, byDefault, low, high time.Duration, doc string) Param {
	return Param{Name: name, Default: duration(byDefault).text, Doc: doc, kind: durationKind, low: duration(low), high: duration(high)}
}

// Option declares a parameter that is one of a few words.
func Option(name, byDefault string, options []string, doc string) Param {
	return Param{Name: name, Default: byDefault, Doc: doc, kind: optionKind, options: slices.Clone(options)}
}

// Text declares a parameter that is any text, such as the name of a file.
func Text(name, byDefault, doc string) Param {
	return Param{Name: name, Default: byDefault, Doc: doc, kind: textKind}
}

// OrAuto returns p with the default "auto", which leaves the value to the policy. See [Values.IsAuto].
func (p Param) OrAuto() Param {
	p.Default, p.orAuto = auto, true
	return p
}

// Range says in words which values are allowed, such as "a number from 0 to 1".
func (p Param) Range() string {
	noun := [...]string{numberKind: "a number", integerKind: "a whole number", durationKind: "a duration", optionKind: "", textKind: "text"}[p.kind]
	var words string
	switch {
	case p.kind == textKind:
		words = noun
	case p.kind == optionKind:
		words = "one of " + strings.Join(p.options, ", ")
	case math.IsInf(p.high.number, 1) || p.high.whole == math.MaxInt64:
		words = fmt.Sprintf("%s of at least %s", noun, p.low.text)
	default:
		words = fmt.Sprintf("%s from %s to %s", noun, p.low.text, p.high.text)
	}
	if p.orAuto {
		words += ", or " + auto
	}
	return words
}

func (p Param) parse(text string) (value, error) {
	if p.orAuto && strings.EqualFold(text, auto) {
		return value{kind: p.kind, text: auto}, nil
	}
	if p.kind == textKind {
		return value{kind: textKind, text: text}, nil
	}
	v, ok := p.read(strings.TrimSpace(text))
	if !ok || v.number < p.low.number || v.number > p.high.number || v.whole < p.low.whole || v.whole > p.high.whole {
		return value{}, badinput.Key(p.Name, "%s must be %s, not %q", p.Name, p.Range(), text)
	}
	return v, nil
}

func (p Param) read(text string) (value, bool) {
	switch p.kind {
	case numberKind:
		digits, percent := strings.CutSuffix(text, "%")
		if percent {
			digits += "e-2"
		}
		x, err := strconv.ParseFloat(digits, 64)
		return number(x), err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
	case integerKind:
		if n, err := strconv.Atoi(text); err == nil {
			return integer(n), true
		}
		x, err := strconv.ParseFloat(text, 64) // such as 1e6
		return integer(int(x)), err == nil && x == math.Trunc(x) && math.Abs(x) < 1<<53
	case durationKind:
		var d units.Duration
		err := d.UnmarshalText([]byte(text))
		return duration(time.Duration(d)), err == nil
	}
	for _, option := range p.options {
		if strings.EqualFold(option, text) {
			return value{kind: optionKind, text: option}, true
		}
	}
	return value{}, false
}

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

// Text returns the value of a [Text] parameter.
func (v Values) Text(name string) string { return v.get(name, textKind, "Text").text }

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
