package orchestrator

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/cachenet/cachenet/examples"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
)

// Scenario is an experiment: a network, its traffic, and the policies to compare on it.
// Make one with [Load], [Parse] or [NewScenario].
type Scenario struct {
	inner *scenario.Scenario
}

// Load reads a scenario file or, where there is no such file, the built-in example of that name.
func Load(fileOrExample string) (*Scenario, error) {
	info, err := os.Stat(fileOrExample)
	if text := examples.Text(fileOrExample); text != nil && (err != nil || info.IsDir()) {
		return Parse(fileOrExample, text, ".")
	}
	if errors.Is(err, fs.ErrNotExist) && fileOrExample == filepath.Base(fileOrExample) && filepath.Ext(fileOrExample) == "" {
		return nil, badinput.Line(fileOrExample, 0, "no such file; %s", badinput.Unknown("example", fileOrExample, examples.Names()))
	}
	return wrap(scenario.Load(fileOrExample))
}

// Parse reads a scenario from YAML. Errors give name as the place, and the files that the
// scenario mentions are relative to dir.
func Parse(name string, text []byte, dir string) (*Scenario, error) {
	return wrap(scenario.Parse(name, text, dir))
}

// NewScenario returns a scenario that has only a name, to be filled in with [Scenario.Set].
func NewScenario(name string) (*Scenario, error) {
	return Parse(name, []byte("version: 1\n"), ".")
}

func wrap(inner *scenario.Scenario, err error) (*Scenario, error) {
	if err != nil {
		return nil, err
	}
	return &Scenario{inner}, nil
}

// Set gives a key, such as "workload.alpha", a value written as YAML: "0.8", "10ms", "[lce, lcd]".
// Whether the values fit together is found by [Check] or [Run].
func (s *Scenario) Set(key, value string) error { return s.inner.Set(key, value) }

// Schema returns the JSON Schema of scenario files, for editors.
func Schema() []byte { return scenario.Schema() }

// IsBadInput reports whether err is mended by changing the scenario, its files or the options.
func IsBadInput(err error) bool { return badinput.Is(err) }
