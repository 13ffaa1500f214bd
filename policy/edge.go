package policy

type edge struct{ Base }

func edgeDefinition() Definition {
	return Definition{
		Name:    "edge",
		Aliases: []string{"LeafNode"},
		Summary: "only the cache nearest the consumer is asked and filled",
		New:     func(*Node, Values) Policy { return edge{} },
	}
}

func (edge) Arrive(in *Interest) bool { return in.Below == 0 }

// Join notes that a consumer of this router waits for a chunk that was only passing through.
func (edge) Join(first, in *Interest) {
	if in.Below == 0 {
		first.Note = 1
	}
}

func (edge) Keep(in *Interest, _ *Data) bool { return in.Below == 0 || in.Note == 1 }
