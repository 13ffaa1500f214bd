package collect

import (
	"time"

	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/report/results"
)

// maxIntervals bounds the timeline in the results.
const maxIntervals = 160

func outcomes(o *Outcomes) results.Outcomes {
	result := results.Outcomes{
		Requests: o.Requests, Interests: o.Interests,
		CacheHits: o.By[wire.CacheHit], Aggregated: o.By[wire.Aggregated], ProducerHits: o.By[wire.ProducerHit], Failed: o.By[wire.Failed],
		FailedRequests: o.FailedRequests, CutOffRequests: o.CutOffRequests, Retransmissions: o.Retransmissions, Bytes: o.Bytes,
		HitRatio: ratio(o.By[wire.CacheHit], o.Interests), ByteHitRatio: ratio(o.HitBytes, o.Bytes), MeanHops: meanHops(&o.Group),
	}
	if h := &o.Latency; h.N > 0 {
		result.LatencyMS = results.Latency{Mean: new(h.MeanMS()), P50: new(h.QuantileMS(0.5)), P95: new(h.QuantileMS(0.95)), P99: new(h.QuantileMS(0.99))}
	}
	return result
}

func hitRatio(g *Group) *float64 { return ratio(g.By[wire.CacheHit], g.Ended()) }
func meanHops(g *Group) *float64 { return ratio(g.Hops, g.Answered()) }

// quantiles samples a distribution every 2%, and more finely in its tail.
func quantiles(h *Histogram) []results.Quantile {
	if h.N == 0 {
		return nil
	}
	var list []results.Quantile
	add := func(q float64) { list = append(list, results.Quantile{Q: q, MS: h.QuantileMS(q)}) }
	for percent := 0; percent < 100; percent += 2 {
		add(float64(percent) / 100)
	}
	add(0.99)
	add(0.999)
	add(1)
	return list
}

func (c Counted) timeline(all *Consumer) []results.Interval {
	t := &all.Timeline
	for max(len(t.Bins), len(t.Delivered)) > maxIntervals {
		t.Widen()
	}
	if len(t.Delivered) > 0 {
		grown(&t.Bins, len(t.Delivered)-1)
	}
	intervals := make([]results.Interval, len(t.Bins))
	for i := range t.Bins {
		bin, from, width := &t.Bins[i], time.Duration(i)*t.Width, t.Width
		if all.Ended > from {
			width = min(width, all.Ended-from)
		}
		intervals[i] = results.Interval{
			TimeS: c.seconds(from), WidthS: c.seconds(width), Requests: bin.Requests, Interests: bin.Ended(),
			CacheHits: bin.By[wire.CacheHit], ProducerHits: bin.By[wire.ProducerHit], Failed: bin.By[wire.Failed],
			FailedRequests: bin.GivenUp, CutOffRequests: bin.CutOff,
			HitRatio: hitRatio(&bin.Group), MeanHops: meanHops(&bin.Group), LatencyMS: mean(bin.Latency/1e6, bin.Completed),
			Bytes: bin.Bytes, ByteHitRatio: ratio(bin.HitBytes, bin.Bytes), GoodputBPS: goodput(float64(*grown(&t.Delivered, i)), width),
		}
	}
	return intervals
}

func (c Counted) ranks(all *Consumer) []results.RankGroup {
	objects := c.Run.Source.Info().Objects
	var groups []results.RankGroup
	for i := range all.Ranks {
		from, to := rankRange(i)
		g := &all.Ranks[i]
		groups = append(groups, results.RankGroup{From: from, To: max(from, min(to, objects)), Interests: g.Ended(), HitRatio: hitRatio(g)})
	}
	return groups
}

// chunks is empty where every object is one chunk.
func chunks(all *Consumer) []results.ChunkGroup {
	if len(all.Chunks) < 2 {
		return nil
	}
	var groups []results.ChunkGroup
	for i := range all.Chunks {
		from, to := chunkRange(i)
		g := &all.Chunks[i]
		groups = append(groups, results.ChunkGroup{From: from, To: to, Interests: g.Ended(), HitRatio: hitRatio(g), MeanHops: meanHops(g), Failed: g.By[wire.Failed]})
	}
	return groups
}

func (c Counted) classes(all *Consumer) []results.Class {
	var list []results.Class
	for i, name := range c.Run.Source.Info().Classes {
		list = append(list, results.Class{Name: name, Outcomes: outcomes(all.Class(uint8(i)))})
	}
	return list
}
