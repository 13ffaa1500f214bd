package collect_test

// These tests give collect counts that are made up, for cases that are hard to bring about in a run.

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/orchestrator/internal/collect"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/report/results"
	"github.com/cachenet/cachenet/traffic"
)

// nothingCounted returns a run in which no node has counted anything yet, and its last consumer.
func nothingCounted(t *testing.T, yaml string) (collect.Counted, *collect.Consumer) {
	t.Helper()
	run := &plantest.New(t, yaml).Runs[0]
	c := collect.Counted{Run: run, Configs: run.Nodes()}
	for i := range c.Configs {
		counters := &node.Counters{Faces: make([]node.FaceCounters, len(c.Configs[i].Faces))}
		c.Counts = append(c.Counts, collect.NodeCounts{Counters: counters, Consumer: collect.NewConsumer(&c.Configs[i])})
	}
	return c, c.Counts[len(c.Counts)-1].Consumer
}

// answer reports a whole request of one chunk.
func answer(c *collect.Consumer, r traffic.Request, in node.InterestResult, took time.Duration) {
	r.Counted, r.ChunkSize, in.Index, in.Sent = true, r.Size, 1, r.At
	c.RequestStarted(&r)
	c.InterestSent(&r, false)
	c.InterestEnded(&r, in)
	c.RequestEnded(&r, r.At+took, node.Completed)
}

func TestEachClassHasItsOwnOutcomes(t *testing.T) {
	c, consumer := nothingCounted(t, `{topology: {name: line}, workload: {classes: [{name: web}, {name: video}, {name: idle}]}}`)
	// The cached copy is smaller than the object is now, so only its 60 bytes were hit.
	answer(consumer, traffic.Request{Size: 100}, node.InterestResult{Outcome: wire.CacheHit, Hops: 2, Size: 60}, 4*time.Millisecond)
	answer(consumer, traffic.Request{Size: 900, Class: 1}, node.InterestResult{Outcome: wire.ProducerHit, Hops: 4, Size: 900}, 8*time.Millisecond)
	equal(t, "classes", c.SoFar().Classes, []results.Class{
		{Name: "web", Outcomes: results.Outcomes{Requests: 1, Interests: 1, CacheHits: 1, Bytes: 100,
			HitRatio: new(1.0), ByteHitRatio: new(0.6), MeanHops: new(2.0), LatencyMS: latency(4, 4, 4, 4)}},
		{Name: "video", Outcomes: results.Outcomes{Requests: 1, Interests: 1, ProducerHits: 1, Bytes: 900,
			HitRatio: new(0.0), ByteHitRatio: new(0.0), MeanHops: new(4.0), LatencyMS: latency(8, 8, 8, 8)}},
		{Name: "idle"},
	})
	equal(t, "byte hit ratio", c.SoFar().Summary.ByteHitRatio, new(0.06))
}

func TestPercentilesOfAHundredRequests(t *testing.T) {
	c, consumer := nothingCounted(t, `topology: {name: line}`)
	for ms := range time.Duration(100) {
		answer(consumer, traffic.Request{Size: 1}, node.InterestResult{}, (ms+1)*time.Millisecond)
	}
	equal(t, "latency", c.SoFar().Summary.LatencyMS, latency(50.5, 50, 95, 99))
}

func TestATimelineIsWidenedOnlyBeyond160Intervals(t *testing.T) {
	for _, want := range []struct{ seconds, intervals, width int }{{160, 160, 1}, {161, 81, 2}} {
		c, consumer := nothingCounted(t, `{topology: {name: line}, measure: {interval: 1s}}`)
		for s := range time.Duration(want.seconds) {
			answer(consumer, traffic.Request{At: s * time.Second, Size: 1}, node.InterestResult{Outcome: wire.CacheHit, Hops: 2, Size: 1, Ended: s * time.Second}, 0)
		}
		timeline, n := c.SoFar().Timeline, int64(want.width)
		equal(t, "intervals", len(timeline), want.intervals)
		equal(t, "second interval", timeline[1], results.Interval{
			TimeS: float64(n), WidthS: float64(n), Requests: n, Interests: n, CacheHits: n, HitRatio: new(1.0), MeanHops: new(2.0), LatencyMS: new(0.0),
			Bytes: n, ByteHitRatio: new(1.0), GoodputBPS: new(8.0),
		})
		if last := timeline[len(timeline)-1]; last.WidthS <= 0 {
			t.Errorf("the last interval has no width to divide by: %+v", last)
		}
	}
}

func TestInterDomainBytesAreThoseOfLinksBetweenDomains(t *testing.T) {
	c, _ := nothingCounted(t, `topology: {name: transit-stub}`)
	// Each stub domain has one link to the transit domain, and every link carries 10 bytes each way.
	domains := 0
	for i, counts := range c.Counts {
		domains = max(domains, c.Run.Network.Nodes[i].Domain)
		for j := range counts.Faces {
			counts.Faces[j].Bytes = 10
		}
	}
	s := c.SoFar().Summary
	equal(t, "bytes", []int64{s.InterDomainBytes, s.LinkBytes}, []int64{20 * int64(domains-1), 20 * int64(len(c.Run.Network.Links))})
}

func TestAServerOfTheCDNPolicyCountsAsACache(t *testing.T) {
	c, _ := nothingCounted(t, `{topology: {name: transit-stub}, policies: [cdn]}`)
	for i, counts := range c.Counts {
		if c.Configs[i].Cache.Size == 0 { // in a stub domain, where a server takes the place of all caches
			counts.Interests = 4
		}
		for _, server := range c.Configs[i].Routes.Servers {
			if server.Face == node.Here {
				counts.CacheHits = 3
			}
		}
	}
	equal(t, "router hit ratio", c.SoFar().Summary.RouterHitRatio, new(0.75))
}

