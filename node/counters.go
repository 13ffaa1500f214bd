package node

import (
	"time"

	"github.com/cachenet/cachenet/policy/estimator"
)

// Counters is what one node has counted. Unless a field says otherwise, the warm-up is left out.
type Counters struct {
	// Interests reached this router or producer. Of those, CacheHits were answered from the content
	// store, and Aggregated joined another's PIT entry.
	Interests, CacheHits, Aggregated int64
	// Expired counts the PIT entries that ended without Data, and Pending those that exist now.
	Expired, Pending int64
	// Satisfied counts the PIT entries that got their Data.
	Satisfied int64
	// Looped Interests came back to a router that had sent them on. Unroutable ones had no route.
	Looped, Unroutable int64
	// Malformed packets could not be read, or failed the consumer's check. It covers the warm-up.
	Malformed int64
	Churn     Churn
	// Prefetched counts the chunks that the policy fetched and got. PrefetchedUsed counts those that an
	// Interest then asked for, while they were on their way or in the cache.
	Prefetched, PrefetchedUsed int64
	// Used and Peak are how full the content store is now, and was at most.
	Used, Peak int64
	Faces      []FaceCounters
	// Policy and Series are the policy's own counters and series.
	Policy map[string]int64
	Series map[string][]Point
	// Samples are a router's popularity estimates, and Requested a producer's requests by chunk.
	Samples   *estimator.Samples
	Requested *estimator.Counts
}

// Churn counts what entered and left a content store. Unused chunks were evicted without a hit.
type Churn struct {
	Insertions, Evictions, EvictedUnused, EvictedUnusedBytes int64
}

// FaceCounters counts what a node sent over a link.
type FaceCounters struct {
	// Bytes is the sum of the Data's stated sizes. Pushed copies count as Data.
	Interests, Data, Nacks, Bytes int64
	// ControlBytes is what the link charged for policies' messages, pushed copies and tags.
	ControlBytes int64
	// Lost packets fell to the link's loss or to an outage, and Overflowed ones found its queue full.
	Lost, Overflowed int64
	// Cut is what the other end has counted as sent, and an outage has kept from arriving here. It is
	// part of Lost.
	Cut CutCounters
	// Marked packets got a congestion mark here.
	Marked int64
	// Busy is the time spent transmitting after the warm-up ended, on any packet. It is 0 on a link without a rate.
	Busy time.Duration
	// Transmitted is the bytes that the link was charged for, with headers and lost packets. It and
	// Queue cover the warm-up too.
	Transmitted int64
	Queue       QueueHistory
}

// CutCounters counts packets as the [FaceCounters] of the same names do.
type CutCounters struct {
	Interests, Data, Bytes, ControlBytes int64
}

// maxQueueBins bounds a QueueHistory. One that would pass it joins its bins in pairs.
const maxQueueBins = 256

// QueueHistory is the length of a link's queue over time, in bins of equal width from time 0.
type QueueHistory struct {
	Width time.Duration
	// Waited sums, for each bin, the nanoseconds that packets waited in it. Divided by Width, that is
	// the mean number of packets waiting. Bins after the last wait are left out.
	Waited []float64
}

// add counts a packet that waits from one time until another.
func (q *QueueHistory) add(from, until time.Duration) {
	for (until-1)/q.Width >= maxQueueBins {
		for i, waited := range q.Waited {
			q.Waited[i] = 0
			q.Waited[i/2] += waited
		}
		q.Width, q.Waited = 2*q.Width, q.Waited[:(len(q.Waited)+1)/2]
	}
	for bin := from / q.Width; from < until; bin++ {
		for len(q.Waited) <= int(bin) {
			q.Waited = append(q.Waited, 0)
		}
		end := min(until, (bin+1)*q.Width)
		q.Waited[bin], from = q.Waited[bin]+float64(end-from), end
	}
}

// remove takes back the end of a wait that was added, from one time until another.
func (q *QueueHistory) remove(from, until time.Duration) {
	for bin := from / q.Width; from < until && int(bin) < len(q.Waited); bin++ {
		end := min(until, (bin+1)*q.Width)
		q.Waited[bin], from = max(0, q.Waited[bin]-float64(end-from)), end
	}
	for len(q.Waited) > 0 && q.Waited[len(q.Waited)-1] == 0 {
		q.Waited = q.Waited[:len(q.Waited)-1]
	}
}

// Point is a value at a moment of the workload's time.
type Point struct {
	At    time.Duration
	Value float64
}
