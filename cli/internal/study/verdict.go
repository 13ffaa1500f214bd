package study

import (
	"cmp"
	"math"
	"slices"

	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

// tolerance is how far our value may be from the paper's, as a share of the paper's.
const tolerance = 0.1

// rule explains claim.verdict to the report's reader.
const rule = "Verdicts follow one rule. A difference is shown if its 95% interval, paired by seed, is on one side of 0; with one seed its sign decides. " +
	"An order holds if every difference is shown, and holds in direction if only the means agree. " +
	"A value holds if the order that it expresses holds and our mean is within a tenth of the paper's; it holds in direction if only the order does."

// claim is a statement of a paper: some inequalities between measured values, and perhaps a number.
type claim struct {
	text, paper string
	// order lists the inequalities that the claim asserts.
	order []inequality
	// ours is our measurement of the paper's number, and should lie in target. If target is nil, only the
	// order is judged.
	ours   values
	target *span
	// unit is the unit of ours or, without a target, of the differences.
	unit string
}

// inequality says that high is greater than low.
type inequality struct {
	name      string
	high, low values
	// orEqual lets the two be the same.
	orEqual bool
}

// span is the range of values that agree with the paper's.
type span struct{ low, high float64 }

func about(paper float64) *span { return aboutFrom(0, paper) }

// aboutFrom applies the tolerance to the distance from a neutral value. For "88% of another policy's",
// neutral is 100, so the range is 88 ± 1.2.
func aboutFrom(neutral, paper float64) *span {
	slack := tolerance * math.Abs(paper-neutral)
	return &span{paper - slack, paper + slack}
}

func atLeast(paper float64) *span { return &span{paper, math.Inf(1)} }

func (s inequality) difference() results.Estimate { return results.Paired(s.high, s.low) }

// grade is a verdict as a number, from worst to best.
type grade int

const (
	fails grade = iota
	leans
	holds
)

func (s inequality) grade() grade {
	d := s.difference()
	shown := d.N == 1 || d.Excludes(0)
	switch {
	case d.Mean > 0 && shown, d.Mean >= 0 && s.orEqual:
		return holds
	case d.Mean > 0, s.orEqual && !shown:
		return leans
	}
	return fails
}

// measured reports whether the runs gave every value that the claim needs.
func (c claim) measured() bool {
	undefined := slices.ContainsFunc(c.order, func(s inequality) bool { return s.difference().N == 0 })
	return len(c.order) > 0 && !undefined && (c.target == nil || results.Mean(c.ours).N > 0)
}

// weakest returns the inequality with the worst grade and, among those, the smallest difference.
func (c claim) weakest() inequality {
	return slices.MinFunc(c.order, func(a, b inequality) int {
		return cmp.Or(cmp.Compare(a.grade(), b.grade()), cmp.Compare(a.difference().Mean, b.difference().Mean))
	})
}

func (c claim) verdict() report.Verdict {
	g := c.weakest().grade()
	if mean := results.Mean(c.ours).Mean; c.target != nil && (mean < c.target.low || mean > c.target.high) {
		g = max(fails, g-1)
	}
	return [...]report.Verdict{fails: report.DoesNotHold, leans: report.DirectionHolds, holds: report.Holds}[g]
}

// judged returns the claim as the report shows it. Without a target, our value is the difference in the
// weakest inequality.
func (c claim) judged() report.Claim {
	judged := report.Claim{Text: c.text, Paper: c.paper, Unit: c.unit, Verdict: c.verdict()}
	ours, weakest := results.Mean(c.ours), c.weakest()
	switch {
	case c.target == nil:
		ours, judged.Detail = weakest.difference(), weakest.name
		if len(c.order) > 1 {
			judged.Detail = "the weakest: " + weakest.name
		}
	case weakest.grade() == leans:
		judged.Detail = "may be 0: " + weakest.name
	case weakest.grade() == fails:
		judged.Detail = "not above 0: " + weakest.name
	}
	judged.Ours, judged.Margin = defined(ours.Mean), defined(ours.Margin)
	return judged
}

func defined(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}
