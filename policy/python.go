package policy

// This file adds the classes of Python files to a registry. python_hooks.go calls them, in the
// terms of python_wire.go, python_orders.go serves them, and python_run.go keeps the interpreter.
// The folder python has the other side.

import (
	"bytes"
	"cmp"
	"context"
	_ "embed" // for the Python sources
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
)

var (
	//go:embed python/cachenet.py
	pythonModule string
	//go:embed python/cachenet_loader.py
	pythonLoader string
	//go:embed python/cachenet_process.py
	pythonProcessModule string
	//go:embed python/cachenet_runner.py
	pythonRunner string
)

// PythonModule returns the source of the module cachenet, which Python files import. Only editors
// and type checkers need it on disk.
func PythonModule() string { return pythonModule }

// Python is the policies and evictions of some Python files, as the files were when [LoadPython] read them.
type Python struct{ loaded pythonProgram }

// pythonProgram is all that another process needs to run the files.
type pythonProgram struct {
	Files []pythonFile
	Env   []string
	Dir   string
	// The interpreter reports the rest. Interpreter is its own path, past any wrapper script.
	Interpreter, Digest string
	Classes             []pythonClass
}

type pythonFile struct {
	Path   string
	Source []byte
}

// pythonClass is a subclass of cachenet.Policy or cachenet.Eviction.
type pythonClass struct {
	// Index numbers the class in the interpreter.
	Index                      int
	File, Class, Name, Summary string
	Aliases                    []string
	Params                     []pythonParam
	// Hooks has a bit for each pythonCall that the class overrides.
	Hooks                   uint32
	IsPolicy, Reconstructed bool
	Needs                   Needs
	Presets                 []Preset
	Evictions               []pythonClass
}

// pythonParam has its numbers as Python writes them, and durations in seconds.
type pythonParam struct {
	Name, Kind, Doc, Default, Low, High, Auto string
	Options                                   []string
}

// LoadPython runs Python files with the python3 of PATH, to learn what they define. What they print
// goes to standard error. Add the result to a registry with [Registry.WithPython].
func LoadPython(ctx context.Context, files ...string) (_ *Python, err error) {
	p := pythonProgram{Env: append(os.Environ(), "PYTHONHASHSEED=0")}
	if p.Dir, err = os.Getwd(); err != nil {
		return nil, err
	}
	for _, file := range files {
		source, err := os.ReadFile(file)
		if cause, ok := errors.AsType[*fs.PathError](err); ok {
			return nil, badinput.Line(file, 0, "cannot read the Python file: %v", cause.Err)
		}
		path, err := filepath.Abs(file)
		if err != nil {
			return nil, err
		}
		p.Files = append(p.Files, pythonFile{path, source})
	}
	if p.Interpreter, err = exec.LookPath("python3"); err != nil && errNoPython == nil {
		return nil, badinput.Errorf("policies in Python need python3, which is not in PATH; install Python 3.9 or later, or activate a virtual environment")
	}
	run := &pythonRun{ctx: ctx, program: &p, output: os.Stderr, dry: true}
	defer run.end()
	if err := run.start(0, &p); err != nil {
		return nil, cmp.Or(ctx.Err(), badinput.Errorf("%w", err))
	}
	return &Python{p}, nil
}

// Files lists the files by their full paths. A nil Python has none.
func (p *Python) Files() (paths []string) {
	if p != nil {
		for _, file := range p.loaded.Files {
			paths = append(paths, file.Path)
		}
	}
	return paths
}

// Digest is a hash of the files, and of the modules that they imported from their own folders.
func (p *Python) Digest() string { return p.loaded.Digest }

// MarshalBinary encodes p for another process of the same program. That includes the environment variables.
func (p *Python) MarshalBinary() ([]byte, error) {
	var b bytes.Buffer
	err := gob.NewEncoder(&b).Encode(&p.loaded)
	return b.Bytes(), err
}

// UnmarshalBinary reads what MarshalBinary wrote.
func (p *Python) UnmarshalBinary(b []byte) error {
	return gob.NewDecoder(bytes.NewReader(b)).Decode(&p.loaded)
}

// WithPython returns a copy of the registry that also has the policies and evictions of p, or the
// registry itself if p is nil. A registry takes one Python, which may hold many files.
func (r *Registry) WithPython(p *Python) (*Registry, error) {
	if p == nil {
		return r, nil
	} else if r.python != nil {
		return nil, errors.New("the registry has Python files already; give all of them to one call of LoadPython")
	}
	with := r.clone()
	with.python = p
	for i := range p.loaded.Classes {
		c := &p.loaded.Classes[i]
		if err := with.addPython(c); err != nil {
			return nil, badinput.Line(c.File, 0, "class %s: %v", c.Class, err)
		}
	}
	return with, nil
}

// Python returns what [Registry.WithPython] added, or nil.
func (r *Registry) Python() *Python { return r.python }

