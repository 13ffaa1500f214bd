// Package policy is how a caching policy or an eviction is written, and holds the built-in ones.
//
// A policy decides where a chunk is kept; an eviction decides which chunk makes room. Each cache
// and each producer has instances of its own, called from one goroutine. They take time and
// random numbers only from their [Node], so that a run can be repeated.
//
// The package policytest tries a policy out on a tiny network.
//
// Each built-in is one file that uses only public packages, so it can be copied into another module
// and changed. They keep their state in [Table], [Ghosts], [Counts] and the containers of package order.
//
// Downstream is towards the consumer, and upstream is towards the producer.
package policy

import (
	"math/rand/v2"
	"time"
)

// Chunk names one chunk of an object. Index counts from 1.
type Chunk struct {
	Object uint64
	Index  uint32
}

// Interest is a request for a chunk, as one node sees it.
type Interest struct {
	Chunk Chunk
	// Face is the face that it came in by, counted from 0.
	Face int
	// Below is the number of caches downstream, which the Interest has passed.
	Below int
	// Share is the object's known share of all requests. It is 0 where the workload does not
	// know the object, as with content from an outside application.
	Share float64
	// Value is the policy's own per-hop value. It travels upstream with the Interest, is 0 at first,
	// and is seen only by nodes that run the same policy.
	Value float64
	// Note never leaves this router: what Forward puts here, Keep and Abandon get back.
	Note uint64
}

// Data is a chunk on its way downstream.
type Data struct {
	Chunk Chunk
	// Size is the chunk's stated size in bytes.
	Size int64
	// Last is the index of the object's last chunk, or 0 if that is not known.
	Last uint32
	// Above is the number of caches upstream that the Data has passed since it was served.
	Above int
	// FromCache is true if a cache served the Data, and false if a producer did.
	FromCache bool
	// Value is the policy's own per-hop value. It travels downstream with the Data, is 0 at first,
	// and is seen only by nodes that run the same policy.
	Value float64
}

// Policy decides which chunks a cache keeps. Embed [Base] and write the methods that matter.
// Routers without a cache run no policy, and pass per-hop values along untouched.
// The arguments are valid only during the call; of their fields, only Value and Note may be set.
type Policy interface {
	// Arrive sees every Interest that reaches a cache, and says whether to look for the chunk there.
	Arrive(in *Interest) (look bool)
	// Serve sees the Data that answers an Interest here: from slot of the cache, or with
	// NoSlot at a producer.
	Serve(in *Interest, out *Data, slot Slot)
	// Forward sees an Interest that creates a PIT entry and is sent upstream. Exactly one call
	// of Keep or Abandon follows.
	Forward(in *Interest)
	// Keep says whether the cache should keep Data from upstream. in is the Interest that
	// created the PIT entry, with its Value as it arrived.
	Keep(in *Interest, data *Data) bool
	// Abandon sees the Interest of a PIT entry that ended without Data.
	Abandon(in *Interest)
	// Timer is called when the time set with [Node.After] has come.
	Timer()

	policyBase()
}

// Joiner is a Policy that also sees the Interests that are aggregated.
type Joiner interface {
	// Join sees an Interest that joins an existing PIT entry. first is the Interest that made the
	// entry. Join may change its Note, which Keep and Abandon then get.
	Join(first, in *Interest)
}

// Base is a policy that looks in the cache and keeps nothing. Every policy embeds it, which
// lets the interface grow without breaking any.
type Base struct{}

// Arrive always looks.
func (Base) Arrive(*Interest) bool { return true }

// Serve does nothing.
func (Base) Serve(*Interest, *Data, Slot) {}

// Forward does nothing.
func (Base) Forward(*Interest) {}

// Keep keeps nothing.
func (Base) Keep(*Interest, *Data) bool { return false }

// Abandon does nothing.
func (Base) Abandon(*Interest) {}

// Timer does nothing.
func (Base) Timer() {}

func (Base) policyBase() {}

// Node is the router or producer that a policy or an eviction runs in.
type Node struct {
	Name string
	// Cache is nil at a producer.
	Cache Cache
	// Rand is the node's own stream, fixed by the run's seed.
	Rand *rand.Rand
	// Domain numbers the node's domain. It is 0 throughout a network that has no domains.
	Domain int
	// Centrality is the node's value of the metric that the policy's [Needs] name.
	Centrality float64
	// TopShare is the share of all requests that the most popular object draws.
	TopShare float64

	// Now is the workload's time since the run began. It runs workload.speedup times as fast
	// as the links' time.
	Now func() time.Duration
	// After asks for one call of [Policy.Timer], and cancels any earlier request. Timers do
	// not keep a run going.
	After func(time.Duration)
	// Count adds to a counter of the policy's own, which the results give by node. It counts
	// nothing during the warm-up.
	Count func(name string, n int64)
	// Record adds a point to a series of the policy's own, which the results give by node.
	Record func(name string, value float64)
}
