// Package topo makes the network of a scenario from a built-in, a file or a list of links, and
// finds its routes and centralities.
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
	// Notes say, a line each, what was read, assumed or left out.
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

func (r Role) String() string { return [...]string{"router", "producer", "consumer"}[r] }

// Node is a router, a producer or a consumer. The last two share their router's domain and place.
type Node struct {
	Name string
	Role Role
	// Router is where a producer or a consumer is attached, and a router's own index.
	Router int
	// Users is how many users the network puts behind a consumer, or 0 if it does not say.
	Users int
	// Domain counts from 1, and is 0 in a network without domains.
	Domain int
	// Stub says that the domain carries no traffic of others.
	Stub bool
	// Located says that Latitude and Longitude, in degrees, are known.
	Located             bool
	Latitude, Longitude float64
}

// Link joins two nodes, alike in both directions. On an access link, A is the router.
type Link struct {
	A, B  int
	Delay time.Duration
	// Rate is in bits a second, 0 for unlimited. Loss is from 0 to 1.
	Rate, Loss float64
	// Queue is in packets.
	Queue int
	// Weight is the routing cost. Where it is 0 the cost is the delay in milliseconds.
	Weight float64
}

// NormalizeName spells a name as a network spells its nodes' names.
func NormalizeName(name string) string { return graph.Tidy(name) }
