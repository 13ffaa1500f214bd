package graph

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cachenet/cachenet/internal/badinput"
)

// transitStub has one transit domain and stub domains that are each joined to it by one link. The counts
// default to those of Cho et al., "WAVE: Popularity-based and Collaborative In-network Caching for
// Content-Oriented Networks". The densities are our choice.
func transitStub() builtin {
	return builtin{"transit-stub", []param{
		{"transit", integer, 5, 1, 1000},
		{"stubs", integer, 5, 1, MaxRouters},
		{"stub_routers", integer, 10, 1, 1000},
		{"producers", integer, 10, 1, MaxRouters},
		{"users", integer, 20, 1, 1e6},
		{name: "transit_density", kind: fraction, byDefault: 0.5},
		{name: "stub_density", kind: fraction, byDefault: 0.2},
		{"seed", integer, 1, 0, 1e15},
	}, makeTransitStub}
}

func makeTransitStub(v paramValues) (*Graph, error) {
	expectedLinks := func(n, density float64) float64 { return n - 1 + density*(n-1)*(n-2)/2 }
	routers := v["transit"] + v["stubs"]*v["stub_routers"]
	links := expectedLinks(v["transit"], v["transit_density"]) + v["stubs"]*(1+expectedLinks(v["stub_routers"], v["stub_density"]))
	if err := checkSize(routers, math.Round(links), routers-v["transit"]+v["producers"]); err != nil {
		return nil, err
	}
	if v["producers"] > routers {
		return nil, badinput.Key("topology.params.producers", "%.0f producers need a router each and there are %.0f; set producers to %.0f or fewer", v["producers"], routers, routers)
	}
	random := rand.New(rand.NewPCG(uint64(v["seed"]), 0x746f706f))
	g := &Graph{}
	transit := g.addRouters("t", v.count("transit"))
	makeDomain(g, transit, 1, v["transit_density"], random)
	for s := range v.count("stubs") {
		stub := g.addRouters(fmt.Sprintf("s%d-", s+1), v.count("stub_routers"))
		makeDomain(g, stub, s+2, v["stub_density"], random)
		g.addLink(transit[s%len(transit)], stub[random.IntN(len(stub))], Shape{})
		for _, r := range stub {
			g.Consumers = append(g.Consumers, Host{Router: r, Users: v.count("users")})
		}
	}
	chosen := random.Perm(len(g.Routers))[:v.count("producers")]
	slices.Sort(chosen)
	g.Producers = hostsAt(chosen...)
	return g, nil
}

// makeDomain links each router to one random earlier router, which connects them all, and to each
// other earlier one with the chance of density. Domain 1 is the transit domain.
func makeDomain(g *Graph, routers []int, domain int, density float64, random *rand.Rand) {
	for i, r := range routers {
		g.Routers[r].Domain, g.Routers[r].Stub = domain, domain > 1
		if i == 0 {
			continue
		}
		parent := random.IntN(i)
		for j, earlier := range routers[:i] {
			if j == parent || random.Float64() < density {
				g.addLink(earlier, r, Shape{})
			}
		}
	}
}
