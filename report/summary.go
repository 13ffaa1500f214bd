package report

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/report/internal/plain"
)

// summaryRows is summary.csv: a header, and a row for each run.
func (r *Results) summaryRows() [][]string {
	header := slices.Concat(r.Swept, []string{"label", "policy", "eviction", "seed", "backend", "fidelity_ok"})
	flatten(reflect.ValueOf(Summary{}), "", func(name, _ string) { header = append(header, name) })
	rows := [][]string{header}
	for i := range r.Runs {
		run := &r.Runs[i]
		var cells []string
		for _, key := range r.Swept {
			cells = append(cells, string(run.Params[key]))
		}
		cells = append(cells, policyName(run), run.Policy, run.Eviction, strconv.FormatUint(run.Seed, 10), run.Backend, strconv.FormatBool(run.Fidelity.OK))
		flatten(reflect.ValueOf(run.Summary), "", func(_, text string) { cells = append(cells, text) })
		rows = append(rows, cells)
	}
	return rows
}

// flatten visits the numbers in a struct under their names in JSON, so that the two files cannot
// drift apart. The name of a nested one is joined to its parent's: latency_ms_p50.
func flatten(v reflect.Value, name string, visit func(name, text string)) {
	switch {
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			key, _, _ := strings.Cut(v.Type().Field(i).Tag.Get("json"), ",")
			flatten(v.Field(i), strings.Trim(name+"_"+key, "_"), visit)
		}
	case v.Kind() == reflect.Pointer && !v.IsNil():
		flatten(v.Elem(), name, visit)
	case v.CanInt():
		visit(name, strconv.FormatInt(v.Int(), 10))
	case v.CanFloat():
		visit(name, plain.Exact(v.Float()))
	default:
		visit(name, "")
	}
}
