package plan

import (
	"cmp"
	"fmt"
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
	// needs joins what the policies of all nodes need.
	needs policy.Needs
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
	if choice.Place != nil {
		if err := p.placeServers(pl); err != nil {
			return nil, within(key, err)
		}
	}
	pl.needs = choice.Needs
	for _, v := range pl.others {
		needs := v.choice.Needs
		pl.needs.Network, pl.needs.Fetch, pl.needs.Holders = pl.needs.Network || needs.Network, pl.needs.Fetch || needs.Fetch, pl.needs.Holders || needs.Holders
	}
	if pl.needs.Network {
		pl.routing.caches = make([]policy.CacheInfo, len(p.graph.Nodes))
		for id := range len(p.graph.Nodes) - len(p.graph.consumers) {
			pl.routing.caches[id] = pl.cacheInfo(id)
		}
	}
	if choice.Place != nil || pl.needs.Network {
		pl.changes = sync.OnceValue(func() [][]node.Change { return p.schedule.changes(pl.routing) })
	}
	return pl, nil
}

func (g *graph) variant(c policy.Choice) (v *variant, err error) {
	v = &variant{Policy: node.Policy{Name: c.Name, Eviction: c.Eviction, Values: c.Values}, choice: c}
	if c.Needs.Domains && !slices.ContainsFunc(g.Nodes, func(n topo.Node) bool { return n.Domain != 0 }) {
		return nil, badinput.Errorf("%s needs a network with domains here, and %s has none; set topology.domains, use topology.name: transit-stub, or remove the policy", c.Name, g.Name)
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
	var scratch tree
	for _, producer := range p.graph.producers {
		cost, nearest := p.graph.start.borrow(producer, &scratch).Cost, -1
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

func (pl *placement) cacheInfo(id int) policy.CacheInfo {
	info := policy.CacheInfo{Policy: pl.variant(id).Name}
	if id < len(pl.caches) {
		info.Capacity, info.InBytes = pl.caches[id].Size, pl.caches[id].InBytes
	}
	return info
}

// placeServers lets the run's policy move the caches and preload servers.
func (p *setting) placeServers(pl *placement) error {
	var misplaced error
	placing := policy.Placement{Network: p.graph.Network, Preload: func(router int, capacity int64, inBytes bool) {
		if router < 0 || router >= p.graph.routers {
			misplaced = fmt.Errorf("it preloads node %d, but the routers are 0 to %d", router, p.graph.routers-1)
		} else if ranks := p.source.Top(capacity, inBytes); ranks > 0 {
			pl.servers = append(pl.servers, server{router, ranks})
		}
	}}
	for r := range pl.caches {
		if placing.Caches = append(placing.Caches, pl.cacheInfo(r)); placing.Caches[r].Policy == pl.main.Name {
			placing.Caches[r].Policy = ""
		}
	}
	if err := cmp.Or(pl.main.choice.Place(&placing), misplaced); err != nil {
		return badinput.Errorf("%s: %w", pl.main.Name, err)
	}
	pl.caches = slices.Clone(p.caches)
	for r, c := range placing.Caches[:len(pl.caches)] {
		pl.caches[r].Size, pl.caches[r].InBytes = max(c.Capacity, 0), c.InBytes
	}
	return nil
}

// noteBystanders says so if some routers cannot play their part in a policy that acts.
func (p *setting) noteBystanders(pl *placement, n *notes) {
	main := pl.main
	for r := range pl.caches {
		if main.choice.Needs.Network && pl.variant(r).Name != main.Name {
			n.add(fmt.Sprintf("routers that an override gives another policy take no part in %s, so it redirects no Interest of their consumers", main.Name))
		}
	}
	for _, c := range p.graph.consumers {
		if needs := main.choice.Needs; needs.Fetch && !needs.Network && pl.caches[p.graph.Nodes[c].Router].Size == 0 {
			n.add(main.Name + " can fetch only at routers with a cache, and some consumers' routers have none; see cache.at")
		}
	}
}
