package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/chart"
	"github.com/cachenet/cachenet/report/results"
)

// comparison is the runs, arranged by point of the sweep and by policy.
type comparison struct {
	*Results
	// labels names the policies in the scenario's order.
	labels []string
	points []*point
}

// point is the runs that agree on every swept key. Its first entry is the baseline.
type point struct {
	// name is empty if nothing was swept.
	name    string
	entries []*entry
}

// entry is one policy's runs at one point, a run for each seed.
type entry struct {
	label string
	style chart.Style
	runs  []*Run
}

func compare(r *Results) *comparison {
	c := &comparison{Results: r}
	byKey := map[string]*point{}
	for i := range r.Runs {
		run := &r.Runs[i]
		key := pointKey(run, r.Swept)
		p := byKey[key]
		if p == nil {
			p = &point{name: pointName(run, r.Swept)}
			byKey[key], c.points = p, append(c.points, p)
		}
		if p.entry(policyName(run)) == nil {
			p.entries = append(p.entries, &entry{label: policyName(run)})
		}
		e := p.entry(policyName(run))
		e.runs = append(e.runs, run)
	}
	// Where runs are missing, the point with the most policies knows their order best.
	fullest := slices.SortedStableFunc(slices.Values(c.points), func(a, b *point) int { return len(b.entries) - len(a.entries) })
	places := map[string]int{}
	for _, p := range fullest {
		for _, e := range p.entries {
			if _, known := places[e.label]; !known {
				places[e.label], c.labels = len(c.labels), append(c.labels, e.label)
			}
			e.style = chart.Nth(places[e.label])
		}
	}
	return c
}

// style is that of a policy that has runs.
func (c *comparison) style(label string) chart.Style { return chart.Nth(slices.Index(c.labels, label)) }

// seeds is the range of the number of runs that a policy has at a point.
func (c *comparison) seeds() (fewest, most int) {
	fewest = math.MaxInt
	for _, p := range c.points {
		low, high := p.seeds()
		fewest, most = min(fewest, low), max(most, high)
	}
	return fewest, most
}

// pointName spells out the run's values of some swept keys.
func pointName(r *Run, keys []string) string {
	parts := make([]string, len(keys))
	for i, key := range keys {
		parts[i] = key + " = " + string(r.Params[key])
	}
	return strings.Join(parts, ", ")
}

// entry is nil if the point has no run of the policy.
func (p *point) entry(label string) *entry {
	if i := slices.IndexFunc(p.entries, func(e *entry) bool { return e.label == label }); i >= 0 {
		return p.entries[i]
	}
	return nil
}

// first is a run to read what all the point's runs share.
func (p *point) first() *Run { return p.entries[0].runs[0] }

// some reports whether a measure is above 0 in any run.
func (p *point) some(m measure) bool {
	return slices.ContainsFunc(p.entries, func(e *entry) bool { return e.mean(m).Mean > 0 })
}

// ranked is the entries from the highest hit ratio to the lowest, then those that have none.
func (p *point) ranked() []*entry {
	return slices.SortedStableFunc(slices.Values(p.entries), func(a, b *entry) int {
		return cmp.Compare(b.mean(hitRatio).Mean, a.mean(hitRatio).Mean)
	})
}

// mostDrawn is how many policies a chart can hold beside each other.
const mostDrawn = 20

// drawn is the entries that get a line or a view of their own.
func (p *point) drawn() []*entry { return p.entries[:min(len(p.entries), mostDrawn)] }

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

// tied reports whether there are seeds enough to tell two hit ratios apart, and they do not.
func (e *entry) tied(other *entry) bool {
	difference := e.minus(other, hitRatio)
	return difference.N > 1 && !difference.Excludes(0)
}

// policyName is what the report calls the run's policy.
func policyName(r *Run) string { return cmp.Or(r.Label, r.Policy) }

// pointKey is the same for the runs that agree on the given swept keys.
func pointKey(r *Run, keys []string) string {
	var b strings.Builder
	for _, key := range keys {
		b.WriteString(string(r.Params[key]) + "\x00")
	}
	return b.String()
}
