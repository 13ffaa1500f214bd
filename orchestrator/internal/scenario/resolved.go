package scenario

import (
	"crypto/sha256"
	"encoding/hex"
	"reflect"
	"slices"

	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/bind"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/tree"
	"github.com/cachenet/cachenet/topo"
)

// Resolved gathers the points of a scenario, each with its defaults filled in, into one document
// that gives the same runs. A default on which the points differ is left out, so that each point
// works it out again. The zero Resolved is ready for use.
type Resolved struct {
	common *tree.Node
	// written is the scenario apart from its sweep.
	written *tree.Node
	axes    []axis
	// topology is the last point's, which may list thousands of links and is seldom swept.
	topology topo.Spec
}

// Add takes in a point, and its settings with every default filled in and files made absolute.
func (r *Resolved) Add(p *Point, filled Settings) {
	same := r.common != nil && reflect.DeepEqual(filled.Topology, r.topology)
	if r.topology = filled.Topology; same {
		filled.Topology = topo.Spec{File: filled.Topology.File}
	}
	n := bind.Encode(filled)
	if r.common == nil {
		written := p.scenario.settings
		written.Sweep = nil
		written.Topology.File = absolute(p.scenario.Dir, written.Topology.File)
		written.Workload.File = absolute(p.scenario.Dir, written.Workload.File)
		r.common, r.written = n, bind.Encode(written)
		for _, a := range p.scenario.axes {
			a.values = slices.Clone(a.values)
			r.axes = append(r.axes, a)
		}
	}
	for i, a := range r.axes {
		if file := n.Get(a.paths[0]...); file != nil && a.paths[0].isFile() {
			a.values[p.picks[i]] = file
		}
	}
	if same {
		n = n.With("topology", r.common.Get("topology"))
	}
	r.common = tree.Common(r.common, n)
}

// document returns the whole, with each file's path passed through file.
func (r *Resolved) document(file func(path string) string) *tree.Node {
	rename := func(n *tree.Node) *tree.Node {
		if n == nil || n.Null() {
			return n
		}
		return &tree.Node{Text: file(n.Text), Quoted: true}
	}
	root := tree.Settle(r.common, r.written)
	sweep := &tree.Node{Kind: tree.Map}
	for _, a := range r.axes {
		list := &tree.Node{Kind: tree.List, Items: slices.Clone(a.values)}
		if p := a.paths[0]; p.isFile() {
			for i, v := range list.Items {
				list.Items[i] = rename(v)
			}
		}
		// A value of the key's own would only mislead beside the list.
		if p := a.paths[0]; len(p) == 2 && p[0] != "policies" && root.Get(p[0]) != nil && root.Get(p[0]).Kind == tree.Map {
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
