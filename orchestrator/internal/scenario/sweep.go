package scenario

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/yamldoc"
)

// axis is one swept key with its values.
type axis struct {
	key    string
	paths  []path
	list   *yamldoc.Node
	values []*yamldoc.Node
}

func readSweep(root *yamldoc.Node) ([]axis, error) {
	sweep := root.Get("sweep")
	if sweep == nil || sweep.Blank() || sweep.Null() {
		return nil, nil
	}
	if sweep.Kind != yamldoc.Map {
		return nil, sweep.Errorf("sweep", "found %s; write keys with lists, as in {cache.size: [50, 100]}", sweep.Describe())
	}
	var axes []axis
	for _, e := range flatten(sweep, "") {
		a, err := readAxis(root, e)
		if err != nil {
			return nil, err
		}
		for _, earlier := range axes {
			if slices.ContainsFunc(a.paths, func(p path) bool { return clashes(p, earlier.paths) }) {
				return nil, a.list.Errorf("sweep."+a.key, "this and %s would undo each other; sweep one of them", earlier.key)
			}
		}
		axes = append(axes, a)
	}
	return axes, nil
}

// flatten reads {cache: {size: [...]}} as {cache.size: [...]}.
func flatten(n *yamldoc.Node, parent string) (entries []yamldoc.Entry) {
	for _, e := range n.Entries {
		if e.Key = yamldoc.Join(parent, e.Key); e.Value.Kind == yamldoc.Map {
			entries = append(entries, flatten(e.Value, e.Key)...)
		} else if !e.Value.Null() {
			entries = append(entries, e)
		}
	}
	return entries
}

func readAxis(root *yamldoc.Node, e yamldoc.Entry) (a axis, err error) {
	a = axis{key: e.Key, list: e.Value, values: e.Value.Items}
	key := "sweep." + e.Key
	if a.paths, err = paths(root, e.Key); err != nil {
		return a, e.Errorf(key, "%w", err)
	}
	switch p := a.paths[0]; {
	case p[0] == "seeds":
		return a, e.Errorf(key, "every setting of the sweep already runs with every seed; list them under seeds")
	case slices.Contains([]string{"version", "name", "description", "sweep"}, p[0]):
		return a, e.Errorf(key, "%s is the same for all runs; remove it from the sweep", p[0])
	case slices.Equal(p, path{"measure", "rank_by"}):
		return a, e.Errorf(key, "one metric ranks all runs; remove it from the sweep, and draw the report again with --rank-by")
	case e.Value.Kind == yamldoc.Scalar && !e.Value.Blank():
		a.values = []*yamldoc.Node{e.Value}
	case len(a.values) == 0:
		return a, e.Errorf(key, "there are no values; list some, as in [50, 100]")
	}
	// Try a dummy value first, so that a wrong key is reported at the key's own place.
	if _, err := yamldoc.Set[Settings](root, a.paths[0], &yamldoc.Node{Text: "0", Place: e.Place}); err != nil {
		return a, err
	}
	if a.paths[0].isFile() {
		if a.list, err = expandHome(a.list, key); err != nil {
			return a, err
		}
		if a.values = a.list.Items; a.list.Kind == yamldoc.Scalar {
			a.values = []*yamldoc.Node{a.list}
		}
	}
	seen := map[string]bool{}
	for _, v := range a.values {
		if v.Kind != yamldoc.Scalar || v.Blank() {
			return a, v.Errorf(key, "found %s; a sweep takes single values, so sweep the keys within one by one", v.Describe())
		}
		if _, err := strconv.Atoi(a.paths[0][len(a.paths[0])-1]); err == nil && v.Null() {
			return a, v.Errorf(key, "a sweep cannot remove an item of a list; take null out")
		}
		if seen[v.Text] {
			return a, v.Errorf(key, "%s is listed twice; remove one. A comma separates two values, so write 1000 and 0.5, not 1,000 and 0,5", v.Describe())
		}
		seen[v.Text] = true
	}
	return a, nil
}

