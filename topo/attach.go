package topo

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// sites are the routers that may get a producer or a consumer.
type sites struct {
	graph   *graph.Graph
	dropped []string // in the file, but outside its largest part
}

func (s sites) names() []string {
	names := make([]string, len(s.graph.Routers))
	for i, r := range s.graph.Routers {
		names[i] = r.Name
	}
	return names
}

// edge is the list that selects the edge: the word itself, unless a router has taken it.
func (s sites) edge() []string {
	names := s.names()
	if !slices.Contains(names, "edge") {
		return []string{"edge"}
	}
	var list []string
	for _, r := range s.graph.Adjacency().Edge() {
		list = append(list, names[r])
	}
	return list
}

// choose returns the routers of a list, in which a lone "all" or "edge" is a rule unless it names a router.
func (s sites) choose(key string, list []string) ([]int, error) {
	if len(list) == 0 {
		return nil, badinput.Key(key, "the list is empty; name a router, or remove the key")
	}
	names := s.names()
	index, all := make(map[string]int, len(names)), make([]int, len(names))
	for i, name := range names {
		index[name], all[i] = i, i
	}
	if _, isRouter := index[list[0]]; len(list) == 1 && !isRouter {
		switch strings.ToLower(list[0]) {
		case "all":
			return all, nil
		case "edge":
			return s.graph.Adjacency().Edge(), nil
		}
	}
	var routers []int
	listed := make([]bool, len(names))
	for i, name := range list {
		at, valid := key, []string{"all", "edge"}
		if len(list) > 1 {
			at, valid = fmt.Sprintf("%s[%d]", key, i), nil
		}
		name = graph.Tidy(name)
		r, ok := index[name]
		switch {
		case !ok && slices.Contains(s.dropped, name):
			return nil, badinput.Key(at, "router %q has no path to the largest part of the network, which is all that a run takes; choose a router there, such as %q", name, names[0])
		case !ok:
			return nil, badinput.Key(at, "%s", badinput.Unknown("router", name, append(names, valid...)))
		case listed[r]:
			return nil, badinput.Key(at, "router %q is listed twice; list it once", name)
		}
		routers, listed[r] = append(routers, r), true
	}
	return routers, nil
}

// attach adds the producers or the consumers: the network's own, or those at the listed routers. A
// listed router that has some of the network's own keeps them, with their users.
func (n *Network) attach(role Role, s sites, list []string, own []graph.Host, access graph.Shape) error {
	key := "topology." + role.String() + "s"
	hosts := own
	if list != nil {
		routers, err := s.choose(key, list)
		if err != nil {
			return err
		}
		at := map[int][]graph.Host{}
		for _, h := range own {
			at[h.Router] = append(at[h.Router], h)
		}
		hosts = nil
		for _, r := range routers {
			if at[r] == nil {
				at[r] = []graph.Host{{Router: r}}
			}
			hosts = append(hosts, at[r]...)
		}
	}
	if total := len(n.Nodes) + len(hosts); total > graph.MaxNodes {
		return badinput.Key(key, "the network would have %d nodes; the limit is %d", total, graph.MaxNodes)
	}
	taken := make(map[string]bool, len(n.Nodes))
	for _, node := range n.Nodes {
		taken[node.Name] = true
	}
	for _, h := range hosts {
		node := n.Nodes[h.Router]
		node.Name, node.Role, node.Users = role.String()+"-"+node.Name+h.Suffix, role, h.Users
		if taken[node.Name] {
			return badinput.Key(key, "the %s at %q would be named %q, as a router is; rename that router, or choose another for the %s", role, n.Nodes[h.Router].Name, node.Name, role)
		}
		n.Links = append(n.Links, newLink(graph.Link{A: h.Router, B: len(n.Nodes), Shape: access}))
		n.Nodes = append(n.Nodes, node)
	}
	return nil
}

// checkPaths needs every consumer to reach every producer, because objects are spread over them all.
func (n *Network) checkPaths() error {
	producer := slices.IndexFunc(n.Nodes, func(node Node) bool { return node.Role == Producer })
	consumer := slices.IndexFunc(n.Nodes, func(node Node) bool { return node.Role == Consumer })
	for _, end := range []int{producer, consumer} {
		link, _ := n.ShortestPaths(end, nil)
		for i := producer; i < len(n.Nodes); i++ {
			if link[i] >= 0 || n.Nodes[i].Role == n.Nodes[end].Role {
				continue
			}
			p, c := n.Nodes[min(i, end)], n.Nodes[max(i, end)]
			return badinput.Key("topology.consumers", "%s has no path to %s; add a link that connects %q with %q, or put the consumer elsewhere",
				c.Name, p.Name, n.Nodes[c.Router].Name, n.Nodes[p.Router].Name)
		}
	}
	return nil
}
