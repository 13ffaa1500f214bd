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
const rule = "A claimed order holds if the 95% interval of each difference, paired by seed, lies above 0. If only the means are in that order, " +
	"its direction holds. Without an interval, as with one seed, the means decide. A tie does not hold. " +
	"A claimed value holds if the policies rank as in the paper and our mean is within 10% of the paper's. " +
	"Its direction holds if they rank so but the value differs, or if the value agrees and only the means rank so."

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
}

// span is the range of values that agree with the paper's.
type span struct {
	low, high float64
	// neutral is the value that means no effect, such as 0 for a gain or 100 for a percentage of another
	// policy's value. It lies outside the range.
	neutral float64
}

func (s span) contains(x float64) bool { return s.low <= x && x <= s.high }

// sameSide reports whether x is an effect in the paper's direction.
func (s span) sameSide(x float64) bool {
	return x != s.neutral && x > s.neutral == (s.high > s.neutral)
}

func about(paper float64) *span { return aboutFrom(0, paper) }

// aboutFrom applies the tolerance to the distance from a neutral value. For "88% of another policy's",
// neutral is 100, so the range is 88 ± 1.2.
func aboutFrom(neutral, paper float64) *span {
	slack := tolerance * math.Abs(paper-neutral)
	return &span{low: paper - slack, high: paper + slack, neutral: neutral}
}

func atLeast(neutral, paper float64) *span {
	return &span{low: paper, high: math.Inf(1), neutral: neutral}
}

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
	switch {
	case d.Mean > 0 && (math.IsNaN(d.Margin) || d.Excludes(0)):
		return holds
	case d.Mean > 0:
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
	switch mean := results.Mean(c.ours).Mean; {
	case c.target == nil || c.target.contains(mean):
	case c.target.sameSide(mean):
		g = max(fails, g-1)
	default:
		g = fails
	}
	return [...]report.Verdict{fails: report.DoesNotHold, leans: report.DirectionHolds, holds: report.Holds}[g]
}

// judged returns the claim as the report shows it. Without a target, our value is the difference in the
// weakest inequality. With one, the detail gives the reason for a verdict that the value does not show.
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
		judged.Detail = "the order may be chance: " + weakest.name + " may be 0"
	case weakest.grade() == fails:
		judged.Detail = "the order differs: " + weakest.name + " is not above 0"
	case judged.Verdict == report.DirectionHolds:
		judged.Detail = "the order holds: " + weakest.name + " is above 0"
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
