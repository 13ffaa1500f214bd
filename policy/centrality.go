package policy

import "math"

// centrality is "cache less for more" (Chai et al., 2012). An Interest's Value is the highest
// centrality downstream. The first cache on the Data's path that exceeds it is the most central.
type centrality struct {
	Base
	own float64
}

func centralityDefinition() Definition {
	return Definition{
		Name:    "centrality",
		Aliases: []string{"cl4m", "BC"},
		Summary: "the most central cache on the Data's path keeps the chunk",
		Params: []Param{Option("metric", "betweenness",
			[]string{"betweenness", "degree", "closeness", "eccentricity", "graph", "stress"}, "the measure of centrality")},
		New:   func(n *Node, _ Values) Policy { return &centrality{own: n.Centrality} },
		Needs: func(v Values) Needs { return Needs{Centrality: v.Option("metric")} },
	}
}

// exceeds reports whether this cache is more central than all downstream. It allows for rounding,
// because equally central routers sum their shortest paths in different orders.
func (c *centrality) exceeds(in *Interest) bool {
	return in.Below == 0 || c.own-in.Value > 1e-9*math.Abs(c.own)
}

func (c *centrality) Forward(in *Interest) {
	if c.exceeds(in) {
		in.Value = c.own
	}
}

func (c *centrality) Keep(in *Interest, data *Data) bool {
	const kept = 1 // the Data's Value once a cache has kept the chunk
	if data.Value == kept || !c.exceeds(in) {
		return false
	}
	data.Value = kept
	return true
}
