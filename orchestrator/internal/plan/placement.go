package plan

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
)

// placement is what each node runs under one entry of the scenario's policies.
type placement struct {
	main *variant
	// others holds the nodes that an override sets apart.
	others map[int]*variant
	caches []node.Cache
	// forwarding is the strategy's own name.
	forwarding string
	routing
	// changes is worked out when the first run needs it.
	changes func() [][]node.Change
}

// variant is a policy, with every node's value of the centrality that it asks for, if any.
type variant struct {
	node.Policy
	choice policy.Choice
	scores []float64
}

func (pl *placement) variant(node int) *variant {
	if v := pl.others[node]; v != nil {
		return v
	}
	return pl.main
}

func (pl *placement) at(node int) (_ node.Policy, centrality float64) {
	v := pl.variant(node)
	if v.scores != nil {
		centrality = v.scores[node]
	}
	return v.Policy, centrality
}

func (p *setting) place(registry *policy.Registry, key string, choice policy.Choice, forwarding string) (*placement, error) {
	main, err := p.graph.variant(choice)
	if err != nil {
		return nil, within(key, err)
	}
	pl := &placement{main: main, others: map[int]*variant{}, caches: p.caches, changes: p.schedule.plain}
	if pl.forwarding, pl.ranked = forwarding, forwarding != policy.Shortest; pl.ranked {
		pl.changes = p.schedule.ranked
	}
	for i := range p.Cache.Overrides {
		if err := p.override(registry, pl, i); err != nil {
			return nil, within(overrideKey(i), err)
		}
	}
	p.alignProducers(pl)
	if choice.Needs.Servers {
		if err := p.placeServers(pl); err != nil {
			return nil, within(key, err)
		}
		pl.changes = sync.OnceValue(func() [][]node.Change { return p.schedule.changes(pl.routing) })
	}
	return pl, nil
}

func (g *graph) variant(c policy.Choice) (v *variant, err error) {
	v = &variant{Policy: node.Policy{Name: c.Name, Eviction: c.Eviction, Values: c.Values}, choice: c}
	if c.Needs.Domains && !slices.ContainsFunc(g.Nodes, func(n topo.Node) bool { return n.Domain != 0 }) {
		return nil, badinput.Errorf("%s needs a network with domains here, and %s has none; use topology.name: transit-stub, or remove the policy", c.Name, g.Name)
	}
	if c.Needs.Centrality != "" {
		v.scores, err = g.centrality(c.Needs.Centrality)
	}
	return v, err
}

// override applies the policy and the eviction of the i-th override.
func (p *setting) override(registry *policy.Registry, pl *placement, i int) error {
	o := p.Cache.Overrides[i]
	if o.Policy == nil && o.Eviction == "" {
		return nil
	}
	var made memo[*variant, *variant]
	for _, r := range p.overridden[i] {
		was := pl.variant(r)
		v, err := made.get(was, func() (*variant, error) {
			var c policy.Choice
			var err error
			if o.Policy != nil {
				c, err = registry.Resolve(o.Policy.Name, cmp.Or(o.Eviction, o.Policy.Eviction), o.Policy.Values)
			} else {
				c, err = withEviction(registry, was.choice, o.Eviction)
			}
			if err != nil {
				return nil, err
			}
			return p.graph.variant(c)
		})
		if err != nil {
			return err
		}
		pl.others[r] = v
	}
	return nil
}

// alignProducers has each producer run the policy of the cache nearest to it, since a policy such
// as wave works only if whoever serves a chunk runs it too.
func (p *setting) alignProducers(pl *placement) {
	if len(pl.others) == 0 {
		return
	}
	for _, producer := range p.graph.producers {
		cost, nearest := p.graph.start.toward(producer).cost, -1
		for r, c := range p.caches {
			if c.Size > 0 && (nearest < 0 || cost[r] < cost[nearest]) {
				nearest = r
			}
		}
		pl.others[producer] = pl.variant(nearest)
	}
}

// server is a router that holds the objects of rank 1 to ranks from the start.
type server struct {
	router int
	ranks  uint32
}

// placeServers replaces the caches of each stub domain with one server, as large as all of them,
// at its most central router. A cache that an override gives another policy stays.
func (p *setting) placeServers(pl *placement) error {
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
