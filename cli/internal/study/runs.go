package study

import (
	"math"
	"slices"

	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

// runs is some of a scenario's runs, in their order.
type runs []*report.Run

// measure reads a number from a run. It is NaN if undefined.
type measure func(*report.Run) float64

// values holds a number for each seed, in the order of the seeds.
type values []float64

func (r runs) where(keep func(*report.Run) bool) runs {
	return slices.DeleteFunc(slices.Clone(r), func(run *report.Run) bool { return !keep(run) })
}

// under is the runs of the policy with a label.
func (r runs) under(label string) runs {
	return r.where(func(run *report.Run) bool { return run.Label == label })
}

// replacing puts the runs of a variant in the place of a policy's, under the policy's label.
func (r runs) replacing(label, variant string) runs {
	replaced := r.where(func(run *report.Run) bool { return run.Label != label && run.Label != variant })
	for _, run := range r.under(variant) {
		renamed := *run
		renamed.Label = label
		replaced = append(replaced, &renamed)
	}
	return replaced
}

// at is the runs in which a swept key has a value.
func (r runs) at(key, value string) runs {
	return r.where(func(run *report.Run) bool { return run.Params[key] == report.Value(value) })
}

func distinct[T comparable](r runs, of func(*report.Run) T) []T {
	var found []T
	for _, run := range r {
		if v := of(run); !slices.Contains(found, v) {
			found = append(found, v)
		}
	}
	return found
}

func (r runs) seeds() []uint64 { return distinct(r, func(run *report.Run) uint64 { return run.Seed }) }

func (r runs) labels() []string {
	return distinct(r, func(run *report.Run) string { return run.Label })
}

// swept lists the values of a key, and is empty if it is not swept.
func (r runs) swept(key string) []string {
	found := distinct(r, func(run *report.Run) string { return string(run.Params[key]) })
	return slices.DeleteFunc(found, func(v string) bool { return v == "" })
}

// values returns a measure for each seed. If a seed has several runs, as in a sweep, it gives their mean.
func (r runs) values(m measure) values {
	var all values
	for _, seed := range r.seeds() {
		var own []float64
		for _, run := range r {
			if run.Seed == seed {
				own = append(own, m(run))
			}
		}
		all = append(all, results.Mean(own).Mean)
	}
	return all
}

// above says that a measure is higher under one policy than under each of some others.
func (r runs) above(m measure, label string, others ...string) []inequality {
	var order []inequality
	for _, other := range others {
		order = append(order, inequality{name: label + " − " + other, high: r.under(label).values(m), low: r.under(other).values(m)})
	}
	return order
}

// below is the reverse of above.
func (r runs) below(m measure, label string, others ...string) []inequality {
	var order []inequality
	for _, other := range others {
		order = append(order, r.above(m, other, label)...)
	}
	return order
}

// with combines two lists of values seed by seed.
func (v values) with(other values, join func(a, b float64) float64) values {
	joined := make(values, min(len(v), len(other)))
	for i := range joined {
		joined[i] = join(v[i], other[i])
	}
	return joined
}

// same repeats x once for each seed of v.
func (v values) same(x float64) values { return slices.Repeat(values{x}, len(v)) }

func minus(a, b float64) float64     { return a - b }
func percentOf(a, b float64) float64 { return 100 * results.Ratio(a, b) }

func number(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}

// gain is how much greater a is than b, in percent of b.
func gain(a, b float64) float64 { return percentOf(a-b, b) }
