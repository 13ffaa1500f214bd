package node_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

const (
	ms    = time.Millisecond
	never = time.Duration(math.MaxInt64)
	// nodeID is the ID of the node under test.
	nodeID = 5
	// runaway is more packets or timers than any test needs.
	runaway = 20_000
)

// rig drives one node by hand, and records what it does. It is the node's Driver and Observer.
type rig struct {
	*node.Node
	t          *testing.T
	now, timer time.Duration
	// packets holds all that the node has sent, and lastOn the latest on each face.
	packets []wire.Packet
	lastOn  map[int]wire.Packet
	// log describes the packets since the last call of expect, and reports what the Observer was told.
	log, reports []string
	// requests are what closed loops get next.
	requests []traffic.Request
	// serial numbers the nonces and tokens of the Interests that the rig makes.
	serial uint32
}

func start(t *testing.T, config *node.Config, registry *policy.Registry) *rig {
	t.Helper()
	r := &rig{t: t, timer: never, lastOn: map[int]wire.Packet{}}
	var err error
	if r.Node, err = node.New(config, registry, r, r); err != nil {
		t.Fatal(err)
	}
	r.Wake(0)
	return r
}

// routerConfig is a router that keeps two chunks, and whose links take no time. Faces 0 and 1 lead
// downstream. Face 2 is the shortest path to the producer, and face 3 the second. Higher faces lead
// to applications.
func routerConfig(changes ...func(*node.Config)) *node.Config {
	config := &node.Config{
		ID: nodeID, Name: "r", Role: topo.Router, Faces: make([]node.Face, 4), Aggregate: true,
		Routes: node.Routes{Producers: []int32{2}, Ranked: [][]node.NextHop{{{Face: 2, Cost: 1}, {Face: 3, Cost: 2}}}},
		Policy: node.Policy{Name: "lce"}, Cache: node.Cache{Size: 2},
	}
	for _, change := range changes {
		change(config)
	}
	return config
}

func newRouter(t *testing.T, changes ...func(*node.Config)) *rig {
	t.Helper()
	return start(t, routerConfig(changes...), policy.Builtin())
}

func noCache(c *node.Config)       { c.Cache = node.Cache{} }
func noAggregation(c *node.Config) { c.Aggregate = false }

func forwarding(strategy string) func(*node.Config) {
	return func(c *node.Config) { c.Forwarding = strategy }
}

// asProducer makes the node the producer of all objects.
func asProducer(c *node.Config) {
	c.Role, c.Routes, c.Cache = topo.Producer, node.Routes{Producers: []int32{node.Here}}, node.Cache{}
}

func (r *rig) Send(face int, arrival time.Duration, p *wire.Packet) {
	if len(r.packets) > runaway {
		r.t.Fatal("the node sends without end")
	}
	sent := *p
	if p.Raw != nil {
		sent.Raw = &wire.Raw{Bytes: slices.Clone(p.Raw.Bytes)}
	}
	r.packets, r.lastOn[face] = append(r.packets, sent), sent
	kind := map[wire.Kind]string{wire.Interest: "Interest", wire.Data: "Data", wire.Nack: "Nack"}[p.Kind]
	r.log = append(r.log, fmt.Sprintf("%v %s %s to %d", arrival, kind, nameOf(p), face))
}

func (r *rig) SetTimer(at time.Duration) { r.timer = at }
func (r *rig) Clock() time.Duration      { return r.now }

func (r *rig) NextRequest(next *traffic.Request) bool {
	if len(r.requests) == 0 {
		return false
	}
	*next, r.requests = r.requests[0], r.requests[1:]
	return true
}

func (r *rig) RequestStarted(q *traffic.Request) { r.report("%d started, due %v", q.Object, q.At) }

func (r *rig) InterestSent(q *traffic.Request, retransmission bool) {
	if retransmission {
		r.report("%d retransmitted", q.Object)
	}
}

func (r *rig) InterestEnded(q *traffic.Request, in node.InterestResult) {
	outcome := fmt.Sprintf("%s, %d hops, %d B", [...]string{"producer", "cache", "aggregated", "failed"}[in.Outcome], in.Hops, in.Size)
	if in.Unsent {
		outcome = "unsent"
	} else if in.Outcome == wire.Failed {
		outcome = "failed"
	}
	r.report("%d.%d of %v: %s", q.Object, in.Index, in.Sent, outcome)
}

func (r *rig) RequestEnded(q *traffic.Request, at time.Duration, outcome node.RequestOutcome) {
	r.report("%d %s at %v", q.Object, [...]string{"completed", "given up", "cut off"}[outcome], at)
}

