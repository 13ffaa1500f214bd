package policy

import (
	"math"
	"time"

	"github.com/cachenet/cachenet/policy/order"
)

// abc is Age-Based Cooperative caching (Ming et al., 2012). A Data's Value is its age in nanoseconds.
type abc struct {
	Base
	node                 *Node
	baseAge, maxAge      float64
	eager, top, observed bool
	ages                 abcEviction

	// counts has the Interests for each object whose popularity is observed. all is the number
	// of all Interests, and most is the highest count.
	counts    *Counts
	all, most float64
}

// abcCountedObjects bounds the table of observed counts.
const abcCountedObjects = 1_000_000

func abcDefinition() Definition {
	return Definition{
		Name:    "abc",
		Summary: "a chunk stays for an age that grows with its popularity and towards the consumer (Ming et al.)",
		Params: []Param{
			Duration("base_age", 10*time.Second, time.Microsecond, 100_000*time.Hour, "the age at the first cache, before it is weighted"),
			Duration("max_age", time.Minute, time.Microsecond, 100_000*time.Hour, "the most that an age grows to along the Data's path"),
			Option("expiry", "lazy", []string{"lazy", "eager"}, "whether an expired copy serves until it is displaced, or goes when any Data arrives"),
			Option("weight", "share", []string{"share", "top"}, "whether an object's popularity is divided by the sum of all, or by the largest"),
			Option("popularity", "known", []string{"known", "observed"}, "from the workload, or from the router's own counts"),
		},
		New: func(n *Node, v Values) Policy {
			return &abc{
				node: n, baseAge: float64(v.Duration("base_age")), maxAge: float64(v.Duration("max_age")),
				eager: v.Option("expiry") == "eager", top: v.Option("weight") == "top", observed: v.Option("popularity") == "observed",
				ages: newABCEviction(n), counts: NewCounts(abcCountedObjects),
			}
		},
		Needs: func(v Values) Needs { return Needs{Popularity: v.Option("popularity") == "known"} },
		Evictions: []OwnEviction{{
			Name:    "age",
			Summary: "the chunk that expired first goes; if none has, the newcomer is not kept",
			New:     func(_ *Node, _ Values, p Policy) Eviction { return &p.(*abc).ages },
		}},
	}
}

// objectKey is the name under which a chunk's object is counted.
func objectKey(c Chunk) Chunk { return Chunk{Object: c.Object, Index: 1} }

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
		out.Value = p.ages.assigned[slot]
	}
}

// Keep is the paper's Algorithm 2. It always says yes: the eviction refuses a chunk that has no room.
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

// abcEviction lets only expired chunks make room, the earliest to expire first.
type abcEviction struct {
	EvictionBase
	node *Node
	// assigned is the age that each slot's chunk got when it was inserted.
	assigned []float64
	// A chunk is in living, by its time of expiry, until it is found to have expired.
	living    order.Heap[Slot, int64]
	expired   order.Queues[Slot]
	isExpired []bool
}

func newABCEviction(n *Node) abcEviction {
	return abcEviction{node: n, expired: order.NewQueues[Slot](1)}
}

// expireNext moves the next chunk to expired, if its time has come.
func (e *abcEviction) expireNext() bool {
	slot := e.living.Lowest()
	if slot == NoSlot || e.living.Score(slot) > int64(e.node.Now()) {
		return false
	}
	_, units := e.node.Cache.Chunk(slot)
	e.living.Remove(slot)
	e.expired.Push(0, slot, units)
	e.isExpired[slot] = true
	return true
}

func (e *abcEviction) evictExpired() {
	for e.Victim() != NoSlot || e.expireNext() {
		e.node.Cache.Evict(e.Victim())
	}
}

// Admit refuses before anything is evicted, if all expired chunks together leave too little room.
func (e *abcEviction) Admit(data *Data) bool {
	cache := e.node.Cache
	for needed := cache.Used() + cache.Units(data.Size) - cache.Capacity(); e.expired.Units(0) < needed; {
		if !e.expireNext() {
			return false
		}
	}
	return true
}

func (e *abcEviction) Victim() Slot { return e.expired.Oldest(0) }

func (e *abcEviction) Insert(slot Slot, data *Data) {
	*order.At(&e.assigned, slot), *order.At(&e.isExpired, slot) = data.Value, false
	e.living.Push(slot, int64(e.node.Now())+int64(math.Round(data.Value)))
}

func (e *abcEviction) Remove(slot Slot) {
	if e.isExpired[slot] {
		e.expired.Remove(slot)
	} else {
		e.living.Remove(slot)
	}
}
