package study

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/report"
)

func TestVerdicts(t *testing.T) {
	// The seeds differ by far more than the policies, so only pairing can tell these apart.
	base := values{10, 20, 30}
	shown := inequality{name: "shown", high: values{11, 21.1, 30.9}, low: base}
	unclear := inequality{name: "unclear", high: values{13, 19, 31}, low: base}
	reversed := func(s inequality) inequality { return inequality{name: "reversed", high: s.low, low: s.high} }
	valued := func(ours float64, target *span, order inequality) claim {
		return claim{ours: values{ours - 1, ours, ours + 1}, target: target, order: []inequality{order}}
	}
	ordered := func(order ...inequality) claim { return claim{order: order} }
	for name, c := range map[string]struct {
		claim claim
		want  report.Verdict
	}{
		"an order that is shown":             {ordered(shown), report.Holds},
		"an order of the means alone":        {ordered(shown, unclear), report.DirectionHolds},
		"an order with one step reversed":    {ordered(shown, reversed(unclear), unclear), report.DoesNotHold},
		"a tie":                              {ordered(inequality{high: base, low: base}), report.DoesNotHold},
		"a little below, perhaps by chance":  {ordered(reversed(unclear)), report.DoesNotHold},
		"one seed above":                     {ordered(inequality{high: values{2}, low: values{1}}), report.Holds},
		"one seed below":                     {ordered(inequality{high: values{1}, low: values{2}}), report.DoesNotHold},
		"a value within a tenth":             {valued(54.9, about(50), shown), report.Holds},
		"a value too high":                   {valued(55.1, about(50), shown), report.DirectionHolds},
		"a value too low":                    {valued(44.9, about(50), shown), report.DirectionHolds},
		"the value, in an unclear order":     {valued(50, about(50), unclear), report.DirectionHolds},
		"the value, in the wrong order":      {valued(50, about(50), reversed(shown)), report.DoesNotHold},
		"another value, in an unclear order": {valued(70, about(50), unclear), report.DoesNotHold},
		"a ratio with the paper's effect":    {valued(81, aboutFrom(100, 80), shown), report.Holds},
		"a ratio with less of an effect":     {valued(83, aboutFrom(100, 80), shown), report.DirectionHolds},
		"a ratio with the opposite effect":   {valued(102, aboutFrom(100, 80), shown), report.DoesNotHold},
		"a gain that is a loss":              {valued(-3, about(18), shown), report.DoesNotHold},
		"a gain of nothing":                  {valued(0, about(18), shown), report.DoesNotHold},
		"a factor below 1":                   {valued(0.5, atLeast(1, 16), shown), report.DoesNotHold},
		"far above a lower bound":            {valued(99, atLeast(1, 16), shown), report.Holds},
		"just under a lower bound":           {valued(15.9, atLeast(1, 16), shown), report.DirectionHolds},
	} {
		if got := c.claim.judged().Verdict; got != c.want {
			t.Errorf("%s: %s, want %s", name, got, c.want)
		}
	}
}

func TestNoVerdictContradictsItsFigure(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	seen := map[report.Verdict]int{}
	for range 5000 {
		seeds := 1 + random.IntN(4)
		draw := func(from int) values {
			v := make(values, seeds)
			for i := range v {
				v[i] = float64(from + random.IntN(7))
			}
			return v
		}
		c := claim{order: []inequality{{high: draw(2), low: draw(0)}, {high: draw(4), low: draw(0)}}}
		valued := random.IntN(2) == 0
		if valued {
			c.ours, c.target = draw(-2), about(2)
		}
		got := c.judged()
		seen[got.Verdict]++
		switch ours := *got.Ours; {
		case ours <= 0 && got.Verdict != report.DoesNotHold,
			!valued && ours > 0 && got.Verdict == report.DoesNotHold,
			!valued && got.Margin != nil && ours-*got.Margin <= 0 && got.Verdict == report.Holds,
			valued && math.Abs(ours-2) > 0.2 && got.Verdict == report.Holds,
			valued && math.Abs(ours-2) < 0.2 && got.Verdict != report.Holds && !strings.HasPrefix(got.Detail, "the order"):
			t.Fatalf("%v (%s) is %q for %+v", ours, got.Detail, got.Verdict, c)
		}
	}
	if len(seen) != 3 {
		t.Errorf("the verdicts were %v", seen)
	}
}

func TestAnOrderShowsItsWeakestDifference(t *testing.T) {
	got := claim{order: []inequality{
		{name: "small but shown", high: values{0.1, 0.1, 0.1}, low: values{0, 0, 0}},
		{name: "unclear", high: values{1, 2, 3}, low: values{0, 0, 0}},
	}}.judged()
	// Student's t for two degrees of freedom is 4.303.
	if got.Detail != "the weakest: unclear" || *got.Ours != 2 || math.Abs(*got.Margin-4.303/math.Sqrt(3)) > 0.001 {
		t.Errorf("%s: %v ± %v", got.Detail, *got.Ours, *got.Margin)
	}
}

func TestAClaimWithoutItsValuesIsNotMeasured(t *testing.T) {
	whole := inequality{high: values{2}, low: values{1}}
	for name, c := range map[string]claim{
		"no order":        {},
		"no such policy":  {order: []inequality{whole, {high: values{2}}}},
		"undefined ratio": {order: []inequality{whole}, ours: values{math.NaN()}, target: about(1)},
	} {
		if c.measured() {
			t.Errorf("%s: it counts as measured", name)
		}
	}
}
