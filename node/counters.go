package node

import (
	"time"

	"github.com/cachenet/cachenet/policy/estimator"
)

// Counters is one node's counts.
type Counters struct {
	// Interests reached this router or producer.
	Interests, CacheHits, Aggregated int64
	// Expired entries ended without Data. Pending ones are still there.
	Expired, Pending int64
	// Looped Interests came back to a router that had sent them on; Unroutable ones had no route.
	Looped, Unroutable int64
	// Malformed packets could not be read, or failed the consumer's check. It covers the warm-up.
	Malformed int64
	Churn     Churn
	// Used and Peak are the cache's fill, now and at its highest.
	Used, Peak int64
	Faces      []FaceCounters
	// Policy and Series are the policy's own.
	Policy map[string]int64
	Series map[string][]Point
	// Samples are a router's popularity estimates, and Requested a producer's requests by chunk.
	Samples   *estimator.Samples
	Requested *estimator.Counts
}

// Churn is what entered and left a cache.
type Churn struct {
	Insertions, Evictions, EvictedUnused, EvictedUnusedBytes int64
}

// FaceCounters is what a node sent over a link.
type FaceCounters struct {
	Interests, Data, Bytes int64
	Lost, Overflowed       int64
}

// Point is a value at a moment of the workload's time.
type Point struct {
	At    time.Duration
	Value float64
}
