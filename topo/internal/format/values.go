package format

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// values turns the attributes of edges into links.
type values struct {
	*draft
	meanings map[string]meaning
	// bareRate is the unit assumed for rates that have none.
	bareRate string
}

// newValues settles the unit of bare rates for the whole file: Mbps, as in Mininet, unless one of
// them is a million or more.
func newValues(d *draft) *values {
	v := &values{draft: d, meanings: map[string]meaning{}, bareRate: "Mbps"}
	for _, e := range d.edges {
		for _, a := range e.attributes {
			if m := v.meaning(a.name); m.quantity == rate && m.unit == "" {
				if bare, err := strconv.ParseFloat(strings.TrimSpace(a.value), 64); err == nil && bare >= 1e6 {
					v.bareRate = "bps"
				}
			}
		}
	}
	return v
}

func (v *values) meaning(name string) meaning {
	m, known := v.meanings[name]
	if !known {
		m = meaningOf(name)
		if name == "LinkSpeed" || name == "LinkSpeedUnits" { // the Topology Zoo gives both again as LinkSpeedRaw
			m = meaning{}
		}
		if v.meanings[name] = m; m.near {
			v.detailf("%.60q was not used; to use it, name it like delay_ms, rate_mbps, loss_percent, queue, weight or length_km", name)
		}
	}
	return m
}

// link returns an edge without its ends.
func (v *values) link(e edge) (graph.Link, error) {
	var l graph.Link
	stated := map[quantity]string{}
	for _, a := range e.attributes {
		m := v.meaning(a.name)
		if m.quantity == "" || absent(a.value) {
			continue
		}
		if first, twice := stated[m.quantity]; twice {
			v.detailf("a link's %s is stated twice; %.60q was used", m.quantity, first)
			continue
		}
		stated[m.quantity] = a.name
		value, err := v.read(m, a)
		if err == nil {
			err = set(&l, m.quantity, value)
		}
		if err != nil {
			return l, err
		}
	}
	_, err := l.Check()
	return l, err
}

// read returns a value in the units of quantity.scale.
func (v *values) read(m meaning, a attribute) (float64, error) {
	if m.quantity == rate && strings.EqualFold(strings.TrimSpace(a.value), "unlimited") {
		return 0, nil
	}
	digits, unit := split(a.value)
	if unit = cmp.Or(unit, m.unit, v.units[m.quantity]); unit == "" {
		if unit = map[quantity]string{delay: "ms", rate: v.bareRate, loss: "fraction", length: "km"}[m.quantity]; unit != "" {
			v.detailf("%.60q has no unit and was read as %s", a.name, unit)
		}
	}
	factor, known := m.quantity.scale(unit)
	if digits == "" || !known || digits[0] == '-' {
		return 0, fmt.Errorf("%.60s is %.40q, which is no %s; write 0 or more, in plain digits with no thousands separator, as in %s", a.name, a.value, m.quantity, m.quantity.example())
	}
	value, err := v.numbers.read(digits)
	if m.quantity == rate && value == 0 {
		v.notef("a rate of 0 was read as unlimited")
	}
	if factor == 0.01 { // as units.Fraction does, so that 7% is exactly 0.07
		return value / 100, err
	}
	return value * factor, err
}

func set(l *graph.Link, q quantity, value float64) error {
	const longest = 1e8 // km
	switch {
	case q == delay && value <= float64(graph.MaxDelay):
		l.Delay = new(units.Duration(math.Round(value)))
	case q == rate && (value == 0 || value >= 1):
		l.Rate = new(units.Rate(math.Round(value)))
	case q == loss:
		l.Loss = new(units.Fraction(value))
	case q == queue && value == math.Trunc(value) && value <= graph.MaxQueue:
		l.Queue = new(int(value))
	case q == weight && value <= graph.MaxWeight:
		l.Weight = max(value, graph.MinWeight) // 0 would mean none
	case q == length && value <= longest:
		l.Kilometres = max(value, 1e-6)
	default:
		return fmt.Errorf("the link's %s is out of range; write a value such as %s", q, q.example())
	}
	return nil
}
