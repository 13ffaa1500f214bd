// Package builtin makes the networks that a scenario can ask for by name.
package builtin

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

type network struct {
	name   string
	params []param
	make   func(values) (*graph.Graph, error)
}

func networks() []network {
	return []network{cernet2(), exodus(), threeTier(), line(), tree(), ring(), grid(), transitStub()}
}

// Names lists the built-in networks.
func Names() []string {
	var names []string
	for _, n := range networks() {
		names = append(names, n.name)
	}
	return names
}

// New makes a network, and returns its parameters with the defaults filled in.
func New(name string, given map[string]string) (*graph.Graph, map[string]string, error) {
	i := slices.Index(Names(), strings.ToLower(name))
	if i < 0 {
		return nil, nil, badinput.Key("topology.name", "%s. A file goes in topology.file", badinput.Unknown("network", name, Names()))
	}
	n := networks()[i]
	v := values{}
	for _, p := range n.params {
		v[p.name] = p.standard
	}
	for _, key := range slices.Sorted(maps.Keys(given)) {
		at := slices.IndexFunc(n.params, func(p param) bool { return p.name == key })
		if at < 0 {
			return nil, nil, n.unknown(key)
		}
		var ok bool
		if v[key], ok = n.params[at].read(given[key]); !ok {
			return nil, nil, badinput.Key("topology.params."+key, "%q is not valid for %s; write %s", given[key], n.name, n.params[at].allowed())
		}
	}
	g, err := n.make(v)
	if err != nil {
		return nil, nil, err
	}
	g.Name = n.name
	if len(n.params) == 0 {
		return g, nil, nil
	}
	filled := map[string]string{}
	for _, p := range n.params {
		filled[p.name] = p.write(v[p.name])
	}
	return g, filled, nil
}

func (n network) unknown(key string) error {
	if len(n.params) == 0 {
		return badinput.Key("topology.params."+key, "%s takes no parameters; remove %q", n.name, key)
	}
	var names, ranges []string
	for _, p := range n.params {
		names = append(names, p.name)
		ranges = append(ranges, p.name+" is "+p.allowed())
	}
	return badinput.Key("topology.params."+key, "%s (%s)", badinput.Unknown(n.name+" parameter", key, names), strings.Join(ranges, "; "))
}

// fits refuses a network before it is made. Its counts are floats so that they cannot overflow.
func fits(routers, links, hosts float64) error {
	for _, c := range []struct {
		what         string
		count, limit float64
	}{{"routers", routers, graph.MaxRouters}, {"links", links, graph.MaxLinks}, {"nodes", routers + hosts, graph.MaxNodes}} {
		if c.count > c.limit {
			return badinput.Key("topology.params", "these parameters give %.8g %s; the limit is %.0f", c.count, c.what, c.limit)
		}
	}
	return nil
}

// addRouters adds prefix1 to prefixN and returns their indices.
func addRouters(g *graph.Graph, prefix string, count int) []int {
	added := make([]int, count)
	for i := range added {
		added[i] = len(g.Routers)
		g.Routers = append(g.Routers, graph.Router{Name: fmt.Sprint(prefix, i+1)})
	}
	return added
}

func join(g *graph.Graph, a, b int, shape graph.Shape) {
	g.Links = append(g.Links, graph.Link{A: a, B: b, Shape: shape})
}

func hostsAt(routers ...int) []graph.Host {
	hosts := make([]graph.Host, len(routers))
	for i, r := range routers {
		hosts[i].Router = r
	}
	return hosts
}
