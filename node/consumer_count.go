package node

import "github.com/cachenet/cachenet/node/wire"

// settle counts the one outcome of an interest, and moves its fetch on.
func (c *consumer) settle(j int32, outcome wire.Outcome, hops uint16) {
	a := &c.asks.Items[j]
	i, f := a.fetch, &c.fetches.Items[a.fetch]
	c.tally.Timeline.At(a.first).Add(outcome, hops)
	if f.Counted {
		class, size := c.tally.Class(f.Class), f.SizeOf(a.index)
		class.Add(outcome, hops)
		class.Bytes += size
		if outcome == wire.CacheHit {
			class.HitBytes += size
			if hops == 1 {
				class.FirstHopHits++
			}
		}
		c.tally.Rank(f.Rank).Add(outcome, hops)
		c.tally.Chunk(a.index).Add(outcome, hops)
	}
	a.open = false
	c.asks.Release(j)
	f.open--
	f.failed = f.failed || outcome == wire.Failed
	c.advance(i, f)
}

// finish counts a fetch that has nothing outstanding. One that the end of the run cut short has
// neither failed nor a latency.
func (c *consumer) finish(i int32, f *fetch) {
	now := c.driver.Clock()
	c.tally.Ended = now
	if f.failed && f.Counted {
		c.tally.Class(f.Class).FailedRequests++
	}
	if !f.failed && f.asked == f.last {
		bin := c.tally.Timeline.At(f.At)
		bin.Completed++
		bin.Latency += float64(now - f.At)
		if f.Counted {
			c.tally.Class(f.Class).Latency.Add(now - f.At)
		}
	}
	c.fetches.Release(i)
	if c.Loops > 0 {
		c.loops.idle.Push(c.now)
		c.runLoops()
	}
}
