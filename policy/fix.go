package policy

// fix keeps each chunk with the fixed probability p.
type fix struct {
	Base
	node *Node
	p    float64
}

func fixDefinition() Definition {
	return Definition{
		Name:    "fix",
		Aliases: []string{"FIX(p)", "Bernoulli", "q-LRU", "qlru"},
		Summary: "each cache keeps the chunk with a fixed probability (the ProbCache of Cho et al.)",
		Params:  []Param{Number("p", 0.1, 0, 1, "the probability of keeping a chunk")},
		New:     func(n *Node, v Values) Policy { return &fix{node: n, p: v.Number("p")} },
	}
}

func (f *fix) Keep(*Interest, *Data) bool { return f.node.Rand.Float64() < f.p }
