package results

import (
	"fmt"
	"slices"
)

// values finds the first impossible value in a stored run: a negative count, or a ratio outside 0 to 1.
// A policy's own counters and series may hold anything.
type values struct {
	err error
	// overflow says that the run's sums of bytes may have wrapped around, as they did in the first
	// release with enormous objects. Its other figures are still right.
	overflow bool
}

// place is where a group of values lies in a run, such as nodes[3].cache. index is -1 outside a list.
type place struct {
	list  string
	index int
	inner string
}

func (v *values) fail(at place, key, format string, args ...any) {
	if v.err != nil {
		return
	}
	if at.index >= 0 {
		at.list += fmt.Sprintf("[%d]", at.index)
	}
	v.err = fmt.Errorf("%s%s.%s is %s", at.list, at.inner, key, fmt.Sprintf(format, args...))
}

type count struct {
	key string
	n   int64
}

func (v *values) counts(at place, counts ...count) {
	for _, c := range counts {
		if c.n < 0 {
			v.fail(at, c.key, "%d, but a count cannot be negative", c.n)
		}
	}
}

func (v *values) bytes(at place, counts ...count) {
	if !v.overflow {
		v.counts(at, counts...)
	}
}

func (v *values) ratio(at place, key string, x *float64) {
	const rounding = 1e-6 // A model's hit ratio is a sum over many objects.
	if x != nil && (*x < -rounding || *x > 1+rounding) {
		v.fail(at, key, "%v, but a ratio lies between 0 and 1", *x)
	}
}

func (v *values) mean(at place, key string, x *float64) {
	if x != nil && *x < 0 {
		v.fail(at, key, "%v, but it cannot be negative", *x)
	}
}

func (v *values) outcomes(at place, o *Outcomes) {
	v.counts(at, count{"requests", o.Requests}, count{"interests", o.Interests}, count{"cache_hits", o.CacheHits},
		count{"aggregated", o.Aggregated}, count{"producer_hits", o.ProducerHits}, count{"failed", o.Failed},
		count{"failed_requests", o.FailedRequests}, count{"cut_off_requests", o.CutOffRequests}, count{"retransmissions", o.Retransmissions})
	v.bytes(at, count{"bytes", o.Bytes})
	v.ratio(at, "hit_ratio", o.HitRatio)
	if !v.overflow {
		v.ratio(at, "byte_hit_ratio", o.ByteHitRatio)
	}
	v.mean(at, "mean_hops", o.MeanHops)
	v.mean(at, "latency_ms.mean", o.LatencyMS.Mean)
	v.mean(at, "latency_ms.p50", o.LatencyMS.P50)
	v.mean(at, "latency_ms.p95", o.LatencyMS.P95)
	v.mean(at, "latency_ms.p99", o.LatencyMS.P99)
}

func (v *values) churn(at place, c *Churn) {
	v.counts(at, count{"insertions", c.Insertions}, count{"evictions", c.Evictions}, count{"evicted_unused", c.EvictedUnused})
	v.bytes(at, count{"evicted_unused_bytes", c.EvictedUnusedBytes})
}

func (v *values) summary(at place, s *Summary) {
	v.outcomes(at, &s.Outcomes)
	v.churn(at, &s.Churn)
	v.ratio(at, "first_hop_hit_ratio", s.FirstHopHitRatio)
	v.ratio(at, "router_hit_ratio", s.RouterHitRatio)
	v.ratio(at, "fairness", s.Fairness)
	v.mean(at, "goodput_bps", s.GoodputBPS)
	v.counts(at, count{"producer_interests", s.ProducerInterests})
	v.bytes(at, count{"link_bytes", s.LinkBytes}, count{"inter_domain_bytes", s.InterDomainBytes})
}

func (v *values) node(i int, n *Node) {
	at := place{"nodes", i, ""}
	v.counts(at, count{"interests", n.Interests}, count{"cache_hits", n.CacheHits}, count{"aggregated", n.Aggregated},
		count{"expired", n.Expired}, count{"pending", n.Pending})
	v.ratio(at, "hit_ratio", n.HitRatio)
	v.mean(at, "goodput_bps", n.GoodputBPS)
	if n.Consumer != nil {
		v.outcomes(place{"nodes", i, ".consumer"}, n.Consumer)
	}
	if c := n.Cache; c != nil {
		at.inner = ".cache"
		v.counts(at, count{"size", c.Size}, count{"used", c.Used}, count{"peak", c.Peak})
		v.churn(at, &c.Churn)
	}
}

// mayOverflow reports whether a sum of bytes is a petabyte or more from 0, as one that has wrapped
// around almost surely is.
func (run *Run) mayOverflow() bool {
	huge := func(n int64) bool { return n >= 1<<50 || n <= -1<<50 }
	return huge(run.Summary.Bytes) || huge(run.Summary.LinkBytes) || huge(run.Summary.EvictedUnusedBytes) ||
		slices.ContainsFunc(run.Links, func(l Link) bool { return huge(l.Bytes) })
}

// checkValues returns the first impossible value in the run.
func (run *Run) checkValues() error {
	v := &values{overflow: run.mayOverflow()}
	v.summary(place{"summary", -1, ""}, &run.Summary)
	if twin := run.Fidelity.Twin; twin != nil {
		v.summary(place{"fidelity.twin", -1, ""}, twin)
	}
	for i := range run.Nodes {
		v.node(i, &run.Nodes[i])
	}
	for i, l := range run.Links {
		at := place{"links", i, ""}
		v.counts(at, count{"interests", l.Interests}, count{"data", l.Data}, count{"lost", l.Lost}, count{"overflowed", l.Overflowed}, count{"marked", l.Marked})
		v.ratio(at, "utilization", l.Utilization)
		v.bytes(at, count{"bytes", l.Bytes})
	}
	for i, t := range run.Timeline {
		at := place{"timeline", i, ""}
		v.counts(at, count{"requests", t.Requests}, count{"interests", t.Interests}, count{"cache_hits", t.CacheHits},
			count{"producer_hits", t.ProducerHits}, count{"failed", t.Failed},
			count{"failed_requests", t.FailedRequests}, count{"cut_off_requests", t.CutOffRequests})
		v.ratio(at, "hit_ratio", t.HitRatio)
	}
	for i, g := range run.Ranks {
		v.counts(place{"ranks", i, ""}, count{"interests", g.Interests})
		v.ratio(place{"ranks", i, ""}, "hit_ratio", g.HitRatio)
	}
	for i, g := range run.Chunks {
		v.counts(place{"chunks", i, ""}, count{"interests", g.Interests}, count{"failed", g.Failed})
		v.ratio(place{"chunks", i, ""}, "hit_ratio", g.HitRatio)
	}
	for i := range run.Classes {
		v.outcomes(place{"classes", i, ""}, &run.Classes[i].Outcomes)
	}
	for i := range run.Yardsticks {
		v.ratio(place{"yardsticks", i, ""}, "hit_ratio", &run.Yardsticks[i].HitRatio)
	}
	return v.err
}
