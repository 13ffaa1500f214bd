package policy

import (
	"math"
	"time"
)

// mpc is Most Popular Content, as Ong Mau et al. (2014) describe it.
type mpc struct {
	Base
	threshold float64
	counts    *Counts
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
		Integer("table", countedNames, 1, 1_000_000_000, "how many names are counted; the least recently requested is dropped"),
	}
}

func newMPC(v Values) mpc {
	return mpc{threshold: float64(v.Integer("threshold")), counts: NewCounts(v.Integer("table"))}
}

func (p *mpc) Arrive(in *Interest) bool {
	p.counts.Add(in.Chunk)
	return true
}

func (p *mpc) Keep(in *Interest, _ *Data) bool {
	return float64(p.counts.Get(in.Chunk)) >= p.threshold
}

// fgpc is Fine-Grained Popularity-based Caching (Ong Mau et al., 2014).
type fgpc struct {
	mpc
	cache Cache
}

func fgpcDefinition() Definition {
	return Definition{
		Name:    "fgpc",
		Summary: "a cache keeps any chunk while it has room, and then only popular ones (Ong Mau et al.)",
		Params:  mpcDefinition().Params,
		New:     func(n *Node, v Values) Policy { return &fgpc{newMPC(v), n.Cache} },
	}
}

func (p *fgpc) Keep(in *Interest, data *Data) bool {
	return p.cache.Used()+p.cache.Units(data.Size) <= p.cache.Capacity() || p.mpc.Keep(in, data)
}

// dfgpc is fgpc with the threshold of equation 1 of Ong Mau et al.: beta x n x F / C. n is the
// number of Interests in a period, F the mean object size and C the cache size.
type dfgpc struct {
	fgpc
	node *Node
	// beta is 0 until the first period has set it, unless it was given.
	beta    float64
	period  time.Duration
	started bool
	// interests is n so far in this period.
	interests float64
	// F, the mean object size, is units / objects. One chunk of an object of k chunks adds 1/k to objects.
	units, objects float64
}

func dfgpcDefinition() Definition {
	return Definition{
		Name:    "dfgpc",
		Aliases: []string{"D-FGPC"},
		Summary: "fgpc whose threshold follows the request rate and the object size (Ong Mau et al.)",
		Params: append(mpcParams("the threshold of the first period"),
			Number("beta", 0, 0.000001, math.Inf(1), "the factor of the threshold; auto makes the first period give `threshold`").OrAuto(),
			Duration("period", time.Minute, time.Millisecond, math.MaxInt64, "how often the threshold is set")),
		New: func(n *Node, v Values) Policy {
			return &dfgpc{fgpc: fgpc{newMPC(v), n.Cache}, node: n, beta: v.Number("beta"), period: v.Duration("period")}
		},
	}
}

// Arrive starts the first period, so that an idle start does not set beta.
func (p *dfgpc) Arrive(in *Interest) bool {
	if !p.started {
		p.started = true
		p.beginPeriod()
	}
	p.interests++
	return p.fgpc.Arrive(in)
}

func (p *dfgpc) Serve(_ *Interest, out *Data, slot Slot) {
	if slot != NoSlot {
		p.measure(out)
	}
}

func (p *dfgpc) Keep(in *Interest, data *Data) bool {
	p.measure(data)
	return p.fgpc.Keep(in, data)
}

func (p *dfgpc) measure(data *Data) {
	p.units += float64(p.cache.Units(data.Size))
	p.objects += 1 / float64(max(data.Last, 1))
}

func (p *dfgpc) Timer() {
	if p.objects > 0 {
		load := p.interests * (p.units / p.objects) / float64(p.cache.Capacity())
		if p.beta > 0 {
			// Rounding error must not lift a whole threshold past the count that meets it.
			p.threshold = max(1, math.Round(p.beta*load*1e6)/1e6)
		} else if load > 0 {
			p.beta = p.threshold / load
		}
	}
	p.beginPeriod()
}

func (p *dfgpc) beginPeriod() {
	p.interests = 0
	p.node.Record("threshold", p.threshold)
	p.node.After(p.period)
}
