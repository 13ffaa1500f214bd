//go:build unix

package orchestrator_test

import (
	"math"
	"reflect"
	"slices"
	"time"

	"github.com/cachenet/cachenet/policy"
)

// probe uses every hook, field and call of the policy API, and sums up all that it sees. Probe in
// testdata/python/ports.py does the same in Python.
type probe struct {
	policy.Base
	node   *policy.Node
	values policy.Values
	peer   int
	sum    int64
}

func probeDefinition() policy.Definition {
	return policy.Definition{
		Name: "probe", New: newProbe,
		Params: []policy.Param{
			policy.Duration("period", 50*time.Millisecond, 0, time.Hour, ""), policy.Integer("ahead", 1, 0, 9, ""), policy.Number("step", 0.5, 0, math.Inf(1), ""),
			policy.Integer("limit", 0, 0, 9, "").OrAuto(), policy.Option("mode", "a", []string{"a", "bb"}, ""), policy.Text("word", "", ""),
		},
		Needs: func(policy.Values) policy.Needs {
			return policy.Needs{Centrality: "degree", Network: true, Fetch: true, Popularity: true, Holders: true}
		},
		Evictions: []policy.OwnEviction{{Name: "picky", New: func(n *policy.Node, _ policy.Values, p policy.Policy) policy.Eviction {
			return &picky{probe: p.(*probe), cache: n.Cache}
		}}},
	}
}

func newProbe(n *policy.Node, v policy.Values) policy.Policy {
	var routers []int
	for id, c := range n.Network().Caches {
		if c.Capacity > 0 {
			routers = append(routers, id)
		}
	}
	p := &probe{node: n, values: v, peer: routers[(n.ID+1)%len(routers)]}
	p.saw("new", n.ID, n.Seed, n.Domain, n.Centrality, n.TopShare, n.Cache == nil, v.IsAuto("limit"), len(v.Option("mode")), []byte(v.Text("word")), []byte(n.Name))
	n.After(v.Duration("period"))
	return p
}

func (p *probe) saw(hook string, values ...any) {
	p.node.Count(hook, 1)
	for _, value := range values {
		p.add(reflect.ValueOf(value))
	}
}

func (p *probe) add(v reflect.Value) {
	var x float64
	switch v.Kind() {
	case reflect.Slice, reflect.Array:
		for _, element := range v.Seq2() {
			p.add(element)
		}
		return
	case reflect.Bool:
		x = map[bool]float64{true: 1}[v.Bool()]
	default:
		x = v.Convert(reflect.TypeFor[float64]()).Float()
	}
	p.sum = (p.sum*31 + int64(x*4096)) % 1_000_000_007
}

func (p *probe) sawInterest(hook string, i *policy.Interest) {
	p.saw(hook, i.Chunk.Object%1000, i.Chunk.Index, i.Face+1, i.Below, i.Share, i.Value, i.Note, i.Tag, i.FromConsumer,
		i.Waiting, i.Target+1, i.Detours, i.Direct, p.node.WarmedUp())
}

func (p *probe) sawData(hook string, d *policy.Data) {
	p.saw(hook, d.Chunk.Object%1000, d.Chunk.Index, d.Size, d.Last, d.Above, d.FromCache, d.Value, d.Tag, d.Hops, d.Part)
}

func (p *probe) CacheParts() []int64 { return slices.Repeat([]int64{p.node.Cache.Capacity() / 3}, 2) }

func (p *probe) Arrive(in *policy.Interest) bool {
	p.sawInterest("arrive", in)
	if in.FromConsumer && p.node.Holds(p.peer, in.Chunk) {
		in.Target, in.Direct = p.peer, in.Chunk.Index == 1
	}
	return in.Chunk.Object%11 != 0
}

func (p *probe) Forward(in *policy.Interest) {
	in.Value += p.values.Number("step")
	in.Note, in.Tag = 5, policy.Tag{byte(p.node.ID), '='}
	p.sawInterest("forward", in)
}

func (p *probe) Join(first, in *policy.Interest) {
	first.Note++
	p.sawInterest("join", in)
}

func (p *probe) Abandon(in *policy.Interest) { p.sawInterest("abandon", in) }

func (p *probe) Serve(in *policy.Interest, data *policy.Data, slot policy.Slot) {
	p.sawData("serve", data)
	data.Value, data.Tag = in.Value, in.Tag
	if slot != policy.NoSlot && data.Chunk.Object%5 == 0 {
		p.node.Cache.Evict(slot)
	}
}

func (p *probe) Keep(in *policy.Interest, data *policy.Data) bool {
	n, chunk := p.node, data.Chunk
	p.sawInterest("keep", in)
	data.Part = int(chunk.Index % 2)
	p.sawData("keep", data)
	p.saw("keep", n.NextVictim(data)+1, n.Producer(chunk), n.NextVictim(&policy.Data{Chunk: policy.Chunk{Object: 1, Index: 9}, Size: 10, Part: 1})+1,
		n.Cache.Find(chunk)+1, n.Cache.Units(data.Size))
	if chunk.Index += uint32(p.values.Integer("ahead")); in.FromConsumer && chunk.Index <= data.Last {
		n.Fetch(chunk)
	}
	return true
}

func (p *probe) ChunkEvicted(slot policy.Slot) {
	chunk, units := p.node.Cache.Chunk(slot)
	p.saw("chunk_evicted", units, p.node.ID == 0 && p.node.Push(p.peer, chunk))
}

func (p *probe) KeepUnsolicited(data *policy.Data, target int, pushed bool) bool {
	p.sawData("keep_unsolicited", data)
	return pushed || target == p.node.ID+1
}

func (p *probe) Timer() {
	n, network := p.node, p.node.Network()
	route, link := network.Route(n.ID, p.peer), network.Links[network.Neighbours(n.ID)[0].Link]
	p.saw("timer", n.Now().Seconds(), route.Next+1, route.Face+1, route.Hops+1, route.Delay.Seconds(), route.Cost, network.Diameter(), network.Down,
		link.A, link.B, link.Delay.Seconds(), link.Loss, len(network.Nodes[n.ID].Role.String()), slices.Collect(n.Held))
	n.Send(p.peer, []byte{byte(n.ID), 0, 255})
	n.Record("sum", float64(p.sum))
	n.After(p.values.Duration("period"))
}

func (p *probe) ReceiveMessage(from int, message []byte) { p.saw("receive_message", from, message) }

func (p *probe) RunEnded() { p.node.Count("run_ended", p.sum) }

// picky is LRU that refuses some objects, and names its newest chunk when asked for the next victim.
type picky struct {
	policy.EvictionBase
	probe *probe
	cache policy.Cache
	slots []policy.Slot
}

func (e *picky) Admit(data *policy.Data) bool {
	e.probe.saw("admit", data.Part, e.cache.Capacity(), e.cache.Used())
	return data.Chunk.Object%7 != 0
}

func (e *picky) Victim() policy.Slot                     { return e.slots[0] }
func (e *picky) Insert(slot policy.Slot, _ *policy.Data) { e.slots = append(e.slots, slot) }

func (e *picky) Remove(slot policy.Slot) {
	e.slots = slices.DeleteFunc(e.slots, func(s policy.Slot) bool { return s == slot })
}

func (e *picky) Hit(slot policy.Slot) {
	e.Remove(slot)
	e.Insert(slot, nil)
}

func (e *picky) PeekVictim(*policy.Data) policy.Slot {
	if len(e.slots) == 0 {
		return policy.NoSlot
	}
	return e.slots[len(e.slots)-1]
}
