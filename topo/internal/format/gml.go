package format

import (
	"bytes"
	"html"
	"regexp"
	"strings"
	"sync"
)

var entity = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`&#?\w+;`) })

func isGML(s *sample) bool {
	return s.has(`(?i)(^|\s)graph\s*\[`) && !s.has(`^<|^[^\[]*\{`) && !isDOT(s)
}

// gml reads the Graph Modelling Language: keys, each followed by a number, a "string" or a [block].
type gml struct {
	*draft
	rest   []byte
	line   int
	graphs int
}

func readGML(d *draft, text []byte) error {
	r := gml{draft: d, rest: text, line: 1}
	_, err := r.block("", 0)
	return err
}

// token returns a bracket, a word, a string with its quotes, or "" at the end.
func (r *gml) token() (string, error) {
	for len(r.rest) > 0 {
		end := 1
		switch r.rest[0] {
		case ' ', '\t', '\n':
			r.take(1)
			continue
		case '#':
			comment, _, _ := bytes.Cut(r.rest, []byte("\n"))
			r.take(len(comment))
			continue
		case '[', ']':
		case '"':
			if end = bytes.IndexByte(r.rest[1:], '"') + 2; end == 1 {
				return "", r.errorf(r.line, "a quote is never closed; close it")
			}
		default:
			if end = bytes.IndexAny(r.rest, " \t\n[]\""); end < 0 {
				end = len(r.rest)
			}
		}
		return string(r.take(end)), nil
	}
	return "", nil
}

func (r *gml) take(n int) []byte {
	taken := r.rest[:n]
	r.rest, r.line = r.rest[n:], r.line+bytes.Count(taken, []byte("\n"))
	return taken
}

// block reads up to the closing bracket and returns the plain values. path is the keys that lead
// to it, such as "/graph/node".
func (r *gml) block(path string, depth int) (values []attribute, err error) {
	opened := r.line
	if depth > maxDepth {
		return nil, r.errorf(opened, "blocks are nested deeper than the limit of %d", maxDepth)
	}
	for {
		key, err := r.token()
		switch {
		case err != nil:
			return nil, err
		case key == "" && depth == 0, key == "]" && depth > 0:
			return values, nil
		case key == "":
			return nil, r.errorf(opened, "this [ is never closed; the file may be cut off")
		case strings.ContainsAny(key[:1], `[]"`):
			return nil, r.errorf(r.line, "found %.40q where a GML key belongs; check the brackets and quotes before it", key)
		}
		value, err := r.token()
		switch {
		case err != nil:
			return nil, err
		case value == "" || value == "]":
			return nil, r.errorf(r.line, "%.40q has no value; give it one, and quote text that holds spaces", key)
		case value == "[":
			switch path {
			case "/graph/node":
				r.routerUsage.skip(key)
			case "/graph/edge":
				r.linkUsage.skip(key)
			}
			if err := r.nested(path+"/"+strings.ToLower(key[:min(len(key), 16)]), depth+1); err != nil {
				return nil, err
			}
		case len(values) == maxValues:
			return nil, r.tooManyValues(r.line)
		default:
			values = append(values, attribute{key, unquote(value)})
		}
	}
}

// unquote removes the quotes and decodes HTML entities. An ampersand without a closing semicolon, as
// in "R&reg", is kept as text.
func unquote(value string) string {
	if value = strings.Trim(value, `"`); !strings.Contains(value, "&") {
		return value
	}
	return entity().ReplaceAllStringFunc(value, html.UnescapeString)
}

// nested reads a block, and adds it to the draft if it is the graph, a node or an edge.
func (r *gml) nested(path string, depth int) error {
	line := r.line
	values, err := r.block(path, depth)
	if err != nil {
		return err
	}
	switch path {
	case "/graph":
		if r.graphs++; r.graphs > 1 {
			return r.errorf(line, "a second graph begins here; keep one graph in a file")
		}
		for _, a := range values {
			r.setGraph(a)
		}
	case "/graph/node":
		return r.addRouter(line, valueOf(values, "id"), values)
	case "/graph/edge":
		return r.addEdge(line, valueOf(values, "source"), valueOf(values, "target"), values...)
	}
	return nil
}
