package policy

// unicache gives each of m caches the chance 1/m: one with k below it draws against 1/(k+1),
// unless one above has kept the chunk.
type unicache struct {
	Base
	node *Node
}

// kept is the Data's Value, under policies that leave one copy, once a cache has taken it.
const kept = 1

func unicacheDefinition() Definition {
	return Definition{
		Name:    "unicache",
		Summary: "one cache on the way down, chosen uniformly, keeps the chunk",
		New:     func(n *Node, _ Values) Policy { return &unicache{node: n} },
	}
}

func (u *unicache) Keep(in *Interest, data *Data) bool {
	if data.Value == kept || u.node.Rand.IntN(in.Below+1) != 0 {
		return false
	}
	data.Value = kept
	return true
}
