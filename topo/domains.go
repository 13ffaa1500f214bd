package topo

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
)

// setDomains replaces the network's own domains with those of Spec.Domains, once the producers and
// consumers are attached. Domains are numbered in the order of their names. The routers that none
// lists form one more, which is never a stub.
func (n *Network) setDomains(domains map[string][]string, routers routerSet) error {
	names := slices.Sorted(maps.Keys(domains))
	rest := len(names) + 1
	domainOf := slices.Repeat([]int{rest}, len(routers.graph.Routers))
	for i, name := range names {
		key := "topology.domains." + name
		members, err := routers.choose(key, domains[name])
		if err != nil {
			return err
		}
		for _, r := range members {
			if domainOf[r] != rest {
				return badinput.Key(key, "router %q is also in the domain %q; list each router in one domain", n.Nodes[r].Name, names[domainOf[r]-1])
			}
			domainOf[r] = i + 1
		}
	}

	counts := make([][Consumer + 1]int, rest+1) // by domain and role
	for _, node := range n.Nodes {
		counts[domainOf[node.Router]][node.Role]++
	}
	isStub := func(domain int) bool {
		return domain != rest && counts[domain][Consumer] > 0 && counts[domain][Producer] == 0
	}
	for i := range n.Nodes {
		node := &n.Nodes[i]
		node.Domain = domainOf[node.Router]
		node.Stub = isStub(node.Domain)
	}

	var list []string
	for i, name := range names {
		if isStub(i + 1) {
			name += " (stub)"
		}
		list = append(list, fmt.Sprintf("%d is %s", i+1, name))
	}
	if left := counts[rest][Router]; left > 0 {
		list = append(list, fmt.Sprintf("%d is the routers not listed (%d of %d)", rest, left, len(domainOf)))
	}
	n.Notes = append(n.Notes, "domains: "+strings.Join(list, ", "))
	return nil
}
