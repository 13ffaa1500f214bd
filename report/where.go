package report

// How the commands plot and table choose among the runs.

import (
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
)

// Condition keeps the runs in which a key has a value. The key is a swept key, or the column label, policy or
// eviction of summary.csv. Several conditions on one key keep the runs that meet any of them.
type Condition struct{ Key, Value string }

// runColumns are the keys of a Condition that choose among the policies.
var runColumns = []string{"label", "policy", "eviction"}

// valueOf is what a run has in a column of summary.csv that a Condition can name.
func (r *Results) valueOf(run *Run, key string) string {
	if i := slices.Index(runColumns, key); i >= 0 {
		return []string{policyName(run), run.Policy, run.Eviction}[i]
	}
	return string(run.Params[key])
}

// sameValue takes 1 for 1.0, 1000KB for 1MB, and default for null.
func sameValue(a, b string) bool {
	x, kind := quantity(a)
	y, other := quantity(b)
	return valueLabel(a) == valueLabel(b) || kind != "" && kind == other && x == y
}

// where compares the runs that meet the conditions. Each policy keeps the style that it has in the report.
func (r *Results) where(conditions []Condition) (*comparison, error) {
	if len(r.Runs) == 0 {
		return nil, badinput.Errorf("the results hold no run")
	}
	wanted := map[string][]string{}
	for _, c := range conditions {
		if keys := slices.Concat(r.Swept, runColumns); !slices.Contains(keys, c.Key) {
			return nil, badinput.Errorf("--where: %s", badinput.Unknown("key", c.Key, keys))
		}
		var values []string
		for i := range r.Runs {
			if v := r.valueOf(&r.Runs[i], c.Key); !slices.Contains(values, v) {
				values = append(values, v)
			}
		}
		// A value that is written exactly as in the sweep stands for itself alone.
		matches := []string{c.Value}
		if !slices.Contains(values, c.Value) {
			matches = slices.DeleteFunc(slices.Clone(values), func(v string) bool { return !sameValue(v, c.Value) })
		}
		if len(matches) == 0 {
			return nil, badinput.Errorf("--where: no run has %s=%s; the choices are %s", c.Key, c.Value, strings.Join(values, ", "))
		}
		wanted[c.Key] = append(wanted[c.Key], matches...)
	}
	kept := *r
	kept.Runs = slices.DeleteFunc(slices.Clone(r.Runs), func(run Run) bool {
		for key, values := range wanted {
			if !slices.Contains(values, r.valueOf(&run, key)) {
				return true
			}
		}
		return false
	})
	if len(kept.Runs) == 0 {
		return nil, badinput.Errorf("no run meets all the conditions of --where; leave one out")
	}
	c, whole := compare(&kept), compare(r)
	c.styles = whole.styles
	for _, e := range c.entries() {
		e.style = c.styles.of(e.label)
	}
	return c, nil
}

// openKeys lists the swept keys that have several values among the runs.
func (c *comparison) openKeys() []*sweptKey {
	return slices.DeleteFunc(c.keys(), func(k *sweptKey) bool { return len(k.values) < 2 })
}

// Rename gives the policy with a label another name in a plot or a table.
type Rename struct{ Label, Name string }

func (c *comparison) rename(renames []Rename) error {
	for _, r := range renames {
		if !slices.Contains(c.labels, r.Label) {
			return badinput.Errorf("--label: %s", badinput.Unknown("policy", r.Label, c.labels))
		}
		c.names[r.Label] = r.Name
		for _, st := range c.settings {
			if e := st.entry(r.Label); e != nil {
				e.name = r.Name
			}
		}
	}
	for i, label := range c.labels {
		if slices.ContainsFunc(c.labels[:i], func(other string) bool { return c.names[other] == c.names[label] }) {
			return badinput.Errorf("--label: two policies would both be called %q", c.names[label])
		}
	}
	return nil
}

// measured returns the metric that a user names, and refuses one of which no run has a value.
func (c *comparison) measured(key string) (metric, error) {
	m, err := findMetric(key)
	if err != nil {
		return m, badinput.Errorf("--y: %w", err)
	}
	if !slices.ContainsFunc(c.entries(), func(e *entry) bool { return e.mean(m.of).N > 0 }) {
		return m, badinput.Errorf("--y: these runs have no value of %s; its column of summary.csv is empty", m.key)
	}
	return m, nil
}

// caveats says what the means and intervals of a plot or a table rest on, and what may make them misleading.
func (c *comparison) caveats(metrics ...metric) []string {
	notes := seedCaveats(c.entries())
	if slices.ContainsFunc(metrics, metric.omits) && len(omittedMetrics(c.settings)) > 0 {
		notes = append(notes, "Latency and hops leave out the requests that failed or were cut off.")
	}
	if slices.ContainsFunc(c.entries(), (*entry).drifts) {
		notes = append(notes, "The caches had not settled in some of these runs. "+warmLonger)
	}
	if slices.ContainsFunc(c.entries(), func(e *entry) bool { return e.remark() != "" }) {
		notes = append(notes, "Some of these runs were not faithful, so their figures show the machine's limits and not only the network's.")
	}
	return notes
}
