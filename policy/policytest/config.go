// Package policytest tries a policy or an eviction request by request on a tiny network of real
// routers.
//
// The network is a tree with one producer above it and a consumer at every router. Its links
// have no delay, so time moves only with [Network.Wait]. [policy.Definition.Place] is not called.
// The producer is node 0, and the routers follow in their order. A chunk can be fetched once a
// consumer has asked the producer for its object.
package policytest

import (
	"cmp"
	"fmt"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// Producer is the name of the producer.
const Producer = "producer"

// Config describes a network. Only Policy and Routers must be set.
type Config struct {
	// Policies is where the names are looked up. The default is [policy.Builtin].
	Policies *policy.Registry
	// Policy, Eviction and Params are written as in a scenario.
	Policy, Eviction string
	Params           map[string]string
	// Routers lists each router after the one above it.
	Routers []Router
	// InBytes says that cache sizes count bytes, and not chunks.
	InBytes bool
	// Catalog describes an object whenever it is asked for. By default each is the zero [Object].
	Catalog func(object uint64) Object
	// TopShare is what policies see as [policy.Node.TopShare].
	TopShare float64
	// Seed fixes the policies' random numbers.
	Seed uint64
}

// Router is one router of a network.
type Router struct {
	Name string
	// Above names the next router towards the producer, or is empty where that is the producer.
	Above string
	// Size is the size of the cache. With 0 there is none.
	Size int64
	// Domain and Centrality are what the policy sees in its [policy.Node]. The producer is in domain 0.
	Domain     int
	Centrality float64
}

// Object is an object of the catalogue.
type Object struct {
	// Chunks and ChunkSize, in bytes, are 1 unless set.
	Chunks    uint32
	ChunkSize int64
	// Share is what policies see as [policy.Interest.Share].
	Share float64
}

// Line returns routers in a line, named from the producer down, each with a cache of the given size.
func Line(size int64, names ...string) []Router {
	routers, above := make([]Router, len(names)), ""
	for i, name := range names {
		routers[i], above = Router{Name: name, Above: above, Size: size}, name
	}
	return routers
}

func (c *Config) object(id uint64) Object {
	var o Object
	if c.Catalog != nil {
		o = c.Catalog(id)
	}
	o.Chunks, o.ChunkSize = cmp.Or(o.Chunks, 1), cmp.Or(o.ChunkSize, 1)
	return o
}

// A router's first two faces. Those to the routers below follow.
const (
	upFace = iota
	consumerFace
)

// consumerPeer stands for the consumer at the far end of a face.
const consumerPeer = -1

// nodes returns the settings of the producer, and then of each router.
func (c *Config) nodes() ([]*node.Config, error) {
	var nodes []*node.Config
	add := func(name string, role topo.Role, route int32) *node.Config {
		n := &node.Config{
			ID: len(nodes), Name: name, Role: role, Seed: c.Seed, TopShare: c.TopShare, Aggregate: true,
			Consumer: node.Consumer{Producers: 1}, Content: new(traffic.Content),
			Policy: node.Policy{Name: c.Policy, Eviction: c.Eviction, Values: c.Params},
			Routes: node.Routes{Producers: []int32{route}},
		}
		nodes = append(nodes, n)
		return n
	}
	byName := map[string]*node.Config{Producer: add(Producer, topo.Producer, node.Here)}
	for _, r := range c.Routers {
		above := byName[cmp.Or(r.Above, Producer)]
		switch {
		case r.Name == "" || byName[r.Name] != nil:
			return nil, fmt.Errorf("the name %q is empty or taken; give each router its own", r.Name)
		case above == nil:
			return nil, fmt.Errorf("router %s is below %q; list that router before it", r.Name, r.Above)
		case r.Size < 0:
			return nil, fmt.Errorf("router %s has size %d; use 0 or more", r.Name, r.Size)
		}
		n := add(r.Name, topo.Router, upFace)
		n.Cache, n.Domain, n.Centrality = node.Cache{Size: r.Size, InBytes: c.InBytes}, r.Domain, r.Centrality
		n.Faces = []node.Face{upFace: {Peer: above.ID, PeerFace: len(above.Faces)}, consumerFace: {Peer: consumerPeer}}
		above.Faces = append(above.Faces, node.Face{Peer: n.ID, PeerFace: upFace})
		byName[r.Name] = n
	}
	return nodes, nil
}

// supply gives the nodes what their policy needs: a map of the network, and a producer that answers fetches.
func supply(nodes []*node.Config, choice policy.Choice) {
	members, caches := make([]topo.Node, len(nodes)), make([]policy.CacheInfo, 2*len(nodes)-1)
	var links []topo.Link
	for id, n := range nodes {
		members[id] = topo.Node{Name: n.Name, Role: n.Role, Router: id, Domain: n.Domain}
		caches[id] = policy.CacheInfo{Capacity: n.Cache.Size, InBytes: n.Cache.InBytes, Policy: choice.Name}
		if n.Role == topo.Router {
			links = append(links, topo.Link{A: id, B: n.Faces[upFace].Peer}, topo.Link{A: id, B: len(members)})
			members = append(members, topo.Node{Name: "consumer-" + n.Name, Role: topo.Consumer, Router: id, Domain: n.Domain})
		}
	}
	network := policy.NewNetwork(members, links, nil).WithCaches(caches)
	for _, n := range nodes {
		if n.Fetching = choice.Needs.Fetch; choice.Needs.Network {
			n.Routes.Network = network
		}
	}
}
