package format

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
)

func isGraphML(s *sample) bool { return xmlRoot(s) == "graphml" }

type graphML struct {
	*draft
	open     []*element
	keys     map[string]string      // attribute names by id
	defaults map[string][]attribute // by "node" and "edge"
	graphs   int
}

// readGraphML reads GraphML. Nested graphs are flattened into one.
func readGraphML(d *draft, text []byte) error {
	r := graphML{draft: d, keys: map[string]string{}, defaults: map[string][]attribute{}}
	decoder := newXMLDecoder(text)
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return d.xmlError(line, err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			err = r.start(&element{StartElement: t, line: line})
		case xml.EndElement:
			err = r.end()
		case xml.CharData:
			if n := len(r.open); n > 0 {
				r.open[n-1].text = append(r.open[n-1].text, t...)
			}
		}
		if err != nil {
			return err
		}
	}
}

func (r *graphML) start(e *element) error {
	switch {
	case len(r.open) == 0 && !e.is("graphml"):
		return r.errorf(e.line, "this is <%.40s>, not GraphML; export the network as GraphML, or download the raw file", e.Name.Local)
	case len(r.open) == maxDepth:
		return r.errorf(e.line, "elements are nested deeper than the limit of %d", maxDepth)
	case e.is("hyperedge"):
		return r.errorf(e.line, "a hyperedge is no link between two routers; replace it with a node and edges")
	case e.is("graph") && len(r.open) == 1:
		if r.graphs++; r.graphs > 1 {
			return r.errorf(e.line, "a second graph begins here; keep one graph in a file")
		}
		r.directed = e.attr("edgedefault") == "directed"
	}
	r.open = append(r.open, e)
	return nil
}

func (r *graphML) end() error {
	e := r.open[len(r.open)-1]
	if r.open = r.open[:len(r.open)-1]; len(r.open) == 0 {
		return nil
	}
	parent := r.open[len(r.open)-1]
	switch {
	case len(parent.data) > maxValues:
		return r.tooManyValues(parent.line)
	case e.is("default"):
		parent.data = []attribute{{value: string(e.text)}}
	case e.is("key"):
		r.addKey(e)
	case e.is("data"):
		a := attribute{cmp.Or(r.keys[e.attr("key")], e.attr("key")), string(e.text)}
		if parent.data = append(parent.data, a); parent.is("graph") && len(r.open) == 2 {
			r.setGraph(a)
		}
	case e.is("NodeLabel"): // yEd nests the label inside the node's drawing
		for _, outer := range slices.Backward(r.open) {
			if outer.is("node") && !isMissing(string(e.text)) {
				outer.data = append(outer.data, attribute{"name", string(e.text)})
				break
			}
		}
	case e.is("node") && parent.is("graph"):
		return r.addRouter(e.line, e.attr("id"), r.withDefaults("node", e.data))
	case e.is("edge") && parent.is("graph"):
		return r.addEdge(e.line, e.attr("source"), e.attr("target"), r.withDefaults("edge", e.data)...)
	}
	return nil
}

func (r *graphML) addKey(e *element) {
	const maxDefaults = 16
	name := cmp.Or(e.attr("attr.name"), e.attr("id"))
	r.keys[e.attr("id")] = name
	if len(e.data) == 0 {
		return
	}
	// Only the defaults that mean something are kept, since each is copied to every node or edge.
	domain := strings.ToLower(cmp.Or(e.attr("for"), "all"))
	for kind, used := range map[string]bool{"edge": meaningOf(name).quantity != "", "node": strings.HasPrefix(name, "cachenet")} {
		if used && (domain == kind || domain == "all") && len(r.defaults[kind]) < maxDefaults {
			r.defaults[kind] = append(r.defaults[kind], attribute{name, e.data[0].value})
		} else if domain == kind {
			map[string]*usage{"edge": &r.linkUsage, "node": &r.routerUsage}[kind].skip("the default of " + name)
		}
	}
}

func (r *graphML) withDefaults(kind string, data []attribute) []attribute {
	for _, fallback := range r.defaults[kind] {
		if !slices.ContainsFunc(data, func(a attribute) bool { return a.name == fallback.name }) {
			data = append(data, fallback)
		}
	}
	return data
}
