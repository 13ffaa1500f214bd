package policy

// unicache gives each of m caches the chance 1/m. A cache with k caches downstream keeps the chunk
// with probability 1/(k+1), unless one upstream has kept it.
type unicache struct {
	Base
	node *Node
}

func unicacheDefinition() Definition {
	return Definition{
		Name:    "unicache",
		Summary: "one cache on the Data's path, chosen uniformly, keeps the chunk",
		New:     func(n *Node, _ Values) Policy { return &unicache{node: n} },
	}
}

func (u *unicache) Keep(in *Interest, data *Data) bool {
	const kept = 1 // the Data's Value once a cache has kept the chunk
	if data.Value == kept || u.node.Rand.IntN(in.Below+1) != 0 {
		return false
	}
	data.Value = kept
	return true
}
