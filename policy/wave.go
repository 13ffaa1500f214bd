package policy

import (
	"math"

	"github.com/cachenet/cachenet/policy/order"
)

// wave is WAVE (Cho et al., 2012). A Data's Value is the paper's caching suggestion, or mark, and 0
// when it has none. Under isp-crossing the mark is the marking node's domain plus one. Otherwise
// it is the number of caches to go until the one that keeps the chunk.
type wave struct {
	Base
	domain            float64
	base              uint64
	halfWay, crossing bool

	// counters is keyed by object and face: the Index of a key is the face plus one.
	counters Table[waveCounters]
	// held is nil at a producer.
	held *waveEviction
}

// waveCounters is the paper's two counters. In place of n it has the end of n's window, the sum
// of base^j for j = 0..n.
type waveCounters struct{ cached, end uint32 }

func waveDefinition() Definition {
	return Definition{
		Name:    "wave",
		Summary: "each request for an object moves exponentially more of its chunks one cache downstream (Cho et al.)",
		Params: []Param{
			Integer("base", 2, 2, 1_000_000, "the factor by which the window of marked chunks grows"),
			Option("distribution", "one-hop", []string{"one-hop", "multi-hop", "isp-crossing"},
				"where a marked chunk is kept: at the next cache, half-way to the consumer, or past a domain border"),
		},
		New: func(n *Node, v Values) Policy {
			d := v.Option("distribution")
			return &wave{domain: float64(n.Domain), base: uint64(v.Integer("base")), halfWay: d == "multi-hop", crossing: d == "isp-crossing"}
		},
		Evictions: []OwnEviction{
			byObject("lru", "least recently"),
			byObject("lfu", "least frequently"),
			byObject("lrfu", "least recently and frequently"),
		},
		Needs: func(v Values) Needs { return Needs{Domains: v.Option("distribution") == "isp-crossing"} },
	}
}

// Serve is the paper's Algorithm 1.
func (p *wave) Serve(in *Interest, out *Data, slot Slot) {
	c, i, t := p.countersFor(in, slot), out.Chunk.Index, out.Last
	if slot != NoSlot {
		t = p.held.highest(slot)
	}
	if i <= c.cached {
		for c.end = 1; c.end < i; {
			p.widen(c)
		}
	}
	if i <= c.end {
		c.cached, out.Value = i, p.mark(in)
	}
	if i == t {
		p.widen(c)
	}
}

// widen grows the window, as adding one to the paper's n does.
func (p *wave) widen(c *waveCounters) { c.end = uint32(min(uint64(c.end)*p.base+1, math.MaxUint32)) }

func (p *wave) countersFor(in *Interest, slot Slot) *waveCounters {
	key := Chunk{Object: in.Chunk.Object, Index: uint32(in.Face) + 1}
	number, ok := p.counters.Find(key)
	if !ok {
		number = p.counters.Add(key, waveCounters{end: 1})
		if slot != NoSlot {
			p.held.attach(slot, number)
		}
	}
	return p.counters.At(number)
}

func (p *wave) mark(in *Interest) float64 {
	switch {
	case p.crossing:
		return p.domain + 1
	case p.halfWay:
		return float64((in.Below + 1) / 2)
	}
	return 1
}

func (p *wave) Keep(in *Interest, data *Data) bool {
	switch {
	case data.Value == 0, p.crossing && data.Value == p.domain+1:
		return false
	case p.halfWay && data.Value > 1 && in.Below > 0:
		data.Value--
		return false
	}
	data.Value = 0
	return true
}

// waveEviction removes the highest chunk of the object that an ordinary eviction picks. That
// eviction sees the objects' numbers as its slots.
type waveEviction struct {
	EvictionBase
	policy  *wave
	ranking Eviction

	objects  Table[waveObject]
	objectOf []int32 // by slot
	chunks   waveHeaps
	counters order.Links[int32]
}

type waveObject struct {
	highest Slot
	// counters lists the policy's counters for this object, which are dropped when its last chunk is evicted.
	counters order.List[int32]
}

// byObject applies the built-in eviction of the given name to whole objects.
func byObject(name, least string) OwnEviction {
	ranking, _ := BuiltinEviction(name)
	return OwnEviction{
		Name:    ranking.Name,
		Summary: "the highest chunk of the " + least + " used object goes",
		Params:  ranking.Params,
		New: func(n *Node, v Values, p Policy) Eviction {
			w := p.(*wave)
			w.held = &waveEviction{policy: w, ranking: ranking.New(n, v)}
			return w.held
		},
	}
}

