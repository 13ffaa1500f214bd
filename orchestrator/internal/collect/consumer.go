package collect

import (
	"math/bits"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// Group is the interests, of some kind, that have ended.
type Group struct {
	// By counts them by outcome.
	By [wire.Failed + 1]int64
	// Hops sums over those that were answered.
	Hops int64
}

// Add counts an interest.
func (g *Group) Add(outcome wire.Outcome, hops uint16) {
	g.By[outcome]++
	g.Hops += int64(hops)
}

// Merge adds another group.
func (g *Group) Merge(other *Group) {
	for i, n := range other.By {
		g.By[i] += n
	}
	g.Hops += other.Hops
}

// Answered is the number of interests that got their Data.
func (g *Group) Answered() int64 {
	return g.By[wire.ProducerHit] + g.By[wire.CacheHit] + g.By[wire.Aggregated]
}

// Ended is the number of interests.
func (g *Group) Ended() int64 { return g.Answered() + g.By[wire.Failed] }

// Outcomes is what became of some requests.
type Outcomes struct {
	Group
	// Requests and Interests are counted as they are made, apart from how they end.
	Requests, Interests                                          int64
	FailedRequests, CutOffRequests, Retransmissions              int64
	Bytes, HitBytes, FirstHopHits, StaleHits, RetransmissionHits int64
	Latency                                                      Histogram
}

// Merge adds other outcomes.
func (o *Outcomes) Merge(other *Outcomes) {
	o.Group.Merge(&other.Group)
	o.Requests += other.Requests
	o.Interests += other.Interests
	o.FailedRequests += other.FailedRequests
	o.CutOffRequests += other.CutOffRequests
	o.Retransmissions += other.Retransmissions
	o.Bytes += other.Bytes
	o.HitBytes += other.HitBytes
	o.FirstHopHits += other.FirstHopHits
	o.StaleHits += other.StaleHits
	o.RetransmissionHits += other.RetransmissionHits
	o.Latency.Merge(&other.Latency)
}

// Consumer is a consumer's counts.
type Consumer struct {
	Classes []Outcomes
	// Ranks and Chunks group interests by their object's rank and by their chunk's index.
	Ranks, Chunks []Group
	Timeline      Timeline
	// FirstCounted is when the first counted request was due, if Counting; Ended is when the
	// last request ended.
	FirstCounted, Ended time.Duration
	Counting            bool
	// Delivered is the bytes that counted requests got. Busy is the time in which some counted request
	// was in progress, until BusySince. Active is how many have been in progress since then.
	// DeliveredLate is the bytes that requests of the warm-up got after it had ended.
	Delivered, DeliveredLate float64
	Busy, BusySince          time.Duration
	Active                   int64

	// open is nil unless requests are logged.
	open *openRequests
}

// NewConsumer returns the observer for a node, or nil if the node is no consumer.
func NewConsumer(config *node.Config) *Consumer {
	if config.Role != topo.Consumer {
		return nil
	}
	return &Consumer{Timeline: Timeline{Width: max(config.Interval, time.Microsecond)}}
}

// RequestStarted implements node.Observer.
func (c *Consumer) RequestStarted(r *traffic.Request) {
	c.Timeline.At(r.At).Requests++
	if c.open != nil {
		c.open.start(r)
	}
	if r.Counted {
		c.Class(r.Class).Requests++
		if c.Active++; c.Active == 1 {
			c.BusySince = max(c.BusySince, r.At)
		}
		if !c.Counting {
			c.Counting, c.FirstCounted = true, r.At
		}
	}
}

// InterestSent implements node.Observer.
func (c *Consumer) InterestSent(r *traffic.Request, retransmission bool) {
	if retransmission && c.open != nil {
		c.open.retransmit(r)
	}
	if r.Counted && retransmission {
		c.Class(r.Class).Retransmissions++
	} else if r.Counted {
		c.Class(r.Class).Interests++
	}
}

// InterestEnded implements node.Observer.
func (c *Consumer) InterestEnded(r *traffic.Request, in node.InterestResult) {
	size := r.BytesOf(in.Index)
	var delivered, hitBytes int64
	if in.Outcome != wire.Failed {
		delivered = min(size, in.Size)
	}
	if in.Outcome == wire.CacheHit {
		hitBytes = delivered
	}
	bin := c.Timeline.At(in.Sent)
	bin.Add(in.Outcome, in.Hops)
	bin.Bytes, bin.HitBytes = bin.Bytes+size, bin.HitBytes+hitBytes
	c.Timeline.Deliver(in.Ended, delivered)
	if in.AfterWarmUp && !r.Counted {
		c.DeliveredLate += float64(delivered)
	}
	if c.open != nil {
		c.open.answer(r, in, size, hitBytes)
	}
	if !r.Counted {
		return
	}
	class := c.Class(r.Class)
	if in.Unsent {
		class.Interests++
	}
	class.Add(in.Outcome, in.Hops)
	class.Bytes += size
	class.HitBytes += hitBytes
	c.Delivered += float64(delivered)
	if in.Outcome == wire.CacheHit && in.Hops == 1 {
		class.FirstHopHits++
	}
	if in.Outcome == wire.CacheHit && in.Stale {
		class.StaleHits++
	}
	if in.Outcome == wire.CacheHit && in.Retransmitted {
		class.RetransmissionHits++
	}
	c.Rank(r.Rank).Add(in.Outcome, in.Hops)
	c.Chunk(in.Index).Add(in.Outcome, in.Hops)
}

// RequestEnded implements node.Observer.
func (c *Consumer) RequestEnded(r *traffic.Request, at time.Duration, outcome node.RequestOutcome) {
	if c.Ended = at; c.open != nil {
		c.open.end(r, at, outcome)
	}
	bin := c.Timeline.At(r.At)
	switch outcome {
	case node.Completed:
		bin.Completed++
		bin.Latency += float64(at - r.At)
	case node.GivenUp:
		bin.GivenUp++
	case node.CutOff:
		bin.CutOff++
	}
	if !r.Counted {
		return
	}
	c.Active, c.Busy, c.BusySince = c.Active-1, c.Busy+at-c.BusySince, at
	switch class := c.Class(r.Class); outcome {
	case node.Completed:
		class.Latency.Add(at - r.At)
	case node.GivenUp:
		class.FailedRequests++
	case node.CutOff:
		class.CutOffRequests++
	}
}

// Class returns the counts of a traffic class.
func (c *Consumer) Class(class uint8) *Outcomes { return grown(&c.Classes, int(class)) }

// Rank returns the group of a rank. Each group is twice as wide as the one before.
func (c *Consumer) Rank(rank uint32) *Group { return grown(&c.Ranks, bits.Len32(max(rank, 1))-1) }

// rankRange is the ranks of group i.
func rankRange(i int) (from, to int64) { return 1 << i, 2<<i - 1 }

// Chunk returns the group of a chunk index. The first 127 have a group each, and after that each
// doubling has 16.
func (c *Consumer) Chunk(index uint32) *Group {
	if index < 128 {
		return grown(&c.Chunks, int(index-1))
	}
	doubling := bits.Len32(index) - 8
	return grown(&c.Chunks, 127+doubling*16+int(index>>(doubling+3)&15))
}

// chunkRange is the chunk indexes of group i.
func chunkRange(i int) (from, to int64) {
	if i < 127 {
		return int64(i + 1), int64(i + 1)
	}
	shift, step := (i-127)/16+3, int64(16+(i-127)%16)
	return step << shift, (step+1)<<shift - 1
}

// Total is the outcomes of all classes.
func (c *Consumer) Total() *Outcomes {
	var total Outcomes
	for i := range c.Classes {
		total.Merge(&c.Classes[i])
	}
	return &total
}

// Merge adds another consumer's counts.
func (c *Consumer) Merge(other *Consumer) {
	for i := range other.Classes {
		grown(&c.Classes, i).Merge(&other.Classes[i])
	}
	for i := range other.Ranks {
		grown(&c.Ranks, i).Merge(&other.Ranks[i])
	}
	for i := range other.Chunks {
		grown(&c.Chunks, i).Merge(&other.Chunks[i])
	}
	c.Timeline.Merge(&other.Timeline)
	if other.Counting && (!c.Counting || other.FirstCounted < c.FirstCounted) {
		c.FirstCounted, c.Counting = other.FirstCounted, true
	}
	c.Ended, c.Delivered, c.DeliveredLate = max(c.Ended, other.Ended), c.Delivered+other.Delivered, c.DeliveredLate+other.DeliveredLate
}

// maxBins bounds a timeline. One that would pass it joins its bins in pairs.
const maxBins = 2048

// Bin is a stretch of a run, warm-up included.
type Bin struct {
	Group
	Requests, Completed, GivenUp, CutOff int64
	// Bytes were asked for, and HitBytes of them came from caches.
	Bytes, HitBytes int64
	// Latency sums over the completed requests, in nanoseconds.
	Latency float64
}

func (b *Bin) merge(other *Bin) {
	b.Merge(&other.Group)
	b.Requests += other.Requests
	b.Completed += other.Completed
	b.GivenUp += other.GivenUp
	b.CutOff += other.CutOff
	b.Bytes += other.Bytes
	b.HitBytes += other.HitBytes
	b.Latency += other.Latency
}

// Timeline is a run in bins of equal width.
type Timeline struct {
	Width time.Duration
	Bins  []Bin
	// Delivered is the bytes that arrived in each bin. It may be longer than Bins, which go by when
	// requests were made.
	Delivered []int64
	// last is the bin that place last returned.
	last int
}

// At returns the bin of a moment.
func (t *Timeline) At(at time.Duration) *Bin { return grown(&t.Bins, t.place(at)) }

// Deliver counts bytes that arrive at a moment.
func (t *Timeline) Deliver(at time.Duration, bytes int64) { *grown(&t.Delivered, t.place(at)) += bytes }

// place numbers the bin of a moment. It is nearly always the last one asked for, which spares a division.
func (t *Timeline) place(at time.Duration) int {
	if uint64(at-time.Duration(t.last)*t.Width) >= uint64(t.Width) {
		t.find(at)
	}
	return t.last
}

func (t *Timeline) find(at time.Duration) {
	for at/t.Width >= maxBins {
		t.Widen()
	}
	t.last = int(at / t.Width)
}

// Widen joins the bins in pairs.
func (t *Timeline) Widen() {
	var wide []Bin
	for i := range t.Bins {
		grown(&wide, i/2).merge(&t.Bins[i])
	}
	var delivered []int64
	for i, bytes := range t.Delivered {
		*grown(&delivered, i/2) += bytes
	}
	t.Width, t.Bins, t.Delivered = 2*t.Width, wide, delivered
}

// Merge adds a timeline that started with the same width.
func (t *Timeline) Merge(other *Timeline) {
	if t.Width == 0 {
		t.Width = other.Width
	}
	for t.Width < other.Width {
		t.Widen()
	}
	for i := range other.Bins {
		t.At(time.Duration(i) * other.Width).merge(&other.Bins[i])
	}
	for i, bytes := range other.Delivered {
		t.Deliver(time.Duration(i)*other.Width, bytes)
	}
}
