package node

import (
	"errors"
	"math"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/estimator"
	"github.com/cachenet/cachenet/topo"
)

// maxPoints bounds a policy's series. One that reaches it keeps every other point.
const maxPoints = 2048

// spinningTimeouts is how many calls of a timer are timed together, to find one that never lets time pass.
const spinningTimeouts = 100_000

// policyHost runs a node's policy: it turns packets into what the policy sees, and back, and gives the
// policy its clock, timer and counters.
type policyHost struct {
	node   *Node
	policy policy.Policy // nil where none runs
	// probe runs beside the policy, and at routers without one. It is nil unless the estimators are measured.
	probe *estimatorProbe
	// owner marks per-hop values and tags as this policy's.
	owner    uint32
	finished bool
	timer    time.Duration
	interest policy.Interest
	data     policy.Data
	actions

	joiner policy.Joiner // the policy, if it is one
	view   policy.Node
	// producers lists the network's producers, once the policy has asked for one.
	producers []int
	// timeouts counts the calls of Timer, and spinFrom is when the count was last a multiple of spinningTimeouts.
	timeouts int64
	spinFrom time.Duration
	// skipped counts, by series, the points offered; strides how many make one point kept.
	skipped, strides map[string]int
}

func (h *policyHost) init(n *Node) {
	c := n.config
	*h = policyHost{node: n, timer: never}
	if c.Estimate && c.Role != topo.Consumer {
		h.probe = new(estimatorProbe)
	}
	if n.choice == nil {
		return
	}
	h.owner = uint32(xxhash.Sum64String(n.choice.Name))
	h.view = policy.Node{
		Name: c.Name, ID: c.ID, Seed: c.Seed, Rand: n.stream(streamPolicy), Domain: c.Domain, Centrality: c.Centrality, TopShare: c.TopShare,
		Now: h.now, After: h.after, Count: h.count, Record: h.record, Fail: h.fail,
		WarmedUp: func() bool { return n.now >= n.warmUpEnd }, Held: h.held, NextVictim: h.nextVictim,
		Network: h.network, Producer: h.producerOf, Send: h.sendMessage, Push: h.push, Fetch: h.fetch, Holds: h.holds,
	}
}

// start makes the policy afresh.
func (h *policyHost) start(cache policy.Cache) {
	h.timer, h.view.Cache = never, cache
	h.policy = h.node.choice.NewPolicy(&h.view)
	h.joiner, _ = h.policy.(policy.Joiner)
}

func (h *policyHost) finish() {
	if finisher, ok := h.policy.(policy.Finisher); ok && !h.finished {
		h.finished, h.node.counting = true, true
		finisher.RunEnded()
	}
}

func (h *policyHost) held(yield func(policy.Slot) bool) {
	cs := h.node.forwarder.cs
	for slot := 0; cs != nil && slot < len(cs.entries.Items); slot++ {
		if cs.entries.Items[slot].chunk.Index != 0 && !yield(policy.Slot(slot)) {
			return
		}
	}
}

func (h *policyHost) nextVictim(data *policy.Data) policy.Slot {
	if cs := h.node.forwarder.cs; cs != nil {
		return cs.nextVictim(data)
	}
	return policy.NoSlot
}

func (h *policyHost) now() time.Duration {
	if speedup := h.node.config.Speedup; speedup != 1 && speedup != 0 {
		return time.Duration(math.Round(float64(h.node.now) * speedup))
	}
	return h.node.now
}

func (h *policyHost) after(d time.Duration) {
	if speedup := h.node.config.Speedup; speedup != 0 {
		d = time.Duration(min(math.Ceil(float64(d)/speedup), float64(never/2)))
	}
	h.timer = h.node.now + max(min(d, never/2), 1)
	h.node.wakeAt(h.timer)
}

func (h *policyHost) wake() {
	if h.timer <= h.node.now {
		h.timer = never
		if h.timeouts++; h.timeouts%spinningTimeouts == 0 {
			if h.now()-h.spinFrom < spinningTimeouts*time.Microsecond/2 {
				h.fail(errors.New("its timer goes off without end while hardly any time passes; give After a microsecond or more"))
			}
			h.spinFrom = h.now()
		}
		h.policy.Timer()
	}
	h.node.wakeAt(h.timer)
}

func (h *policyHost) count(name string, n int64) {
	counts := &h.node.counters
	if !h.node.counting {
		return
	}
	if counts.Policy == nil {
		counts.Policy = map[string]int64{}
	}
	counts.Policy[name] += n
}

func (h *policyHost) record(name string, value float64) {
	counts := &h.node.counters
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return
	}
	if counts.Series == nil {
		counts.Series, h.skipped, h.strides = map[string][]Point{}, map[string]int{}, map[string]int{}
	}
	if h.skipped[name]++; h.skipped[name] < h.strides[name] {
		return
	}
	points := append(counts.Series[name], Point{At: h.now(), Value: value})
	if len(points) == maxPoints {
		for i := range maxPoints / 2 {
			points[i] = points[2*i+1]
		}
		points, h.strides[name] = points[:maxPoints/2], 2*max(h.strides[name], 1)
	}
	counts.Series[name], h.skipped[name] = points, 0
}

