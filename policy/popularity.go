package policy

import (
	"slices"

	"github.com/cachenet/cachenet/policy/estimator"
)

// popularity turns an estimator of Ioannou and Weber, who only measure them, into a policy.
type popularity struct {
	Base
	node      *Node
	estimator int
	window    estimator.Window
}

func popularityDefinition() Definition {
	return Definition{
		Name:    "popularity",
		Summary: "a chunk is kept with the probability that an estimator of Ioannou and Weber gives it",
		Params: []Param{Option("estimator", "cm", estimator.Names(),
			"a chunk's requests divided by the sum (cs) or the maximum (cm), or its object's by the sum (os) or the average (oa)")},
		New: func(n *Node, v Values) Policy {
			return &popularity{node: n, estimator: slices.Index(estimator.Names(), v.Option("estimator"))}
		},
	}
}

func (p *popularity) Arrive(in *Interest) bool {
	p.window.Observe(estimator.Chunk(in.Chunk))
	return true
}

func (p *popularity) Forward(in *Interest) { in.Note = p.window.Open() }
func (p *popularity) Abandon(in *Interest) { p.window.Drop(in.Note) }

func (p *popularity) Keep(in *Interest, _ *Data) bool {
	value := p.window.Estimate(in.Note)[p.estimator]
	p.window.Drop(in.Note)
	return p.node.Rand.Float64() < value
}
