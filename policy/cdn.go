package policy

import (
	"fmt"
	"maps"
	"slices"
)

// cdn is the baseline of Cho et al. Its servers are placed before the run, and routers keep nothing.
type cdn struct{ Base }

func cdnDefinition() Definition {
	return Definition{
		Name:    "cdn",
		Summary: "one server in each stub domain holds the most popular objects; routers keep nothing",
		New:     func(*Node, Values) Policy { return cdn{} },
		Needs:   func(Values) Needs { return Needs{Domains: true, Servers: true} },
		Place:   placeStubServers,
	}
}

// placeStubServers replaces the caches of each stub domain with one server, as large as all of them,
// at the domain's most central router. A cache that runs another policy stays.
func placeStubServers(p *Placement, _ Values) error {
	domains := map[int][]int{}
	for r := range p.Caches {
		if n := p.Network.Nodes[r]; n.Stub {
			domains[n.Domain] = append(domains[n.Domain], r)
		}
	}
	if len(domains) == 0 {
		return fmt.Errorf("it puts a server in each stub domain, and %s has none; use topology.name: transit-stub, or remove the policy", p.Network.Name)
	}
	for _, domain := range slices.Sorted(maps.Keys(domains)) {
		var total CacheInfo
		for _, r := range domains[domain] {
			c := &p.Caches[r]
			if c.Capacity == 0 || c.Policy != "" {
				continue
			}
			if total.Capacity > 0 && total.InBytes != c.InBytes {
				return fmt.Errorf("it adds up the caches of a domain, and that of %s has sizes in both chunks and bytes; use one unit", p.Network.Nodes[r].Name)
			}
			total, *c = CacheInfo{Capacity: min(total.Capacity+c.Capacity, 1<<62), InBytes: c.InBytes}, CacheInfo{}
		}
		if total.Capacity > 0 {
			p.Preload(p.Network.Center(domains[domain]), total.Capacity, total.InBytes)
		}
	}
	return nil
}
