package policy

import "math"

// probcache is ProbCache (Psaras et al.) in its journal form. An Interest's Value is the total
// capacity downstream, and a Data's Value is the capacity of the next cache upstream.
type probcache struct {
	Base
	node       *Node
	size, time float64
}

func probcacheDefinition() Definition {
	return Definition{
		Name:    "probcache",
		Summary: "a cache keeps a chunk with a probability that grows towards the consumer and with the room downstream (Psaras et al.)",
		Params:  []Param{Number("t_tw", 10, 0.001, math.Inf(1), "the target time window; the probability is divided by it")},
		New: func(n *Node, v Values) Policy {
			p := &probcache{node: n, time: v.Number("t_tw")}
			if n.Cache != nil {
				p.size = float64(n.Cache.Capacity())
			}
			return p
		},
	}
}

func (p *probcache) Forward(in *Interest)                 { in.Value += p.size }
func (p *probcache) Serve(_ *Interest, out *Data, _ Slot) { out.Value = p.size }

func (p *probcache) Keep(in *Interest, data *Data) bool {
	x := float64(data.Above + 1)
	c := x + float64(in.Below)
	if data.FromCache {
		c++
	}
	capacity := data.Value + p.size + in.Value
	data.Value = p.size
	return p.node.Rand.Float64() < capacity/(p.time*p.size)*math.Pow(x/c, c)
}
