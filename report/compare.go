package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/render"
	"github.com/cachenet/cachenet/report/results"
)

// comparison is the runs, arranged by setting of the sweep and by policy.
type comparison struct {
	*Results
	// labels names the policies in the scenario's order.
	labels   []string
	settings []*setting
}

// setting is the runs that agree on every swept key. Its first entry is the baseline.
type setting struct {
	// name is empty if nothing was swept.
	name    string
	entries []*entry
}

// entry is one policy's runs at one setting, a run for each seed.
type entry struct {
	label string
	style render.Style
	runs  []*Run
}

func compare(r *Results) *comparison {
	c := &comparison{Results: r}
	byKey := map[string]*setting{}
	for i := range r.Runs {
		run := &r.Runs[i]
		key := settingKey(run, r.Swept)
		st := byKey[key]
		if st == nil {
			st = &setting{name: settingName(run, r.Swept)}
			byKey[key], c.settings = st, append(c.settings, st)
		}
		if st.entry(policyName(run)) == nil {
			st.entries = append(st.entries, &entry{label: policyName(run)})
		}
		e := st.entry(policyName(run))
		e.runs = append(e.runs, run)
	}
	// If runs are missing, some settings lack policies. The order is taken from the setting that has most.
	fullest := slices.SortedStableFunc(slices.Values(c.settings), func(a, b *setting) int { return len(b.entries) - len(a.entries) })
	places := map[string]int{}
	for _, st := range fullest {
		for _, e := range st.entries {
			if _, known := places[e.label]; !known {
				places[e.label], c.labels = len(c.labels), append(c.labels, e.label)
			}
			e.style = render.NthStyle(places[e.label])
		}
	}
	return c
}

// style is the colour and marker of a policy. The policy must have runs.
func (c *comparison) style(label string) render.Style {
	return render.NthStyle(slices.Index(c.labels, label))
}

// seeds is the range of the number of runs that a policy has at a setting.
func (c *comparison) seeds() (fewest, most int) {
	fewest = math.MaxInt
	for _, st := range c.settings {
		low, high := st.seeds()
		fewest, most = min(fewest, low), max(most, high)
	}
	return fewest, most
}

// settingName formats the run's values of the given swept keys: "cache.size = 20".
func settingName(r *Run, keys []string) string {
	parts := make([]string, len(keys))
	for i, key := range keys {
		parts[i] = key + " = " + string(r.Params[key])
	}
	return strings.Join(parts, ", ")
}

// entry returns the runs of the policy with a label, or nil if the setting has none.
func (st *setting) entry(label string) *entry {
	if i := slices.IndexFunc(st.entries, func(e *entry) bool { return e.label == label }); i >= 0 {
		return st.entries[i]
	}
	return nil
}

// first returns the setting's first run, from which to read what all its runs have in common.
func (st *setting) first() *Run { return st.entries[0].runs[0] }

// some reports whether a measure is above 0 in any run.
func (st *setting) some(m measure) bool {
	return slices.ContainsFunc(st.entries, func(e *entry) bool { return e.mean(m).Mean > 0 })
}

// ranked is the entries from the highest hit ratio to the lowest, then those that have none.
func (st *setting) ranked() []*entry {
	return slices.SortedStableFunc(slices.Values(st.entries), func(a, b *entry) int {
		return cmp.Compare(b.mean(hitRatio).Mean, a.mean(hitRatio).Mean)
	})
}

// mostDrawn is the largest number of policies in one chart.
const mostDrawn = 20

// drawn returns the entries that appear in line charts and maps.
func (st *setting) drawn() []*entry { return st.entries[:min(len(st.entries), mostDrawn)] }

func (e *entry) samples(m measure) []float64 {
	samples := make([]float64, len(e.runs))
	for i, run := range e.runs {
		samples[i] = m(run)
	}
	return samples
}

func (e *entry) mean(m measure) results.Estimate { return results.Mean(e.samples(m)) }

// minus is the paired difference from another entry, over the seeds that both have.
func (e *entry) minus(other *entry, m measure) results.Estimate {
	theirs := map[uint64]float64{}
	for _, run := range other.runs {
		theirs[run.Seed] = m(run)
	}
	return results.Paired(e.samples(m), e.samples(func(run *Run) float64 {
		if v, held := theirs[run.Seed]; held {
			return v
		}
		return math.NaN()
	}))
}

// tied reports whether two hit ratios are statistically tied: there are at least two common seeds, and the
// interval of their paired difference includes 0.
func (e *entry) tied(other *entry) bool {
	difference := e.minus(other, hitRatio)
	return difference.N > 1 && !difference.Excludes(0)
}

// policyName is the run's label, or else its policy.
func policyName(r *Run) string { return cmp.Or(r.Label, r.Policy) }

// settingKey is the same for the runs that agree on the given swept keys.
func settingKey(r *Run, keys []string) string {
	var b strings.Builder
	for _, key := range keys {
		b.WriteString(string(r.Params[key]) + "\x00")
	}
	return b.String()
}
