// Package study reproduces four papers. A study is some built-in scenarios, the changes that make
// them smaller, and the figures and claims that it reads from their results.
package study

import (
	"path"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/examples"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

// Size is how much of a paper's experiment is run.
type Size int

// The sizes.
const (
	// Full is the paper's size, which is how the scenarios are written.
	Full Size = iota
	// Reduced takes under a minute in sim.
	Reduced
	// Emulated is what two cores emulate faithfully in a few minutes.
	Emulated
)

// Study is one paper's experiment.
type Study struct {
	Name  string
	paper string
	// Parts are its scenarios. The study's report is that of the first.
	Parts []Part
	// smaller describes the parts' changes for the report, for each size but Full.
	smaller     map[Size][]string
	assumptions []string
	// claims and figures get the runs of each part.
	claims  func(parts []runs) []claim
	figures func(parts []runs) []report.Figure
}

// Part is one of a study's scenarios.
type Part struct {
	// Example names the scenario.
	Example string
	title   string
	// changes holds the arguments of --set, separated by spaces, for each size but Full.
	changes map[Size]string
}

func all() []Study { return []Study{abc(), fgpc(), wave(), popularity()} }

// Names lists the studies.
func Names() []string {
	var names []string
	for _, s := range all() {
		names = append(names, s.Name)
	}
	return names
}

// Find returns the study of a name.
func Find(name string) (Study, error) {
	for _, s := range all() {
		if s.Name == name {
			return s, nil
		}
	}
	return Study{}, badinput.Errorf("%s", badinput.Unknown("study", name, Names()))
}

// Scenario returns the part's scenario at a size. It always uses the built-in example, even if a file has
// the same name.
func (p Part) Scenario(size Size) (*orchestrator.Scenario, error) {
	s, err := orchestrator.Parse(p.Example, examples.Text(p.Example), ".")
	if err != nil {
		return nil, err
	}
	for change := range strings.FieldsSeq(p.changes[size]) {
		key, value, _ := strings.Cut(change, "=")
		if err := s.Set(key, value); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// Dir is the folder of the i-th part within the study's, with forward slashes. Parts after the first lie
// two levels down, so that they are not mistaken for shards of the first.
func (s Study) Dir(i int) string {
	if i == 0 {
		return "."
	}
	return path.Join("parts", s.Parts[i].Example)
}

// Judge compares the finished results of every part with the paper. sets is what the user changed with
// --set.
func (s Study) Judge(size Size, sets []string, finished []*report.Results) *report.Study {
	judged := &report.Study{Paper: s.paper, Reduced: slices.Clone(s.smaller[size]), Assumptions: append(slices.Clone(s.assumptions), rule)}
	if len(sets) > 0 {
		judged.Reduced = append(judged.Reduced, "Changed with --set: "+strings.Join(sets, ", ")+".")
	}
	parts := make([]runs, len(finished))
	for i, r := range finished {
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
