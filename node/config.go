package node

import (
	"errors"
	"fmt"
	"time"

	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// NoFace stands in a route where there is no way; Here where the node itself answers.
const (
	NoFace = -1
	Here   = -2
)

// Face is a node's end of a link, and how the link treats what the node sends.
type Face struct {
	// Link numbers the link in the network, Peer the node at its other end, and PeerFace
	// that node's face.
	Link, Peer, PeerFace int
	Delay                time.Duration
	// Rate is in bits per second; 0 is unlimited.
	Rate float64
	// Loss is the chance that a packet is lost, in each direction.
	Loss float64
	// Queue is how many packets may wait behind the one being sent.
	Queue int
	Down  bool
	// ToConsumer says that the peer is a consumer.
	ToConsumer bool
}

// Routes is the content of a node's FIB.
type Routes struct {
	// Producers holds the face on the shortest path to each producer: Here at that producer, and
	// NoFace where there is no path.
	Producers []int32
	// Ranked holds all next hops towards each producer, the shortest path first. They must make no
	// loop for an Interest that never goes back by the face that it came in by. If it is nil, a strategy has only the shortest path to choose from.
	Ranked [][]NextHop
	// Servers leads to the routers that a policy has preloaded, the nearest first. An Interest takes the
	// first that holds its object, and otherwise goes to its producer.
	Servers []ServerRoute
	// Prefixes are the names that applications have registered, and Strategies the strategies that
	// they have chosen for names outside the catalogue. In each, the longest match wins.
	Prefixes   []PrefixRoute
	Strategies []StrategyChoice
	// Network gives the routes to every node. All nodes must have it if any runs a policy that needs it.
	// It must list each node's links in the order of its faces.
	Network *policy.Network
}

// NextHop is a face that leads to content, with the routing cost of the path.
type NextHop struct {
	Face int32
	// Application, in a PrefixRoute, is the face of the application that the hop leads to. No two
	// applications in a network may have the same.
	Application int32
	Cost        float64
}

// StrategyChoice names the forwarding strategy for the names under a prefix.
type StrategyChoice struct {
	// Prefix is encoded as PrefixRoute.Name is.
	Prefix   []byte
	Strategy string
}

// ServerRoute leads to a server that holds the objects of rank 1 to Ranks.
type ServerRoute struct {
	Ranks uint32
	Face  int32
}

// PrefixRoute leads to the applications that serve a prefix.
type PrefixRoute struct {
	// Name is the encoded components of the prefix, without the Name element's type and length.
	Name []byte
	// NextHops is grouped by application. All nodes must rank the applications alike.
	NextHops []NextHop
}

// Policy is a policy and its eviction by their own names, with every parameter's value as text.
type Policy struct {
	Name, Eviction string
	Values         map[string]string
}

// Cache is the size of a router's cache. Size 0 is no cache.
type Cache struct {
	Size int64
	// InBytes says that Size counts bytes and not chunks.
	InBytes bool
	// MaxObject, unless it is 0, is the size in bytes of the largest object that the cache keeps chunks of.
	MaxObject int64
}

// Change alters a node in mid-run.
type Change struct {
	At time.Duration
	// Faces and Routes, where set, replace the node's own.
	Faces  []Face
	Routes *Routes
	// Restart empties a router's cache and tables, and starts its policy afresh.
	Restart bool
}

// Consumer is how a consumer asks.
type Consumer struct {
	// Window is how many chunks of one request may be outstanding, unless Congestion adapts that.
	Window     int
	Congestion Congestion
	// Timeout is the first and shortest retransmission time-out. It grows with the measured round
	// trip, and doubles with each retransmission. An Interest fails after Retries retransmissions.
	Timeout time.Duration
	Retries int
	// Loops is the number of users who each ask again when answered. With 0, requests come at
	// times of their own.
	Loops int
	// Stop, unless 0, is when the loops end, in mid-object if need be.
	Stop time.Duration
	// Producers is the number of producers, and CatalogSeed decides which of them has an object.
	Producers   int
	CatalogSeed uint64
}

// Config is everything that one node needs for one run. Its times are the links' time, to which
// the workload's speedup has been applied.
type Config struct {
	// ID is the node's place in the network's list of nodes.
	ID   int
	Name string
	Role topo.Role
	// Seed is the run's seed. The node derives streams of its own from it.
	Seed    uint64
	Speedup float64
	Faces   []Face
	Routes  Routes
	// Changes are in order of time.
	Changes []Change

	// Policy runs at producers and at routers that have a cache. One that needs the network runs at all routers.
	Policy     Policy
	Cache      Cache
	Domain     int
	Centrality float64
	TopShare   float64
	// Forwarding names the forwarding strategy. The default is policy.Shortest.
	Forwarding string
	// Aggregate lets an Interest join another's PIT entry.
	Aggregate bool
	// Overdue is how long after sending an Interest upstream the router takes it to be lost, so
	// that it forwards the next Interest that joins. With 0, that is the Interest's lifetime.
	Overdue time.Duration
	// Estimate measures the four popularity estimators at routers, and requests by chunk at producers.
	Estimate bool
	// Interval is the width that bins start with in figures over time. They widen as the run goes on.
	Interval time.Duration
	// ChunkSize is the size that a producer gives a chunk when the Interest states none, as an
	// outside application's does not.
	ChunkSize int64
	// Content is what a producer knows of its objects. It may be nil if they neither expire nor change,
	// and Fetching is not set.
	Content *traffic.Content
	// Fetching says that some router's policy fetches chunks, whose sizes the producer must then find.
	Fetching bool

	Consumer Consumer
}

// check refuses what would otherwise make the node panic in mid-run.
func (c *Config) check(observer Observer) error {
	if c.Role == topo.Consumer && (observer == nil || len(c.Faces) == 0) {
		return errors.New("a consumer needs an observer and a face")
	}
	for _, face := range c.Routes.Producers {
		if int(face) >= len(c.Faces) || face < Here {
			return fmt.Errorf("a route leads to face %d, but the node has %d faces", face, len(c.Faces))
		}
	}
	return nil
}