func (e *waveEviction) object(slot Slot) *waveObject { return e.objects.At(e.objectOf[slot]) }

// highest is the highest index held of the object in a slot.
func (e *waveEviction) highest(slot Slot) uint32 { return e.chunks.key(e.object(slot).highest) }

func (e *waveEviction) attach(slot Slot, counters int32) {
	e.counters.Push(&e.object(slot).counters, counters)
}

func (e *waveEviction) Insert(slot Slot, data *Data) {
	key := Chunk{Object: data.Chunk.Object, Index: 1}
	number, ok := e.objects.Find(key)
	if ok {
		e.ranking.Hit(Slot(number))
	} else {
		number = e.objects.Add(key, waveObject{highest: NoSlot})
		e.ranking.Insert(Slot(number), data)
	}
	*order.At(&e.objectOf, slot) = number
	o := e.object(slot)
	o.highest = e.chunks.add(o.highest, slot, data.Chunk.Index)
}

func (e *waveEviction) Hit(slot Slot) { e.ranking.Hit(Slot(e.objectOf[slot])) }

func (e *waveEviction) Victim() Slot { return e.objects.At(int32(e.ranking.Victim())).highest }

func (e *waveEviction) Remove(slot Slot) {
	o := e.object(slot)
	if o.highest = e.chunks.remove(o.highest, slot); o.highest != NoSlot {
		return
	}
	for c := o.counters.Oldest(); c != order.None; c = e.counters.Newer(c) {
		e.policy.counters.Remove(c)
	}
	e.ranking.Remove(Slot(e.objectOf[slot]))
	e.objects.Remove(e.objectOf[slot])
}

// waveHeaps holds a max-heap of slots for each object, keyed by chunk index. A heap is named by
// its root, or by NoSlot while it is empty.
//
// They are pairing heaps, so all share one slice, and chunks that arrive in rising order and
// leave in falling order take constant time.
type waveHeaps struct{ nodes []pairNode }

type pairNode struct {
	key uint32
	// back is the previous sibling, or the parent of a first child.
	child, next, back Slot
}

func (h *waveHeaps) key(slot Slot) uint32 { return h.nodes[slot].key }

// add puts a slot into the heap whose root is top, and returns the new root.
func (h *waveHeaps) add(top, slot Slot, key uint32) Slot {
	*order.At(&h.nodes, slot) = pairNode{key, NoSlot, NoSlot, NoSlot}
	return h.meld(top, slot)
}

// remove takes a slot out of the heap whose root is top, and returns the new root.
func (h *waveHeaps) remove(top, slot Slot) Slot {
	n := h.nodes[slot]
	if slot == top {
		return h.meldSiblings(n.child)
	}
	if back := &h.nodes[n.back]; back.child == slot {
		back.child = n.next
	} else {
		back.next = n.next
	}
	if n.next != NoSlot {
		h.nodes[n.next].back = n.back
	}
	return h.meld(top, h.meldSiblings(n.child))
}

// meld joins two roots. A root's next and back mean nothing.
func (h *waveHeaps) meld(a, b Slot) Slot {
	if a == NoSlot || b == NoSlot {
		return max(a, b)
	}
	if h.nodes[a].key < h.nodes[b].key {
		a, b = b, a
	}
	first := h.nodes[a].child
	h.nodes[a].child, h.nodes[b].next, h.nodes[b].back = b, first, a
	if first != NoSlot {
		h.nodes[first].back = b
	}
	return a
}

// meldSiblings joins siblings in pairs from the first, and then the pairs from the last.
func (h *waveHeaps) meldSiblings(first Slot) Slot {
	pairs, top := NoSlot, NoSlot
	for first != NoSlot {
		a, b := first, h.nodes[first].next
		if first = NoSlot; b != NoSlot {
			first = h.nodes[b].next
		}
		pair := h.meld(a, b)
		h.nodes[pair].next, pairs = pairs, pair
	}
	for pairs != NoSlot {
		pair := pairs
		pairs = h.nodes[pair].next
		top = h.meld(top, pair)
	}
	return top
}