// ForRun returns the registry to make one run's nodes with, and a function to call when that run is
// over. Its Python classes share one interpreter, which starts when the first node needs it, prints to
// output, and is killed when ctx ends. A registry without Python returns itself.
func (r *Registry) ForRun(ctx context.Context, output io.Writer) (_ *Registry, end func()) {
	if r.python == nil {
		return r, func() {}
	}
	run := &pythonRun{ctx: ctx, program: &r.python.loaded, output: output, dry: r.dry}
	if r.dry {
		run.output = nil
	}
	bound := r.clone()
	for i := range run.program.Classes {
		if c := &run.program.Classes[i]; c.IsPolicy {
			*bound.policy(c.Name), _ = c.policy(run) // WithPython has checked it.
		} else {
			*bound.eviction(c.Name), _ = c.eviction(run)
		}
	}
	return bound, run.end
}

// ForDryRuns returns a registry for runs that only repeat another, as an emulation's twin does. In
// them a Python policy prints nothing and is not told that the run ends, so it does not save its model twice.
func (r *Registry) ForDryRuns() *Registry {
	dry := r.clone()
	dry.dry = true
	return dry
}

func (r *Registry) clone() *Registry {
	c := *r
	c.policies, c.evictions, c.strategies = slices.Clone(r.policies), slices.Clone(r.evictions), slices.Clone(r.strategies)
	return &c
}

func (r *Registry) addPython(c *pythonClass) error {
	if c.IsPolicy {
		d, err := c.policy(nil)
		return cmp.Or(err, r.Add(d))
	}
	d, err := c.eviction(nil)
	return cmp.Or(err, r.AddEviction(d))
}

// policy returns the class's definition. With a nil run it can be looked up, but not made.
func (c *pythonClass) policy(run *pythonRun) (Definition, error) {
	params, err := c.params()
	d := Definition{
		Name: c.Name, Aliases: c.Aliases, Summary: c.Summary, Params: params, Presets: c.Presets, Reconstructed: c.Reconstructed,
		Needs: func(Values) Needs { return c.Needs },
		New:   func(n *Node, v Values) Policy { return &pythonPolicy{pythonInstance: run.newInstance(c, n, v, -1)} },
	}
	for i := range c.Evictions {
		own := &c.Evictions[i]
		params, wrong := own.params()
		err = cmp.Or(err, wrong)
		d.Evictions = append(d.Evictions, OwnEviction{
			Name: own.Name, Summary: own.Summary, Params: params,
			New: func(n *Node, v Values, p Policy) Eviction {
				return run.newInstance(own, n, v, int(p.(*pythonPolicy).handle)).asEviction()
			},
		})
	}
	return d, err
}

func (c *pythonClass) eviction(run *pythonRun) (EvictionDefinition, error) {
	params, err := c.params()
	return EvictionDefinition{
		Name: c.Name, Aliases: c.Aliases, Summary: c.Summary, Params: params,
		New: func(n *Node, v Values) Eviction { return run.newInstance(c, n, v, -1).asEviction() },
	}, err
}

func (c *pythonClass) params() ([]Param, error) {
	params := make([]Param, len(c.Params))
	for i, p := range c.Params {
		var err error
		if params[i], err = p.declare(); err != nil {
			return nil, fmt.Errorf("parameter %q: %w", p.Name, err)
		}
		if p.Auto != "" {
			params[i] = params[i].OrAuto()
		}
	}
	return params, nil
}

func (p *pythonParam) declare() (Param, error) {
	switch p.Kind {
	case "option":
		return Option(p.Name, p.Default, p.Options, p.Doc), nil
	case "text":
		return Text(p.Name, p.Default, p.Doc), nil
	}
	var x [3]float64
	for i, text := range []string{p.Default, p.Low, p.High} {
		var err error
		if x[i], err = strconv.ParseFloat(text, 64); err != nil || math.IsNaN(x[i]) || p.Kind == "integer" && x[i] != math.Trunc(x[i]) {
			return Param{}, fmt.Errorf("%q is no %s; give the default, the lowest value and the highest as plain numbers", text, p.Kind)
		}
	}
	switch p.Kind {
	case "integer":
		return Integer(p.Name, int(saturate(x[0])), int(saturate(x[1])), int(saturate(x[2])), p.Doc), nil
	case "duration":
		span := func(seconds float64) time.Duration { return time.Duration(saturate(seconds * 1e9)) }
		return Duration(p.Name, span(x[0]), span(x[1]), span(x[2]), p.Doc), nil
	}
	return Number(p.Name, x[0], x[1], x[2], p.Doc), nil
}

// saturate rounds to the nearest int64.
func saturate(x float64) int64 {
	if x >= math.MaxInt64 {
		return math.MaxInt64
	}
	return int64(math.Round(max(x, math.MinInt64)))
}
