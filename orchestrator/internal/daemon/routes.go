package daemon

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
)

// route is a prefix that an application has registered.
type route struct {
	*Command
	face    Face
	expiry  *time.Timer // nil if it has none
	expires time.Time
}

// sameRoute returns the test for the route that a command renews or removes.
func sameRoute(face Face, c *Command) func(*route) bool {
	return func(r *route) bool { return r.face == face && r.Origin == c.Origin && bytes.Equal(r.Prefix, c.Prefix) }
}

// register adds a route. Like the other changes here, it returns once every node knows.
func (d *daemon) register(face Face, c *Command) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	fresh := &route{Command: c, face: face}
	if c.ExpiresMS != nil {
		lifetime := time.Duration(min(*c.ExpiresMS, 1<<40)) * time.Millisecond
		fresh.expires, fresh.expiry = time.Now().Add(lifetime), time.AfterFunc(lifetime, func() {
			_ = d.remove(func(r *route) bool { return r == fresh }) // it fails only if the lab does
		})
	}
	// A route that is renewed keeps its place among those of equal cost.
	if i := slices.IndexFunc(d.routes, sameRoute(face, c)); i >= 0 {
		d.routes[i].forget()
		d.routes[i] = fresh
	} else {
		d.routes = append(d.routes, fresh)
	}
	return d.tell()
}

func (d *daemon) unregister(face Face, c *Command) error { return d.remove(sameRoute(face, c)) }

// Withdraw removes the routes of a face.
func (d *daemon) Withdraw(face Face) {
	_ = d.remove(func(r *route) bool { return r.face == face }) // it fails only if the lab does
}

func (d *daemon) remove(which func(*route) bool) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	before := len(d.routes)
	d.routes = slices.DeleteFunc(d.routes, func(r *route) bool {
		if which(r) {
			r.forget()
		}
		return which(r)
	})
	if len(d.routes) == before {
		return nil
	}
	return d.tell()
}

func (r *route) forget() {
	if r.expiry != nil {
		r.expiry.Stop()
	}
}

// chooseStrategy sets a prefix's strategy at every node, or unsets it if the name is empty.
func (d *daemon) chooseStrategy(prefix []byte, name string) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.strategies[string(prefix)] = name; name == "" {
		delete(d.strategies, string(prefix))
	}
	return d.tell()
}

// strategyChoices returns the strategies for the applications' names. Their default is NFD's,
// unless the scenario has chosen one. The caller holds mu.
func (d *daemon) strategyChoices() (choices []node.StrategyChoice) {
	chosen := map[string]string{"": d.run.Forwarding}
	if d.run.Forwarding == policy.Shortest {
		chosen[""] = "best-route"
	}
	maps.Copy(chosen, d.strategies)
	for _, prefix := range slices.Sorted(maps.Keys(chosen)) {
		choices = append(choices, node.StrategyChoice{Prefix: []byte(prefix), Strategy: chosen[prefix]})
	}
	return choices
}

// allRoutes returns every node's routes. The caller holds mu.
func (d *daemon) allRoutes() []node.Routes {
	ranked := slices.SortedStableFunc(slices.Values(d.routes), func(a, b *route) int { return cmp.Compare(a.Cost, b.Cost) })
	toward := map[int][][]node.NextHop{}
	for _, r := range ranked {
		if toward[r.face.Node] == nil {
			toward[r.face.Node] = d.wiring.NextHops(r.face.Node)
		}
	}
	all, strategies := make([]node.Routes, len(d.graph.Nodes)), d.strategyChoices()
	for id := range all {
		all[id] = d.wiring.Routes(id)
		all[id].Strategies = strategies
		all[id].Prefixes = prefixRoutes(ranked, func(r *route) []node.NextHop {
			if r.face.Node == id {
				return []node.NextHop{{Face: int32(r.face.ID)}}
			}
			return toward[r.face.Node][id]
		})
		if d.graph.Nodes[id].Role != topo.Router && !d.wiring.Faces(id)[0].Down {
			addDefaultRoute(&all[id])
		}
	}
	return all
}

// prefixRoutes returns one node's FIB entries for the routes that it has next hops to. An entry
// ranks the prefix's own applications as given, and then those that it inherits, the longest prefix
// first. Nodes that reach each other rank alike, so nothing loops.
func prefixRoutes(ranked []*route, hopsTo func(*route) []node.NextHop) (entries []node.PrefixRoute) {
	reachable := map[string][]*route{}
	for _, r := range ranked {
		if len(hopsTo(r)) > 0 {
			reachable[string(r.Prefix)] = append(reachable[string(r.Prefix)], r)
		}
	}
	for _, prefix := range slices.Sorted(maps.Keys(reachable)) {
		entry, listed := node.PrefixRoute{Name: []byte(prefix)}, map[Face]bool{}
		for _, end := range slices.Backward(slices.Collect(wire.Prefixes(entry.Name))) {
			routes := reachable[prefix[:end]]
			for _, r := range routes {
				if listed[r.face] || end < len(prefix) && r.Flags&childInherit == 0 {
					continue
				}
				listed[r.face] = true
				for _, hop := range hopsTo(r) {
					entry.NextHops = append(entry.NextHops, node.NextHop{Face: hop.Face, Application: int32(r.face.ID), Cost: hop.Cost + float64(r.Cost)})
				}
			}
			if slices.ContainsFunc(routes, func(r *route) bool { return r.Flags&capture != 0 }) {
				break
			}
		}
		entries = append(entries, entry)
	}
	return entries
}

// addDefaultRoute has a consumer or a producer ask its router for whatever it has no route to,
// because the router's cache may hold it.
func addDefaultRoute(routes *node.Routes) {
	router := node.NextHop{Face: 0, Application: -1}
	for i, face := range routes.Producers {
		if face == node.NoFace {
			if routes.Producers[i] = router.Face; routes.Ranked != nil {
				routes.Ranked[i] = []node.NextHop{router}
			}
		}
	}
	if len(routes.Prefixes) == 0 || len(routes.Prefixes[0].Name) > 0 {
		routes.Prefixes = slices.Insert(routes.Prefixes, 0, node.PrefixRoute{})
	}
	for i := range routes.Prefixes {
		routes.Prefixes[i].NextHops = append(routes.Prefixes[i].NextHops, router)
	}
}
