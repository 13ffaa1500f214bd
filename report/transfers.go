package report

// What a report says about transfers: how fast consumers got their data, and how full links and queues were.

import (
	"fmt"
	"math"
	"slices"

	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
)

func goodputMetric() metric  { return columnMetric("goodput_bps") }
func fairnessMetric() metric { return columnMetric("fairness") }

// maxUtilization is the utilisation of the busiest link, from 0 to 1. It is NaN if no link has a rate.
func maxUtilization(r *Run) float64 {
	busiest := math.NaN()
	for _, link := range r.AllLinks() {
		if u := value(link.Utilization); u > busiest || math.IsNaN(busiest) {
			busiest = u
		}
	}
	return busiest
}

// hasBottleneck reports whether a link was busy for half of the time or more, under any policy. Goodput and
// fairness then describe the network, and not only what the consumers asked for.
func (st *setting) hasBottleneck() bool { return st.loadsALink(0.5) }

func (st *setting) loadsALink(utilization float64) bool {
	return slices.ContainsFunc(st.entries, func(e *entry) bool { return e.mean(maxUtilization).Mean >= utilization })
}

// transfers is empty unless a link was busy for 1% of the time. whole is all runs, and st those on one network.
// Goodput and fairness themselves are in the explorer.
func (st *setting) transfers(whole *setting) *render.Section {
	s := &render.Section{Title: "Transfers"}
	if !st.loadsALink(0.01) {
		return s
	}
	links := highestOf(st, st.linkIndexes(), mostRows, linkUtilization)
	return s.Add(whole.downloadTimes(), st.goodputByConsumer(), st.utilization(links)).Add(st.queues(links)...)
}

// downloadTimes is nil if every object is one chunk, since a download is then no more than a round trip.
func (st *setting) downloadTimes() *render.Chart {
	if !st.some(func(r *Run) float64 { return float64(len(r.Chunks)) }) {
		return nil
	}
	seconds := func(key string) measure {
		ms := columnMetric(key).of
		return func(r *Run) float64 { return ms(r) / 1000 }
	}
	c := st.byRow(&render.Chart{Title: "Download time", X: render.Axis{Label: "Statistic"}, Y: render.Axis{Label: "Download time (s)"},
		Caption: "From when a request was due until its last chunk arrived."},
		[]row{{"Median", seconds("latency_ms_p50")}, {"95th percentile", seconds("latency_ms_p95")}})
	omissionsBy(st.byPolicy).footnote(c)
	return c
}

// goodputByConsumer shows the consumers with the lowest goodput first.
func (st *setting) goodputByConsumer() *render.Chart {
	var rows []row
	for i, n := range longest(st, nodesOf) {
		if n.Consumer != nil {
			rows = append(rows, row{consumerName(&n), itemAt(nodesOf, i, func(n *Node) float64 { return value(n.GoodputBPS) / 1e6 })})
		}
	}
	c := &render.Chart{Title: "Goodput by consumer", X: render.Axis{Label: "Consumer"}, Y: render.Axis{Label: goodputMetric().label()},
		Caption: "Over the time in which the consumer was fetching."}
	if len(rows) > mostRows {
		c.Caption += fmt.Sprintf(" The %d slowest of %d consumers.", mostRows, len(rows))
	}
	return st.byRow(c, highestOf(st, rows, mostRows, func(r row) measure { return func(run *Run) float64 { return -r.of(run) } }))
}

// linkIndexes lists the links that have a rate.
func (st *setting) linkIndexes() []int {
	links := make([]int, len(st.first().AllLinks()))
	for i := range links {
		links[i] = i
	}
	used := make([]bool, len(links))
	for _, e := range st.entries {
		for i, mean := range e.means(measuresOf(links, linkUtilization)) {
			used[i] = used[i] || mean.Mean > 0
		}
	}
	return slices.DeleteFunc(links, func(i int) bool { return !used[i] })
}

func linkUtilization(link int) measure {
	return itemAt(linksOf, link, func(l *Link) float64 { return percent(l.Utilization) })
}

func (st *setting) utilization(links []int) *render.Chart {
	var rows []row
	for _, i := range links {
		rows = append(rows, row{linkName(&st.first().AllLinks()[i]), linkUtilization(i)})
	}
	return st.byRow(&render.Chart{Title: "Link utilisation", X: render.Axis{Label: "Link"}, Y: render.Axis{Label: "Utilisation (%)"},
		Caption: "The busiest links: the share of the counted time in which the busier direction was sending."}, rows)
}

// queues draws the queues of the first few of the given links. After the first, it skips those that never
// held a packet on average.
func (st *setting) queues(links []int) []*render.Chart {
	const drawn, mostBins = 3, 80
	var charts []*render.Chart
	for _, i := range links {
		link := st.queued(i)
		if link == nil || len(charts) == drawn || !(link.Queue.WidthS > 0) {
			continue
		}
		q, to := link.Queue, link.B
		if q.From == link.B {
			to = link.A
		}
		tb := timeBins{st, q.WidthS * max(1, math.Ceil(st.first().DurationS/q.WidthS/mostBins))}
		c := tb.chart(metric{name: "Queue length", unit: "packets"}, func(run *Run, bins int) []float64 {
			return resample(queueSpans(run, i, q.From), tb.width, bins)
		})
		c.Title = "Queue from " + q.From + " to " + to
		c.Caption = "The mean number of packets waiting in each " + plain.Number(tb.width) + " s."
		if charts == nil || slices.ContainsFunc(c.Series, func(s render.Series) bool {
			return slices.ContainsFunc(s.Samples, func(s render.Sample) bool { return s.Y >= 1 })
		}) {
			charts = append(charts, c)
		}
	}
	return charts
}

