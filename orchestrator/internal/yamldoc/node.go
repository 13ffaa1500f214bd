// Package yamldoc holds a YAML document as a tree of nodes that remember where they were written,
// so that every error names a line and column. Nodes are never changed once made, so trees share
// them freely.
//
// It also maps trees to structs by their yaml, doc and enum tags: it decodes strictly, encodes,
// changes one key, and derives a JSON Schema.
//
// A field is a string, bool, integer, float64, pointer, slice, struct, map[string]string, a type
// with UnmarshalText and MarshalText, or a *Node, which is left as it is. An inline map takes the
// keys that its struct has no field for. A slice also accepts one scalar, and a struct accepts a
// scalar or a list of scalars if it has SetScalar or SetList.
package yamldoc

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/cachenet/cachenet/internal/badinput"
)

// Kind is the shape of a node.
type Kind uint8

// The kinds.
const (
	Scalar Kind = iota
	List
	Map
)

// Node is a value of the document, with aliases and merge keys already expanded.
type Node struct {
	Kind Kind
	// Text is a scalar as written: 007 stays 007.
	Text string
	// Quoted marks a scalar that is text whatever it looks like.
	Quoted  bool
	Items   []*Node
	Entries []Entry
	// Place is "file:line:column", or whatever else the value came from.
	Place string
}

// Entry is a key of a map with its value.
type Entry struct {
	Key, Place string
	Value      *Node
}

// Blank reports whether nothing at all was written for the value.
func (n *Node) Blank() bool { return n.Kind == Scalar && !n.Quoted && n.Text == "" }

// Null reports whether the value is YAML's word for no value.
func (n *Node) Null() bool {
	return n.Kind == Scalar && !n.Quoted && slices.Contains([]string{"null", "Null", "NULL", "~"}, n.Text)
}

// Describe names the node in an error message: "a list", or a scalar's text in quotes.
func (n *Node) Describe() string {
	switch {
	case n.Kind == List:
		return "a list"
	case n.Kind == Map:
		return "keys and values"
	case n.Blank():
		return "nothing"
	}
	return fmt.Sprintf("%.80q", n.Text)
}

// Errorf reports a mistake in the node, which is the value of key.
func (n *Node) Errorf(key, format string, args ...any) error {
	return &badinput.Error{Place: n.Place, Key: key, Err: fmt.Errorf(format, args...)}
}

// Errorf reports a mistake in the entry's key, at the place where the key was written.
func (e Entry) Errorf(key, format string, args ...any) error {
	return (&Node{Place: e.Place}).Errorf(key, format, args...)
}

// index finds a key of a map or a position in a list, or returns -1.
func (n *Node) index(step string) int {
	if n.Kind == Map {
		return slices.IndexFunc(n.Entries, func(e Entry) bool { return e.Key == step })
	}
	if i, err := strconv.Atoi(step); err == nil && i >= 0 && i < len(n.Items) {
		return i
	}
	return -1
}

// Get follows keys and list positions down from n, and returns nil where they lead nowhere.
func (n *Node) Get(path ...string) *Node {
	if n == nil || len(path) == 0 {
		return n
	}
	switch i := n.index(path[0]); {
	case i < 0:
		return nil
	case n.Kind == Map:
		return n.Entries[i].Value.Get(path[1:]...)
	default:
		return n.Items[i].Get(path[1:]...)
	}
}

// With returns a copy of a map or a list in which step holds value. A step that is not there yet
// goes last, and a nil value removes it.
func (n *Node) With(step string, value *Node) *Node {
	c, i := *n, n.index(step)
	if n.Kind == List {
		c.Items = replace(n.Items, i, value, value != nil)
		return &c
	}
	entry := Entry{Key: step, Value: value}
	if value != nil {
		entry.Place = value.Place
	}
	c.Entries = replace(n.Entries, i, entry, value != nil)
	return &c
}

func replace[T any](s []T, i int, v T, keep bool) []T {
	s = slices.Clone(s)
	switch {
	case i < 0 && keep:
		return append(s, v)
	case i >= 0 && keep:
		s[i] = v
	case i >= 0:
		return slices.Delete(s, i, i+1)
	}
	return s
}

// equal reports whether two nodes have the same content, wherever they were written. Either may be nil.
func equal(a, b *Node) bool {
	if a == nil || b == nil || a == b {
		return a == b
	}
	return a.Kind == b.Kind && a.Text == b.Text && slices.EqualFunc(a.Items, b.Items, equal) &&
		slices.EqualFunc(a.Entries, b.Entries, func(x, y Entry) bool { return x.Key == y.Key && equal(x.Value, y.Value) })
}

// conflict marks a place where two trees differ. It has a kind of its own, so it equals no other node.
const conflict = Map + 1

// Common returns what two trees agree on, with marks where they differ. The result can be given
// to Common again, and must go through Settle before any other use.
func Common(a, b *Node) *Node {
	if equal(a, b) {
		return a
	}
	if a == nil || b == nil || a.Kind != b.Kind || a.Kind == Scalar || len(a.Items) != len(b.Items) {
		return &Node{Kind: conflict}
	}
	c := &Node{Kind: a.Kind}
	for i, item := range a.Items {
		c.Items = append(c.Items, Common(item, b.Items[i]))
	}
	for _, e := range a.Entries {
		c.Entries = append(c.Entries, Entry{Key: e.Key, Value: Common(e.Value, b.Get(e.Key))})
	}
	for _, e := range b.Entries {
		if a.Get(e.Key) == nil {
			c.Entries = append(c.Entries, Entry{Key: e.Key, Value: &Node{Kind: conflict}})
		}
	}
	return c
}

// Settle replaces each of Common's marks with what fallback has at that place, which may be nothing.
func Settle(n, fallback *Node) *Node {
	if n.Kind == conflict {
		return fallback
	}
	c := &Node{Kind: n.Kind, Text: n.Text, Quoted: n.Quoted}
	for i, item := range n.Items {
		if item = Settle(item, fallback.Get(strconv.Itoa(i))); item == nil {
			return fallback
		}
		c.Items = append(c.Items, item)
	}
	for _, e := range n.Entries {
		if value := Settle(e.Value, fallback.Get(e.Key)); value != nil {
			c.Entries = append(c.Entries, Entry{Key: e.Key, Value: value})
		}
	}
	return c
}
