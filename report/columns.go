package report

// The numbers of summary.csv. They are also the metrics that a user can name, in --rank-by and in the commands
// plot and table.

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/results"
)

// column is a number that each run has in summary.csv.
type column struct {
	// key is the column's heading. Unless the number is derived, it is also the field's name in Summary.
	key string
	// name and unit are what a reader sees, and scale turns the stored number into that unit.
	name, unit string
	scale      float64
	best       extreme
}

// knownColumns lists the columns in their order. A new one goes at the end, so that scripts that count columns
// keep working.
var knownColumns = []column{
	{"requests", "Requests", "", 1, most},
	{"interests", "Interests", "", 1, most},
	{"cache_hits", "Cache hits", "", 1, most},
	{"aggregated", "Aggregated interests", "", 1, most},
	{"producer_hits", "Answers from producers", "", 1, fewest},
	{"failed", "Failed interests", "", 1, fewest},
	{"failed_requests", "Failed requests", "", 1, fewest},
	{"retransmissions", "Retransmissions", "", 1, fewest},
	{"bytes", "Data requested", "MB", 1e-6, most},
	{"hit_ratio", "Hit ratio", "%", 100, highest},
	{"byte_hit_ratio", "Byte hit ratio", "%", 100, highest},
	{"mean_hops", "Mean hops", "links", 1, lowest},
	{"latency_ms_mean", "Mean latency", "ms", 1, lowest},
	{"latency_ms_p50", "Median latency", "ms", 1, lowest},
	{"latency_ms_p95", "95th percentile of latency", "ms", 1, lowest},
	{"latency_ms_p99", "99th percentile of latency", "ms", 1, lowest},
	{"first_hop_hit_ratio", "First-hop hit ratio", "%", 100, highest},
	{"router_hit_ratio", "Mean hit ratio of the caches", "%", 100, highest},
	{"insertions", "Chunks cached", "", 1, fewest},
	{"evictions", "Evictions", "", 1, fewest},
	{"evicted_unused", "Evictions without a hit", "", 1, fewest},
	{"evicted_unused_bytes", "Data evicted without a hit", "MB", 1e-6, least},
	{"link_bytes", "Data over all links", "MB", 1e-6, least},
	{"inter_domain_bytes", "Data between domains", "MB", 1e-6, least},
	{"producer_interests", "Interests at producers", "", 1, fewest},
	{"cut_off_requests", "Cut-off requests", "", 1, fewest},
	{"goodput_bps", "Goodput", "Mbit/s", 1e-6, highest},
	{"fairness", "Fairness", "Jain's index", 1, highest},
	{"producer_load", "Producer load", ofInterests, 100, lowest},
	{"max_utilization", "Utilisation of the busiest link", "%", 100, lowest},
	{"stale_hits", "Number of stale hits", "", 1, fewest},
	{"retransmission_hits", "Hits on retransmissions", "", 1, fewest},
	{"control_bytes", "Control traffic", "MB", 1e-6, least},
	{"prefetched", "Chunks prefetched", "", 1, fewest},
	{"prefetched_unused", "Prefetched and never asked for", "", 1, fewest},
}

// derived computes the columns that are not read from a field of Summary.
var derived = map[string]measure{
	"producer_interests": func(r *Run) float64 { return float64(producerInterests(r)) },
	"producer_load": func(r *Run) float64 {
		return results.Ratio(float64(producerInterests(r)), float64(r.Summary.Interests))
	},
	"max_utilization": maxUtilization,
}

// summaryField is a number in Summary, under its name in JSON. The name of a nested one is joined to its
// parent's: latency_ms_p50.
type summaryField struct {
	key   string
	index []int
}

var summaryFields = sync.OnceValue(func() []summaryField { return numbersIn(reflect.TypeFor[Summary](), summaryField{}) })

func numbersIn(t reflect.Type, at summaryField) []summaryField {
	if t.Kind() != reflect.Struct {
		return []summaryField{at}
	}
	var all []summaryField
	for field := range t.Fields() {
		key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		all = append(all, numbersIn(field.Type, summaryField{strings.Trim(at.key+"_"+key, "_"), slices.Concat(at.index, field.Index)})...)
	}
	return all
}

// columns is knownColumns and then any field of Summary that it lacks, so that summary.csv never has less
// than results.json.
var columns = sync.OnceValue(func() []column {
	all := slices.Clone(knownColumns)
	for _, f := range summaryFields() {
		if !slices.ContainsFunc(all, func(c column) bool { return c.key == f.key }) {
			all = append(all, column{f.key, f.key, "", 1, highest})
		}
	}
	return all
})

// reader returns a function that reads the column's field from a run. It gives the zero Value for a null.
func (c column) reader() func(*Run) reflect.Value {
	fields := summaryFields()
	index := fields[slices.IndexFunc(fields, func(f summaryField) bool { return f.key == c.key })].index
	return func(r *Run) reflect.Value {
		return reflect.Indirect(reflect.ValueOf(&r.Summary).Elem().FieldByIndex(index))
	}
}

// stored measures the column's number as summary.csv has it.
func (c column) stored() measure {
	if compute := derived[c.key]; compute != nil {
		return compute
	}
	read := c.reader()
	return func(r *Run) float64 {
		switch v := read(r); {
		case v.CanInt():
			return float64(v.Int())
		case v.CanFloat():
			return v.Float()
		}
		return math.NaN()
	}
}

// text is the column's cell. A count keeps all its digits, even if a float64 could not hold them.
func (c column) text(r *Run) string {
	if derived[c.key] == nil {
		if v := c.reader()(r); v.CanInt() {
			return strconv.FormatInt(v.Int(), 10)
		}
	}
	return plain.Exact(c.stored()(r))
}

func (c column) metric() metric {
	stored := c.stored()
	return metric{key: c.key, name: c.name, unit: c.unit, best: c.best, stored: stored, of: func(r *Run) float64 { return c.scale * stored(r) }}
}

// findMetric returns the metric that a user names.
func findMetric(key string) (metric, error) {
	var keys []string
	for _, c := range columns() {
		if strings.EqualFold(c.key, key) {
			return c.metric(), nil
		}
		keys = append(keys, c.key)
	}
	choices := "The choices are these columns of summary.csv: " + strings.Join(keys, ", ")
	if key == "" {
		return metric{}, badinput.Errorf("name a metric. %s", choices)
	}
	// Unknown names the nearest, but lists only a few.
	message, _, _ := strings.Cut(badinput.Unknown("metric", key, keys), "; use one of")
	message, _, _ = strings.Cut(message, " The choices are")
	if !strings.HasSuffix(message, "?") {
		message += "."
	}
	return metric{}, badinput.Errorf("%s %s", message, choices)
}

// columnMetric returns the metric of a column that is known to exist.
func columnMetric(key string) metric {
	m, err := findMetric(key)
	if err != nil {
		panic(err)
	}
	return m
}
