package report

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/render"
	"github.com/cachenet/cachenet/report/results"
)

// comparison is the runs, arranged by setting of the sweep and by policy.
type comparison struct {
	*Results
	// labels lists the policies in the scenario's order, and names has what the reader sees for each label.
	labels   []string
	names    map[string]string
	styles   *styles
	settings []*setting
	// rank is the metric that ranks the policies.
	rank metric
}

// setting is the runs that agree on every swept key. Its first entry is the baseline.
type setting struct {
	// name is empty if nothing was swept.
	name     string
	entries  []*entry
	rank     metric
	scenario *scenarioOutline
	// led caches the leaders by the key of the metric.
	led map[string][]*entry
}

// entry is one policy's runs at one setting, a run for each seed.
type entry struct {
	// label identifies the policy. name, which the reader sees, adds the variant: "abc (weight=top)".
	label, name string
	style       render.Style
	runs        []*Run
	// identical says that there are several runs and the seed changed nothing in them. They are then one
	// sample, which gives no interval.
	identical bool
	// closedLoop says that users asked again when answered.
	closedLoop bool
	// adaptive says that the consumers' windows were aimd or cubic.
	adaptive bool
}

func compare(r *Results) *comparison {
	c := &comparison{Results: r, rank: hitRatioMetric()}
	// A later release may have ranked by a metric that this one lacks.
	if rank, err := findMetric(r.RankBy); err == nil {
		c.rank = rank
	}
	byKey, scenario := map[string]*setting{}, readOutline(r.Scenario)
	for i := range r.Runs {
		run := &r.Runs[i]
		key := settingKey(run, r.Swept)
		st := byKey[key]
		if st == nil {
			st = &setting{name: settingName(run, r.Swept), rank: c.rank, scenario: scenario}
			byKey[key], c.settings = st, append(c.settings, st)
		}
		if st.entry(policyName(run)) == nil {
			st.entries = append(st.entries, &entry{label: policyName(run), name: withVariant(policyName(run), run.Variant)})
		}
		e := st.entry(policyName(run))
		e.runs = append(e.runs, run)
	}
	// If runs are missing, some settings lack policies. The order is taken from the setting that has most.
	fullest := slices.SortedStableFunc(slices.Values(c.settings), func(a, b *setting) int { return len(b.entries) - len(a.entries) })
	known := map[string]bool{}
	for _, st := range fullest {
		for _, e := range st.entries {
			if !known[e.label] {
				known[e.label], c.labels = true, append(c.labels, e.label)
			}
			e.closedLoop, e.adaptive = scenario.closedLoop(e.runs[0]), scenario.adaptive(e.runs[0])
			e.identical = len(e.runs) > 1 && !slices.ContainsFunc(e.runs[1:], func(run *Run) bool { return !repeats(run, e.runs[0]) })
		}
	}
	c.names, c.styles = map[string]string{}, newStyles(c.drawnLabels())
	for _, label := range c.labels {
		c.names[label] = withVariant(label, c.variant(label))
	}
	for _, e := range c.entries() {
		e.style = c.styles.of(e.label)
	}
	return c
}

func withVariant(label string, variant []string) string {
	if len(variant) == 0 {
		return label
	}
	return label + " (" + strings.Join(variant, ", ") + ")"
}

// variant is a policy's variant across the sweep. A parameter that differs between settings appears as
// "weight varies".
func (c *comparison) variant(label string) []string {
	var variants [][]string
	for _, st := range c.settings {
		if e := st.entry(label); e != nil {
			variants = append(variants, e.runs[0].Variant)
		}
	}
	var merged []string
	for _, item := range slices.Concat(variants...) {
		if slices.ContainsFunc(variants, func(v []string) bool { return !slices.Contains(v, item) }) {
			key, _, _ := strings.Cut(item, "=")
			item = key + " varies"
		}
		if !slices.Contains(merged, item) {
			merged = append(merged, item)
		}
	}
	return merged
}

// repeats reports whether two runs are the same run under different seeds, as when a trace is replayed through
// one consumer and the policy draws no random numbers. Equal summaries are not enough: without caches,
// different requests can give the same summary.
//
// Two emulated runs always differ by the machine's timing. They count as the same if their twins in sim have
// the same summary, and the same number of requests was due in each interval and for each popularity rank.
func repeats(a, b *Run) bool {
	if a.Fidelity.Twin != nil && b.Fidelity.Twin != nil {
		return reflect.DeepEqual(a.Fidelity.Twin, b.Fidelity.Twin) &&
			slices.EqualFunc(a.AllIntervals(), b.AllIntervals(), func(x, y Interval) bool { return x.Requests == y.Requests }) &&
			slices.EqualFunc(a.Ranks, b.Ranks, func(x, y RankGroup) bool { return x.Interests == y.Interests })
	}
	measured := func(r *Run) Run {
		return Run{Summary: r.Summary, Nodes: r.AllNodes(), Links: r.AllLinks(), Timeline: r.AllIntervals(), Latency: r.Latency, Ranks: r.Ranks, Chunks: r.Chunks, Classes: r.Classes, Estimators: r.Estimators}
	}
	return reflect.DeepEqual(a.Summary, b.Summary) && reflect.DeepEqual(measured(a), measured(b))
}

