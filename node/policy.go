package node

import (
	"math"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
)

// maxPoints bounds a policy's series. One that reaches it keeps every other point.
const maxPoints = 2048

// policyHost runs a node's policy: it turns packets into what the policy sees, and back, and gives the
// policy its clock, timer and counters.
type policyHost struct {
	node   *Node
	policy policy.Policy // nil where none runs
	joiner policy.Joiner // the policy, if it is one
	view   policy.Node
	// owner marks per-hop values as this policy's.
	owner uint32
	timer time.Duration
	// skipped counts, by series, the points offered; strides how many make one point kept.
	skipped, strides map[string]int

	interest policy.Interest
	data     policy.Data
}

func (h *policyHost) init(n *Node) {
	c := n.config
	*h = policyHost{node: n, timer: never}
	if n.choice == nil {
		return
	}
	h.owner = uint32(xxhash.Sum64String(n.choice.Name))
	h.view = policy.Node{
		Name: c.Name, Rand: n.stream(streamPolicy), Domain: c.Domain, Centrality: c.Centrality, TopShare: c.TopShare,
		Now: h.now, After: h.after, Count: h.count, Record: h.record,
	}
}

// start makes the policy afresh, and returns its eviction.
func (h *policyHost) start(cache policy.Cache) policy.Eviction {
	h.timer, h.view.Cache = never, cache
	var eviction policy.Eviction
	h.policy, eviction = h.node.choice.New(&h.view)
	h.joiner, _ = h.policy.(policy.Joiner)
	return eviction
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

// value is the per-hop value of a packet, if it is this policy's.
func (h *policyHost) value(p *wire.Packet) float64 {
	if p.Owner == h.owner {
		return p.Value
	}
	return 0
}

// setValue puts the policy's value on a packet. Another policy's stays unless this one has its own.
func (h *policyHost) setValue(p *wire.Packet, value float64) {
	if value != 0 || p.Owner == h.owner {
		p.Owner, p.Value = h.owner, value
	}
}

func (h *policyHost) seeInterest(face int, p *wire.Packet) *policy.Interest {
	h.interest = policy.Interest{Chunk: p.Chunk, Face: face, Below: int(p.Caches), Share: p.Share, Value: h.value(p)}
	return &h.interest
}

func (h *policyHost) seeData(p *wire.Packet) *policy.Data {
	h.data = policy.Data{
		Chunk: p.Chunk, Size: p.Size, Last: p.Last,
		Above: int(p.Caches), FromCache: p.Flags&wire.Cached != 0, Value: h.value(p),
	}
	return &h.data
}

// forward lets the policy see the Interest that has just made an entry, and change its value.
func (h *policyHost) forward(e *pitEntry, p *wire.Packet) {
	arrived := h.value(p)
	h.policy.Forward(&h.interest)
	h.setValue(p, h.interest.Value)
	e.seen = h.interest
	e.seen.Value, e.upstreamValue = arrived, h.interest.Value
}

// join lets the policy see the Interest that has just joined an entry, if it wants to.
func (h *policyHost) join(e *pitEntry) {
	if h.joiner != nil {
		h.joiner.Join(&e.seen, &h.interest)
	}
}

// serve lets the policy see the Data that answers the Interest it last saw.
func (h *policyHost) serve(p *wire.Packet, slot policy.Slot) {
	h.policy.Serve(&h.interest, h.seeData(p), slot)
	h.setValue(p, h.data.Value)
}
