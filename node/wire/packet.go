// Package wire holds the packet that nodes exchange, and its encoding: NDN v0.3 in NDNLPv2.
// Simulation passes packets as they are; emulation encodes them into frames.
package wire

import (
	"time"

	"github.com/cachenet/cachenet/policy"
)

const (
	// EtherType marks an Ethernet frame as NDN.
	EtherType = 0x8624
	// MaxPayload is the most content that a Data of the catalogue carries, whatever size it states.
	MaxPayload = 8000
	// MaxPacket is NDN's limit on an Interest or a Data.
	MaxPacket = 8800
	// Overhead is the most that a frame adds to a catalogue chunk's payload, or to an outside packet.
	Overhead = 320
)

// Kind is what a packet is.
type Kind uint8

// The kinds. A Nack is an Interest sent back. The last three are Data packets that no PIT entry
// guides: they take the shortest path to their Address.Target.
const (
	Interest Kind = iota + 1
	Data
	Nack
	// Direct answers an Interest that has an Address.Origin.
	Direct
	// Push is a copy that a policy sends unasked, and Message a policy's control message.
	Push
	Message
)

// IsData reports whether a packet of this kind is encoded as a Data.
func (k Kind) IsData() bool { return k == Data || k > Nack }

// Flags qualify a packet.
type Flags uint8

// The flags.
const (
	// Counted is set once the warm-up is over.
	Counted Flags = 1 << iota
	CanBePrefix
	MustBeFresh
	// Cached marks a Data that a cache served, whether or not its Interest then waited with others.
	Cached
	// Copied marks an Interest that a strategy has sent along several paths.
	Copied
	// Marked is NDNLPv2's congestion mark.
	Marked
	// NoCache is NDNLPv2's cache policy: no content store may keep the Data.
	NoCache
	// Stale marks a Data that a cache served after its object had changed.
	Stale
)

// Outcome is what became of an interest.
type Outcome uint8

// The outcomes. Failed never travels.
const (
	ProducerHit Outcome = iota
	CacheHit
	Aggregated
	Failed
)

// Reason is why a Nack was sent.
type Reason uint8

// The reasons, with NDNLPv2's numbers.
const (
	Duplicate Reason = 100
	NoRoute   Reason = 150
)

// UserToken marks the PIT token of one user among the many behind a consumer. A forwarder keeps an
// in-record for each such token, where otherwise it keeps one for each face.
const UserToken = 1 << 63

// Address steers a packet to a node, where it would otherwise follow its name. Nodes are given by
// their number plus one, so the zero Address steers nothing. A Data or a Nack has the Address of the
// Interest that it answers.
type Address struct {
	// Target is the node that the packet is heading for.
	Target int32
	// Origin is the router that an Interest's Data returns to directly, or the sender of a Push or Message.
	Origin int32
	// Leg is how often an Interest has been given a target.
	Leg uint8
}

// Version is what a producer says of how long a Data lasts. Times are the links', and 0 is no limit.
type Version struct {
	// A cached copy is stale from Expires on. Without that, it is stale once it has been cached for TTL.
	TTL, Expires time.Duration
	// Outdated is when the object next changes. It serves only to count stale hits.
	Outdated time.Duration
}

// Packet is an Interest, a Data or a Nack, with the state that travels from hop to hop.
//
// A consumer's Interest says how large and how popular its chunk is, so no node needs the workload's trace.
type Packet struct {
	Chunk policy.Chunk
	// Token is the PIT token: chosen by the sender of an Interest, and echoed in the answer.
	Token uint64
	// Size is the chunk's stated size in bytes, and ObjectSize that of its whole object, or 0 if unknown.
	Size, ObjectSize int64
	// Share is the object's known share of all requests, or 0.
	Share float64
	// Value and Tag are the per-hop state of the policy that Owner names.
	Value float64
	Tag   policy.Tag
	// Version is a Data's.
	Version Version
	// Payload is a Message's content.
	Payload string
	// Raw is the packet's bytes. It is nil in simulation, and for a packet that this node made.
	Raw   *Raw
	Owner uint32
	// Nonce, in a Push or a Message, numbers the timer or the request that set off its chain of packets.
	Nonce uint32
	Address
	// Last is the index of the object's last chunk, and Rank its place by popularity; 0 if unknown.
	// In an Interest for an application's content, Rank is the face of the application that asks.
	Last, Rank uint32
	// LifetimeMS is how long an Interest stays pending.
	LifetimeMS uint32
	// Server is the node that served a Data, or at which its Interest waited.
	Server int32
	// Producer numbers the producer of a catalogue chunk.
	Producer uint16
	// Hops and Caches count the links and caches passed: since the consumer for an Interest,
	// and since the server for a Data.
	Hops, Caches uint16

	// Outages is how many times the link that the packet is crossing had gone down when it left.
	Outages uint8

	Kind    Kind
	Flags   Flags
	Outcome Outcome
	Reason  Reason
}

// Outside reports whether the packet is for an outside application's content, not the catalogue's.
// Such a packet always has Raw.
func (p *Packet) Outside() bool { return p.Chunk.Object&outsideBit != 0 }

// Raw is an Interest or a Data as it arrived. Its slices point into the frame.
type Raw struct {
	Bytes []byte
	// Name is the encoded components of the name.
	Name []byte
	// Content and Freshness are a Data's.
	Content   []byte
	Freshness time.Duration
	// HopLimit is the byte of an Interest that holds it, or nil.
	HopLimit []byte
	// Token is the PIT token as it came; an outside application's may be up to 32 bytes.
	Token []byte

	// nonceAt is where in Bytes the Nonce element is, or would go.
	nonceAt           int
	hasNonce          bool
	signed, signature []byte
}

// HasNonce reports whether an Interest came with a nonce. Encoding adds Packet.Nonce if not.
func (r *Raw) HasNonce() bool { return r.hasNonce }

// Stamp is what the two ends of an emulated link tell each other about a frame.
type Stamp struct {
	// Run tells a frame of this run from a straggler of the one before.
	Run uint32
	// Due is when the link model has the frame arrive.
	Due time.Duration
}
