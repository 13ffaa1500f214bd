package graph

import (
	"fmt"

	"github.com/cachenet/cachenet/internal/units"
)

// threeTier is the network of Ong Mau et al., "FGPC: Fine-Grained Popularity-based Caching Design
// for Content Centric Networking". The number of aggregation routers and the delays are our choice.
func threeTier() builtin {
	return builtin{"three-tier", []param{
		{"cores", integer, 1, 1, 100},
		{"aggregations", integer, 3, 1, MaxRouters},
		{"edges", integer, 1, 1, MaxRouters},
		{"pcs", integer, 25, 1, 1e6},
		{name: "pc_nodes", kind: boolean},
	}, makeThreeTier}
}

func makeThreeTier(v paramValues) (*Graph, error) {
	edgeCount := v["aggregations"] * v["edges"]
	consumers := edgeCount
	if v["pc_nodes"] == 1 {
		consumers *= v["pcs"]
	}
	links := v["cores"]*(v["cores"]-1)/2 + v["cores"]*v["aggregations"] + edgeCount
	if err := checkSize(v["cores"]+v["aggregations"]+edgeCount, links, consumers+1); err != nil {
		return nil, err
	}
	g := &Graph{
		Producers:    hostsAt(0),
		ProducerLink: Shape{Rate: new(units.Rate(1e9))},
		ConsumerLink: Shape{Rate: new(units.Rate(100e6))},
	}
	trunk := Shape{Rate: new(units.Rate(1.244e9))}
	cores := g.addRouters("core", v.count("cores"))
	aggregations := g.addRouters("agg", v.count("aggregations"))
	for i, core := range cores {
		for _, other := range cores[i+1:] {
			g.addLink(core, other, trunk)
		}
		for _, aggregation := range aggregations {
			g.addLink(core, aggregation, trunk)
		}
	}
	for i, edge := range g.addRouters("edge", int(edgeCount)) {
		g.addLink(aggregations[i/v.count("edges")], edge, trunk)
		if v["pc_nodes"] == 0 {
			g.Consumers = append(g.Consumers, Host{Router: edge, Users: v.count("pcs")})
			continue
		}
		for pc := range v.count("pcs") {
			g.Consumers = append(g.Consumers, Host{Router: edge, Users: 1, Suffix: fmt.Sprint("-", pc+1)})
		}
	}
	return g, nil
}