func sweepNode(axes []axis, was *yamldoc.Node) *yamldoc.Node {
	if len(axes) == 0 {
		return nil
	}
	n := &yamldoc.Node{Kind: yamldoc.Map, Place: was.Place}
	for _, a := range axes {
		n = n.With(a.key, a.list)
	}
	return n
}

// Swept lists the keys of the sweep as they were written.
func (s *Scenario) Swept() (keys []string) {
	for _, a := range s.axes {
		keys = append(keys, a.key)
	}
	return keys
}

// Sweeps reports whether the sweep sets a key, however it spells it: "policies[1].p".
func (s *Scenario) Sweeps(key string) bool {
	p := split(key)
	return slices.ContainsFunc(s.axes, func(a axis) bool {
		return slices.ContainsFunc(a.paths, func(q path) bool { return slices.Equal(p, q) })
	})
}

// Point is one setting of the sweep: a value for each swept key. Points share the slices, maps and
// pointers in their Settings, so callers must not change those.
type Point struct {
	Settings
	// Values holds the value of each swept key, as written. A file's path is cut to the shortest
	// ending that differs from the other files'.
	Values []string

	scenario *Scenario
	root     *yamldoc.Node
	// indexes holds the position of each value in its list.
	indexes []int
}

// Points lists the sweep's settings, with the first key changing slowest. Without a sweep there is one.
func (s *Scenario) Points() ([]*Point, error) {
	points := []*Point{{scenario: s, root: s.root.With("sweep", nil)}}
	sections := []string{"sweep"}
	for _, a := range s.axes {
		sections = append(sections, a.paths[0][0])
		shown := a.shown(s.Dir)
		var next []*Point
		for _, p := range points {
			for i, value := range a.values {
				q := &Point{scenario: s, root: p.root, Values: append(slices.Clip(p.Values), shown[i]), indexes: append(slices.Clip(p.indexes), i)}
				for _, at := range a.paths {
					var err error
					if q.root, err = assign(q.root, at, value); err != nil {
						return nil, err
					}
				}
				next = append(next, q)
			}
		}
		points = next
	}
	for _, p := range points {
		var err error
		if p.Settings, err = yamldoc.Redecode(s.settings, s.withDefaults(p.root), sections); err != nil {
			return nil, err
		}
		p.Version = formatVersion
	}
	return points, nil
}

// shown returns the values as they appear in results. Paths are shortened, so that results do not
// depend on which folder holds the files.
func (a axis) shown(dir string) []string {
	texts := make([]string, len(a.values))
	for i, v := range a.values {
		texts[i] = v.Text
	}
	if !a.paths[0].isFile() {
		return texts
	}
	tails := make([]string, len(texts))
	for depth, whole := 1, false; !whole; depth++ {
		whole = true
		for i, text := range texts {
			parts := strings.Split(filepath.ToSlash(absolute(dir, text)), "/")
			tails[i], whole = strings.Join(parts[max(0, len(parts)-depth):], "/"), whole && depth >= len(parts)
		}
		if len(slices.Compact(slices.Sorted(slices.Values(tails)))) == len(tails) {
			return tails
		}
	}
	return texts
}

// absolute resolves file against dir. An empty name stays empty.
func absolute(dir, file string) string {
	if file == "" || filepath.IsAbs(file) {
		return file
	}
	return filepath.Join(dir, file)
}

// Name describes the setting, as in "cache.size=50 workload.alpha=0.8". It is empty without a sweep.
func (p *Point) Name() string {
	words := make([]string, len(p.Values))
	for i, v := range p.Values {
		words[i] = p.scenario.axes[i].key + "=" + v
	}
	return strings.Join(words, " ")
}

// Locate adds to an error about a key the place where the key's value was written: the file, the
// sweep or --set. Other errors pass through.
func (p *Point) Locate(err error) error {
	err = p.scenario.locate(p.root, err)
	// If earlier settings were valid, say which one is not.
	if badinput.Is(err) && slices.ContainsFunc(p.indexes, func(i int) bool { return i > 0 }) {
		return fmt.Errorf("%w (at sweep point %s)", err, p.Name())
	}
	return err
}
