package policy

// This file is what cachenet and a Python interpreter say to each other. It must agree with
// python/cachenet.py. The two take turns: cachenet sends a frame, and Python sends orders until one
// that returns, fails or asks a question.

import (
	"encoding/binary"
	"math"
	"strings"
	"time"
)

// pythonCall is what a frame means: the answer to a question, or a hook to call.
type pythonCall uint8

const (
	callAnswer pythonCall = iota
	callRefusal
	callNew
	callArrive
	callServe
	callForward
	callKeep
	callAbandon
	callTimer
	callJoin
	callReceiveMessage
	callKeepUnsolicited
	callChunkEvicted
	callCacheParts
	callRunEnded
	callAdmit
	callVictim
	callRemove
	callInsert
	callHit
	callPeekVictim
)

func (c pythonCall) String() string {
	return strings.Fields(`answer refusal __init__ arrive serve forward keep abandon timer join receive_message
		keep_unsolicited chunk_evicted cache_parts run_ended admit victim remove insert hit peek_victim`)[c]
}

// pythonFrame has the same layout for every call, so that Python unpacks it in one step.
type pythonFrame struct {
	call   pythonCall
	handle uint32
	now    time.Duration
	warm   bool
	// a and b are a hook's plain arguments, or an answer.
	a, b    int64
	in      *Interest
	data    *Data
	payload []byte
}

// packer appends values as Python's struct module reads them.
type packer []byte

func (p packer) i32(n int) packer     { return binary.LittleEndian.AppendUint32(p, uint32(n)) }
func (p packer) i64(n int64) packer   { return binary.LittleEndian.AppendUint64(p, uint64(n)) }
func (p packer) f64(x float64) packer { return p.i64(int64(math.Float64bits(x))) }
func (p packer) tag(t Tag) packer     { return append(p, t[:]...) }
func (p packer) chunk(c Chunk) packer { return p.i64(int64(c.Object)).i32(int(c.Index)) }
func (p packer) flag(b bool) packer   { return append(p, byte(oneIf(b))) }

func oneIf(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

func (p packer) interest(in *Interest) packer {
	if in == nil {
		in = &Interest{}
	}
	return p.chunk(in.Chunk).i32(in.Face).i32(in.Below).f64(in.Share).f64(in.Value).i64(int64(in.Note)).tag(in.Tag).
		flag(in.FromConsumer).i32(in.Waiting).i32(in.Target).i32(in.Detours).flag(in.Direct)
}

func (p packer) data(d *Data) packer {
	if d == nil {
		d = &Data{}
	}
	return p.chunk(d.Chunk).i64(d.Size).i32(int(d.Last)).i32(d.Above).flag(d.FromCache).f64(d.Value).tag(d.Tag).i32(d.Hops).i32(d.Part)
}

func (p packer) frame(f *pythonFrame) packer {
	p = append(p, byte(f.call))
	p = p.i32(int(f.handle)).i64(int64(f.now)).flag(f.warm).i64(f.a).i64(f.b).interest(f.in).data(f.data)
	return append(p, f.payload...)
}

// unpacker takes off its front what a packer would append.
type unpacker []byte

func (u *unpacker) take(n int) (b []byte) {
	b, *u = (*u)[:n], (*u)[n:]
	return b
}

func (u *unpacker) i32() int     { return int(int32(binary.LittleEndian.Uint32(u.take(4)))) }
func (u *unpacker) i64() int64   { return int64(binary.LittleEndian.Uint64(u.take(8))) }
func (u *unpacker) f64() float64 { return math.Float64frombits(uint64(u.i64())) }
func (u *unpacker) tag() Tag     { return Tag(u.take(len(Tag{}))) }
func (u *unpacker) chunk() Chunk { return Chunk{uint64(u.i64()), uint32(u.i32())} }
func (u *unpacker) flag() bool   { return u.take(1)[0] != 0 }

func (u *unpacker) data() *Data {
	return &Data{
		Chunk: u.chunk(), Size: u.i64(), Last: uint32(u.i32()), Above: u.i32(), FromCache: u.flag(),
		Value: u.f64(), Tag: u.tag(), Hops: u.i32(), Part: u.i32(),
	}
}

// pythonVerb is what an order asks for. Those from orderUsed on are questions, which get an answer.
type pythonVerb uint8

const (
	orderReturn pythonVerb = iota
	orderFail
	orderSet
	orderAfter
	orderCount
	orderRecord
	orderSend
	orderFetch
	orderUsed
	orderFind
	orderChunk
	orderEvict
	orderHeld
	orderNextVictim
	orderNetwork
	orderRoute
	orderDiameter
	orderProducer
	orderPush
	orderHolds
)

type pythonOrder struct {
	verb pythonVerb
	// handle numbers an instance, or a network for orderRoute and orderDiameter.
	handle  int
	chunk   Chunk
	n       int64
	x       float64
	payload unpacker
}

func (u *unpacker) order() pythonOrder {
	return pythonOrder{verb: pythonVerb(u.take(1)[0]), handle: u.i32(), chunk: u.chunk(), n: u.i64(), x: u.f64(), payload: u.take(u.i32())}
}
