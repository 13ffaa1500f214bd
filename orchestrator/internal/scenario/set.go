package scenario

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/yamldoc"
)

// fromSet is the place of the values that Set was given.
const fromSet = "--set"

// Set sets a dotted key to a YAML value; null restores its default. The key is removed from the
// sweep, and keys that exclude it are dropped. After an error the scenario is as it was.
func (s *Scenario) Set(key, value string) error {
	// Starting from all stated keys makes the outcome independent of the order of the calls.
	next := *cmp.Or(s.stated, s)
	next.Dir = s.Dir
	if err := next.set(key, value); err != nil {
		return err
	}
	if err := next.switchWorkload(); err != nil {
		return err
	}
	*s = next
	return nil
}

// switchWorkload lets Set replace a synthetic workload with a trace, or the reverse. It drops the
// file's keys that describe the replaced workload, and names them in a note.
func (s *Scenario) switchWorkload() error {
	const section = "workload"
	stated := func(key string) *yamldoc.Node {
		for _, a := range s.axes {
			if slices.Equal(a.paths[0], path{section, key}) {
				return a.list
			}
		}
		if n := s.root.Get(section, key); n != nil && !n.Null() {
			return n
		}
		return nil
	}
	set := func(key string) bool { return stated(key) != nil && stated(key).Place == fromSet }
	w := &s.settings.Workload
	synthetic := w.Kind != "" && w.Kind != "trace"
	var replaced []string
	var note string
	switch {
	case set("file") && (synthetic && !set("kind") || len(w.Classes) > 0 && !set("classes")):
		replaced = []string{"kind", "alpha", "q", "share", "popular", "split", "classes", "shift", "warmup", "requests", "duration"}
		note = "the trace in workload.file replaces the scenario's synthetic requests"
	case set("kind") && synthetic && w.File != "" && !set("file"):
		replaced, note = []string{"file"}, "workload.kind replaces the scenario's trace"
	}
	keys, dropped := s.root.Get(section), []string(nil)
	for _, key := range replaced {
		if n := keys.Get(key); n != nil && n.Place != fromSet {
			keys, dropped = keys.With(key, nil), append(dropped, key)
		}
	}
	if dropped == nil {
		return nil
	}
	s.stated = new(*s)
	s.Notes = append(slices.Clip(s.Notes), note+", so these keys of its workload are not used: "+strings.Join(dropped, ", "))
	return s.adopt(s.root.With(section, keys))
}

func (s *Scenario) set(key, value string) error {
	key = strings.TrimSpace(key)
	if !utf8.ValidString(key) || !utf8.ValidString(value) {
		return badinput.Line(fromSet, 0, "%.80q is not UTF-8; switch the terminal to UTF-8, or write the key in the scenario", key+"="+value)
	}
	swept, sweeping := strings.CutPrefix(key, "sweep.")
	targets, err := paths(s.root, swept)
	if err != nil {
		return &badinput.Error{Place: fromSet, Key: key, Err: err}
	}
	kind := yamldoc.KindAt[Settings](targets[0])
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
func readValue(key, text string, kind reflect.Kind) (*yamldoc.Node, error) {
	n := &yamldoc.Node{Text: strings.TrimSpace(text), Place: fromSet}
	switch {
	case n.Blank() && key != "description":
		return nil, n.Errorf(key, "the value is missing; write one, or null for the default")
	case n.Blank() || n.Null() || kind == reflect.String && !strings.ContainsAny(n.Text[:1], `"'[{`):
		return n, nil
	case kind == reflect.Slice && !strings.ContainsAny(n.Text[:1], "[-"):
		n.Text = "[" + n.Text + "]"
	}
	parsed, err := yamldoc.ParseValue(key, n.Text, func(int, int) string { return fromSet })
	if bad, ok := err.(*badinput.Error); ok { //nolint:errorlint // Parse wraps nothing.
		bad.Key = key
	} else if parsed == nil {
		err = n.Errorf(key, "the value is missing; put it in quotes if it begins with #")
	}
	return parsed, err
}

// fromWorkingDir resolves a path given to --set against the working directory, if a file exists
// there. Otherwise the path stays relative to the scenario.
func fromWorkingDir(n *yamldoc.Node) *yamldoc.Node {
	c := *n
	c.Items = nil
	for _, item := range n.Items {
		c.Items = append(c.Items, fromWorkingDir(item))
	}
	if _, err := os.Stat(n.Text); err == nil && !n.Null() && !strings.HasPrefix(n.Text, "~/") {
		if abs, err := filepath.Abs(n.Text); err == nil {
			c.Text = abs
		}
	}
	return &c
}

// withAxis returns the document with a key swept over values, in place of any axis that sets
// the same key or one that excludes it.
func (s *Scenario) withAxis(key string, targets []path, values *yamldoc.Node) *yamldoc.Node {
	sweep, placed := &yamldoc.Node{Kind: yamldoc.Map, Place: fromSet}, values.Null()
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
		return p.under(o) || o.under(p) || slices.ContainsFunc(exclusiveWith(o), p.under) || slices.ContainsFunc(exclusiveWith(p), o.under)
	})
}

