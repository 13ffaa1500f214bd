package builtin

import "github.com/cachenet/cachenet/topo/internal/graph"

// line is consumer - r1 - ... - rN - producer.
func line() network {
	return network{"line", []param{{"routers", whole, 3, 1, graph.MaxRouters}}, func(v values) (*graph.Graph, error) {
		g, routers := chain(v.count("routers"))
		g.Consumers, g.Producers = hostsAt(0), hostsAt(len(routers)-1)
		return g, nil
	}}
}

// ring has its producer at r1 and a consumer at every router.
func ring() network {
	return network{"ring", []param{{"routers", whole, 8, 3, graph.MaxRouters}}, func(v values) (*graph.Graph, error) {
		g, routers := chain(v.count("routers"))
		join(g, len(routers)-1, 0, graph.Shape{})
		g.Consumers, g.Producers = hostsAt(routers...), hostsAt(0)
		return g, nil
	}}
}

func chain(length int) (*graph.Graph, []int) {
	g := &graph.Graph{}
	routers := addRouters(g, "r", length)
	for _, r := range routers[1:] {
		join(g, r-1, r, graph.Shape{})
	}
	return g, routers
}

// tree numbers its routers level by level, with the producer above r1 and a consumer under each leaf.
func tree() network {
	params := []param{{"depth", whole, 3, 1, 64}, {"fanout", whole, 2, 1, graph.MaxRouters}}
	return network{"tree", params, func(v values) (*graph.Graph, error) {
		total, leaves := 1.0, 1.0
		for range v.count("depth") - 1 {
			leaves *= v["fanout"]
			total += leaves
		}
		if err := fits(total, total-1, leaves+1); err != nil {
			return nil, err
		}
		g := &graph.Graph{}
		routers := addRouters(g, "r", int(total))
		for _, r := range routers[1:] {
			join(g, (r-1)/v.count("fanout"), r, graph.Shape{})
		}
		g.Consumers, g.Producers = hostsAt(routers[int(total-leaves):]...), hostsAt(0)
		return g, nil
	}}
}

// grid numbers its routers row by row, with the producer at the corner r1 and a consumer at every router.
func grid() network {
	params := []param{{"rows", whole, 3, 1, graph.MaxRouters}, {"columns", whole, 3, 1, graph.MaxRouters}}
	return network{"grid", params, func(v values) (*graph.Graph, error) {
		total, columns := v["rows"]*v["columns"], v.count("columns")
		if err := fits(total, 2*total, total+1); err != nil {
			return nil, err
		}
		g := &graph.Graph{}
		routers := addRouters(g, "r", int(total))
		for _, r := range routers {
			if (r+1)%columns != 0 {
				join(g, r, r+1, graph.Shape{})
			}
			if r+columns < len(routers) {
				join(g, r, r+columns, graph.Shape{})
			}
		}
		g.Consumers, g.Producers = hostsAt(routers...), hostsAt(0)
		return g, nil
	}}
}
