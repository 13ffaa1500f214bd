package node

import (
	"time"

	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/traffic"
)

// Observer is told what becomes of a consumer's requests, those of the warm-up included. The
// request is valid only during the call, and its At is when it was due.
type Observer interface {
	RequestStarted(r *traffic.Request)
	// InterestSent is called for each chunk's first Interest, and again for each retransmission.
	InterestSent(r *traffic.Request, retransmission bool)
	// InterestEnded is called once for each chunk that was asked for. When a request is given up, it
	// is also called for each chunk that the request had yet to ask for.
	InterestEnded(r *traffic.Request, result InterestResult)
	// RequestEnded is called once for each request. at is the time on the driver's clock.
	RequestEnded(r *traffic.Request, at time.Duration, outcome RequestOutcome)
}

// InterestResult is what became of the Interest for one chunk.
type InterestResult struct {
	// Sent is when the Interest was first sent, and Ended when it was answered or given up.
	Sent, Ended time.Duration
	// Size is the size of the Data. A cached copy may be older than the request, and of another size.
	Size int64
	// Index is the chunk's place in its object, from 1.
	Index uint32
	// Hops is the number of links that the Data crossed since the node that served it.
	Hops    uint16
	Outcome wire.Outcome
	// Unsent marks a chunk that was never asked for. Its Sent is that of the Interest that failed.
	Unsent bool
	// Stale says that a cache served the Data after its object had changed.
	Stale bool
	// Retransmitted says that the Interest was sent more than once, and AfterWarmUp that it ended after the warm-up did.
	Retransmitted, AfterWarmUp bool
}

// RequestOutcome is how a request ended.
type RequestOutcome uint8

// The ways for a request to end.
const (
	// Completed requests got every chunk.
	Completed RequestOutcome = iota
	// GivenUp requests had an Interest that ran out of retransmissions.
	GivenUp
	// CutOff requests were still fetching when the closed loops stopped.
	CutOff
)
