package tree

import "strconv"

// disputed stands where trees differ. It has a kind of its own, so it equals no other node.
const disputed = Map + 1

// Common returns what two trees agree on, with marks where they differ. The result can be given
// to Common again, and must go through Settle before any other use.
func Common(a, b *Node) *Node {
	if Equal(a, b) {
		return a
	}
	if a == nil || b == nil || a.Kind != b.Kind || a.Kind == Scalar || len(a.Items) != len(b.Items) {
		return &Node{Kind: disputed}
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
			c.Entries = append(c.Entries, Entry{Key: e.Key, Value: &Node{Kind: disputed}})
		}
	}
	return c
}

// Settle replaces each of Common's marks with what fallback has at that place, which may be nothing.
func Settle(n, fallback *Node) *Node {
	if n.Kind == disputed {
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
