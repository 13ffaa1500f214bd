package policy

import (
	"math"

	"github.com/cachenet/cachenet/internal/flat"
)

// wave is WAVE (Cho et al., 2012). A Data's Value is its mark, and 0 when it has none. Under
// isp-crossing the mark is the marker's domain plus one; otherwise it counts down the caches to go.
type wave struct {
	Base
	domain            float64
	base              uint64
	halfWay, crossing bool

	// numbers finds counters by object and face.
	numbers  flat.Table
	counters flat.Slab[waveCounters]
	// held is nil at a producer.
	held *waveEviction
}

// waveCounters is the paper's two counters. In place of n it has the end of n's window, the sum
// of base^j for j = 0..n.
type waveCounters struct {
	key         flat.Key
	cached, end uint32
}

func waveDefinition() Definition {
	return Definition{
		Name:    "wave",
		Summary: "each request for an object moves exponentially more of its chunks one cache down (Cho et al.)",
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
			byObject(lruDefinition(), "least recently"),
			byObject(lfuDefinition(), "least frequently"),
			byObject(lrfuDefinition(), "least recently and frequently"),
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

// widen adds one to n.
func (p *wave) widen(c *waveCounters) { c.end = uint32(min(uint64(c.end)*p.base+1, math.MaxUint32)) }

func (p *wave) countersFor(in *Interest, slot Slot) *waveCounters {
	key := flat.Key{Object: in.Chunk.Object, Index: uint32(in.Face) + 1}
	number, ok := p.numbers.Get(key)
	if !ok {
		number = p.counters.Take()
		p.counters.Items[number] = waveCounters{key: key, end: 1}
		p.numbers.Put(key, number)
		if slot != NoSlot {
			p.held.attach(slot, number)
		}
	}
	return &p.counters.Items[number]
}

func (p *wave) forget(number int32) {
	p.numbers.Delete(p.counters.Items[number].key)
	p.counters.Release(number)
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
