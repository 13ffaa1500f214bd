package node

import (
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/estimator"
)

// producer answers every Interest for its share of the catalogue. Its Data has no bytes until it
// is encoded for a link.
type producer struct{ *Node }

func newProducer(n *Node) *producer {
	n.host.start(nil)
	if n.config.Estimate {
		n.counters.Requested = new(estimator.Counts)
	}
	return &producer{n}
}

func (n *producer) onInterest(face int, p *wire.Packet) {
	n.count(&n.counters.Interests)
	if n.counters.Requested != nil && n.counting {
		n.counters.Requested.Add(estimator.Chunk(p.Chunk))
	}
	n.host.seeInterest(face, p)
	n.makeData(p, wire.ProducerHit)
	n.host.serve(p, policy.NoSlot)
	n.send(face, p)
}

// makeData turns an Interest into the Data that this node serves for it.
func (n *Node) makeData(p *wire.Packet, outcome wire.Outcome) {
	if p.Last == 0 { // an outside application states no size
		p.Size, p.Last = n.config.ChunkSize, p.Chunk.Index
	}
	p.Kind, p.Outcome, p.Server = wire.Data, outcome, int32(n.config.ID)
	if p.Flags &= wire.Counted; outcome == wire.CacheHit {
		p.Flags |= wire.Cached
	}
	p.Raw, p.Hops, p.Caches, p.Owner, p.Value = nil, 0, 0, 0, 0
}
