package tree

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/token"

	"github.com/cachenet/cachenet/internal/badinput"
)

// reader turns the YAML library's syntax tree into nodes.
type reader struct {
	origin  Origin
	anchors map[string]anchor
	// values counts the nodes so far, an alias counting as all that it stands for.
	values int
}

type anchor struct {
	node   *Node
	values int
}

// Join adds a map's key to the dotted key of the map.
func Join(parent, key string) string {
	if parent == "" {
		return key
	}
	return parent + "." + key
}

// Index adds a position to the dotted key of a list.
func Index(parent string, i int) string { return fmt.Sprintf("%s[%d]", parent, i) }

func (r *reader) convert(from ast.Node, key string) (*Node, error) {
	if from == nil {
		return &Node{Place: r.place(nil)}, nil
	}
	if r.values++; r.values > MaxValues {
		return nil, r.errorf(from.GetToken(), key, "the file holds more than %d values once aliases are expanded; use fewer aliases", MaxValues)
	}
	n := &Node{Place: r.place(from.GetToken())}
	switch from := from.(type) {
	case *ast.MappingNode:
		return r.mapping(n, from.Values, key)
	case *ast.MappingValueNode:
		return r.mapping(n, []*ast.MappingValueNode{from}, key)
	case *ast.MappingKeyNode:
		return r.convert(from.Value, key)
	case *ast.SequenceNode:
		if t := cutNumber(from); t != nil && strings.HasPrefix(key, "sweep") {
			return nil, r.errorf(t, key, "the comma after %s may be meant as part of a number; write a decimal point and nothing between thousands, or a space after every comma", t.Value)
		}
		n.Kind = List
		for i, v := range from.Values {
			item, err := r.convert(v, Index(key, i))
			if err != nil {
				return nil, err
			}
			n.Items = append(n.Items, item)
		}
	case *ast.AnchorNode:
		before := r.values
		value, err := r.convert(from.Value, key)
		r.anchors[from.Name.GetToken().Value] = anchor{value, r.values - before}
		return value, err
	case *ast.AliasNode:
		return r.alias(from, key)
	case *ast.TagNode:
		return r.tagged(from, key)
	case *ast.LiteralNode:
		n.Text, n.Quoted = from.Value.Value, true
	case *ast.StringNode:
		n.Text, n.Quoted = from.Value, from.Token.Type == token.SingleQuoteType || from.Token.Type == token.DoubleQuoteType
		if slip := mistyped(from.Token, key); slip != "" {
			return nil, n.Errorf(key, "%s", slip)
		}
	default:
		if t := from.GetToken(); t.Type != token.ImplicitNullType {
			n.Text = t.Value
		}
	}
	return n, nil
}

func (r *reader) alias(from *ast.AliasNode, key string) (*Node, error) {
	name := from.Value.GetToken().Value
	a, ok := r.anchors[name]
	if !ok {
		return nil, r.errorf(from.GetToken(), key, "%s above this line", badinput.Unknown("anchor", name, slices.Sorted(maps.Keys(r.anchors))))
	}
	if r.values += a.values; r.values > MaxValues {
		return nil, r.errorf(from.GetToken(), key, "aliases expand to more than %d values; use fewer aliases", MaxValues)
	}
	return a.node, nil
}

// tagged allows YAML's own tags, which change nothing where the key decides the type.
func (r *reader) tagged(from *ast.TagNode, key string) (*Node, error) {
	tag := from.Start.Value
	if !slices.Contains([]string{"!!str", "!!int", "!!float", "!!bool", "!!map", "!!seq"}, tag) {
		return nil, r.errorf(from.Start, key, "the tag %s means nothing here; remove it, or quote the text", tag)
	}
	n, err := r.convert(from.Value, key)
	if err != nil {
		return nil, err
	}
	c := *n
	c.Quoted = c.Quoted || tag == "!!str"
	return &c, nil
}

func (r *reader) mapping(n *Node, pairs []*ast.MappingValueNode, key string) (*Node, error) {
	n.Kind = Map
	if len(pairs) > 0 {
		n.Place = r.place(pairs[0].Key.GetToken())
	}
	places := map[string]string{}
	var merged []*Node
	for _, pair := range pairs {
		name, err := r.convert(pair.Key, key)
		if err != nil {
			return nil, err
		}
		if name.Kind != Scalar {
			return nil, name.Errorf(key, "found %s where a key should be", name.Describe())
		}
		if first, repeated := places[name.Text]; repeated {
			return nil, name.Errorf(Join(key, name.Text), "the key is repeated; keep either this one or the one at %s", first)
		}
		places[name.Text] = name.Place
		value, err := r.convert(pair.Value, Join(key, name.Text))
		switch {
		case err != nil:
			return nil, err
		case pair.Key.IsMergeKey() && value.Kind == List:
			merged = value.Items
		case pair.Key.IsMergeKey():
			merged = []*Node{value}
		case value.Blank():
			n.Entries = append(n.Entries, Entry{name.Text, name.Place, &Node{Place: name.Place}})
		default:
			n.Entries = append(n.Entries, Entry{name.Text, name.Place, value})
		}
	}
	for _, m := range merged {
		if m.Kind != Map {
			return nil, m.Errorf(Join(key, "<<"), "only keys and values can be merged, but found %s", m.Describe())
		}
		for _, e := range m.Entries {
			if _, given := places[e.Key]; !given {
				places[e.Key] = e.Place
				n.Entries = append(n.Entries, e)
			}
		}
	}
	return n, nil
}
