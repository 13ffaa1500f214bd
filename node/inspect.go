package node

import (
	"time"

	"github.com/cachenet/cachenet/internal/tally"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
)

// Load is what a node has in hand: requests that it has not finished, and pending entries.
// started counts the requests that it has begun.
func (n *Node) Load() (started int64, requests, pending int) {
	if n.consumer != nil {
		started, requests = n.consumer.started, n.consumer.fetches.Len()
	}
	return started, requests, n.router.pending.entries.Len()
}

// Abort ends a consumer's unfinished requests as failed.
func (n *Node) Abort(now time.Duration) {
	n.now = now
	if n.consumer != nil {
		n.consumer.abort()
	}
}

// Counts returns what the node has counted so far. It is valid until the node is next called.
func (n *Node) Counts() *tally.Node {
	r := &n.router
	n.counts.Pending = int64(r.pending.entries.Len())
	if r.store != nil {
		n.counts.Churn, n.counts.Used = r.store.Churn, r.store.Used()
		n.counts.Peak = max(n.counts.Peak, r.store.Peak())
	}
	if r.meter != nil {
		samples := r.meter.Samples()
		n.counts.Samples = &samples
	}
	return &n.counts
}

// Held calls see with each chunk in a router's cache, its size and, in emulation, its encoded name.
func (n *Node) Held(see func(chunk policy.Chunk, size int64, name []byte)) {
	if n.router.store == nil {
		return
	}
	for e := range n.router.store.Entries {
		see(e.Chunk, e.Size, nameOf(e.Bytes))
	}
}

// nameOf returns the name of an encoded Data.
func nameOf(data []byte) []byte {
	_, body, _ := wire.Element(data)
	_, name, _ := wire.Element(body)
	return name
}
