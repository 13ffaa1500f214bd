// Package scenario reads a scenario, changes its keys, expands its sweep and writes it back with
// the defaults filled in. It checks syntax and types, and remembers where each value was written.
// The planner checks what the values mean.
package scenario

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/textfile"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/orchestrator/internal/yamldoc"
)

// The limits of a scenario.
const (
	MaxBytes = 2 << 20
	maxRuns  = 100_000
)

const minimalHint = "the shortest scenario is `topology: {name: cernet2}`"

// Scenario is a well-formed scenario. A copy of it can be changed without touching the original.
type Scenario struct {
	// Dir is the folder that its files are relative to.
	Dir string
	// Notes say what had to be assumed to read it.
	Notes []string

	file     string
	root     *yamldoc.Node
	settings Settings
	axes     []axis
	// stated is the scenario before switchWorkload dropped keys from it, or nil.
	stated *Scenario
}

// Load reads a scenario file.
func Load(path string) (*Scenario, error) {
	text, note, err := textfile.ReadFile(path, MaxBytes)
	if err != nil {
		return nil, err
	}
	return parse(path, text, filepath.Dir(path), note)
}

// Parse reads a scenario from memory. The name stands for the file in messages.
func Parse(name string, text []byte, dir string) (*Scenario, error) {
	if len(text) > MaxBytes {
		return nil, badinput.Line(name, 0, "a scenario may hold at most %d MiB; put a large network in a file of its own", MaxBytes>>20)
	}
	text, note, err := textfile.Decode(name, text)
	if err != nil {
		return nil, err
	}
	return parse(name, text, dir, note)
}

func parse(file string, text []byte, dir, note string) (*Scenario, error) {
	if textfile.Binary(text) {
		return nil, badinput.Line(file, 0, "this is not text; a scenario is a YAML file")
	}
	root, err := yamldoc.Parse(string(text), func(line, column int) string { return fmt.Sprintf("%s:%d:%d", file, line, column) })
	switch {
	case err != nil:
		return nil, err
	case root == nil || root.Blank():
		return nil, badinput.Line(file, 0, "the scenario is empty; %s", minimalHint)
	case root.Kind != yamldoc.Map:
		return nil, root.Errorf("", "found %s where a scenario's keys should be; %s", root.Describe(), minimalHint)
	}
	s := &Scenario{Dir: dir, file: file}
	if s.Dir, err = filepath.Abs(dir); err != nil {
		return nil, fmt.Errorf("find the scenario's folder: %w", err)
	}
	if note != "" {
		s.Notes = []string{note}
	}
	if err := s.adopt(root); err != nil {
		return nil, err
	}
	return s, nil
}

// Name is the scenario's name, or else its file's.
func (s *Scenario) Name() string { return s.settings.Name }

// adopt validates root and makes it the scenario's document. After an error the scenario is unchanged.
func (s *Scenario) adopt(root *yamldoc.Node) error {
	// The version comes first: a newer scenario may hold keys that are unknown here.
	if v := root.Get("version"); v != nil && !v.Null() {
		if n, err := yamldoc.Whole(v.Text); err == nil && n > formatVersion {
			return v.Errorf("version", "this cachenet reads scenarios up to version %d, not %d; install a newer one", formatVersion, n)
		} else if err != nil || n < 1 {
			return v.Errorf("version", "found %s; write %d, or remove the key", v.Describe(), formatVersion)
		}
	}
	root = s.withDefaults(root)
	for _, section := range root.Entries {
		if file := section.Value.Get("file"); file != nil {
			file, err := expandHome(file, section.Key+".file")
			if err != nil {
				return err
			}
			root = root.With(section.Key, section.Value.With("file", file))
		}
	}
	settings, err := yamldoc.Decode[Settings](root)
	if err != nil {
		return err
	}
	if len(settings.Policies) == 0 {
		return root.Get("policies").Errorf("policies", "the list is empty; name a policy, as in [lce]")
	}
	axes, err := readSweep(root)
	if err != nil {
		return err
	}
	runs := float64(len(settings.Policies) * settings.Seeds.Len())
	for _, a := range axes {
		runs *= float64(len(a.values))
	}
	if runs > maxRuns {
		key := "seeds"
		if len(axes) > 0 {
			key = "sweep"
		}
		return s.locate(root, badinput.Key(key, "sweep settings, policies and seeds multiply to %.6g runs, and the limit is %d; shorten a list", runs, maxRuns))
	}
	s.root, s.settings, s.axes = root, settings, axes
	return nil
}

// expandHome expands a leading ~ in a path, or in each of a list of paths.
func expandHome(n *yamldoc.Node, key string) (_ *yamldoc.Node, err error) {
	if n.Null() {
		return n, nil
	}
	c := *n
	if c.Text, err = units.ExpandHome(n.Text); err != nil {
		return nil, n.Errorf(key, "%w", err)
	}
	c.Items = make([]*yamldoc.Node, len(n.Items))
	for i, item := range n.Items {
		if c.Items[i], err = expandHome(item, key); err != nil {
			return nil, err
		}
	}
	return &c, nil
}

// withDefaults adds the defaults that --set and the sweep must be able to refer to.
func (s *Scenario) withDefaults(root *yamldoc.Node) *yamldoc.Node {
	absent := func(key string) bool { n := root.Get(key); return n == nil || n.Blank() || n.Null() }
	text := func(t string) *yamldoc.Node { return &yamldoc.Node{Text: t, Quoted: true, Place: s.file} }
	if absent("name") || root.Get("name").Kind == yamldoc.Scalar && root.Get("name").Text == "" {
		base := filepath.Base(s.file)
		root = root.With("name", text(strings.TrimSuffix(base, filepath.Ext(base))))
	}
	if absent("description") {
		root = root.With("description", nil)
	}
	if absent("policies") {
		root = root.With("policies", &yamldoc.Node{Kind: yamldoc.List, Place: s.file, Items: []*yamldoc.Node{text("none"), text("lce"), text("lcd")}})
	}
	return root
}
