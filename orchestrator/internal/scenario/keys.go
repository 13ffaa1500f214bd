package scenario

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/bind"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/tree"
)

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

// paths returns the values that a dotted key stands for. There are several where it picks
// policies by a name that several have.
func paths(root *tree.Node, key string) ([]path, error) {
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
	// A label may hold dots and a parameter may not, so the last dot parts them.
	which, rest := strings.TrimPrefix(key, "policies."), path(nil)
	if dot := strings.LastIndex(which, "."); dot >= 0 {
		which, rest = which[:dot], path{which[dot+1:]}
	}
	settings, err := bind.Decode[Settings](&tree.Node{Kind: tree.Map, Entries: []tree.Entry{{Key: "policies", Value: root.Get("policies")}}})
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

// rivals returns the keys that cannot stand beside p, and give way when it is set.
func rivals(p path) (found []path) {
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

// assign returns root with value at p, and without p's rivals.
func assign(root *tree.Node, p path, value *tree.Node) (*tree.Node, error) {
	root, err := bind.Set[Settings](root, p, value)
	if err != nil || value.Null() {
		return root, err
	}
	for _, r := range rivals(p) {
		if root.Get(r...) != nil {
			root = root.With(r[0], root.Get(r[0]).With(r[1], nil))
		}
	}
	return root, nil
}

// locate gives a mistake that has no place the one where its key was written in root. For a key
// that was left out, that is the nearest section that was not.
func (s *Scenario) locate(root *tree.Node, err error) error {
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
	if err == error(bad) { //nolint:errorlint // Only a bare mistake can be reworded; a wrapped one is already text.
		return &badinput.Error{Place: place, Key: bad.Key, Err: bad.Err}
	}
	return &badinput.Error{Place: place, Err: err}
}
