package builtin

import (
	"fmt"

	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// threeTier is the network of Ong Mau et al., "FGPC: Fine-Grained Popularity-based Caching Design
// for Content Centric Networking". The number of aggregation routers and the delays are our choice.
func threeTier() network {
	return network{"three-tier", []param{
		{"cores", whole, 1, 1, 100},
		{"aggregations", whole, 3, 1, graph.MaxRouters},
		{"edges", whole, 1, 1, graph.MaxRouters},
		{"pcs", whole, 25, 1, 1e6},
		{name: "pc_nodes", kind: flag},
	}, makeThreeTier}
}

func makeThreeTier(v values) (*graph.Graph, error) {
	edgeCount := v["aggregations"] * v["edges"]
	consumers := edgeCount
	if v["pc_nodes"] == 1 {
		consumers *= v["pcs"]
	}
	links := v["cores"]*(v["cores"]-1)/2 + v["cores"]*v["aggregations"] + edgeCount
	if err := fits(v["cores"]+v["aggregations"]+edgeCount, links, consumers+1); err != nil {
		return nil, err
	}
	g := &graph.Graph{
		Producers:    hostsAt(0),
		ProducerLink: graph.Shape{Rate: new(units.Rate(1e9))},
		ConsumerLink: graph.Shape{Rate: new(units.Rate(100e6))},
	}
	trunk := graph.Shape{Rate: new(units.Rate(1.244e9))}
	cores := addRouters(g, "core", v.count("cores"))
	aggregations := addRouters(g, "agg", v.count("aggregations"))
	for i, core := range cores {
		for _, other := range cores[i+1:] {
			join(g, core, other, trunk)
		}
		for _, aggregation := range aggregations {
			join(g, core, aggregation, trunk)
		}
	}
	for i, edge := range addRouters(g, "edge", int(edgeCount)) {
		join(g, aggregations[i/v.count("edges")], edge, trunk)
		if v["pc_nodes"] == 0 {
			g.Consumers = append(g.Consumers, graph.Host{Router: edge, Users: v.count("pcs")})
			continue
		}
		for pc := range v.count("pcs") {
			g.Consumers = append(g.Consumers, graph.Host{Router: edge, Users: 1, Suffix: fmt.Sprint("-", pc+1)})
		}
	}
	return g, nil
}
