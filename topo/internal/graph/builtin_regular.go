package graph

// line is consumer - r1 - ... - rN - producer.
func line() builtin {
	return builtin{"line", []param{{"routers", integer, 3, 1, MaxRouters}}, func(v paramValues) (*Graph, error) {
		g, routers := chain(v.count("routers"))
		g.Consumers, g.Producers = hostsAt(0), hostsAt(len(routers)-1)
		return g, nil
	}}
}

// ring has its producer at r1 and a consumer at every router.
func ring() builtin {
	return builtin{"ring", []param{{"routers", integer, 8, 3, MaxRouters}}, func(v paramValues) (*Graph, error) {
		g, routers := chain(v.count("routers"))
		g.addLink(len(routers)-1, 0, Shape{})
		g.Consumers, g.Producers = hostsAt(routers...), hostsAt(0)
		return g, nil
	}}
}

func chain(length int) (*Graph, []int) {
	g := &Graph{}
	routers := g.addRouters("r", length)
	for _, r := range routers[1:] {
		g.addLink(r-1, r, Shape{})
	}
	return g, routers
}

// tree numbers its routers level by level, with the producer at r1 and a consumer at each leaf.
func tree() builtin {
	params := []param{{"depth", integer, 3, 1, 64}, {"fanout", integer, 2, 1, MaxRouters}}
	return builtin{"tree", params, func(v paramValues) (*Graph, error) {
		total, leaves := 1.0, 1.0
		for range v.count("depth") - 1 {
			leaves *= v["fanout"]
			total += leaves
		}
		if err := checkSize(total, total-1, leaves+1); err != nil {
			return nil, err
		}
		g := &Graph{}
		routers := g.addRouters("r", int(total))
		for _, r := range routers[1:] {
			g.addLink((r-1)/v.count("fanout"), r, Shape{})
		}
		g.Consumers, g.Producers = hostsAt(routers[int(total-leaves):]...), hostsAt(0)
		return g, nil
	}}
}

// grid numbers its routers row by row, with the producer at the corner r1 and a consumer at every router.
func grid() builtin {
	params := []param{{"rows", integer, 3, 1, MaxRouters}, {"columns", integer, 3, 1, MaxRouters}}
	return builtin{"grid", params, func(v paramValues) (*Graph, error) {
		total, columns := v["rows"]*v["columns"], v.count("columns")
		if err := checkSize(total, 2*total, total+1); err != nil {
			return nil, err
		}
		g := &Graph{}
		routers := g.addRouters("r", int(total))
		for _, r := range routers {
			if (r+1)%columns != 0 {
				g.addLink(r, r+1, Shape{})
			}
			if r+columns < len(routers) {
				g.addLink(r, r+columns, Shape{})
			}
		}
		g.Consumers, g.Producers = hostsAt(routers...), hostsAt(0)
		return g, nil
	}}
}
