package agent

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"fmt"
	"math"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/collect"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/traffic"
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
	// KindAbort fails the unfinished requests, empties the PIT, tells the policy, and halts the node until the next run.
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
	// KindWarmUpEnd (WarmUpEnd) says when the first counted request is due.
	KindWarmUpEnd
	// KindDrain says that the run's requests are over, so that policies send nothing more.
	KindDrain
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
	// KindRequestRows holds the collect.RequestRow of some requests that have ended. The last come before the
	// reply to KindCounts.
	KindRequestRows
	// KindOutput is what a Python policy has printed.
	KindOutput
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
	// Python, unless it is nil, adds to the policies that the node has of itself.
	Python *policy.Python
	// Dilation is how many real seconds a second of the run takes: 1 or more. Every time of the run,
	// in a message or on a frame, is in the network's time.
	Dilation float64
	// Period is how often, in real time, the machine can afford to wake each node. A busy one keeps
	// to it, as far as the links' delays allow.
	Period time.Duration
	// MeanDelay is that of all the network's links.
	MeanDelay time.Duration
	// A node that is MaxBehind says KindOverloaded. At 0 it works through any backlog.
	MaxBehind time.Duration
	// LogRequests has a consumer say KindRequestRows.
	LogRequests bool
}

// Go names the start of a run on the Monotonic clock.
type Go struct{ Start time.Duration }

// WarmUpEnd is a time of the run.
type WarmUpEnd struct{ At time.Duration }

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
	// Late frames were delivered more than LateAfter after their time.
	Late int64
	// Worst is the greatest lateness of any frame or request.
	Worst time.Duration
}

// LateAfter is the lateness that Status.Late counts.
const LateAfter = 10 * time.Millisecond

// Add adds another node's status.
func (s *Status) Add(other *Status) {
	s.Started += other.Started
	s.Pending += other.Pending
	s.Held += other.Held
	s.Sent += other.Sent
	s.Received += other.Received
	s.Late += other.Late
	s.Worst = max(s.Worst, other.Worst)
}

// Counts is what a node counted in a run, and how well it kept time.
type Counts struct {
	Node                  collect.NodeCounts
	Status                Status
	RequestLate, LinkLate collect.Histogram
	// LastRequest is when the last request was really begun.
	LastRequest time.Duration
	// Period is the longest that the node's links let it sleep while it is busy.
	Period time.Duration
	// Wakes counts its sleeps.
	Wakes int64
	Usage Usage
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

// A message is a mark, its kind, the length of its body, and the body. The mark tells a message
// from stray output.
const (
	mark       = 0xc5
	headerSize = 6
)

// Append appends a message.
func Append(b []byte, kind Kind, body []byte) []byte {
	b = binary.LittleEndian.AppendUint32(append(b, mark, byte(kind)), uint32(len(body)))
	return append(b, body...)
}

// Split takes the first message off b. It returns kind 0, and b as the rest, if b holds only part of one.
func Split(b []byte) (kind Kind, body, rest []byte, err error) {
	if len(b) > 0 && b[0] != mark {
		return 0, nil, nil, fmt.Errorf("the control channel carries stray text: %.80q", b)
	}
	if len(b) < headerSize {
		return 0, nil, b, nil
	}
	end := headerSize + int(binary.LittleEndian.Uint32(b[2:]))
	if len(b) < end {
		return 0, nil, b, nil
	}
	return Kind(b[1]), b[headerSize:end], b[end:], nil
}

// Encode returns the body that holds a value. Those of fixed size take a cheaper form.
func Encode[T any](value *T) []byte {
	if body, err := binary.Append(nil, binary.LittleEndian, *value); err == nil {
		return body
	}
	var body bytes.Buffer
	if err := gob.NewEncoder(&body).Encode(value); err != nil {
		panic(err) // only a type that gob cannot carry
	}
	return body.Bytes()
}

// Decode reads what Encode wrote.
func Decode[T any](body []byte) (*T, error) {
	value := new(T)
	if binary.Size(*value) > 0 {
		_, err := binary.Decode(body, binary.LittleEndian, value)
		return value, err
	}
	return value, gob.NewDecoder(bytes.NewReader(body)).Decode(value)
}

// AppendOnFace appends a message whose body is a face and a frame.
func AppendOnFace(b []byte, kind Kind, face int, frame []byte) []byte {
	b = binary.LittleEndian.AppendUint32(append(b, mark, byte(kind)), uint32(4+len(frame)))
	return append(binary.LittleEndian.AppendUint32(b, uint32(face)), frame...)
}

// OnFace reads the body that AppendOnFace wrote.
func OnFace(body []byte) (face int, frame []byte) {
	return int(binary.LittleEndian.Uint32(body)), body[4:]
}

// requestSize is the bytes that a request takes in a body.
const requestSize = 54

// AppendRequest appends a request to the body of a KindRequests.
func AppendRequest(b []byte, r *traffic.Request) []byte {
	for _, n := range [...]uint64{uint64(r.At), r.Object, uint64(r.Size), uint64(r.ChunkSize), math.Float64bits(r.Share), uint64(r.Unlogged)} {
		b = binary.LittleEndian.AppendUint64(b, n)
	}
	b = append(binary.LittleEndian.AppendUint32(b, r.Rank), r.Class, 0)
	if r.Counted {
		b[len(b)-1] = 1
	}
	return b
}

// Request reads the request that b starts with.
func Request(b []byte) traffic.Request {
	word := func(i int) uint64 { return binary.LittleEndian.Uint64(b[8*i:]) }
	return traffic.Request{
		At: time.Duration(word(0)), Object: word(1), Size: int64(word(2)), ChunkSize: int64(word(3)), Share: math.Float64frombits(word(4)),
		Unlogged: int64(word(5)), Rank: binary.LittleEndian.Uint32(b[48:]), Class: b[52], Counted: b[53] == 1,
	}
}

// RequestRows reads the body of a KindRequestRows.
func RequestRows(body []byte) []collect.RequestRow {
	rows := make([]collect.RequestRow, len(body)/binary.Size(collect.RequestRow{}))
	_, _ = binary.Decode(body, binary.LittleEndian, rows) // The body holds at least so many.
	return rows
}
