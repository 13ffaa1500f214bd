package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// graph is a network with what is worked out from it alone.
type graph struct {
	*topo.Network
	spec  topo.Spec
	index int

	routers              int
	producers, consumers []int
	// origins holds where each share of the catalogue is served: a producer, or anyProducer.
	origins []int
	byName  map[string]int
	// links lists each node's links in the order of its faces. faces holds each link's face at A and at B.
	links [][]int
	faces [][2]int32
	// users is the consumers as the workload sees them.
	users   []traffic.Consumer
	usersID string

	// start is the links before any event.
	start  *state
	scores memo[string, []float64]
}

func newGraph(network *topo.Network, spec topo.Spec, index int) *graph {
	g := &graph{Network: network, spec: spec, index: index, byName: map[string]int{}, links: make([][]int, len(network.Nodes))}
	for i, n := range g.Nodes {
		g.byName[n.Name] = i
		switch n.Role {
		case topo.Router:
			g.routers++
		case topo.Producer:
			g.producers = append(g.producers, i)
		case topo.Consumer:
			g.consumers = append(g.consumers, i)
			g.users = append(g.users, traffic.Consumer{Name: n.Name, Router: g.Nodes[n.Router].Name, Users: n.Users})
		}
	}
	if g.origins = g.producers; spec.Serve == "all" {
		g.origins = []int{anyProducer}
	}
	for i, l := range g.Links {
		g.faces = append(g.faces, [2]int32{int32(len(g.links[l.A])), int32(len(g.links[l.B]))})
		g.links[l.A], g.links[l.B] = append(g.links[l.A], i), append(g.links[l.B], i)
	}
	g.usersID, g.start = identity(g.users), newState(g, g.Links, make([]bool, len(g.Links)))
	return g
}

// face is a node's face on one of its links.
func (g *graph) face(node, link int) int32 {
	if g.Links[link].A == node {
		return g.faces[link][0]
	}
	return g.faces[link][1]
}

// peer is the node at the other end of a link.
func (g *graph) peer(node, link int) int { return g.Links[link].A + g.Links[link].B - node }

// centrality is for the planner alone: it is not safe for concurrent use.
func (g *graph) centrality(metric string) ([]float64, error) {
	return g.scores.get(metric, func() ([]float64, error) { return g.Centrality(metric) })
}

// find looks a name up among the first count nodes. also is offered beside their names.
func (g *graph) find(what, name string, count int, also ...string) (int, error) {
	i, ok := g.byName[name]
	if !ok {
		i, ok = g.byName[topo.NormalizeName(name)]
	}
	switch {
	case ok && i < count:
		return i, nil
	case ok:
		return 0, fmt.Errorf("%s is a %s; name a router, such as %q", name, g.Nodes[i].Role, g.Nodes[g.Nodes[i].Router].Name)
	}
	names := make([]string, count)
	for i := range names {
		names[i] = g.Nodes[i].Name
	}
	return 0, fmt.Errorf("%s", badinput.Unknown(what, name, append(names, also...)))
}

// choose returns the routers that a list names, in the network's order. The words all, edge and
// core are roles, unless a router has that name.
func (g *graph) choose(key string, list []string) ([]int, error) {
	if len(list) == 0 {
		return nil, badinput.Key(key, "no router is named; write all, edge, core or a list of routers")
	}
	chosen, edge := make([]bool, g.routers), make([]bool, g.routers)
	for _, c := range g.consumers {
		edge[g.Nodes[c].Router] = true
	}
	roles := []string{"all", "edge", "core"}
	for i, name := range list {
		role := strings.ToLower(name)
		if _, taken := g.byName[name]; !taken && slices.Contains(roles, role) {
			for r := range chosen {
				chosen[r] = chosen[r] || role == "all" || edge[r] == (role == "edge")
			}
			continue
		}
		r, err := g.find("router", name, g.routers, roles...)
		if err != nil {
			return nil, badinput.Key(item(key, i, len(list)), "%w", err)
		}
		chosen[r] = true
	}
	var routers []int
	for r, is := range chosen {
		if is {
			routers = append(routers, r)
		}
	}
	if routers == nil {
		return nil, badinput.Key(key, "there is no core, since every router has a consumer; name the routers, or put consumers on fewer with topology.consumers")
	}
	return routers, nil
}

// item is the key of the i-th of some values. A lone one may have been written without a list.
func item(key string, i, of int) string {
	if of == 1 {
		return key
	}
	return fmt.Sprintf("%s[%d]", key, i)
}
