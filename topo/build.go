package topo

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// Build makes the network that spec describes. A relative spec.File is looked for in dir. Every
// consumer of the network has a path to every producer. If a file's network is disconnected, Build
// keeps the largest component and says so in [Network.Notes].
//
// Build also returns the spec with its defaults filled in and its file's path made absolute. Building
// that spec gives the same network. An error about the input names the scenario key or the file's
// line.
func Build(spec Spec, dir string) (*Network, Spec, error) {
	if err := spec.check(); err != nil {
		return nil, Spec{}, err
	}
	g, err := spec.load(dir)
	if err != nil {
		return nil, Spec{}, err
	}
	n := &Network{Name: g.Name, Notes: g.Notes}
	routers := routerSet{graph: g}
	if spec.File != "" {
		routers.dropped = n.keepLargestComponent(g)
	}
	for i, r := range g.Routers {
		n.Nodes = append(n.Nodes, Node{
			Name: r.Name, Router: i, Domain: r.Domain, Stub: r.Stub,
			Located: r.Located, Latitude: r.Latitude, Longitude: r.Longitude,
		})
	}
	if spec.Producers, err = n.expandCount(spec.Producers, routers); err != nil {
		return nil, Spec{}, err
	}
	if spec.Name == "" && spec.Producers == nil {
		center, _ := g.Adjacency().Center()
		spec.Producers = []string{g.Routers[center].Name}
	}
	if spec.Name == "" && spec.Consumers == nil {
		spec.Consumers = routers.edge()
	}
	access := graph.Shape(spec.Access).Or(graph.Shape(spec.Link))
	spec.Link = n.addRouterLinks(g, spec)
	if err := n.attach(Producer, routers, spec.Producers, g.Producers, access.Or(g.ProducerLink)); err != nil {
		return nil, Spec{}, err
	}
	if err := n.attach(Consumer, routers, spec.Consumers, g.Consumers, access.Or(g.ConsumerLink)); err != nil {
		return nil, Spec{}, err
	}
	if err := n.checkPaths(); err != nil {
		return nil, Spec{}, err
	}
	if len(spec.Domains) > 0 {
		if err := n.setDomains(spec.Domains, routers); err != nil {
			return nil, Spec{}, err
		}
	}
	return n, spec, nil
}

// keepLargestComponent removes the other connected components from g, and returns the names of their
// routers.
func (n *Network) keepLargestComponent(g *graph.Graph) (dropped []string) {
	parts := g.Adjacency().Components()
	if len(parts) == 1 {
		return nil
	}
	for _, part := range parts[1:] {
		for _, r := range part {
			dropped = append(dropped, g.Routers[r].Name)
		}
	}
	n.Notes = append(n.Notes, componentsNote(parts, len(g.Routers)))
	g.Keep(parts[0])
	return dropped
}

// componentsNote is a warning if the parts are many or the largest holds at most half the routers,
// because a misread file looks like that.
func componentsNote(parts [][]int, routers int) string {
	note := fmt.Sprintf("the network is in %d disconnected parts; a run takes the largest, with %d of %d routers", len(parts), len(parts[0]), routers)
	if len(parts) >= 10 || 2*len(parts[0]) <= routers {
		return "warning: " + note + "; check that the file was read as you meant"
	}
	return note
}

func defaultShape() graph.Shape {
	return graph.Shape{Delay: new(Duration(time.Millisecond)), Rate: new(Rate), Loss: new(Fraction), Queue: new(1000)}
}

// newLink converts l, using the defaults for the values that it does not state.
func newLink(l graph.Link) Link {
	s := l.Or(defaultShape())
	return Link{A: l.A, B: l.B, Delay: time.Duration(*s.Delay), Rate: float64(*s.Rate), Loss: float64(*s.Loss), Queue: *s.Queue, Weight: l.Weight}
}

