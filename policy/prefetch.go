package policy

// prefetch keeps every chunk, as lce does. The consumer's router also fetches the chunks after the
// one asked for, once that one's Data has shown how many there are.
type prefetch struct {
	Base
	node  *Node
	ahead uint32
}

func prefetchDefinition() Definition {
	return Definition{
		Name:    "prefetch",
		Summary: "as lce, and the consumer's router fetches the chunks after the one asked for",
		Params:  []Param{Integer("ahead", 4, 1, 10_000, "how many chunks are fetched ahead")},
		Needs:   func(Values) Needs { return Needs{Fetch: true} },
		New:     func(n *Node, v Values) Policy { return prefetch{node: n, ahead: uint32(v.Integer("ahead"))} },
	}
}

func (p prefetch) fetchAfter(data *Data) {
	for n := range min(p.ahead, data.Last-min(data.Last, data.Chunk.Index)) {
		p.node.Fetch(Chunk{Object: data.Chunk.Object, Index: data.Chunk.Index + 1 + n})
	}
}

func (p prefetch) Serve(in *Interest, out *Data, _ Slot) {
	if in.FromConsumer {
		p.fetchAfter(out)
	}
}

// Join notes that a consumer of this router waits for the chunk.
func (prefetch) Join(first, in *Interest) {
	if in.FromConsumer {
		first.Note = 1
	}
}

func (p prefetch) Keep(in *Interest, data *Data) bool {
	if in.FromConsumer || in.Note == 1 {
		p.fetchAfter(data)
	}
	return true
}
