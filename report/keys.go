package report

// A swept key as the axis of a chart: its plain name, and its values as numbers.

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
)

// sweptKey is a key with the values that it has in some settings, in the order of the sweep.
type sweptKey struct {
	key    string
	values []string
	// indexes has the index of each of values.
	indexes map[string]int
	// places has the values as numbers, and kind says of what. They are empty if the values are categories.
	places   []float64
	kind     quantityKind
	scenario *scenarioOutline
}

func newSweptKey(key string, settings []*setting) *sweptKey {
	k := &sweptKey{key: key, indexes: map[string]int{}, scenario: settings[0].scenario}
	for _, st := range settings {
		v := st.value(key)
		if _, seen := k.indexes[v]; !seen {
			k.indexes[v], k.values = len(k.values), append(k.values, v)
		}
	}
	k.places, k.kind = quantities(k.values)
	return k
}

// value is the setting's value of a swept key, as a reader sees it.
func (st *setting) value(key string) string { return valueLabel(string(st.first().Params[key])) }

// valueLabel is a swept value for a label. A null leaves its key at the default.
func valueLabel(stored string) string {
	if strings.EqualFold(stored, "null") || stored == "~" {
		return "default"
	}
	return stored
}

// keyName is what a reader sees for a key. plainUnit is the unit of a value that is written without one, and
// shareUnit what a percentage is of.
type keyName struct{ name, plainUnit, shareUnit string }

var keyNames = map[string]keyName{
	"cache.size":           {"Cache size per router", "chunks", "% of catalogue"},
	"cache.total":          {"Total cache size", "chunks", "% of catalogue"},
	"cache.by":             {name: "Cache shared out by"},
	"cache.at":             {name: "Routers with a cache"},
	"cache.eviction":       {name: "Eviction"},
	"cache.max_object":     {name: "Largest object cached"},
	"catalog.objects":      {name: "Catalogue size", plainUnit: "objects"},
	"catalog.size":         {name: "Object size"},
	"catalog.size.mean":    {name: "Mean object size"},
	"catalog.chunk":        {name: "Chunk size"},
	"catalog.chunks":       {name: "Chunks per object"},
	"catalog.ttl":          {name: "Time to live"},
	"catalog.updates":      {name: "Mean time between updates"},
	"forwarding":           {name: "Forwarding strategy"},
	"topology.name":        {name: "Network"},
	"topology.file":        {name: "Network"},
	"topology.link.queue":  {name: "Queue limit", plainUnit: "packets"},
	"workload.alpha":       {name: "Zipf exponent"},
	"workload.q":           {name: "Zipf-Mandelbrot plateau"},
	"workload.file":        {name: "Trace"},
	"workload.kind":        {name: "Popularity distribution"},
	"workload.share":       {name: "Requests for popular objects", shareUnit: "%"},
	"workload.popular":     {name: "Popular objects", shareUnit: "% of catalogue"},
	"workload.rate":        {name: "Request rate", plainUnit: "requests/s"},
	"workload.user_rate":   {name: "Request rate per user", plainUnit: "requests/s"},
	"workload.users":       {name: "Users per consumer"},
	"workload.warmup":      {name: "Warm-up", plainUnit: "requests"},
	"workload.timeout":     {name: "Time-out"},
	"workload.window":      {name: "Window", plainUnit: "chunks"},
	"workload.shift.every": {name: "Time between popularity shifts", plainUnit: "requests"},
	"workload.shift.by":    {name: "Objects that rise per shift", shareUnit: "% of catalogue"},
}

var overrideKey = regexp.MustCompile(`^cache\.overrides[.\[](\d+)\]?\.(size|eviction)$`)

// known looks the key up. That of an override is named after its routers: "Cache size at core".
func (k *sweptKey) known() keyName {
	if parts := overrideKey.FindStringSubmatch(k.key); parts != nil && k.scenario != nil {
		if i, err := strconv.Atoi(parts[1]); err == nil && i < len(k.scenario.Cache.Overrides) {
			known := keyNames["cache."+parts[2]]
			known.name = strings.TrimSuffix(known.name, " per router") + " at " + plain.List(k.scenario.Cache.Overrides[i].At, 2)
			return known
		}
	}
	return keyNames[k.key]
}

// name is the key's plain name. One that is not known is made from its parts: topology.link.delay is "Link
// delay", and policies.fix.p is "Parameter p of fix".
func (k *sweptKey) name() string {
	if name := k.known().name; name != "" {
		return name
	}
	parts := strings.Split(k.key, ".")
	if last := len(parts) - 1; parts[0] == "policies" && last > 1 {
		return "Parameter " + parts[last] + " of " + strings.Join(parts[1:last], ".")
	}
	if len(parts) > 1 && (parts[0] == "topology" || parts[0] == "workload") {
		parts = slices.DeleteFunc(parts[1:], func(part string) bool { return part == "params" })
	}
	return plain.Capital(strings.ReplaceAll(strings.Join(parts, " "), "_", " "))
}

