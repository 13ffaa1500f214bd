package study

import (
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report"
)

// Judge holds the finished results of every part against the paper. sets is what the user changed
// with --set.
func (s Study) Judge(size Size, sets []string, results []*report.Results) *report.Study {
	judged := &report.Study{Paper: s.paper, Reduced: slices.Clone(s.smaller[size]), Assumptions: append(slices.Clone(s.assumptions), rule)}
	if len(sets) > 0 {
		judged.Reduced = append(judged.Reduced, "Changed with --set: "+strings.Join(sets, ", ")+".")
	}
	parts := make([]runs, len(results))
	for i, r := range results {
		unfaithful := 0
		for j := range r.Runs {
			parts[i] = append(parts[i], &r.Runs[j])
			if !r.Runs[j].Fidelity.OK {
				unfaithful++
			}
		}
		if i > 0 {
			judged.Parts = append(judged.Parts, report.Part{Title: s.Parts[i].title, Dir: s.Dir(i), Unfaithful: unfaithful})
		}
	}
	if slices.ContainsFunc(parts, func(r runs) bool { return len(r.seeds()) == 1 }) {
		judged.Reduced = append(judged.Reduced, "With one seed there are no intervals, and a verdict may be chance.")
	}
	for _, c := range s.claims(parts) {
		if c.measured() {
			judged.Claims = append(judged.Claims, c.judged())
		} else {
			judged.Reduced = append(judged.Reduced, "Not judged, since the runs do not measure it: "+c.text+".")
		}
	}
	judged.Figures = slices.DeleteFunc(s.figures(parts), blank)
	return judged
}
