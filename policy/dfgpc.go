package policy

import (
	"math"
	"time"
)

// dfgpc is fgpc with the threshold of equation 1 of Ong Mau et al.: beta x n x F / C.
type dfgpc struct {
	fgpc
	node *Node
	// beta is 0 until the first period has set it, unless it was given.
	beta    float64
	period  time.Duration
	started bool
	// interests is n so far in this period.
	interests float64
	// units over objects is F. A chunk that passes counts as its fraction of an object.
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
