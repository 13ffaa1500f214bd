package scenario

import (
	"slices"
	"strconv"

	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/bind"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/tree"
)

// axis is one key of the sweep.
type axis struct {
	key    string
	paths  []path
	list   *tree.Node
	values []*tree.Node
}

func readSweep(root *tree.Node) ([]axis, error) {
	sweep := root.Get("sweep")
	if sweep == nil || sweep.Blank() || sweep.Null() {
		return nil, nil
	}
	if sweep.Kind != tree.Map {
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
func flatten(n *tree.Node, parent string) (entries []tree.Entry) {
	for _, e := range n.Entries {
		if e.Key = tree.Join(parent, e.Key); e.Value.Kind == tree.Map {
			entries = append(entries, flatten(e.Value, e.Key)...)
		} else if !e.Value.Null() {
			entries = append(entries, e)
		}
	}
	return entries
}

func readAxis(root *tree.Node, e tree.Entry) (a axis, err error) {
	a = axis{key: e.Key, list: e.Value, values: e.Value.Items}
	key, at := "sweep."+e.Key, &tree.Node{Place: e.Place}
	if a.paths, err = paths(root, e.Key); err != nil {
		return a, at.Errorf(key, "%w", err)
	}
	switch p := a.paths[0]; {
	case p[0] == "seeds":
		return a, at.Errorf(key, "every point already runs under every seed; list them under seeds")
	case slices.Contains([]string{"version", "name", "description", "sweep"}, p[0]):
		return a, at.Errorf(key, "%s is the same for all runs; remove it from the sweep", p[0])
	case e.Value.Kind == tree.Scalar && !e.Value.Blank():
		a.values = []*tree.Node{e.Value}
	case len(a.values) == 0:
		return a, at.Errorf(key, "there are no values; list some, as in [50, 100]")
	}
	// A made-up value shows a fault of the key at the key.
	if _, err := bind.Set[Settings](root, a.paths[0], &tree.Node{Text: "0", Place: e.Place}); err != nil {
		return a, err
	}
	seen := map[string]bool{}
	for _, v := range a.values {
		if v.Kind != tree.Scalar || v.Blank() {
			return a, v.Errorf(key, "found %s; a sweep takes single values, so sweep the keys within one by one", v.Describe())
		}
		if _, err := strconv.Atoi(a.paths[0][len(a.paths[0])-1]); err == nil && v.Null() {
			return a, v.Errorf(key, "a sweep cannot remove an item of a list; take null out")
		}
		if seen[v.Text] {
			return a, v.Errorf(key, "%s is listed twice; remove one (a comma always parts two values)", v.Describe())
		}
		seen[v.Text] = true
	}
	return a, nil
}

func sweepNode(axes []axis, was *tree.Node) *tree.Node {
	if len(axes) == 0 {
		return nil
	}
	n := &tree.Node{Kind: tree.Map, Place: was.Place}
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
