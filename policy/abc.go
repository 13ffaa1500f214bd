package policy

import (
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/policy/internal/history"
)

// abc is Age-Based Cooperative caching (Ming et al., 2012). A Data's Value is its age in nanoseconds.
type abc struct {
	Base
	node                 *Node
	baseAge, maxAge      float64
	eager, top, observed bool
	ages                 abcEviction

	// counts has the Interests for each object whose share is not taken as known.
	counts    *history.Counts
	all, most float64
}

func abcDefinition() Definition {
	return Definition{
		Name:    "abc",
		Summary: "a chunk stays for an age that grows with its popularity and towards the consumer (Ming et al.)",
		Params: []Param{
			Duration("base_age", 10*time.Second, time.Microsecond, 100_000*time.Hour, "the age at the first cache, before it is weighted"),
			Duration("max_age", time.Minute, time.Microsecond, 100_000*time.Hour, "the most that an age grows to on the way down"),
			Option("expiry", "lazy", []string{"lazy", "eager"}, "whether an expired copy serves until it is displaced, or goes when any Data arrives"),
			Option("weight", "share", []string{"share", "top"}, "popularity against the sum of all, or against the largest"),
			Option("popularity", "known", []string{"known", "observed"}, "from the workload, or from the router's own counts"),
		},
		New: func(n *Node, v Values) Policy {
			return &abc{
				node: n, baseAge: float64(v.Duration("base_age")), maxAge: float64(v.Duration("max_age")),
				eager: v.Option("expiry") == "eager", top: v.Option("weight") == "top", observed: v.Option("popularity") == "observed",
				ages: newABCEviction(n), counts: history.NewCounts(countedNames),
			}
		},
		Evictions: []OwnEviction{{
			Name:    "age",
			Summary: "the chunk that expired first goes; if none has, the newcomer is not kept",
			New:     func(_ *Node, _ Values, p Policy) Eviction { return &p.(*abc).ages },
		}},
	}
}

// objectKey stands for a chunk's object in a table.
func objectKey(c Chunk) flat.Key { return flat.Key{Object: c.Object, Index: 1} }

func (p *abc) Arrive(in *Interest) bool {
	p.all++
	if p.observed || in.Share == 0 {
		p.most = max(p.most, float64(p.counts.Add(objectKey(in.Chunk))))
	}
	return true
}

func (p *abc) weight(in *Interest) float64 {
	own, sum, largest := in.Share, 1.0, p.node.TopShare
	if p.observed || in.Share == 0 {
		own, sum, largest = float64(max(p.counts.Get(objectKey(in.Chunk)), 1)), p.all, p.most
	}
	if p.top {
		return own / max(largest, own)
	}
	return own / sum
}

func (p *abc) Serve(_ *Interest, out *Data, slot Slot) {
	if slot != NoSlot {
		out.Value = p.ages.given[slot]
	}
}

// Keep is the paper's Algorithm 2. Whether there is room is for the eviction to say.
func (p *abc) Keep(in *Interest, data *Data) bool {
	if p.eager {
		p.ages.evictExpired()
	}
	if w := p.weight(in); data.Value > 0 {
		data.Value = min(data.Value*(1+w), p.maxAge)
	} else {
		data.Value = p.baseAge * w
	}
	return true
}