// addRouterLinks adds the links between routers. spec.Link overrides a built-in's values, but only
// fills the gaps in a file or a list of links.
//
// It returns spec.Link with the defaults filled in. The default delay or rate is left out if building
// again with it would override a built-in's value or a delay derived from distance, or if the file has
// delays of its own.
func (n *Network) addRouterLinks(g *graph.Graph, spec Spec) Shape {
	user := graph.Shape(spec.Link)
	own := g.ProducerLink.Or(g.ConsumerLink)
	var derived, defaulted, weighted, keptDelay int
	for _, l := range g.Links {
		if spec.Name != "" {
			own = own.Or(l.Shape)
			l.Shape = user.Or(l.Shape)
		} else {
			if l.Delay != nil {
				keptDelay++
			}
			l.Shape = l.Or(user)
		}
		if l.Delay == nil {
			if l.Delay = g.FibreDelay(l); l.Delay != nil {
				own.Delay = l.Delay
				derived++
			} else {
				defaulted++
			}
		}
		if l.Weight > 0 {
			weighted++
		}
		n.Links = append(n.Links, newLink(l))
	}

	note := func(when bool, format string, count int) {
		if when && count > 0 {
			n.Notes = append(n.Notes, fmt.Sprintf(format, count, len(g.Links)))
		}
	}
	note(true, "%d of %d links take their delay from distance, at 200 km a millisecond", derived)
	note(spec.File != "", "%d of %d links have no delay or distance and take 1ms", defaulted)
	note(spec.File != "" && user.Delay != nil, "%d of %d links keep the file's delay in place of topology.link.delay", keptDelay)
	note(spec.File != "" && weighted == len(g.Links), "routes follow the file's weights (%d of %d links), not delay", weighted)
	note(weighted < len(g.Links), "%d of %d links have a routing weight; the others cost their delay in milliseconds", weighted)

	fill := defaultShape()
	if own.Delay != nil || spec.File != "" && keptDelay > 0 {
		fill.Delay = nil
	}
	if own.Rate != nil {
		fill.Rate = nil
	}
	return Shape(user.Or(fill))
}

// routerSet resolves the router names in Spec.Producers, Spec.Consumers and Spec.Domains.
type routerSet struct {
	graph   *graph.Graph
	dropped []string // routers of the file that are outside its largest component
}

// edge returns a value of Spec.Consumers that selects the routers of least degree. That is the keyword
// "edge", or their names if a router is itself called "edge".
func (s routerSet) edge() []string {
	names := s.graph.RouterNames()
	if !slices.Contains(names, "edge") {
		return []string{"edge"}
	}
	var list []string
	for _, r := range s.graph.Adjacency().LeastDegree() {
		list = append(list, names[r])
	}
	return list
}

// choose returns the indices of the listed routers. A list of only "all" or "edge" is a keyword,
// unless a router has that name.
func (s routerSet) choose(key string, list []string) ([]int, error) {
	if len(list) == 0 {
		return nil, badinput.Key(key, "the list is empty; name a router, or remove the key")
	}
	names := s.graph.RouterNames()
	index, all := make(map[string]int, len(names)), make([]int, len(names))
	for i, name := range names {
		index[name], all[i] = i, i
	}
	if _, isRouter := index[list[0]]; len(list) == 1 && !isRouter {
		switch strings.ToLower(list[0]) {
		case "all":
			return all, nil
		case "edge":
			return s.graph.Adjacency().LeastDegree(), nil
		}
	}
	var routers []int
	listed := make([]bool, len(names))
	for i, name := range list {
		at, valid := key, []string{"all", "edge"}
		if len(list) > 1 {
			at, valid = fmt.Sprintf("%s[%d]", key, i), nil
		}
		name = graph.NormalizeName(name)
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

// expandCount turns a value of Spec.Producers that is one whole number into the names of that many
// routers. It returns any other value as it is, and so a number that is a router's name.
func (n *Network) expandCount(list []string, s routerSet) ([]string, error) {
	if len(list) != 1 {
		return list, nil
	}
	word, names := graph.NormalizeName(list[0]), s.graph.RouterNames()
	if word == "" || strings.Trim(word, "0123456789") != "" || slices.Contains(s.dropped, word) {
		return list, nil
	}
	if slices.Contains(names, word) {
		n.Notes = append(n.Notes, fmt.Sprintf("the one producer is at router %q; a number in topology.producers that names a router is read as that router, not as a count", word))
		return list, nil
	}
	adj := s.graph.Adjacency()
	count, err := strconv.Atoi(word)
	if most := len(adj.Components()[0]); err != nil || count < 1 || count > most {
		return nil, badinput.Key("topology.producers", "%.40s is neither a router nor a count from 1 to %d; write such a count, or name routers such as %q", word, most, names[0])
	}
	var chosen []string
	for _, r := range adj.Spread(count) {
		chosen = append(chosen, names[r])
	}
	n.Notes = append(n.Notes, fmt.Sprintf("topology.producers is a count, which chose %.200s", strings.Join(chosen, ", ")))
	return chosen, nil
}

// attach adds the producers or the consumers, each with its access link. If list is nil they are own,
// the hosts that a built-in network brings. Otherwise each listed router gets its hosts from own, or
// one new host if own has none there.
func (n *Network) attach(role Role, s routerSet, list []string, own []graph.Host, access graph.Shape) error {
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

// checkPaths checks that every consumer can reach every producer, because objects are divided among
// all producers. Links work both ways, so searching from one producer and one consumer is enough.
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
