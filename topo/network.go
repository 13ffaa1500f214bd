// Package topo builds networks and computes their routes and centralities.
//
// A [Spec] names a built-in network, a topology file or a list of links. [Build] turns it into a
// [Network] of routers, with producers and consumers attached by access links. [Network.ShortestPaths]
// gives each node's next hop towards a destination, and [Network.Centrality] scores the nodes.
// [Describe] summarises a network's source and can export it as GraphML or DOT.
//
// Nodes and links are identified by their indices in [Network.Nodes] and [Network.Links].
// docs/topologies.md lists the built-in networks, the file formats and the limits on size.
package topo

import (
	"time"

	"github.com/cachenet/cachenet/topo/internal/graph"
)

// Network is a graph of routers with the producers and consumers attached to them. Its methods do
// not change it and are safe for concurrent use.
type Network struct {
	Name string
	// Nodes holds the routers, then the producers, then the consumers.
	Nodes []Node
	// Links holds the links between routers, then one access link for each producer and consumer.
	Links []Link
	// Notes say what was read, assumed or left out, one line each. A line that starts with
	// "warning: " reports something implausible.
	Notes []string
}

// Role is what a node does in a network.
type Role uint8

// The roles.
const (
	Router Role = iota
	Producer
	Consumer
)

// String returns "router", "producer" or "consumer".
func (r Role) String() string { return [...]string{"router", "producer", "consumer"}[r] }

// Node is a router, a producer or a consumer. A producer or a consumer has the domain and the
// coordinates of its router.
type Node struct {
	Name string
	Role Role
	// Router is the index of the router that a producer or a consumer is attached to. For a router
	// it is its own index.
	Router int
	// Users is how many users the network puts behind a consumer, or 0 if it does not say.
	Users int
	// Domain counts from 1, and is 0 in a network without domains.
	Domain int
	// Stub says that the domain is a stub domain, where users are. Of the domains in
	// [Spec.Domains], those with a consumer and no producer are stubs.
	Stub bool
	// Located says that Latitude and Longitude, in degrees, are known.
	Located             bool
	Latitude, Longitude float64
}

// Link joins the nodes with indices A and B, and has the same values in both directions. On an access
// link, A is the router.
type Link struct {
	A, B int
	// Delay is the one-way propagation delay.
	Delay time.Duration
	// Rate is in bits per second, 0 for unlimited. Loss is from 0 to 1.
	Rate, Loss float64
	// Queue is how many packets may wait to be sent in each direction.
	Queue int
	// Weight is the routing cost. Where it is 0 the cost is the delay in milliseconds.
	Weight float64
}

// Other returns the end of l that is not node. node must be l.A or l.B.
func (l Link) Other(node int) int { return l.A + l.B - node }

// NormalizeName returns name as [Node.Name] would spell it: accents are composed (Unicode NFC), each
// run of white space becomes one space, and white space at the ends is removed.
func NormalizeName(name string) string { return graph.NormalizeName(name) }