func (r *rig) report(format string, args ...any) {
	if len(r.reports) > runaway {
		r.t.Fatal("the node reports without end")
	}
	r.reports = append(r.reports, fmt.Sprintf(format, args...))
}

// nameOf is "7" for the first chunk of object 7, "7.2" for its second, and "/a/b" for an application's name.
func nameOf(p *wire.Packet) string {
	switch {
	case p.Outside():
		_, body, _ := wire.Element(p.Raw.Bytes)
		_, name, _ := wire.Element(body)
		var uri strings.Builder
		for len(name) > 0 {
			var component []byte
			_, component, name = wire.Element(name)
			fmt.Fprintf(&uri, "/%s", component)
		}
		return uri.String()
	case p.Chunk.Index > 1:
		return fmt.Sprintf("%d.%d", p.Chunk.Object, p.Chunk.Index)
	}
	return fmt.Sprint(p.Chunk.Object)
}

// at moves the time on, and wakes the node whenever it has asked for that.
func (r *rig) at(now time.Duration) *rig {
	for wakes := 0; r.timer <= now; wakes++ {
		if wakes > runaway {
			r.t.Fatal("the node wakes without end")
		}
		r.now, r.timer = max(r.now, r.timer), never
		r.Wake(r.now)
	}
	r.now = now
	return r
}

type option func(*wire.Packet)

func lifetime(d time.Duration) option { return func(p *wire.Packet) { p.LifetimeMS = uint32(d / ms) } }
func nonce(n uint32) option           { return func(p *wire.Packet) { p.Nonce = n } }
func token(n uint64) option           { return func(p *wire.Packet) { p.Token = n } }
func size(bytes int64) option         { return func(p *wire.Packet) { p.Size = bytes } }
func flags(f wire.Flags) option       { return func(p *wire.Packet) { p.Flags |= f } }
func warmUp(p *wire.Packet)           { p.Flags &^= wire.Counted }

// receive gives the node a packet, and returns it as it was given.
func (r *rig) receive(face int, p wire.Packet, options ...option) wire.Packet {
	for _, set := range options {
		set(&p)
	}
	given := p
	r.Receive(r.now, face, &p)
	return given
}

// interest gives the node a counted Interest for an object of 100 bytes, with a lifetime of 4 s.
func (r *rig) interest(face int, object uint64, options ...option) wire.Packet {
	r.serial++
	return r.receive(face, wire.Packet{
		Kind: wire.Interest, Flags: wire.Counted, Chunk: policy.Chunk{Object: object, Index: 1},
		Size: 100, Last: 1, Nonce: r.serial, Token: 1000 + uint64(r.serial), LifetimeMS: 4000,
	}, options...)
}

// answer gives the node the Data that a producer, node 9, makes for an Interest three links away.
func (r *rig) answer(face int, interest wire.Packet, options ...option) {
	r.receive(face, wire.Packet{
		Kind: wire.Data, Flags: interest.Flags & wire.Counted, Chunk: interest.Chunk, Token: interest.Token,
		Size: interest.Size, Last: interest.Last, Outcome: wire.ProducerHit, Server: 9, Hops: 3,
	}, options...)
}

// data answers the last Interest that left by a face, and nack refuses it.
func (r *rig) data(face int, options ...option) { r.answer(face, r.lastOn[face], options...) }

func (r *rig) nack(face int, reason wire.Reason, options ...option) {
	p := r.lastOn[face]
	p.Kind, p.Reason = wire.Nack, reason
	r.receive(face, p, options...)
}

// fetch takes an object through a router that does not hold it.
func (r *rig) fetch(object uint64, options ...option) {
	r.interest(0, object, options...)
	r.data(2)
	r.log = nil
}

// route sends the producer's Interests by a face from now on.
func (r *rig) route(face int32) {
	r.Apply(r.now, &node.Change{Routes: &node.Routes{Producers: []int32{face}}})
}

// expect checks the packets that have been sent since it was last called.
func (r *rig) expect(want ...string) {
	r.t.Helper()
	equal(r.t, "sent", strings.Join(r.log, "; "), strings.Join(want, "; "))
	r.log = nil
}

// expectCounters checks all counters but those of the faces.
func (r *rig) expectCounters(want node.Counters) {
	r.t.Helper()
	got := *r.Counters()
	got.Faces = nil
	equal(r.t, "counters", got, want)
}

// expectHeld checks which objects the content store holds.
func (r *rig) expectHeld(want ...uint64) {
	r.t.Helper()
	var got []uint64
	r.Held(func(chunk policy.Chunk, _ int64, _ []byte) { got = append(got, chunk.Object) })
	slices.Sort(got)
	equal(r.t, "held", got, want)
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}
