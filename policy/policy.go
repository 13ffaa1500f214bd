// Package policy is how a caching policy or an eviction is written, and holds the built-in ones.
//
// A policy decides where a chunk is kept; an eviction decides which chunk makes room. A policy can
// also redirect Interests, push copies, send messages and fetch chunks. Each cache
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
	"iter"
	"math/rand/v2"
	"time"
)

// Chunk names one chunk of an object. Index counts from 1.
type Chunk struct {
	Object uint64
	Index  uint32
}

// Tag is a few bytes that a policy carries on an Interest or a Data. A link charges for a tag
// unless it is all zeros.
type Tag [16]byte

// NoFace is the face of an Interest that [Node.Fetch] made.
const NoFace = -1

// Interest is a request for a chunk, as one node sees it.
type Interest struct {
	Chunk Chunk
	// Face is the face that it came in by, counted from 0, or NoFace if this router's policy fetches the chunk.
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
	// Tag travels like Value.
	Tag Tag
	// FromConsumer says that this is the first router on the Interest's path.
	FromConsumer bool
	// Waiting is, in Keep, the number of faces that wait for the Data.
	Waiting int

	// Target is the router that the Interest is heading for, or NoNode if it is heading for its
	// producer. Arrive may set it, given [Needs.Network]. An Interest goes on to its producer if it
	// misses at its target, or if no route leads there. Applications' Interests in a lab ignore it.
	Target int
	// Detours is how often the Interest has been given a target.
	Detours int
	// Direct, if Arrive sets it, has the Data return to this router by the shortest path, wherever
	// the Interest goes. Later routers see it set. They keep no PIT entry, and call only Arrive and Serve.
	Direct bool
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
	// Tag travels like Value.
	Tag Tag
	// Hops is the number of links that the Interest crossed from this router to the node that served.
	Hops int
	// Part is the part of the cache that keeps the chunk. Keep may set it; see [Partitioner].
	Part int
}

// Policy decides which chunks a cache keeps. Embed [Base] and write the methods that matter.
// Routers without a cache run no policy, unless it needs the network, and pass per-hop values along
// untouched. The arguments are valid only during the call. Of their fields, only Value, Tag, Note,
// Target, Direct and Part may be set.
//
// A policy gets further calls by implementing [Joiner], [MessageReceiver], [UnsolicitedKeeper],
// [EvictionWatcher], [Partitioner] or [Finisher].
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

// MessageReceiver is a Policy that gets what [Node.Send] sends.
type MessageReceiver interface {
	// ReceiveMessage is given a message from the same policy at another node. The bytes are valid
	// only during the call.
	ReceiveMessage(from int, message []byte)
}

// UnsolicitedKeeper is a Policy that sees the Data that no PIT entry here has asked for: pushed
// copies, and direct answers that pass through. Any other policy keeps just the copies that are
// pushed to its router.
type UnsolicitedKeeper interface {
	// KeepUnsolicited says whether the cache should keep the Data. target is the router that the
	// Data is heading for, which may be this one. pushed says that [Node.Push] sent it.
	KeepUnsolicited(data *Data, target int, pushed bool) bool
}

// EvictionWatcher is a Policy that hears of evictions.
type EvictionWatcher interface {
	// ChunkEvicted says that a chunk is leaving. The cache still holds it during the call, so it can be
	// pushed elsewhere. The call must evict nothing itself.
	ChunkEvicted(slot Slot)
}

// Partitioner is a Policy that divides its cache. Each part has an eviction of its own, and
// [Data.Part] chooses among them.
type Partitioner interface {
	// CacheParts is called once, after New. It returns 1 to 256 capacities that add up to at most the cache's.
	CacheParts() []int64
}

// Finisher is a Policy that is told when the run ends.
type Finisher interface {
	// RunEnded is the last call. It may still count and record. An instance that a restart of its
	// router has replaced is not told.
	RunEnded()
}

// MaxMessage is the most bytes that [Node.Send] takes.
const MaxMessage = 1024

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
	// ID is the node's place in Network.Nodes.
	ID int
	// Seed is the run's seed, which is the same at every node.
	Seed uint64
	// Cache is nil at a producer. At a router without a cache its capacity is 0.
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
	// WarmedUp reports whether the warm-up is over.
	WarmedUp func() bool
	// Fail stops the run with an error that names the policy and the node. It does not return.
	Fail func(error)

	// Held yields the slots that hold a chunk. The loop may evict.
	Held iter.Seq[Slot]
	// NextVictim returns the chunk that would go first if the Data were kept, or NoSlot if none would.
	// An eviction with a moving hand, such as clock, moves it as far as that chunk.
	NextVictim func(*Data) Slot

	// Network returns the network as it is now. It, Producer, Send and Push need [Needs.Network].
	Network func() *Network
	// Producer returns the producer that this node's Interests for a chunk lead to. It is NoNode for
	// an application's content.
	Producer func(Chunk) int
	// Send sends a control message to the same policy at a router or producer. Like every packet, it
	// takes the shortest path, takes time, and may be lost. It leaves once the current call returns.
	Send func(to int, message []byte)
	// Push sends a router a copy of a chunk. It reports false, and sends nothing, unless the chunk is
	// the catalogue's and is fresh in the cache or is the Data of the current call.
	Push func(to int, chunk Chunk) bool
	// Fetch asks upstream for a chunk, unless the router holds it or waits for it already. Forward
	// and then Keep or Abandon follow, as for any Interest. It needs [Needs.Fetch].
	Fetch func(Chunk)
	// Holds reports whether a router's cache holds a fresh copy of a chunk at this instant. It needs
	// [Needs.Holders].
	Holds func(router int, chunk Chunk) bool
}
