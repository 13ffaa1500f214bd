// Package study reproduces four papers. A study is some built-in scenarios, the changes that make
// them smaller, and the figures and claims that it reads from their results.
package study

import (
	"path"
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
	// Full is the paper's own, and the scenarios as they are written.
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
	// smaller says in words what the parts' changes come to, for each size but Full.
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
	// changes holds, for each size but Full, what --set would be given, parted by spaces.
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

// Scenario is the part at a size. A file of the example's name does not take its place.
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

// Dir is the folder of the i-th part within the study's, with forward slashes. The further parts
// lie two levels down, where nothing takes them for shards of the first.
func (s Study) Dir(i int) string {
	if i == 0 {
		return "."
	}
	return path.Join("parts", s.Parts[i].Example)
}
