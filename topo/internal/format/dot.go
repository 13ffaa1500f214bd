package format

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/cachenet/cachenet/internal/textfile"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

const (
	dotComment = `//[^\n]*|/\*(?s:.*?)\*/`
	dotString  = `"(?s:[^"\\]|\\.)*"`
)

func isDOT(s *sample) bool {
	const gap = `(\s|` + dotComment + `|(?m:^#.*))*`
	// A comment may be longer than the sample's lines, so this looks at the text.
	return regexp.MustCompile(`(?i)^` + gap + `(strict\s+)?(di)?graph\b` + gap + `([\pL\d_.]+|` + dotString + `)?` + gap + `\{\s*([^'\s]|$)`).
		Match(s.text[:min(len(s.text), 1<<16)])
}

// dotReader reads Graphviz's language. The parser keeps no line numbers, so errors name the node or
// the link instead.
type dotReader struct {
	*draft
	order []string               // the nodes' ids, as first named
	nodes map[string][]attribute // by id
}

// dotDefaults holds what "node [...]" and "edge [...]" have set in a graph or a subgraph.
type dotDefaults struct{ node, edge []attribute }

func readDOT(d *draft, text []byte) error {
	if err := checkDOTSize(d, text); err != nil {
		return err
	}
	text = bytes.ReplaceAll(text, []byte(replacement), []byte(hiddenReplacement))
	file, err := dot.ParseBytes(append(text, '\n')) // a last comment needs its line end
	if err != nil {
		// The error's type is internal to the parser, so the line is taken from its text.
		line, cause := 0, `, or has a form that cachenet does not read, such as "a" + "b" or a, b -- c`
		if m := regexp.MustCompile(`line=(\d+)|^(\d+):\d+`).FindStringSubmatch(err.Error()); m != nil {
			line, _ = strconv.Atoi(m[1] + m[2])
		} else if strings.Contains(err.Error(), "directed edge") {
			cause = " (a graph joins nodes with --, and a digraph with ->)"
		}
		return d.errorf(line, "the DOT is broken or cut off%s; mend it, or let Graphviz rewrite it with dot -Tcanon", cause)
	}
	if len(file.Graphs) > 1 {
		return d.errorf(0, "holds %d graphs; keep one graph in a file", len(file.Graphs))
	}
	g := file.Graphs[0]
	d.directed = g.Directed
	d.setGraph(attribute{"name", dotText(g.ID)})
	r := dotReader{draft: d, nodes: map[string][]attribute{}}
	if _, err := r.statements(g.Stmts, dotDefaults{}, true); err != nil {
		return err
	}
	for _, id := range r.order {
		values := slices.Clone(r.nodes[id])
		for i, a := range values {
			values[i].value = strings.ReplaceAll(a.value, nodeName, id)
		}
		if err := d.addRouter(0, id, values); err != nil {
			return err
		}
	}
	return nil
}

// checkDOTSize applies the limits before parsing, because the parser recurses for each subgraph and
// for each link of a chain.
func checkDOTSize(d *draft, text []byte) error {
	token := regexp.MustCompile(dotString + `|` + dotComment + `|#.*|[{}]|-[->]`)
	depth, links := 0, 0
	for at := token.FindIndex(text); at != nil; at = token.FindIndex(text) {
		switch text[at[0]] {
		case '{':
			depth++
		case '}':
			depth--
		case '-':
			links++
		}
		if depth > maxDepth {
			return d.errorf(0, "subgraphs are nested deeper than the limit of %d", maxDepth)
		} else if links > 2*graph.MaxLinks {
			return d.tooManyLinks(0)
		}
		text = text[at[1]:]
	}
	return nil
}

