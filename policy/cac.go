package policy

import (
	"time"

	"github.com/cachenet/cachenet/policy/order"
)

// cac is Congestion-Aware Caching (Badov et al., 2014): a router keeps the chunks that save the most
// download time. Packets carry the slowest link that they have seen, in seconds per bit of its free
// rate. An Interest has that of the links downstream, and a Data that of the links to the producer.
type cac struct {
	Base
	node   *Node
	window time.Duration
	// requests counts the requests for each object, and flows holds the active objects of each face.
	requests *Counts
	flows    []cacFlows
	held     cacEviction
}

// cacFlows is the objects that were lately asked for over one face, the stalest first.
type cacFlows struct {
	lastAsked Table[time.Duration]
	order     order.Queues[int32]
}

// cacCountedObjects bounds the table of requests.
const cacCountedObjects = 1_000_000

func cacDefinition() Definition {
	return Definition{
		Name:          "cac",
		Summary:       "a router keeps the chunks whose popularity times the download time saved is highest",
		Params:        []Param{Duration("window", time.Second, time.Microsecond, 1000*time.Hour, "how long after its last Interest an object counts as a flow on a link")},
		Reconstructed: true,
		Needs:         func(Values) Needs { return Needs{Network: true} },
		New: func(n *Node, v Values) Policy {
			p := &cac{node: n, window: v.Duration("window"), requests: NewCounts(cacCountedObjects)}
			for range n.Network().Neighbours(n.ID) {
				p.flows = append(p.flows, cacFlows{order: order.NewQueues[int32](1)})
			}
			p.held.policy = p
			return p
		},
		Evictions: []OwnEviction{{
			Name: "utility", Summary: "the chunk of least utility goes, if the newcomer's is higher",
			New: func(_ *Node, _ Values, p Policy) Eviction { return &p.(*cac).held },
		}},
	}
}

func cacObject(chunk Chunk) Chunk { return Chunk{Object: chunk.Object, Index: 1} }

// flow notes an Interest as part of a flow over its face.
func (p *cac) flow(in *Interest) {
	if in.Face >= len(p.flows) { // an application's face
		return
	}
	f, now := &p.flows[in.Face], p.node.Now()
	if i, ok := f.lastAsked.Find(cacObject(in.Chunk)); ok {
		*f.lastAsked.At(i) = now
		f.order.Move(0, i)
	} else {
		f.order.Push(0, f.lastAsked.Add(cacObject(in.Chunk), now), 1)
	}
	for i := f.order.Oldest(0); *f.lastAsked.At(i)+p.window < now; i = f.order.Oldest(0) {
		f.order.Remove(i)
		f.lastAsked.Remove(i)
	}
}

// slowness is the seconds per bit that a flow gets on a face's link, or 0 if its rate is unlimited.
func (p *cac) slowness(face int) float64 {
	if face >= len(p.flows) {
		return 0
	}
	network := p.node.Network()
	rate := network.Links[network.Neighbours(p.node.ID)[face].Link].Rate
	if rate == 0 {
		return 0
	}
	return float64(p.flows[face].order.Units(0)) / rate
}

func (p *cac) Arrive(in *Interest) bool {
	if p.flow(in); in.Chunk.Index == 1 {
		p.requests.Add(cacObject(in.Chunk))
	}
	return true
}

func (p *cac) Forward(in *Interest) { in.Value = max(in.Value, p.slowness(in.Face)) }

func (p *cac) Serve(in *Interest, out *Data, slot Slot) {
	if slot == NoSlot {
		p.flow(in)
	} else {
		out.Value = p.held.chunks[slot].upstream
	}
	out.Value = max(out.Value, p.slowness(in.Face))
}

func (p *cac) Keep(in *Interest, data *Data) bool {
	upstream, own := data.Value, p.slowness(in.Face)
	saved := 8 * float64(data.Size) * max(0, upstream-max(in.Value, own))
	p.held.newcomer, data.Value = cacChunk{data.Chunk, upstream, saved}, max(upstream, own)
	return true
}

// cacEviction ranks chunks by utility. All popularities share one denominator, so counts stand for them.
type cacEviction struct {
	EvictionBase
	policy    *cac
	newcomer  cacChunk
	chunks    []cacChunk
	utilities order.Heap[Slot, float64]
}

// cacChunk has the slowness of the links to the producer, and the seconds that a hit saves.
type cacChunk struct {
	chunk           Chunk
	upstream, saved float64
}

func (e *cacEviction) utility(c cacChunk) float64 {
	return float64(e.policy.requests.Get(cacObject(c.chunk))) * c.saved
}

func (e *cacEviction) Insert(slot Slot, _ *Data) {
	*order.At(&e.chunks, slot) = e.newcomer
	e.utilities.Push(slot, e.utility(e.newcomer))
}

func (e *cacEviction) Remove(slot Slot) { e.utilities.Remove(slot) }

// Victim brings utilities up to date only as they come to the top, since they only grow.
func (e *cacEviction) Victim() Slot {
	for {
		least := e.utilities.Lowest()
		utility := e.utility(e.chunks[least])
		switch {
		case utility != e.utilities.Score(least):
			e.utilities.Set(least, utility)
		case e.utility(e.newcomer) > utility:
			return least
		default:
			return NoSlot
		}
	}
}
