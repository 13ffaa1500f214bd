package plan

import (
	"maps"
	"slices"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/node"
)

// server is a router that holds the objects of rank 1 to ranks from the start.
type server struct {
	router int
	ranks  uint32
}

// placeServers replaces the caches of each stub domain with one server, as large as all of them,
// at its most central router. A cache that an override gives another policy stays.
func (p *point) placeServers(pl *placement) error {
	domains := map[int][]int{}
	for r, n := range p.graph.Nodes[:p.graph.routers] {
		if n.Stub {
			domains[n.Domain] = append(domains[n.Domain], r)
		}
	}
	if len(domains) == 0 {
		return badinput.Errorf("%s puts a server in each stub domain, and %s has none; use topology.name: transit-stub, or remove the policy", pl.main.Name, p.graph.Name)
	}
	pl.caches = slices.Clone(p.caches)
	for _, domain := range slices.Sorted(maps.Keys(domains)) {
		var total node.Cache
		for _, r := range domains[domain] {
			c := pl.caches[r]
			if c.Size == 0 || !pl.variant(r).choice.Needs.Servers {
				continue
			}
			if total.Size > 0 && total.InBytes != c.InBytes {
				return badinput.Errorf("%s adds up the caches of a domain, and that of %s has sizes in both chunks and bytes; use one unit", pl.main.Name, p.graph.Nodes[r].Name)
			}
			total, pl.caches[r] = node.Cache{Size: min(total.Size+c.Size, 1<<62), InBytes: c.InBytes}, node.Cache{}
		}
		if total.Size == 0 {
			continue
		}
		if ranks := p.source.Top(total.Size, total.InBytes); ranks > 0 {
			pl.servers = append(pl.servers, server{p.graph.Center(domains[domain]), ranks})
		}
	}
	return nil
}
