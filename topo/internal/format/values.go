package format

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/cachenet/cachenet/internal/textfile"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// values turns the attributes of edges into links.
type values struct {
	*draft
	meanings map[string]meaning
	// defaultRateUnit is the unit assumed for rates that have none.
	defaultRateUnit string
}

// newValues chooses one unit for all the file's rates that have none: Mbps, as in Mininet, or bps if
// any of them is a million or more.
func newValues(d *draft) *values {
	v := &values{draft: d, meanings: map[string]meaning{}, defaultRateUnit: "Mbps"}
	for _, e := range d.edges {
		for _, a := range e.attributes {
			if m := v.meaning(a.name); m.quantity == rate && m.unit == "" {
				if bare, err := strconv.ParseFloat(strings.TrimSpace(a.value), 64); err == nil && bare >= 1e6 {
					v.defaultRateUnit = "bps"
				}
			}
		}
	}
	return v
}

// meaning is meaningOf with a cache. It notes a name that looks misspelt.
func (v *values) meaning(name string) meaning {
	m, known := v.meanings[name]
	if !known {
		m = meaningOf(name)
		if name == "LinkSpeed" || name == "LinkSpeedUnits" { // the Topology Zoo gives both again as LinkSpeedRaw
			m = meaning{}
		}
		if v.meanings[name] = m; m.misspelt {
			v.cappedNotef("%.60q was not used; to use it, name it like delay_ms, rate_mbps, loss_percent, queue, weight or length_km", name)
		}
	}
	return m
}