// carried reads the per-hop value and the tag of a packet. They are zero unless they are this policy's.
func (h *policyHost) carried(p *wire.Packet, value *float64, tag *policy.Tag) {
	if p.Owner == h.owner {
		*value, *tag = p.Value, p.Tag
	} else {
		*value, *tag = 0, policy.Tag{}
	}
}

// stamp puts the policy's value and tag on a packet. Another policy's stay unless this one has its own.
func (h *policyHost) stamp(p *wire.Packet, value float64, tag *policy.Tag) {
	if p.Owner == h.owner || value != 0 || *tag != (policy.Tag{}) {
		p.Owner, p.Value, p.Tag = h.owner, value, *tag
	}
}

func (h *policyHost) seeInterest(face int, p *wire.Packet) *policy.Interest {
	in := &h.interest
	in.Chunk, in.Face, in.Below, in.Share, in.Note, in.Waiting = p.Chunk, face, int(p.Caches), p.Share, 0, 0
	h.carried(p, &in.Value, &in.Tag)
	in.FromConsumer = p.Token&wire.UserToken != 0 || face >= len(h.node.links) || face >= 0 && h.node.links[face].ToConsumer
	in.Target, in.Detours, in.Direct = int(p.Target)-1, int(p.Leg), p.Origin != 0
	return in
}

func (h *policyHost) seeData(p *wire.Packet) *policy.Data {
	d := &h.data
	d.Chunk, d.Size, d.Last, d.Part = p.Chunk, p.Size, p.Last, 0
	d.Above, d.Hops, d.FromCache = int(p.Caches), int(p.Hops), p.Flags&wire.Cached != 0
	h.carried(p, &d.Value, &d.Tag)
	h.inHand = p
	return d
}

// arrive shows an Interest to a router's policy, and reports whether to look in the content store.
func (h *policyHost) arrive(face int, p *wire.Packet) bool {
	if h.probe != nil {
		h.probe.meter.Observe(estimator.Chunk(p.Chunk))
	}
	return h.node.forwarder.cs != nil && h.policy.Arrive(h.seeInterest(face, p))
}

// forward lets the policy see the Interest that has just made an entry, and change its value and tag.
func (h *policyHost) forward(e *pitEntry, p *wire.Packet) {
	if h.probe != nil {
		h.probe.open(e)
	}
	if h.node.forwarder.cs == nil {
		return
	}
	target, direct := h.interest.Target, h.interest.Direct
	if h.policy.Forward(&h.interest); h.interest.Target != target || h.interest.Direct != direct {
		h.fail(errors.New("it sets an Interest's Target or Direct in Forward; they can be set only in Arrive"))
	}
	in, seen := &h.interest, &e.seen
	e.upstreamValue, e.upstreamTag = in.Value, in.Tag
	// These fields have just been written one by one, and copying them as a block would stall the processor.
	seen.Chunk.Object, seen.Chunk.Index, seen.Face, seen.Below, seen.Share, seen.Note = in.Chunk.Object, in.Chunk.Index, in.Face, in.Below, in.Share, in.Note
	seen.FromConsumer, seen.Waiting, seen.Target, seen.Detours, seen.Direct = in.FromConsumer, in.Waiting, in.Target, in.Detours, in.Direct
	h.carried(p, &seen.Value, &seen.Tag)
	h.stamp(p, in.Value, &in.Tag)
}

// join lets the policy see the Interest that has just joined an entry, if it wants to.
func (h *policyHost) join(e *pitEntry) {
	if h.joiner != nil && h.node.forwarder.cs != nil {
		h.joiner.Join(&e.seen, &h.interest)
	}
}

// serve lets the policy see the Data that answers the Interest it last saw.
func (h *policyHost) serve(p *wire.Packet, slot policy.Slot) {
	if h.probe != nil && slot == policy.NoSlot && h.node.counting {
		h.probe.requested.Add(estimator.Chunk(h.interest.Chunk))
	}
	h.policy.Serve(&h.interest, h.seeData(p), slot)
	h.inHand = nil
	h.stamp(p, h.data.Value, &h.data.Tag)
}

// keep asks a router's policy whether to keep the Data of an entry.
func (h *policyHost) keep(e *pitEntry, p *wire.Packet) bool {
	if h.probe != nil {
		h.probe.close(e, h.node.counting)
	}
	if h.node.forwarder.cs == nil {
		return false
	}
	if e.seen.Waiting = 1; len(e.in) > 1 || e.in[0].face < 0 {
		e.seen.Waiting = e.waitingFaces()
	}
	return h.policy.Keep(&e.seen, h.seeData(p))
}

// abandon tells a router's policy that an entry has ended without Data.
func (h *policyHost) abandon(e *pitEntry) {
	if h.node.forwarder.cs != nil {
		h.policy.Abandon(&e.seen)
	}
	if h.probe != nil {
		h.probe.close(e, false)
	}
}