// survives reports whether an axis is still to be swept now that root has value at targets.
// Setting a whole section leaves the axes within it that the value says nothing about.
func (a axis) survives(root *yamldoc.Node, targets []path, value *yamldoc.Node) (bool, error) {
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
		_, gone := yamldoc.Set[Settings](root, p, a.values[0])
		stated := func(q path) bool { return root.Get(q...) != nil }
		if gone != nil || stated(p) || slices.ContainsFunc(exclusiveWith(p), stated) || value.Kind == yamldoc.Scalar && p[0] != "policies" {
			fixed++
		}
	}
	if fixed > 0 && fixed < len(now) {
		return false, value.Errorf(targets[0].String(), "the sweep's %s covers this and other policies; set that key, or set sweep.%s=null first", a.key, a.key)
	}
	return fixed == 0, nil
}

// path is the steps to a value: keys, and positions in lists.
type path []string

// split reads "a.b.2.c" and "a.b[2].c" alike.
func split(key string) path {
	return strings.Split(strings.ReplaceAll(strings.ReplaceAll(key, "[", "."), "]", ""), ".")
}

func (p path) String() string { return strings.Join(p, ".") }

// under reports whether p is q or lies within it.
func (p path) under(q path) bool { return len(p) >= len(q) && slices.Equal(p[:len(q)], q) }

func (p path) isFile() bool { return p[len(p)-1] == "file" && len(p) == 2 }

// paths resolves a dotted key. A key that names a policy, such as policies.fix.p, gives a path for
// each policy of that name. Any other key gives one path.
func paths(root *yamldoc.Node, key string) ([]path, error) {
	p := split(key)
	if slices.Contains(p, "") {
		return nil, errors.New("a key is names joined by dots, as in cache.size")
	}
	if p[0] != "policies" || len(p) == 1 {
		return []path{p}, nil
	}
	if i, err := strconv.Atoi(p[1]); err == nil && len(p) <= 3 {
		return []path{slices.Concat(path{"policies", strconv.Itoa(i)}, p[2:])}, nil
	}
	// A label may hold dots and a parameter may not, so the last dot separates them.
	which, rest := strings.TrimPrefix(key, "policies."), path(nil)
	if dot := strings.LastIndex(which, "."); dot >= 0 {
		which, rest = which[:dot], path{which[dot+1:]}
	}
	settings, err := yamldoc.Decode[Settings](&yamldoc.Node{Kind: yamldoc.Map, Entries: []yamldoc.Entry{{Key: "policies", Value: root.Get("policies")}}})
	if err != nil {
		return nil, err
	}
	var byName, byLabel []path
	var known []string
	for i, policy := range settings.Policies {
		at := slices.Concat(path{"policies", strconv.Itoa(i)}, rest)
		if strings.EqualFold(policy.Name, which) {
			byName = append(byName, at)
		} else if policy.Label == which {
			byLabel = append(byLabel, at)
		}
		for _, word := range []string{policy.Name, policy.Label} {
			if word != "" && !slices.Contains(known, word) {
				known = append(known, word)
			}
		}
	}
	switch {
	case byName != nil:
		return byName, nil
	case byLabel != nil:
		return byLabel, nil
	}
	return nil, errors.New(badinput.Unknown("entry of policies", which, known))
}

// exclusiveWith returns the keys that cannot be combined with p. Setting p removes them.
func exclusiveWith(p path) (found []path) {
	table := map[string][]string{
		"topology.name":      {"file", "format", "links", "routers"},
		"topology.file":      {"name", "params", "links", "routers"},
		"topology.links":     {"name", "params", "file", "format"},
		"catalog.chunk":      {"chunks"},
		"catalog.chunks":     {"chunk"},
		"workload.requests":  {"duration"},
		"workload.duration":  {"requests"},
		"workload.rate":      {"user_rate", "gap"},
		"workload.user_rate": {"rate", "gap"},
		"workload.gap":       {"rate", "user_rate"},
		"cache.size":         {"total", "by"},
		"cache.total":        {"size"},
	}
	for _, key := range table[p[:min(2, len(p))].String()] {
		found = append(found, path{p[0], key})
	}
	return found
}

// assign returns root with value at p, and without the keys that p excludes.
func assign(root *yamldoc.Node, p path, value *yamldoc.Node) (*yamldoc.Node, error) {
	root, err := yamldoc.Set[Settings](root, p, value)
	if err != nil || value.Null() {
		return root, err
	}
	for _, r := range exclusiveWith(p) {
		if root.Get(r...) != nil {
			root = root.With(r[0], root.Get(r[0]).With(r[1], nil))
		}
	}
	return root, nil
}

// locate adds a place to an error that has only a key: where the key was written in root or, if the
// key was left out, the nearest enclosing section.
func (s *Scenario) locate(root *yamldoc.Node, err error) error {
	var bad *badinput.Error
	if !errors.As(err, &bad) || bad.Place != "" {
		return err
	}
	place, n := s.file, root
	for p := split(bad.Key); len(p) > 0; p = p[1:] {
		if whole := n.Get(p.String()); whole != nil {
			place = whole.Place
			break
		}
		if n = n.Get(p[0]); n == nil {
			break
		}
		place = n.Place
	}
	if err == error(bad) { //nolint:errorlint // A wrapped error's message is already formatted, so only a bare one can be rebuilt.
		return &badinput.Error{Place: place, Key: bad.Key, Err: bad.Err}
	}
	return &badinput.Error{Place: place, Err: err}
}
