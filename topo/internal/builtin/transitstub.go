package builtin

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// transitStub has one transit domain and stub domains that each hang on it by one link. The counts
// default to those of Cho et al., "WAVE: Popularity-based and Collaborative In-network Caching for
// Content-Oriented Networks". The densities are our choice.
func transitStub() network {
	return network{"transit-stub", []param{
		{"transit", whole, 5, 1, 1000},
		{"stubs", whole, 5, 1, graph.MaxRouters},
		{"stub_routers", whole, 10, 1, 1000},
		{"producers", whole, 10, 1, graph.MaxRouters},
		{"users", whole, 20, 1, 1e6},
		{name: "transit_density", kind: share, standard: 0.5},
		{name: "stub_density", kind: share, standard: 0.2},
		{"seed", whole, 1, 0, 1e15},
	}, makeTransitStub}
}

func makeTransitStub(v values) (*graph.Graph, error) {
	expectedLinks := func(n, density float64) float64 { return n - 1 + density*(n-1)*(n-2)/2 }
	routers := v["transit"] + v["stubs"]*v["stub_routers"]
	links := expectedLinks(v["transit"], v["transit_density"]) + v["stubs"]*(1+expectedLinks(v["stub_routers"], v["stub_density"]))
	if err := fits(routers, math.Round(links), routers-v["transit"]+v["producers"]); err != nil {
		return nil, err
	}
	if v["producers"] > routers {
		return nil, badinput.Key("topology.params.producers", "%.0f producers need a router each and there are %.0f; set producers to %.0f or fewer", v["producers"], routers, routers)
	}
	random := rand.New(rand.NewPCG(uint64(v["seed"]), 0x746f706f))
	g := &graph.Graph{}
	transit := addRouters(g, "t", v.count("transit"))
	makeDomain(g, transit, 1, v["transit_density"], random)
	for s := range v.count("stubs") {
		stub := addRouters(g, fmt.Sprintf("s%d-", s+1), v.count("stub_routers"))
		makeDomain(g, stub, s+2, v["stub_density"], random)
		join(g, transit[s%len(transit)], stub[random.IntN(len(stub))], graph.Shape{})
		for _, r := range stub {
			g.Consumers = append(g.Consumers, graph.Host{Router: r, Users: v.count("users")})
		}
	}
	chosen := random.Perm(len(g.Routers))[:v.count("producers")]
	slices.Sort(chosen)
	g.Producers = hostsAt(chosen...)
	return g, nil
}

// makeDomain links each router to one random earlier router, which connects them all, and to each
// other earlier one with the chance of density. Domain 1 is the transit domain.
func makeDomain(g *graph.Graph, routers []int, domain int, density float64, random *rand.Rand) {
	for i, r := range routers {
		g.Routers[r].Domain, g.Routers[r].Stub = domain, domain > 1
		if i == 0 {
			continue
		}
		parent := random.IntN(i)
		for j, earlier := range routers[:i] {
			if j == parent || random.Float64() < density {
				join(g, earlier, r, graph.Shape{})
			}
		}
	}
}
