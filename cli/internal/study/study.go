// Package study reproduces four papers. A study is some built-in scenarios, the changes that make
// them smaller, and the figures and claims that it reads from their results.
package study

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/examples"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

// Study is one paper's experiment.
type Study struct {
	Name  string
	paper string
	// Parts are its scenarios. The study's report is that of the first.
	Parts []Part
	// assumptions are our readings of what the paper leaves open. {key} stands for the value that a key had
	// in the first part's runs.
	assumptions []string
	// open lists the other readings that are run too.
	open []reading
	// claims and figures get the runs of each part. claims gives the same list under every reading, and the
	// figures follow the literal one.
	claims  func(parts []runs, as reading) []claim
	figures func(parts []runs) []report.Figure
}

// reading is a way to read a paper. Each differs from the literal one in one point, which its text states.
type reading string

// literal is the reading that is closest to the paper's words. The verdicts follow it.
const literal reading = ""

// Part is one of a study's scenarios.
type Part struct {
	// Example names the scenario.
	Example string
	title   string
	// name and variation are set if the part runs the example under another reading. variation holds
	// arguments of --set.
	name      string
	variation []string
	// changes holds the arguments of --set, separated by spaces, for each size but Full.
	changes map[Size]string
}

// varied returns the part under another reading.
func (p Part) varied(suffix, title string, variation ...string) Part {
	p.name, p.title = p.Example+"-"+suffix, title
	p.variation = append([]string{"name=" + p.name, "description=" + strconv.Quote(title+".")}, variation...)
	return p
}

func (p Part) folder() string { return cmp.Or(p.name, p.Example) }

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
	for _, change := range slices.Concat(p.variation, strings.Fields(p.changes[size])) {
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
	return path.Join("parts", s.Parts[i].folder())
}

// Judge compares the finished results of every part with the paper. sets is what the user changed with
// --set.
func (s Study) Judge(size Size, sets []string, finished []*report.Results) *report.Study {
	judged := &report.Study{Paper: s.paper, Reduced: s.differences(finished), Assumptions: s.assumed(finished[0])}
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
	s.addClaims(judged, parts)
	judged.Figures = slices.DeleteFunc(s.figures(parts), blank)
	for i := range judged.Figures {
		f := &judged.Figures[i]
		f.Caption = strings.TrimSpace(f.Caption + " " + size.caption(sets))
	}
	return judged
}

// addClaims judges each claim under the literal reading, and notes the open readings that change its verdict.
func (s Study) addClaims(judged *report.Study, parts []runs) {
	claims := s.claims(parts, literal)
	dependsOn := make([][]string, len(claims))
	for _, as := range s.open {
		missing := false
		for i, other := range s.claims(parts, as) {
			switch {
			case !claims[i].measured():
			case !other.measured():
				missing = true
			case other.verdict() != claims[i].verdict():
				dependsOn[i] = append(dependsOn[i], fmt.Sprintf("%s (%s)", as, other.verdict()))
			}
		}
		if missing {
			judged.Reduced = append(judged.Reduced, fmt.Sprintf("The runs do not measure every claim %s.", as))
		}
	}
	for i, c := range claims {
		if !c.measured() {
			judged.Reduced = append(judged.Reduced, "Not judged, since the runs do not measure it: "+c.text+".")
			continue
		}
		shown := c.judged()
		if dependsOn[i] != nil {
			shown.DependsOn = &dependsOn[i]
		}
		judged.Claims = append(judged.Claims, shown)
	}
}
