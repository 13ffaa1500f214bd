package order

// Groups finds the item with the highest key in each of many groups. A group is named by that
// item, or by None while it is empty.
//
// Each group is a pairing heap, so that all share one slice, and keys that come in rising order
// and go in falling order take constant time.
type Groups[I ~int32] struct{ nodes []pairNode[I] }

type pairNode[I ~int32] struct {
	key uint32
	// back is the previous sibling, or the parent of a first child.
	child, next, back I
}

// Key returns an item's key.
func (g *Groups[I]) Key(item I) uint32 { return g.nodes[item].key }

// Add puts an item into the group whose highest is top, and returns its new highest.
func (g *Groups[I]) Add(top, item I, key uint32) I {
	*At(&g.nodes, item) = pairNode[I]{key, None, None, None}
	return g.meld(top, item)
}

// Remove takes an item out of the group whose highest is top, and returns its new highest.
func (g *Groups[I]) Remove(top, item I) I {
	n := g.nodes[item]
	if item == top {
		return g.meldSiblings(n.child)
	}
	if back := &g.nodes[n.back]; back.child == item {
		back.child = n.next
	} else {
		back.next = n.next
	}
	if n.next != None {
		g.nodes[n.next].back = n.back
	}
	return g.meld(top, g.meldSiblings(n.child))
}

// meld joins two roots. A root's next and back mean nothing.
func (g *Groups[I]) meld(a, b I) I {
	if a == None || b == None {
		return max(a, b)
	}
	if g.nodes[a].key < g.nodes[b].key {
		a, b = b, a
	}
	first := g.nodes[a].child
	g.nodes[a].child, g.nodes[b].next, g.nodes[b].back = b, first, a
	if first != None {
		g.nodes[first].back = b
	}
	return a
}

// meldSiblings joins siblings in pairs from the first, and then the pairs from the last.
func (g *Groups[I]) meldSiblings(first I) I {
	var pairs, top I = None, None
	for first != None {
		a, b := first, g.nodes[first].next
		if first = None; b != None {
			first = g.nodes[b].next
		}
		pair := g.meld(a, b)
		g.nodes[pair].next, pairs = pairs, pair
	}
	for pairs != None {
		pair := pairs
		pairs = g.nodes[pair].next
		top = g.meld(top, pair)
	}
	return top
}
