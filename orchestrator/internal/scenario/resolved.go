package scenario

import (
	"crypto/sha256"
	"encoding/hex"
	"reflect"
	"slices"

	"github.com/cachenet/cachenet/orchestrator/internal/yamldoc"
	"github.com/cachenet/cachenet/topo"
)

// Resolved gathers the settings of a sweep, each with its defaults filled in, into one document
// that gives the same runs. A default that differs between settings is left out, so that each
// setting derives it again. The zero Resolved is ready for use.
type Resolved struct {
	common *yamldoc.Node
	// written is the scenario apart from its sweep.
	written *yamldoc.Node
	axes    []axis
	// topology is the previous setting's. It may list thousands of links and is seldom swept, so Add
	// encodes it only when it changes.
	topology topo.Spec
}

// Add adds one setting. filled is its keys, with every default filled in and paths made absolute.
func (r *Resolved) Add(p *Point, filled Settings) {
	same := r.common != nil && reflect.DeepEqual(filled.Topology, r.topology)
	if r.topology = filled.Topology; same {
		filled.Topology = topo.Spec{File: filled.Topology.File}
	}
	n := yamldoc.Encode(filled)
	if r.common == nil {
		written := p.scenario.settings
		written.Sweep = nil
		written.Topology.File = absolute(p.scenario.Dir, written.Topology.File)
		written.Workload.File = absolute(p.scenario.Dir, written.Workload.File)
		r.common, r.written = n, yamldoc.Encode(written)
		for _, a := range p.scenario.axes {
			a.values = slices.Clone(a.values)
			r.axes = append(r.axes, a)
		}
	}
	for i, a := range r.axes {
		if file := n.Get(a.paths[0]...); file != nil && a.paths[0].isFile() {
			a.values[p.indexes[i]] = file
		}
	}
	if same {
		n = n.With("topology", r.common.Get("topology"))
	}
	r.common = yamldoc.Common(r.common, n)
}

// document returns the resolved scenario, with each file's path passed through file.
func (r *Resolved) document(file func(path string) string) *yamldoc.Node {
	rename := func(n *yamldoc.Node) *yamldoc.Node {
		if n == nil || n.Null() {
			return n
		}
		return &yamldoc.Node{Text: file(n.Text), Quoted: true}
	}
	root := yamldoc.Settle(r.common, r.written)
	sweep := &yamldoc.Node{Kind: yamldoc.Map}
	for _, a := range r.axes {
		list := &yamldoc.Node{Kind: yamldoc.List, Items: slices.Clone(a.values)}
		if p := a.paths[0]; p.isFile() {
			for i, v := range list.Items {
				list.Items[i] = rename(v)
			}
		}
		// Drop a swept key from its section, where a single value would mislead.
		if p := a.paths[0]; len(p) == 2 && p[0] != "policies" && root.Get(p[0]) != nil && root.Get(p[0]).Kind == yamldoc.Map {
			root = root.With(p[0], root.Get(p[0]).With(p[1], nil))
		}
		sweep = sweep.With(a.key, list)
	}
	for _, e := range root.Entries {
		if n := e.Value.Get("file"); n != nil {
			root = root.With(e.Key, e.Value.With("file", rename(n)))
		}
	}
	if len(r.axes) > 0 {
		root = root.With("sweep", sweep)
	}
	return root
}

// YAML is the document as text.
func (r *Resolved) YAML() string {
	return r.document(func(path string) string { return path }).YAML()
}

// Fingerprint identifies the document, with the digest of each file's content in place of its path.
func (r *Resolved) Fingerprint(digests map[string]string) string {
	sum := sha256.Sum256([]byte(r.document(func(path string) string { return digests[path] }).YAML()))
	return hex.EncodeToString(sum[:16])
}