func TestANodesOwnRecordsAreKept(t *testing.T) {
	c, _ := nothingCounted(t, `{topology: {name: line}, cache: {at: [r2]}}`)
	*c.Counts[0].Counters = node.Counters{
		Expired: 2, Pending: 3, Policy: map[string]int64{"marks": 5}, Series: map[string][]node.Point{"age": {{At: 1500 * time.Millisecond, Value: 7}}},
	}
	equal(t, "node", c.SoFar().Nodes[0], results.Node{
		Name: "r1", Role: "router", Expired: 2, Pending: 3, Counters: map[string]int64{"marks": 5}, Series: map[string][]results.Point{"age": {{TimeS: 1.5, Value: 7}}},
	})
}

func TestAnInterestWithoutAnOutcomeIsRefused(t *testing.T) {
	c, consumer := nothingCounted(t, `topology: {name: line}`)
	consumer.InterestSent(&traffic.Request{Counted: true}, false)
	if _, err := c.Finished(t.Context()); err == nil || !strings.Contains(err.Error(), "made 1 interests, but counted 0") {
		t.Errorf("got %v", err)
	}
}

func TestProgressIsByTimeIfThatEndsTheRun(t *testing.T) {
	timed, counted := &traffic.Info{Stop: 8 * time.Second, Requests: 10}, &traffic.Info{Requests: 10}
	equal(t, "done", []float64{
		collect.Done(timed, 5, 2*time.Second), collect.Done(timed, 5, time.Minute), collect.Done(counted, 5, time.Minute), collect.Done(counted, 11, 0),
	}, []float64{0.25, 1, 0.5, 1})
}

func TestUtilizationAndQueuesAreThoseOfTheBusierDirection(t *testing.T) {
	c, consumer := nothingCounted(t, `{topology: {name: line, params: {routers: 9}, link: {rate: 1Mbps}}, workload: {speedup: 10}}`)
	equal(t, "utilization before any request", c.SoFar().Links[0].Utilization, nil)
	answer(consumer, traffic.Request{At: time.Second, Size: 1}, node.InterestResult{}, 10*time.Second)
	// Link i joins routers i and i+1, and these are the seconds that it was busy in each direction.
	busy := [8][2]time.Duration{{1, 0}, {2, 3}, {4, 4}, {2, 0}, {12, 0}, {5, 0}, {6, 0}, {7, 0}}
	for id, counts := range c.Counts {
		for j, face := range c.Configs[id].Faces {
			if face.Link >= len(busy) {
				continue
			}
			counts.Faces[j] = node.FaceCounters{Busy: busy[face.Link][id-face.Link] * time.Second, Marked: 2}
			if face.Link < 7 { // No packet waited on the last link.
				counts.Faces[j].Queue = node.QueueHistory{Width: 3 * time.Second, Waited: []float64{6e9, 2e9}}
			}
		}
	}
	link := func(i int, utilization float64, from string) results.Link {
		l := results.Link{A: fmt.Sprint("r", i+1), B: fmt.Sprint("r", i+2), Marked: 4, Utilization: &utilization}
		if from != "" {
			l.Queue = &results.Queue{From: from, WidthS: 30, Packets: []float64{2, 0.667}}
		}
		return l
	}
	links := c.SoFar().Links
	equal(t, "links", links[:8], []results.Link{
		link(0, 0.1, ""), link(1, 0.3, "r3"), link(2, 0.4, "r3"), link(3, 0.2, ""), link(4, 1, "r5"), link(5, 0.5, "r6"), link(6, 0.6, "r7"), link(7, 0.7, ""),
	})
	equal(t, "utilization of an idle link", links[8].Utilization, new(0.0))
}

func TestAConsumerIsBusyOnceForRequestsThatOverlap(t *testing.T) {
	c, consumer := nothingCounted(t, `topology: {name: line}`)
	// The requests last from 1 s to 4 s, from 2 s to 3 s, and from 8 s to 9 s.
	request := func(at time.Duration) *traffic.Request {
		r := &traffic.Request{At: at * time.Second, Size: 1000, ChunkSize: 1000, Counted: true}
		consumer.RequestStarted(r)
		consumer.InterestEnded(r, node.InterestResult{Index: 1, Size: 1000})
		return r
	}
	first, second := request(1), request(2)
	consumer.RequestEnded(second, 3*time.Second, node.Completed)
	consumer.RequestEnded(first, 4*time.Second, node.Completed)
	consumer.RequestEnded(request(8), 9*time.Second, node.Completed)
	run := c.SoFar()
	equal(t, "goodput of the consumer", run.Nodes[len(run.Nodes)-1].GoodputBPS, new(24000.0/4))
	equal(t, "goodput of the run", run.Summary.GoodputBPS, new(24000.0/8))
}

func TestOnlyAStrategyOtherThanTheDefaultIsRecorded(t *testing.T) {
	for strategy, want := range map[string]string{"shortest": "", "asf": "asf"} {
		c, _ := nothingCounted(t, "{topology: {name: line}, forwarding: "+strategy+"}")
		equal(t, "forwarding", c.SoFar().Forwarding, want)
	}
}

func TestRequestsThatTakeNoTimeHaveNoGoodput(t *testing.T) {
	c, consumer := nothingCounted(t, `topology: {name: line}`)
	answer(consumer, traffic.Request{Size: 1}, node.InterestResult{Size: 1}, 0)
	s := c.SoFar().Summary
	equal(t, "goodput and fairness", []*float64{s.GoodputBPS, s.Fairness}, []*float64{nil, nil})
}
