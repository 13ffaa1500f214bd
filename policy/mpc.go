package policy

import (
	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/policy/internal/history"
)

// mpc is Most Popular Content, as Ong Mau et al. (2014) describe it.
type mpc struct {
	Base
	threshold float64
	counts    *history.Counts
}

// countedNames is the size of the table of counts in Ong Mau et al.
const countedNames = 1_000_000

func mpcDefinition() Definition {
	return Definition{
		Name:    "mpc",
		Summary: "a cache keeps only chunks whose count of requests has reached a threshold",
		Params:  mpcParams("the count of requests that makes a chunk popular"),
		New:     func(_ *Node, v Values) Policy { return new(newMPC(v)) },
	}
}

func mpcParams(thresholdDoc string) []Param {
	return []Param{
		Integer("threshold", 5, 1, 1_000_000_000, thresholdDoc),
		Integer("table", countedNames, 1, 1_000_000_000, "how many names are counted; the stalest is dropped"),
	}
}

func newMPC(v Values) mpc {
	return mpc{threshold: float64(v.Integer("threshold")), counts: history.NewCounts(v.Integer("table"))}
}

func (p *mpc) Arrive(in *Interest) bool {
	p.counts.Add(flat.Key(in.Chunk))
	return true
}

func (p *mpc) Keep(in *Interest, _ *Data) bool {
	return float64(p.counts.Get(flat.Key(in.Chunk))) >= p.threshold
}