// unit is empty for sizes, times and rates, whose values are written with their units.
func (k *sweptKey) unit() string {
	return map[quantityKind]string{plainNumber: k.known().plainUnit, percentage: k.known().shareUnit}[k.kind]
}

func (k *sweptKey) label() string { return metric{name: k.name(), unit: k.unit()}.label() }

// logarithmic reports whether most of the values would crowd at the low end of a linear axis.
func (k *sweptKey) logarithmic() bool {
	if len(k.places) < 3 {
		return false
	}
	sorted := slices.Sorted(slices.Values(k.places))
	low, middle, high := sorted[0], sorted[(len(sorted)-1)/2], sorted[len(sorted)-1]
	return low > 0 && high >= 10*low && middle <= high/4
}

// frame returns a chart with the key on its x axis, and no series.
func (k *sweptKey) frame() *render.Chart {
	c := &render.Chart{X: render.Axis{Label: k.label(), Log: k.logarithmic()}}
	if k.places == nil {
		c.Categories = k.values
	}
	for i, at := range k.places {
		c.X.Ticks = append(c.X.Ticks, render.Tick{At: at, Label: k.values[i]})
	}
	slices.SortFunc(c.X.Ticks, func(a, b render.Tick) int { return cmp.Compare(a.At, b.At) })
	return c
}

// samples has a policy's mean at each of the settings, from left to right.
func (k *sweptKey) samples(settings []*setting, label string, m measure) []render.Sample {
	samples := make([]render.Sample, len(settings))
	for i, st := range settings {
		index := k.indexes[st.value(k.key)]
		x := float64(index)
		if k.places != nil {
			x = k.places[index]
		}
		samples[i] = sample(x, st.mean(label, m))
	}
	slices.SortFunc(samples, func(a, b render.Sample) int { return cmp.Compare(a.X, b.X) })
	return samples
}

// quantityKind is what a swept value measures.
type quantityKind string

const (
	plainNumber quantityKind = "number"
	percentage  quantityKind = "share"
	byteSize    quantityKind = "size"
	duration    quantityKind = "time"
	linkRate    quantityKind = "rate"
)

// quantities parses texts that are distinct and of one kind. Otherwise it returns nil, as for 100 chunks beside
// 1% of the catalogue.
func quantities(texts []string) (places []float64, kind quantityKind) {
	seen := map[float64]bool{}
	for _, text := range texts {
		amount, own := quantity(text)
		// Zero is the same in any unit.
		if own == "" || seen[amount] || amount != 0 && kind != "" && own != kind {
			return nil, ""
		}
		if places, seen[amount] = append(places, amount), true; amount != 0 {
			kind = own
		}
	}
	return places, kind
}

// quantity gives a swept value as a number: a share from 0 to 1, bytes, seconds or bits per second. The kind is
// empty if the value is no quantity.
func quantity(text string) (amount float64, kind quantityKind) {
	var (
		size units.Size
		span units.Duration
		rate units.Rate
	)
	digits, isShare := strings.CutSuffix(text, "%")
	number, err := strconv.ParseFloat(strings.ReplaceAll(strings.TrimSpace(digits), "_", ""), 64)
	switch raw := []byte(text); {
	case err == nil && plain.Defined(number) && isShare:
		// Dividing would turn 0.7% into 0.006999999999999999.
		amount, _ = strconv.ParseFloat(plain.Exact(number)+"e-2", 64)
		return amount, percentage
	case err == nil && plain.Defined(number):
		return number, plainNumber
	case size.UnmarshalText(raw) == nil:
		return float64(size), byteSize
	case span.UnmarshalText(raw) == nil:
		return float64(span) / float64(time.Second), duration
	case rate.UnmarshalText(raw) == nil && rate > 0:
		return float64(rate), linkRate
	}
	return 0, ""
}

// numberColumns names the CSV columns that have the swept values as plain numbers.
func numberColumns(keys []string) []string {
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = key + "_number"
	}
	return names
}

// sweptCells is a run's swept values as they were written, and as numbers where they are quantities.
func sweptCells(r *Run, keys []string) (written, numbers []string) {
	written, numbers = make([]string, len(keys)), make([]string, len(keys))
	for i, key := range keys {
		written[i] = string(r.Params[key])
		if amount, kind := quantity(written[i]); kind != "" {
			numbers[i] = plain.Exact(amount)
		}
	}
	return written, numbers
}