// statements reads a graph or a subgraph, and returns the ids of the nodes that it names.
func (r *dotReader) statements(list []ast.Stmt, defaults dotDefaults, top bool) (ids []string, err error) {
	for _, statement := range list {
		var named []string
		switch s := statement.(type) {
		case *ast.NodeStmt:
			if named, err = r.vertex(s.Node, defaults); err == nil {
				r.nodes[named[0]] = r.routerValues(r.nodes[named[0]], s.Attrs)
			}
		case *ast.EdgeStmt:
			named, err = r.chain(s, defaults)
		case *ast.Subgraph:
			named, err = r.vertex(s, defaults)
		case *ast.Attr:
			r.graphValues(top, s)
		case *ast.AttrStmt:
			switch s.Kind {
			case ast.NodeKind:
				defaults.node = r.routerValues(defaults.node, s.Attrs)
			case ast.EdgeKind:
				defaults.edge = r.linkValues(defaults.edge, s.Attrs)
			case ast.GraphKind:
				r.graphValues(top, s.Attrs...)
			}
		}
		if err != nil {
			return nil, err
		}
		ids = append(ids, named...)
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(ids, func(id string) bool { repeated := seen[id]; seen[id] = true; return repeated }), nil
}

// vertex returns the ids at one end of an edge: one node, or all the nodes of a subgraph.
func (r *dotReader) vertex(v ast.Vertex, defaults dotDefaults) ([]string, error) {
	node, ok := v.(*ast.Node)
	if !ok {
		return r.statements(v.(*ast.Subgraph).Stmts, defaults, false)
	}
	id := graph.NormalizeName(strings.ReplaceAll(dotText(node.ID), nodeName, `\N`))
	if _, known := r.nodes[id]; !known {
		r.order, r.nodes[id] = append(r.order, id), defaults.node
	}
	return []string{id}, nil
}

// chain reads a statement such as "a -- b -- {c d}".
func (r *dotReader) chain(s *ast.EdgeStmt, defaults dotDefaults) ([]string, error) {
	values := r.linkValues(defaults.edge, s.Attrs)
	from, err := r.vertex(s.From, defaults)
	if err != nil {
		return nil, err
	}
	named := slices.Clone(from)
	for e := s.To; e != nil; e = e.To {
		to, err := r.vertex(e.Vertex, defaults)
		if err != nil {
			return nil, err
		}
		for _, a := range from {
			for _, b := range to {
				if err := r.addEdge(0, a, b, values...); err != nil {
					return nil, err
				}
			}
		}
		from, named = to, append(named, to...)
	}
	return named, nil
}

func (r *dotReader) graphValues(top bool, list ...*ast.Attr) {
	for _, a := range list {
		if top {
			r.setGraph(attribute{dotText(a.Key), dotText(a.Val)})
		}
	}
}

func (r *dotReader) routerValues(old []attribute, list []*ast.Attr) []attribute {
	return override(old, list, &r.routerUsage, func(name string) string { return routerFields()[textfile.Fold(name)] })
}

func (r *dotReader) linkValues(old []attribute, list []*ast.Attr) []attribute {
	return override(old, list, &r.linkUsage, func(name string) string { return string(meaningOf(name).quantity) })
}

// override returns a copy of old in which each value of list replaces the one for the same field. A
// value that is for no field, or is an HTML-like label, is recorded as not used.
func override(old []attribute, list []*ast.Attr, u *usage, field func(name string) string) []attribute {
	values := slices.Clone(old)
	for _, a := range list {
		name := dotText(a.Key)
		if field(name) == "" || strings.HasPrefix(a.Val, "<") {
			u.skip(name)
			continue
		}
		values = slices.DeleteFunc(values, func(v attribute) bool {
			replaced := field(v.name) == field(name)
			if replaced && v.name != name {
				u.skip(v.name + " where " + name + " is given")
			}
			return replaced
		})
		values = append(values, attribute{name, dotText(a.Val)})
	}
	return values
}

// nodeName stands for \N, Graphviz's word for the node's id, until that id is known. No name can hold it.
const nodeName = "\x00"

// The parser refuses the replacement character, which a name has if its file was once decoded wrongly.
// It is given a code that no name can hold in its place.
const replacement, hiddenReplacement = "\ufffd", "\ufffe"

// dotText removes an id's quotes and escapes. A line break in a label becomes a space.
func dotText(id string) string {
	if id = strings.ReplaceAll(id, hiddenReplacement, replacement); len(id) < 2 || id[0] != '"' {
		return id
	} else if id = id[1 : len(id)-1]; !strings.Contains(id, `\`) {
		return id
	}
	return strings.NewReplacer(`\\`, `\`, `\"`, `"`, `\n`, " ", `\l`, " ", `\r`, " ", `\N`, nodeName).Replace(id)
}
