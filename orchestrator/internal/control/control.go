// Package control is what the owner of an emulated network and its nodes say to each other, over
// each node's standard input and output. Both ends are the same binary, so nothing is versioned.
package control

import (
	"time"

	"github.com/cachenet/cachenet/internal/tally"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/policy"
)

// Kind is what a message means.
type Kind uint8

// The owner's questions, each with its body and that of its Reply. A node is asked one at a time.
const (
	// KindOpen (Open) has a node open its socket. It comes first, and once.
	KindOpen Kind = iota + 1
	// KindPrepare (Prepare) starts a run afresh. It is answered once every link has carried a frame.
	KindPrepare
	// KindStatus is answered with a Status.
	KindStatus
	// KindCounts is answered with Counts.
	KindCounts
	// KindAbort fails the unfinished requests and halts the node until the next run.
	KindAbort
	// KindApply (node.Change) makes a change at once.
	KindApply
	// KindHeld is answered with Holdings.
	KindHeld
	// KindCapture (Capture) starts or stops the copying of what arrives on a face.
	KindCapture
)

// The owner's orders, which get no answer.
const (
	// KindGo (Go) starts the run's clock.
	KindGo Kind = iota + 32
	// KindRequests holds requests for a consumer, and KindNoMore says that it has had them all.
	KindRequests
	KindNoMore
)

// What a node says.
const (
	KindReply Kind = iota + 64
	// KindWant asks for another batch of requests for closed loops.
	KindWant
	// KindFinished says that a consumer has ended all its requests.
	KindFinished
	// KindOverloaded says that the node has fallen too far behind, and has halted.
	KindOverloaded
	// KindCaptured is a face and an Ethernet frame that has arrived on it.
	KindCaptured
	// KindLocal, which goes both ways, is a local application's face and a link packet.
	KindLocal
)

// Open describes a node's socket.
type Open struct {
	Faces int32
	// Slots frames of up to FrameSize bytes can wait to be read.
	Slots, FrameSize int32
	// Visible lets other sockets in the node's namespace see what it sends, at a small cost.
	Visible bool
	// Warm is how many bytes of heap the node touches before each run, along with its ring, so
	// that a heavy load does not begin with page faults. At 0 it touches neither.
	Warm int32
}

// Prepare is a node's part in a run.
type Prepare struct {
	// Run counts the runs on this network, from 1.
	Run  uint32
	Node node.Config
	// Period is how often the machine can afford to wake each node. A busy one keeps to it, as far
	// as the links' delays allow.
	Period time.Duration
	// MeanDelay is that of all the network's links.
	MeanDelay time.Duration
	// Patient nodes work through any backlog, and never say KindOverloaded.
	Patient bool
}

// Go names the start of a run on the Monotonic clock.
type Go struct{ Start time.Duration }

// Capture turns a face's capture on or off.
type Capture struct {
	Face int32
	On   bool
}

// Status is what a node has in hand.
type Status struct {
	// Started requests have been begun.
	Started int64
	// Pending entries await Data, and Held frames the end of their link's delay.
	Pending, Held int64
	// Sent and Received count frames.
	Sent, Received int64
}

// Add adds another node's status.
func (s *Status) Add(other *Status) {
	s.Started += other.Started
	s.Pending += other.Pending
	s.Held += other.Held
	s.Sent += other.Sent
	s.Received += other.Received
}

// Counts is what a node counted in a run, and how well it kept time.
type Counts struct {
	Node                  tally.Node
	Status                Status
	RequestLate, LinkLate tally.Histogram
	// LastRequest is when the last request was really begun.
	LastRequest time.Duration
	Usage       Usage
}

// Usage is what a process has used.
type Usage struct {
	CPU         time.Duration
	Allocations int64
}

// Holdings is what a cache holds.
type Holdings struct{ Chunks []Held }

// Held is a chunk in a cache.
type Held struct {
	Chunk policy.Chunk
	Size  int64
	// Name is the encoded components of its name.
	Name []byte
}

// LoopBatch is how many requests a consumer with so many closed loops is sent at a time. It asks
// for more when it has less than a batch.
func LoopBatch(loops int) int { return 2048 + loops }
