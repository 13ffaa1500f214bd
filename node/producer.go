package node

import (
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/traffic"
)

// producer answers every Interest for its share of the catalogue. Its Data has no bytes until it
// is encoded for a link.
type producer struct {
	*Node
	// sizes holds, where routers fetch, the last sizes that consumers stated for a trace's objects.
	sizes map[uint64][2]int64
}

func newProducer(n *Node) *producer {
	n.host.start(nil)
	return &producer{Node: n, sizes: map[uint64][2]int64{}}
}

func (n *producer) onInterest(face int, p *wire.Packet) {
	n.count(&n.counters.Interests)
	if n.config.Fetching && !n.findSize(p) {
		n.forwarder.sendNack(face, p, wire.NoRoute)
		return
	}
	hops := p.Hops
	n.host.seeInterest(face, p)
	n.makeData(p, wire.ProducerHit)
	if n.config.Content != nil {
		p.Version = n.version(p.Chunk.Object)
	}
	n.host.serve(p, policy.NoSlot)
	n.answer(face, p, hops)
}

// findSize fills in the sizes of an Interest that states none, and reports whether its chunk exists.
// An object of a trace exists once a consumer has asked for it.
func (n *producer) findSize(p *wire.Packet) bool {
	object := traffic.Request{}
	object.Size, object.ChunkSize = n.config.Content.Size(p.Chunk.Object)
	switch {
	case p.Last != 0 && object.Size == 0:
		chunkSize := p.Size
		if p.Chunk.Index == p.Last && p.Last > 1 {
			chunkSize = (p.ObjectSize - p.Size) / int64(p.Last-1)
		}
		n.sizes[p.Chunk.Object] = [2]int64{p.ObjectSize, chunkSize}
		return true
	case p.Last != 0:
		return true
	case object.Size == 0:
		seen := n.sizes[p.Chunk.Object]
		object.Size, object.ChunkSize = seen[0], seen[1]
	}
	if object.Size == 0 || p.Chunk.Index > object.Chunks() {
		return false
	}
	p.Size, p.ObjectSize, p.Last = object.SizeOf(p.Chunk.Index), object.Size, object.Chunks()
	return true
}

func (n *producer) version(object uint64) wire.Version {
	ttl, fromCache := n.config.Content.TTL(object)
	v := wire.Version{TTL: ttl, Outdated: n.config.Content.NextUpdate(object, n.config.Seed, n.now)}
	if ttl > 0 && !fromCache {
		v.Expires = n.now + ttl
	}
	return v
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
	p.Raw, p.Hops, p.Caches, p.Owner, p.Value, p.Tag = nil, 0, 0, 0, 0, policy.Tag{}
}
