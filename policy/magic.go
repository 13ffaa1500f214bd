package policy

import (
	"math"

	"github.com/cachenet/cachenet/policy/order"
)

// magic is MAGIC, max-gain in-network caching (Ren et al., 2014). The router on the path that would
// gain most from a chunk keeps it. The Interest's value is the largest gain so far.
type magic struct {
	Base
	node   *Node
	counts *Counts
	values magicEviction
	// units is the room that the last chunk took. An Interest does not say how much its chunk will.
	units int64
}

func magicDefinition() Definition {
	return Definition{
		Name:    "magic",
		Summary: "the cache that gains most keeps the chunk; its value is its requests times the hops to the producer",
		Params:  []Param{Integer("table", 1_000_000, 1, math.MaxInt32, "how many names are counted")},
		Needs:   func(Values) Needs { return Needs{Network: true} },
		New: func(n *Node, v Values) Policy {
			p := &magic{node: n, counts: NewCounts(v.Integer("table")), units: 1}
			p.values.policy = p
			return p
		},
		Evictions: []OwnEviction{{
			Name: "value", Summary: "the chunk of least value goes",
			New: func(_ *Node, _ Values, p Policy) Eviction { return &p.(*magic).values },
		}},
	}
}

func (p *magic) value(chunk Chunk) float64 {
	hops := 1
	if producer := p.node.Producer(chunk); producer != NoNode {
		hops = max(p.node.Network().Route(p.node.ID, producer).Hops, 1)
	}
	return float64(p.counts.Get(chunk)) * float64(hops)
}

func (p *magic) Arrive(in *Interest) bool {
	if p.node.Cache.Capacity() > 0 {
		p.counts.Add(in.Chunk)
	}
	return true
}

// Forward notes this router's gain if it is the largest so far. So a tie goes downstream.
func (p *magic) Forward(in *Interest) {
	gain, cache := p.value(in.Chunk), p.node.Cache
	if least := p.values.Victim(); least != NoSlot && cache.Used()+p.units > cache.Capacity() {
		gain -= p.values.heap.Score(least)
	}
	if gain > in.Value {
		in.Value, in.Note = gain, math.Float64bits(gain)
	}
}

func (*magic) Serve(in *Interest, out *Data, _ Slot) { out.Value = in.Value }

// Keep also serves an Interest that was aggregated upstream, whose gain the server never saw.
func (p *magic) Keep(in *Interest, data *Data) bool {
	p.units = p.node.Cache.Units(data.Size)
	gain := math.Float64frombits(in.Note)
	if gain == 0 || gain < data.Value {
		return false
	}
	data.Value = gain
	return true
}

type magicEviction struct {
	EvictionBase
	policy *magic
	heap   order.Heap[Slot, float64]
}

func (e *magicEviction) Insert(slot Slot, data *Data) { e.heap.Push(slot, e.policy.value(data.Chunk)) }
func (e *magicEviction) Victim() Slot                 { return e.heap.Lowest() }
func (e *magicEviction) Remove(slot Slot)             { e.heap.Remove(slot) }

func (e *magicEviction) Hit(slot Slot) {
	chunk, _ := e.policy.node.Cache.Chunk(slot)
	e.heap.Set(slot, e.policy.value(chunk))
}
