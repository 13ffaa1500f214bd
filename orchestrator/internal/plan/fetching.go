package plan

import (
	"fmt"
	"math"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/node"
)

const (
	minDefaultTimeout = time.Second
	maxTimeout        = 24 * time.Hour
	// maxBins is the most bins that the default interval gives a timeline.
	maxBins = 120
)

var congestion = map[string]node.Congestion{"aimd": node.AIMD, "cubic": node.CUBIC}

// planFetching settles how consumers ask, alike under every policy.
func (p *setting) planFetching(n *notes) error {
	var servers []int
	for _, placed := range p.placements {
		for _, s := range placed.servers {
			servers = append(servers, s.router)
		}
	}
	// A round trip that is well below the time-out changes nothing, so its exact length is not needed.
	w, harmless := &p.Workload, minDefaultTimeout/4
	if w.Timeout != nil {
		harmless = min(harmless, time.Duration(*w.Timeout))
	}
	longest := seconds(p.schedule.longestTrip(p.info.LargestChunk, servers, (harmless - time.Microsecond).Seconds())).Round(time.Microsecond)
	if w.Timeout == nil {
		whole := (4*min(longest, maxTimeout/4) + time.Millisecond - 1).Truncate(time.Millisecond)
		w.Timeout = new(units.Duration(max(minDefaultTimeout, whole)))
	}
	timeout := time.Duration(*w.Timeout)
	if timeout < time.Millisecond || timeout > maxTimeout {
		return badinput.Key("workload.timeout", "a time-out of %s is out of range; write 1ms to 24h", w.Timeout)
	}
	if timeout <= longest {
		n.add(fmt.Sprintf("workload.timeout (%s) is no longer than the longest round trip (%s), so Interests are sent again before their Data can arrive", w.Timeout, units.Duration(longest)))
	}
	p.span = p.expectedSpan(servers)
	if p.Measure.Interval == nil {
		p.Measure.Interval = new(units.Duration(roundInterval(seconds(p.span.Seconds() * *w.Speedup))))
	} else if time.Duration(*p.Measure.Interval) < time.Microsecond {
		return badinput.Key("measure.interval", "bins of %s are too narrow; write 1us or more", p.Measure.Interval)
	}
	p.fetching = node.Consumer{
		Window: w.Window.Typical(), Congestion: congestion[w.Window.Algorithm], Timeout: timeout, Retries: *w.Retries, Stop: p.info.Stop,
		Producers: len(p.graph.origins),
	}
	p.interval = max(1, linkTime(time.Duration(*p.Measure.Interval), *w.Speedup))
	return nil
}

func seconds(s float64) time.Duration { return time.Duration(min(math.Round(s*1e9), 1<<62)) }

// expectedSpan is how long a run should last. Closed loops go at the pace of the network, which
// is taken as one round trip for every window of chunks.
func (p *setting) expectedSpan(servers []int) time.Duration {
	if !p.info.Closed || p.info.Stop != 0 {
		return p.info.Span
	}
	w, loops, requests := p.Workload, 0.0, float64(p.info.Requests)
	first := p.source.Loops(p.Seeds.At(0))
	for c := range p.graph.consumers {
		loops += float64(first.Outstanding(c))
	}
	var pause float64
	switch {
	case w.Gap != nil:
		pause = time.Duration(w.Gap.Min+w.Gap.Max).Seconds() / 2
	case w.UserRate != nil:
		pause = 1 / *w.UserRate
	case w.Rate != nil:
		pause = loops / *w.Rate
	}
	turns := max(requests, float64(p.info.Interests)/float64(w.Window.Typical()))
	return seconds((turns*p.schedule.meanTrip(p.info.LargestChunk, servers) + requests*pause / *w.Speedup) / max(loops, 1))
}

// roundInterval returns the least of 1ms, 2ms, 5ms, 10ms and so on that cuts span into at most maxBins.
func roundInterval(span time.Duration) time.Duration {
	for decade := time.Millisecond; ; decade *= 10 {
		for _, width := range []time.Duration{decade, 2 * decade, 5 * decade} {
			if width >= span/maxBins {
				return width
			}
		}
	}
}
