package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
)

// isNodeLink recognises a JSON object with the lists "nodes" and "edges" or "links". It also takes
// broken JSON that names the nodes, so that the reader can say where it breaks.
func isNodeLink(s *sample) bool {
	if !s.has(`^\{\s*"`) {
		return false
	}
	var top map[string]json.RawMessage
	if json.Unmarshal(s.text, &top) != nil {
		return bytes.Contains(s.text, []byte(`"nodes"`))
	}
	return top["nodes"] != nil && (top["edges"] != nil || top["links"] != nil)
}

// member is one value of a JSON object or list, with the line on which it begins.
type member struct {
	name string
	raw  json.RawMessage
	line int
}

// members lists, in order, what m holds if it begins with the bracket open. m is valid JSON.
func (m member) members(open json.Delim) (list []member, ok bool) {
	decoder := json.NewDecoder(bytes.NewReader(m.raw))
	if first, _ := decoder.Token(); first != open {
		return nil, false
	}
	line, counted := m.line, 0
	for decoder.More() {
		var next member
		if open == '{' {
			key, _ := decoder.Token()
			next.name, _ = key.(string)
		}
		if decoder.Decode(&next.raw) != nil {
			return nil, false
		}
		start := int(decoder.InputOffset()) - len(next.raw)
		line, counted = line+bytes.Count(m.raw[counted:start], []byte("\n")), start
		next.line = line
		list = append(list, next)
	}
	return list, true
}

// text returns a string without its quotes, "" for null, and any other value as compact JSON. networkx
// writes a grid's node (0, 1) as a list, which becomes the name [0,1].
func (m member) text() (text string) {
	if json.Unmarshal(m.raw, &text) == nil {
		return text
	}
	var compact bytes.Buffer
	_ = json.Compact(&compact, m.raw) // it is valid
	return compact.String()
}

// readNodeLink reads what networkx's node_link_data writes, and D3's form of it.
func readNodeLink(d *draft, text []byte) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(text, new(json.RawMessage))); ok {
		line := 1 + bytes.Count(text[:max(syntax.Offset-1, 0)], []byte("\n"))
		return d.errorf(line, "the JSON is broken or cut off (%v); mend it, or export the file again", syntax)
	}
	top, _ := member{raw: text, line: 1}.members('{')
	lists := 0
	for _, m := range top {
		var err error
		switch m.name {
		case "directed":
			d.directed = m.text() == "true"
		case "graph":
			settings, _ := m.members('{')
			for _, s := range settings {
				d.setGraph(attribute{s.name, s.text()})
			}
		case "nodes":
			err = d.eachObject(m, func(line int, values []attribute) error {
				if !slices.ContainsFunc(values, func(a attribute) bool { return a.name == "id" }) {
					return d.addRouter(line, strconv.Itoa(len(d.routers)), values)
				}
				return d.addRouter(line, valueOf(values, "id"), values)
			})
		case "edges", "links":
			if lists++; lists > 1 {
				return d.errorf(m.line, "a second list of links begins here; keep one of \"edges\" and \"links\"")
			}
			err = d.eachObject(m, func(line int, values []attribute) error {
				return d.addEdge(line, valueOf(values, "source"), valueOf(values, "target"), values...)
			})
		}
		if err != nil {
			return err
		}
	}
	if lists == 0 {
		return d.errorf(0, "has no list \"edges\" or \"links\"; write the file with networkx's node_link_data")
	}
	d.endsByPosition()
	return nil
}

// eachObject calls add with the values of each object in a JSON list.
func (d *draft) eachObject(list member, add func(line int, values []attribute) error) error {
	items, ok := list.members('[')
	if !ok {
		return d.errorf(list.line, "%q is no list; write a list of objects, in [brackets]", list.name)
	}
	for _, item := range items {
		members, ok := item.members('{')
		if !ok {
			return d.errorf(item.line, "%.40q is no object; write a node as {\"id\": 1} and a link as {\"source\": 1, \"target\": 2}", item.text())
		} else if len(members) > maxValues {
			return d.tooManyValues(item.line)
		}
		var values []attribute
		for _, m := range members {
			values = append(values, attribute{m.name, m.text()})
		}
		if err := add(item.line, values); err != nil {
			return err
		}
	}
	return nil
}

// endsByPosition handles the files of D3 and networkx 1, whose links give positions in the list of
// nodes. It applies only if no link names an id and every end is a position.
func (d *draft) endsByPosition() {
	position := func(end string) int {
		_, isID := d.index[end]
		if i, err := strconv.Atoi(end); err == nil && !isID && i < len(d.ids) {
			return i
		}
		return -1
	}
	if len(d.edges) == 0 || slices.ContainsFunc(d.edges, func(e edge) bool { return position(e.from) < 0 || position(e.to) < 0 }) {
		return
	}
	for i, e := range d.edges {
		d.edges[i].from, d.edges[i].to = d.ids[position(e.from)], d.ids[position(e.to)]
	}
	d.notef("source and target name no node, and were read as positions in the list of nodes, from 0")
}
