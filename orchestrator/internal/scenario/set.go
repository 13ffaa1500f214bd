package scenario

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/bind"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/tree"
)

// fromSet is the place of the values that Set was given.
const fromSet = "--set"

// Set gives a dotted key a YAML value, or with null its default. A swept key is swept no more,
// and keys that exclude this one are dropped. After an error the scenario is as it was.
func (s *Scenario) Set(key, value string) error {
	key = strings.TrimSpace(key)
	if !utf8.ValidString(key) || !utf8.ValidString(value) {
		return badinput.Line(fromSet, 0, "%.80q is not UTF-8; switch the terminal to UTF-8, or write the key in the scenario", key+"="+value)
	}
	swept, sweeping := strings.CutPrefix(key, "sweep.")
	targets, err := paths(s.root, swept)
	if err != nil {
		return &badinput.Error{Place: fromSet, Key: key, Err: err}
	}
	kind := bind.KindAt[Settings](targets[0])
	if sweeping {
		kind = reflect.Slice
	}
	n, err := readValue(key, value, kind)
	if err != nil {
		return err
	}
	if targets[0].isFile() {
		n = fromWorkingDir(n)
	}
	root := s.root
	if sweeping {
		return s.adopt(s.withAxis(swept, targets, n))
	}
	// From the end, since removing a policy moves those after it.
	for _, p := range slices.Backward(targets) {
		if root, err = assign(root, p, n); err != nil {
			return err
		}
	}
	if key == "sweep" {
		return s.adopt(root)
	}
	root = s.withDefaults(root)
	var kept []axis
	for _, a := range s.axes {
		if keep, err := a.survives(root, targets, n); err != nil {
			return err
		} else if keep {
			kept = append(kept, a)
		}
	}
	return s.adopt(root.With("sweep", sweepNode(kept, s.root.Get("sweep"))))
}

// readValue reads the text after the = of --set. Text for a key that holds text is taken as it is
// unless it is quoted, and a list may leave out its brackets.
func readValue(key, text string, kind reflect.Kind) (*tree.Node, error) {
	n := &tree.Node{Text: strings.TrimSpace(text), Place: fromSet}
	switch {
	case n.Blank() && key != "description":
		return nil, n.Errorf(key, "the value is missing; write one, or null for the default")
	case n.Blank() || n.Null() || kind == reflect.String && !strings.ContainsAny(n.Text[:1], `"'[{`):
		return n, nil
	case kind == reflect.Slice && !strings.ContainsAny(n.Text[:1], "[-"):
		n.Text = "[" + n.Text + "]"
	}
	parsed, err := tree.Parse(n.Text, func(int, int) string { return fromSet })
	if bad, ok := err.(*badinput.Error); ok { //nolint:errorlint // Parse wraps nothing.
		bad.Key = key
	} else if parsed == nil {
		err = n.Errorf(key, "the value is missing; put it in quotes if it begins with #")
	}
	return parsed, err
}

// fromWorkingDir lets a path typed in a shell mean what it does there. One that names no file
// there stays relative to the scenario.
func fromWorkingDir(n *tree.Node) *tree.Node {
	c := *n
	c.Items = nil
	for _, item := range n.Items {
		c.Items = append(c.Items, fromWorkingDir(item))
	}
	if _, err := os.Stat(n.Text); err == nil && !n.Null() {
		if abs, err := filepath.Abs(n.Text); err == nil {
			c.Text = abs
		}
	}
	return &c
}

// withAxis returns the document with a key swept over values, in place of the axes that set the
// same or a rival.
func (s *Scenario) withAxis(key string, targets []path, values *tree.Node) *tree.Node {
	sweep, placed := &tree.Node{Kind: tree.Map, Place: fromSet}, values.Null()
	for _, a := range s.axes {
		if !slices.ContainsFunc(a.paths, func(p path) bool { return clashes(p, targets) }) {
			sweep = sweep.With(a.key, a.list)
		} else if !placed {
			sweep, placed = sweep.With(key, values), true
		}
	}
	if !placed {
		sweep = sweep.With(key, values)
	}
	return s.root.With("sweep", sweep)
}

// clashes reports whether p and one of others would set the same value, or exclude each other.
func clashes(p path, others []path) bool {
	return slices.ContainsFunc(others, func(o path) bool {
		return p.under(o) || o.under(p) || slices.ContainsFunc(rivals(o), p.under) || slices.ContainsFunc(rivals(p), o.under)
	})
}

// survives reports whether an axis is still to be swept now that root has value at targets.
// Setting a whole section leaves the axes within it that the value says nothing about.
func (a axis) survives(root *tree.Node, targets []path, value *tree.Node) (bool, error) {
	now, err := paths(root, a.key)
	if err != nil {
		return false, nil //nolint:nilerr // Its policy is gone, and the axis with it.
	}
	fixed := 0
	for _, p := range now {
		within := slices.ContainsFunc(targets, func(t path) bool { return len(p) > len(t) && p.under(t) })
		if !within {
			if clashes(p, targets) {
				fixed++
			}
			continue
		}
		_, gone := bind.Set[Settings](root, p, a.values[0])
		stated := func(q path) bool { return root.Get(q...) != nil }
		if gone != nil || stated(p) || slices.ContainsFunc(rivals(p), stated) || value.Kind == tree.Scalar && p[0] != "policies" {
			fixed++
		}
	}
	if fixed > 0 && fixed < len(now) {
		return false, value.Errorf(targets[0].String(), "the sweep's %s covers this and other policies; set that key, or set sweep.%s=null first", a.key, a.key)
	}
	return fixed == 0, nil
}