// link converts an edge's attributes. The caller sets the two ends.
func (v *values) link(e edge) (graph.Link, error) {
	var l graph.Link
	stated := map[quantity]string{}
	for _, a := range e.attributes {
		m := v.meaning(a.name)
		if m.quantity == "" && !strings.EqualFold(a.name, "source") && !strings.EqualFold(a.name, "target") {
			v.linkUsage.skip(a.name)
		}
		if m.quantity == "" || isMissing(a.value) {
			continue
		}
		if first, twice := stated[m.quantity]; twice {
			v.cappedNotef("a link's %s is stated twice; %.60q was used", m.quantity, first)
			continue
		}
		stated[m.quantity] = a.name
		value, err := v.read(m, a)
		if err == nil {
			if err = set(&l, m.quantity, value); err != nil {
				err = fmt.Errorf("%.60s is %.40q, so %w", a.name, a.value, err)
			}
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
	digits, unit := splitUnit(a.value)
	use := a.name
	if use != string(m.quantity) {
		use += " as " + string(m.quantity)
	}
	if unit == "" && m.unit == "" && v.units[m.quantity] != "" {
		use += " (no unit, read as " + v.units[m.quantity] + ")"
	}
	v.linkUsage.use(use)
	if unit = cmp.Or(unit, m.unit, v.units[m.quantity]); unit == "" {
		if unit = map[quantity]string{delay: "ms", rate: v.defaultRateUnit, loss: "fraction", length: "km"}[m.quantity]; unit != "" {
			v.cappedNotef("%.60q has no unit and was read as %s", a.name, unit)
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

const maxKilometres = 1e8

// set stores a value in l, or refuses it as out of range.
func set(l *graph.Link, q quantity, value float64) error {
	switch {
	case q == delay && value <= float64(graph.MaxDelay):
		l.Delay = new(units.Duration(math.Round(value)))
	case q == rate && (value == 0 || value >= 1 && value < graph.MaxRate):
		l.Rate = new(units.Rate(math.Round(value)))
	case q == loss:
		l.Loss = new(units.Fraction(value))
	case q == queue && value == math.Trunc(value) && value >= 1 && value <= graph.MaxQueue:
		l.Queue = new(int(value))
	case q == weight && value <= graph.MaxWeight:
		l.Weight = max(value, graph.MinWeight) // a Weight of 0 means that none is stated
	case q == length && value <= maxKilometres:
		l.Kilometres = max(value, 1e-6)
	default:
		return fmt.Errorf("the link's %s is out of range; write %s", q, q.limits())
	}
	return nil
}

// quantity is something that a file may state of a link.
type quantity string

const (
	delay  quantity = "delay"
	rate   quantity = "rate"
	loss   quantity = "loss"
	queue  quantity = "queue"
	weight quantity = "weight"
	length quantity = "length"
)

// meaning is what the name of an attribute or a column says, such as a delay in ms for "Latency (ms)".
// quantity is empty if the name is not recognised. misspelt then says that the name begins like a
// known one.
type meaning struct {
	quantity quantity
	unit     string
	misspelt bool
}

func meaningOf(name string) (m meaning) {
	if textfile.Fold(name) == "linkspeedraw" { // the Topology Zoo's
		return meaning{quantity: rate, unit: "bps"}
	}
	// Folding would turn bytes into bits, and lose the percent sign.
	folded := textfile.Fold(strings.NewReplacer("%", "percent", "Bps", "bytes", "B/s", "bytes", "b/s", "bps").Replace(name))
	folded = strings.TrimPrefix(folded, "link")
	for _, q := range []struct {
		quantity
		words string
	}{
		{delay, "delay latency propagationdelay onewaydelay"},
		{rate, "rate bandwidth bw capacity datarate speed"},
		{loss, "loss lossrate packetloss"},
		{queue, "queue queuesize queuelength maxqueuesize"},
		{weight, "weight cost metric"},
		{length, "length dist distance"},
	} {
		for word := range strings.FieldsSeq(q.words) {
			rest, found := strings.CutPrefix(folded, word)
			if !found {
				continue
			}
			unit := strings.TrimPrefix(rest, "in")
			// In a name, delay_min is the least delay and not a delay in minutes.
			if _, known := q.scale(unit); known && unit != "min" && unit != "h" || rest == "" {
				return meaning{quantity: q.quantity, unit: unit}
			}
			m.misspelt = true
		}
	}
	return m
}

// scale returns the factor that converts unit to nanoseconds, bits per second, a fraction, packets or
// kilometres.
func (q quantity) scale(unit string) (factor float64, known bool) {
	if q == rate {
		return rateScale(unit)
	}
	switch string(q) + " " + strings.ToLower(unit) {
	case "delay ns", "loss fraction", "queue ", "queue p", "queue packets", "queue pkts", "weight ", "length km":
		return 1, true
	case "delay us", "delay µs", "delay μs", "delay usec", "delay microseconds":
		return 1e3, true
	case "delay ms", "delay msec", "delay milliseconds":
		return 1e6, true
	case "delay s", "delay sec", "delay seconds":
		return 1e9, true
	case "delay min":
		return 60e9, true
	case "delay h":
		return 3600e9, true
	case "loss %", "loss percent", "loss pct":
		return 0.01, true
	case "length m":
		return 1e-3, true
	case "length mi", "length miles":
		return 1.609344, true
	}
	return 0, false
}

// rateScale follows ns-3, where a capital B is a byte and Ki is 1024, but takes MBPS in capitals for bits.
func rateScale(unit string) (factor float64, known bool) {
	unit = strings.ToLower(strings.NewReplacer("Bps", "bytes", "B/s", "bytes").Replace(unit))
	factor = 1
	if unit != "" {
		if i := strings.IndexByte("kmgt", unit[0]); i >= 0 && strings.HasPrefix(unit[1:], "i") {
			factor, unit = float64(int64(1024)<<(10*i)), unit[2:]
		} else if i >= 0 {
			factor, unit = [...]float64{1e3, 1e6, 1e9, 1e12}[i], unit[1:]
		}
	}
	switch unit {
	case "bps", "b/s", "bit", "bits", "bit/s", "bits/s":
		return factor, true
	case "bytes":
		return 8 * factor, true
	}
	return 0, false
}

// limits gives the values that set accepts.
func (q quantity) limits() string {
	return map[quantity]string{
		delay:  graph.DelayRange,
		rate:   graph.RateRange,
		queue:  fmt.Sprintf("a whole number from 1 to %d", graph.MaxQueue),
		weight: fmt.Sprintf("0 to %g", graph.MaxWeight),
		length: fmt.Sprintf("0 to %.0fkm", maxKilometres),
	}[q]
}

func (q quantity) example() string {
	return map[quantity]string{delay: "5ms", rate: "100Mbps", loss: "1%", queue: "100", weight: "10", length: "250km"}[q]
}

var (
	numberAndUnit = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^([+-]?[.,]?\d[\d.,]*(?:[eE][+-]?\d+)?) ?([\pL%/]*)$`)
	})
	maybeThousands = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[1-9]\d{0,2}\.\d{3}$`) })
)

// isMissing reports whether value is a usual way of writing "no value", such as NA or null.
func isMissing(value string) bool {
	switch strings.ToLower(graph.NormalizeName(value)) {
	case "", "-", "na", "n/a", "nan", "none", "null":
		return true
	}
	return false
}

// splitUnit separates a value such as "5 ms" into digits and unit. The digits are empty if it is not a
// number.
func splitUnit(value string) (digits, unit string) {
	if m := numberAndUnit().FindStringSubmatch(graph.NormalizeName(value)); m != nil {
		return m[1], m[2]
	}
	return "", ""
}

// numbers parses a file's numbers. It refuses one whose point or comma could be either a decimal mark
// or a thousands separator.
type numbers struct {
	table  *textfile.Table
	comma  bool   // a decimal comma was seen
	point  bool   // a point was seen that can only be decimal
	dotted string // a number such as 1.500 was seen
}

func (n *numbers) read(digits string) (float64, error) {
	pointed, clear := n.table.DecimalPoint(digits)
	value, err := strconv.ParseFloat(pointed, 64)
	if !clear || err != nil {
		return 0, fmt.Errorf("the number %.40q is ambiguous or out of range; write it with a decimal point and no thousands separator", digits)
	}
	if n.comma = n.comma || pointed != digits; maybeThousands().MatchString(digits) {
		n.dotted = digits
	} else if strings.Contains(digits, ".") {
		n.point = true
	}
	if n.comma && n.dotted != "" {
		return 0, fmt.Errorf("the file has decimal commas, so the point in %q may separate thousands; write numbers with no thousands separator", n.dotted)
	}
	return value, nil
}

// checkSemicolons runs after all numbers are read. Spreadsheets separate cells by semicolons in
// locales where a point separates thousands, so 1.500 is ambiguous in such a file unless another
// number shows that the point is decimal.
func (n *numbers) checkSemicolons() error {
	if n.table.Separator != ';' || n.dotted == "" || n.point {
		return nil
	}
	return fmt.Errorf("semicolons separate the cells, so the point in %q may separate thousands; write numbers with no thousands separator, or with a decimal comma", n.dotted)
}