// queued returns a link as the first run that recorded its queue has it, or nil.
func (st *setting) queued(link int) *Link {
	for _, e := range st.entries {
		for _, run := range e.runs {
			if link < len(run.AllLinks()) && run.AllLinks()[link].Queue != nil {
				return &run.AllLinks()[link]
			}
		}
	}
	return nil
}

// queuesKept is how many queues a run records at most.
const queuesKept = 5

// queueSpans is a queue's length until the end of the run. It is nil if the run does not tell, because it
// recorded the other direction or busier links.
func queueSpans(r *Run, link int, from string) []span {
	if link >= len(r.AllLinks()) {
		return nil
	}
	var spans []span
	var end float64
	if q := r.AllLinks()[link].Queue; q != nil && q.From == from {
		for _, packets := range q.Packets {
			spans = append(spans, span{From: end, Width: q.WidthS, Part: packets * q.WidthS, Whole: q.WidthS})
			end += q.WidthS
		}
	} else if q != nil || len(slices.DeleteFunc(slices.Clone(r.AllLinks()), func(l Link) bool { return l.Queue == nil })) >= queuesKept {
		return nil
	}
	if rest := r.DurationS - end; rest > 0 {
		spans = append(spans, span{From: end, Width: rest, Whole: rest})
	}
	return spans
}

const needlessAdvice = "No packet was lost, so the consumers timed out on Data that was still waiting in a queue. " +
	"The extra Interests add to the load and to the latency. Set a longer workload.timeout."

// needlessShare is the retransmissions of a run that lost no packet, in percent of its interests. It is 0 for
// a run with events, since a router that restarts forgets Interests and no link counts those as lost.
func needlessShare(r *Run) float64 {
	dropped := slices.ContainsFunc(r.AllLinks(), func(l Link) bool { return l.Lost+l.Overflowed > 0 })
	if m := r.Fidelity.Measured; dropped || len(r.AllLinks()) == 0 || len(r.Events) > 0 || m != nil && m.KernelDrops > 0 {
		return 0
	}
	return share(r.Summary.Retransmissions, r.Summary.Interests)
}

// retransmitsNeedlessly reports whether 1% of the entry's interests or more were sent again without a loss.
// An adaptive window is exempt: it takes a time-out as a sign of congestion, and sets its own timer.
func (e *entry) retransmitsNeedlessly() bool { return !e.adaptive && e.mean(needlessShare).Mean >= 1 }

const ownCopyAdvice = "A retransmitted Interest can hit the copy that its own lost Data left upstream. " +
	"So loss raises the hit ratio, even where no object is asked for twice."

func retransmissionHitShare(r *Run) float64 {
	return share(r.Summary.RetransmissionHits, r.Summary.Interests)
}

func (e *entry) hitsOwnCopies() bool { return e.mean(retransmissionHitShare).Mean >= 1 }

const stragglerAdvice = "Goodput and utilisation are means over the whole counted time, which ends with the last request. " +
	"A longer run gives the few late requests less weight."

// tailShare is the part of the counted time, in percent, in which only the last 1% of the bytes arrived.
func tailShare(r *Run) float64 {
	counted := slices.DeleteFunc(slices.Clone(r.AllIntervals()), func(i Interval) bool { return i.TimeS < r.WarmupS || i.GoodputBPS == nil })
	var bits, tail float64
	for _, i := range counted {
		bits += *i.GoodputBPS * i.WidthS
	}
	for left := bits / 100; len(counted) > 0; counted = counted[:len(counted)-1] {
		last := counted[len(counted)-1]
		if left -= *last.GoodputBPS * last.WidthS; left < 0 {
			break
		}
		tail += last.WidthS
	}
	return 100 * tail / (r.DurationS - r.WarmupS)
}

// hasStragglers reports whether a few late requests lower the utilisation of a loaded link by a tenth or more.
func (e *entry) hasStragglers() bool {
	return e.mean(maxUtilization).Mean >= 0.01 && e.mean(tailShare).Mean >= 10
}

// lossWarnings says where retransmissions distort the hit ratio or the goodput.
func (st *setting) lossWarnings() (alerts []render.Alert) {
	warn := func(title, unit, advice string, applies func(*entry) bool, of measure) {
		var shares []string
		for _, e := range st.entries {
			if applies(e) {
				shares = append(shares, plain.Number(e.mean(of).Mean)+unit+" under "+e.name)
			}
		}
		if shares != nil {
			alerts = append(alerts, render.Alert{Tone: render.Caution, Title: title, Text: plain.List(shares, 5) + ". " + advice})
		}
	}
	warn("Many retransmissions were needless:", " for 100 interests", needlessAdvice, (*entry).retransmitsNeedlessly, needlessShare)
	warn("Some hits came only after a retransmission:", "% of interests", ownCopyAdvice, (*entry).hitsOwnCopies, retransmissionHitShare)
	warn("The last 1% of the bytes took long to arrive:", "% of the counted time", stragglerAdvice, (*entry).hasStragglers, tailShare)
	return alerts
}