// entries lists the entries of all settings.
func (c *comparison) entries() []*entry {
	var all []*entry
	for _, st := range c.settings {
		all = append(all, st.entries...)
	}
	return all
}

// seeds is the range of the number of runs that the entries have.
func seeds(entries []*entry) (fewest, most int) {
	fewest = math.MaxInt
	for _, e := range entries {
		fewest, most = min(fewest, len(e.runs)), max(most, len(e.runs))
	}
	return fewest, most
}

// haveIntervals reports whether any of the entries has runs that differ.
func haveIntervals(entries []*entry) bool {
	return slices.ContainsFunc(entries, func(e *entry) bool { return len(e.runs) > 1 && !e.identical })
}

// settingName formats the run's values of the given swept keys: "cache.size = 20".
func settingName(r *Run, keys []string) string {
	parts := make([]string, len(keys))
	for i, key := range keys {
		parts[i] = key + " = " + valueLabel(string(r.Params[key]))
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

// mean is that of the policy with a label. It is NaN if the setting has no run of it.
func (st *setting) mean(label string, m measure) results.Estimate {
	return cmp.Or(st.entry(label), &entry{}).mean(m)
}

// first returns the setting's first run, from which to read what all its runs have in common.
func (st *setting) first() *Run { return st.entries[0].runs[0] }

// some reports whether a measure is above 0 in any run.
func (st *setting) some(m measure) bool {
	return slices.ContainsFunc(st.entries, func(e *entry) bool { return e.mean(m).Mean > 0 })
}

// ranked is the entries from the best to the worst.
func (st *setting) ranked() []*entry { return st.rankedBy(st.rank) }

// rankedBy puts the entries that have no value of the metric last.
func (st *setting) rankedBy(m metric) []*entry {
	scores := map[*entry]float64{}
	for _, e := range st.entries {
		scores[e] = m.sign() * e.mean(m.of).Mean
	}
	return slices.SortedStableFunc(slices.Values(st.entries), func(a, b *entry) int { return cmp.Compare(scores[b], scores[a]) })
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

func (e *entry) mean(m measure) results.Estimate {
	return oneSampleIf(e.identical, results.Mean(e.samples(m)))
}

// means is mean for many measures. It takes them all from one run before the next, because a spooled run's
// lists must be read back.
func (e *entry) means(measures []measure) []results.Estimate {
	// A batch of samples takes 8 MB at most.
	means, batch := make([]results.Estimate, 0, len(measures)), max(1, 1<<20/max(1, len(e.runs)))
	for some := range slices.Chunk(measures, batch) {
		samples := make([]float64, len(some)*len(e.runs))
		for i, run := range e.runs {
			for j, m := range some {
				samples[j*len(e.runs)+i] = m(run)
			}
		}
		for j := range some {
			means = append(means, oneSampleIf(e.identical, results.Mean(samples[j*len(e.runs):][:len(e.runs)])))
		}
	}
	return means
}

// measuresOf lists a measure for each of some items.
func measuresOf[T any](items []T, of func(T) measure) []measure {
	measures := make([]measure, len(items))
	for i, item := range items {
		measures[i] = of(item)
	}
	return measures
}

// oneSampleIf removes the interval from an estimate whose samples are copies of one.
func oneSampleIf(identical bool, e results.Estimate) results.Estimate {
	if identical {
		e.N, e.Margin = min(e.N, 1), math.NaN()
	}
	return e
}

// minus is the paired difference from another entry, over the seeds that both have.
func (e *entry) minus(other *entry, m measure) results.Estimate {
	theirs := map[uint64]float64{}
	for _, run := range other.runs {
		theirs[run.Seed] = m(run)
	}
	return oneSampleIf(e.identical && other.identical, results.Paired(e.samples(m), e.samples(func(run *Run) float64 {
		if v, held := theirs[run.Seed]; held {
			return v
		}
		return math.NaN()
	})))
}

// tied reports whether two entries are statistically tied: there are at least two common seeds, and the
// interval of their paired difference includes 0.
func (e *entry) tied(other *entry, m measure) bool {
	difference := e.minus(other, m)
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
