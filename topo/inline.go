package topo

import (
	"fmt"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// inline makes the graph that a scenario spells out. Routers come in the order of `routers`, then
// as links name them.
func inline(spec Spec) (*graph.Graph, error) {
	if len(spec.Links) > graph.MaxLinks {
		return nil, badinput.Key("topology.links", "there are %d links; the limit is %d", len(spec.Links), graph.MaxLinks)
	}
	g := &graph.Graph{Name: "inline"}
	index := map[string]int{}
	router := func(key, name string) (int, error) {
		name = graph.Tidy(name)
		if i, ok := index[name]; ok {
			return i, nil
		}
		if err := graph.CheckName(name); err != nil {
			return 0, badinput.Key(key, "%w", err)
		}
		if len(g.Routers) == graph.MaxRouters {
			return 0, badinput.Key(key, "there are more routers than the limit of %d", graph.MaxRouters)
		}
		index[name] = len(g.Routers)
		g.Routers = append(g.Routers, graph.Router{Name: name})
		return index[name], nil
	}
	for i, name := range spec.Routers {
		if _, err := router(fmt.Sprintf("topology.routers[%d]", i), name); err != nil {
			return nil, err
		}
	}
	first := map[[2]int]int{}
	for i, l := range spec.Links {
		key := fmt.Sprintf("topology.links[%d]", i)
		link, err := l.check(key)
		if err != nil {
			return nil, err
		}
		if link.A, err = router(key, l.Between[0]); err != nil {
			return nil, err
		}
		if link.B, err = router(key, l.Between[1]); err != nil {
			return nil, err
		}
		if link.A == link.B {
			return nil, badinput.Key(key, "this link joins %q to itself; name two routers, or list a lone router under topology.routers", l.Between[0])
		}
		if earlier, ok := first[graph.Pair(link.A, link.B)]; ok {
			return nil, badinput.Key(key, "%q and %q are already joined by links[%d]; a link carries both directions, so remove one", l.Between[0], l.Between[1], earlier)
		}
		first[graph.Pair(link.A, link.B)] = i
		g.Links = append(g.Links, link)
	}
	return g, nil
}

// check returns the link without its ends.
func (l LinkSpec) check(key string) (graph.Link, error) {
	link := graph.Link{Shape: l.Shape}
	if len(l.Between) != 2 {
		return link, badinput.Key(key, "a link joins two routers, not %d; write between: [a, b]", len(l.Between))
	}
	if l.Weight != nil {
		if link.Weight = *l.Weight; !(link.Weight >= graph.MinWeight && link.Weight <= graph.MaxWeight) {
			return link, badinput.Key(key+".weight", "a weight of %g is out of range; write %g to %g", link.Weight, graph.MinWeight, graph.MaxWeight)
		}
	}
	return link, checkShape(key, l.Shape)
}
