package policytest

import (
	"slices"

	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
)

// Answer is how an Interest was answered.
type Answer struct {
	// ServedBy is a router's name, or [Producer].
	ServedBy string
	// Hops is the links from the consumer to that node, the access link included.
	Hops int
	// Aggregated says that the Interest joined another's pending entry at ServedBy.
	Aggregated bool
}

// Get has a router's consumer fetch an object, one chunk after another. It returns an answer for each.
func (n *Network) Get(router string, object uint64) []Answer {
	n.t.Helper()
	answers := make([]Answer, n.config.object(object).Chunks)
	for i := range answers {
		answers[i] = n.Ask(router, policy.Chunk{Object: object, Index: uint32(i + 1)})
	}
	return answers
}

// Ask has a router's consumer ask for one chunk.
func (n *Network) Ask(router string, chunk policy.Chunk) Answer { return n.ask(router, chunk)[0] }

// AskTogether has a router's consumer ask for several chunks. All its Interests reach the router
// before any Data does.
func (n *Network) AskTogether(router string, chunks ...policy.Chunk) []Answer {
	n.t.Helper()
	return slices.Clone(n.ask(router, chunks...))
}

// ask returns answers that are valid until its next call. It calls Helper only to fail, since
// that takes longer than a request does.
func (n *Network) ask(router string, chunks ...policy.Chunk) []Answer {
	at := n.member(router).settings.ID
	n.answers = n.answers[:0]
	for i, chunk := range chunks {
		o := n.config.object(chunk.Object)
		n.nonce++
		p := wire.Packet{
			Kind: wire.Interest, Flags: wire.Counted, Chunk: chunk, Token: wire.UserToken | uint64(i), Nonce: n.nonce,
			LifetimeMS: 4000, Size: o.ChunkSize, ObjectSize: o.ChunkSize * int64(o.Chunks), Last: o.Chunks, Share: o.Share, Hops: 1,
		}
		if router == Producer || p.Outside() || chunk.Index < 1 || chunk.Index > o.Chunks {
			n.t.Helper()
			n.t.Fatalf("cannot ask %s for chunk %d of object %d: ask a router, for a chunk from 1 to %d of an object below 2^63",
				router, chunk.Index, chunk.Object, o.Chunks)
		}
		n.answers = append(n.answers, Answer{})
		n.underway.Push(delivery{at, consumerFace, p})
	}
	n.deliver()
	if i := slices.Index(n.answers, Answer{}); i >= 0 {
		n.t.Helper()
		n.t.Fatalf("chunk %d of object %d got no Data", chunks[i].Index, chunks[i].Object)
	}
	return n.answers
}
