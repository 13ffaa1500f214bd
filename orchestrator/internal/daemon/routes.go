package daemon

import (
	"bytes"
	"cmp"
	"slices"
	"time"

	"github.com/cachenet/cachenet/node"
)

// route is a prefix that an application has registered.
type route struct {
	*Command
	face   Face
	expiry *time.Timer // nil if it has none
}

// Route implements Lab.
func (d *daemon) Route(face Face, c *Command) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	same := func(r *route) bool { return r.face == face && r.Origin == c.Origin && bytes.Equal(r.Prefix, c.Prefix) }
	if !c.Register {
		return d.remove(same)
	}
	fresh := &route{Command: c, face: face}
	if c.ExpiresMS != nil {
		fresh.expiry = time.AfterFunc(time.Duration(min(*c.ExpiresMS, 1<<40))*time.Millisecond, func() {
			d.withdraw(func(r *route) bool { return r == fresh })
		})
	}
	// A route that is renewed keeps its place among those of equal cost.
	if i := slices.IndexFunc(d.routes, same); i >= 0 {
		d.routes[i].forget()
		d.routes[i] = fresh
	} else {
		d.routes = append(d.routes, fresh)
	}
	return d.tell()
}

// Withdraw implements Lab.
func (d *daemon) Withdraw(face Face) { d.withdraw(func(r *route) bool { return r.face == face }) }

func (d *daemon) withdraw(which func(*route) bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	_ = d.remove(which) // it fails only if the lab does
}

func (d *daemon) remove(which func(*route) bool) error {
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

// allRoutes returns every node's routes. Of the applications that have registered a prefix, a node
// takes the cheapest that it can reach, and then the oldest. Nodes that reach each other choose
// alike, so nothing loops. The caller holds mu.
func (d *daemon) allRoutes() []node.Routes {
	all := make([]node.Routes, len(d.graph.Nodes))
	for id := range all {
		all[id] = d.wiring.Routes(id)
	}
	places := map[string]int{}
	for _, r := range slices.SortedStableFunc(slices.Values(d.routes), func(a, b *route) int { return cmp.Compare(a.Cost, b.Cost) }) {
		place, known := places[string(r.Prefix)]
		if !known {
			place = len(places)
			places[string(r.Prefix)] = place
		}
		hops := d.wiring.NextHops(r.face.Node)
		hops[r.face.Node] = []node.NextHop{{Face: int32(r.face.ID)}}
		for id := range all {
			if !known {
				all[id].Prefixes = append(all[id].Prefixes, node.PrefixRoute{Name: r.Prefix})
			}
			for _, hop := range hops[id] {
				hop.Application = int32(r.face.ID)
				all[id].Prefixes[place].NextHops = append(all[id].Prefixes[place].NextHops, hop)
			}
		}
	}
	return all
}
