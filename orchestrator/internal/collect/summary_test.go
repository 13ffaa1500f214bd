package collect_test

// These tests simulate small cases, and compare every field of the results with values worked by hand.

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/orchestrator/internal/sim"
	"github.com/cachenet/cachenet/report/results"
)

func simulate(t *testing.T, yaml string, set ...string) results.Run {
	t.Helper()
	p := plantest.New(t, yaml, set...)
	run, err := sim.Run(t.Context(), &p.Runs[0], p.Registry, nil)
	if err != nil {
		t.Fatal(err)
	}
	return run
}

var fraction = regexp.MustCompile(`\d+\.\d+`)

// equal compares two values as results.json would hold them, to ten digits.
func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	text := func(value T) string {
		data, err := json.Marshal(value)
		if err != nil {
			t.Fatalf("%s: %v", what, err)
		}
		return fraction.ReplaceAllStringFunc(string(data), func(number string) string {
			x, _ := strconv.ParseFloat(number, 64)
			return fmt.Sprintf("%.10g", x)
		})
	}
	if got, want := text(got), text(want); got != want {
		t.Errorf("%s:\n got %s\nwant %s", what, got, want)
	}
}

func latency(mean, p50, p95, p99 float64) results.Latency {
	return results.Latency{Mean: &mean, P50: &p50, P95: &p95, P99: &p99}
}

// eightRequests runs this case. The producer is at b, 10 ms from a, and access links take 1 ms.
// Each router keeps two chunks.
//
//	time    at  object     what happens                                     hops  latency
//	0       a   x, 1500 B  warm-up: two chunks from the producer            3, 3  48 ms
//	1       b   x          two hits at b                                    1, 1  4
//	2       a   y, 400 B   from the producer; a and b evict x's chunk 1     3     24
//	2.0105  b   y          joins that Interest at b                         1     3.5
//	3       a   y          a hit at a                                       1     2
//	3.5     b   w, 300 B   from the producer; b evicts x's chunk 2          2     4
//	4       a   w          a hit at b; a evicts x's chunk 2                 2     22
//	5       a   z, 2000 B  no route: sent again at 5.1, given up at 5.3, with its second chunk
func eightRequests(t *testing.T) results.Run {
	t.Helper()
	trace := filepath.Join(t.TempDir(), "trace.csv")
	err := os.WriteFile(trace, []byte(`time,client,object,size
0,consumer-a,x,1500
1,consumer-b,x,1500
2,consumer-a,y,400
2.0105,consumer-b,y,400
3,consumer-a,y,400
3.5,consumer-b,w,300
4,consumer-a,w,300
5,consumer-a,z,2000
`), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	return simulate(t, fmt.Sprintf(`
topology: {links: [{between: [a, b], delay: 10ms}], producers: [b], consumers: [a, b]}
catalog: {chunk: 1000B}
workload: {file: %q, warmup: 1, timeout: 100ms, retries: 1}
cache: {size: 2}
events: [{at: 4500ms, link: [a, b], state: down}]
measure: {interval: 1s}
policies: [lce]
`, trace))
}

// The consumers' goodputs are the bits that they got, over the time that their requests took.
const goodputA, goodputB = 8 * 1100 / 0.348, 8 * 2200 / 0.0115

func TestSummaryOfEightRequests(t *testing.T) {
	run := eightRequests(t)
	equal(t, "summary", run.Summary, results.Summary{
		Outcomes: results.Outcomes{
			Requests: 7, Interests: 9, CacheHits: 4, Aggregated: 1, ProducerHits: 2, Failed: 2, FailedRequests: 1, Retransmissions: 1,
			Bytes: 5300, HitRatio: new(4.0 / 9), ByteHitRatio: new(2200.0 / 5300), MeanHops: new(11.0 / 7), LatencyMS: latency(59.5/6, 4, 24, 24),
		},
		FirstHopHitRatio: new(3.0 / 9), RouterHitRatio: new((1.0/5 + 3.0/6) / 2),
		Churn:     results.Churn{Insertions: 4, Evictions: 4, EvictedUnused: 2, EvictedUnusedBytes: 1500},
		LinkBytes: 4700, ProducerInterests: 2, GoodputBPS: new(8 * 3300 / 4.3),
		Fairness: new((goodputA + goodputB) * (goodputA + goodputB) / (2 * (goodputA*goodputA + goodputB*goodputB))),
	})
	equal(t, "warm-up and duration", []float64{run.WarmupS, run.DurationS}, []float64{1, 5.3})
	equal(t, "closed loop", run.ClosedLoop, false)
}

func TestNodesAndLinksOfEightRequests(t *testing.T) {
	run := eightRequests(t)
	cache := func(churn results.Churn) *results.Cache {
		return &results.Cache{Policy: "lce", Eviction: "lru", Unit: "chunks", Size: 2, Used: 2, Peak: 2, Churn: churn}
	}
	equal(t, "nodes", run.Nodes, []results.Node{
		{Name: "a", Role: "router", Interests: 5, CacheHits: 1, HitRatio: new(0.2),
			Cache: cache(results.Churn{Insertions: 2, Evictions: 2, EvictedUnused: 2, EvictedUnusedBytes: 1500})},
		{Name: "b", Role: "router", Interests: 6, CacheHits: 3, Aggregated: 1, HitRatio: new(0.5),
			Cache: cache(results.Churn{Insertions: 2, Evictions: 2})},
		{Name: "producer-b", Role: "producer", Interests: 2},
		{Name: "consumer-a", Role: "consumer", Interests: 5, CacheHits: 2, HitRatio: new(0.4), GoodputBPS: new(goodputA), Consumer: &results.Outcomes{
			Requests: 4, Interests: 5, CacheHits: 2, ProducerHits: 1, Failed: 2, FailedRequests: 1, Retransmissions: 1, Bytes: 3100,
			HitRatio: new(0.4), ByteHitRatio: new(700.0 / 3100), MeanHops: new(2.0), LatencyMS: latency(16, 22, 24, 24),
		}},
		{Name: "consumer-b", Role: "consumer", Interests: 4, CacheHits: 2, Aggregated: 1, HitRatio: new(0.5), GoodputBPS: new(goodputB), Consumer: &results.Outcomes{
			Requests: 3, Interests: 4, CacheHits: 2, Aggregated: 1, ProducerHits: 1, Bytes: 2200,
			HitRatio: new(0.5), ByteHitRatio: new(1500.0 / 2200), MeanHops: new(1.25), LatencyMS: latency(11.5/3, 4, 4, 4),
		}},
	})
	equal(t, "links", run.Links, []results.Link{
		{A: "a", B: "b", Interests: 2, Data: 2, Bytes: 700},
		{A: "b", B: "producer-b", Interests: 2, Data: 2, Bytes: 700},
		{A: "a", B: "consumer-a", Interests: 5, Data: 3, Bytes: 1100},
		{A: "b", B: "consumer-b", Interests: 4, Data: 4, Bytes: 2200},
	})
}

func TestGroupsAndTimelineOfEightRequests(t *testing.T) {
	run := eightRequests(t)
	// y is asked for most, then x and w, then z.
	equal(t, "ranks", run.Ranks, []results.RankGroup{
		{From: 1, To: 1, Interests: 3, HitRatio: new(1.0 / 3)},
		{From: 2, To: 3, Interests: 4, HitRatio: new(0.75)},
		{From: 4, To: 4, Interests: 2, HitRatio: new(0.0)},
	})
	equal(t, "chunks", run.Chunks, []results.ChunkGroup{
		{From: 1, To: 1, Interests: 7, HitRatio: new(3.0 / 7), MeanHops: new(10.0 / 6), Failed: 1},
		{From: 2, To: 2, Interests: 2, HitRatio: new(0.5), MeanHops: new(1.0), Failed: 1},
	})
	equal(t, "timeline", run.Timeline, []results.Interval{
		{TimeS: 0, WidthS: 1, Requests: 1, Interests: 2, ProducerHits: 2, HitRatio: new(0.0), MeanHops: new(3.0), LatencyMS: new(48.0),
			Bytes: 1500, ByteHitRatio: new(0.0), GoodputBPS: new(8 * 1500.0)},
		{TimeS: 1, WidthS: 1, Requests: 1, Interests: 2, CacheHits: 2, HitRatio: new(1.0), MeanHops: new(1.0), LatencyMS: new(4.0),
			Bytes: 1500, ByteHitRatio: new(1.0), GoodputBPS: new(8 * 1500.0)},
		{TimeS: 2, WidthS: 1, Requests: 2, Interests: 2, ProducerHits: 1, HitRatio: new(0.0), MeanHops: new(2.0), LatencyMS: new(13.75),
			Bytes: 800, ByteHitRatio: new(0.0), GoodputBPS: new(8 * 800.0)},
		{TimeS: 3, WidthS: 1, Requests: 2, Interests: 2, CacheHits: 1, ProducerHits: 1, HitRatio: new(0.5), MeanHops: new(1.5), LatencyMS: new(3.0),
			Bytes: 700, ByteHitRatio: new(4.0 / 7), GoodputBPS: new(8 * 700.0)},
		{TimeS: 4, WidthS: 1, Requests: 1, Interests: 1, CacheHits: 1, HitRatio: new(1.0), MeanHops: new(2.0), LatencyMS: new(22.0),
			Bytes: 300, ByteHitRatio: new(1.0), GoodputBPS: new(8 * 300.0)},
		{TimeS: 5, WidthS: 0.3, Requests: 1, Interests: 2, Failed: 2, FailedRequests: 1, HitRatio: new(0.0),
			Bytes: 2000, ByteHitRatio: new(0.0), GoodputBPS: new(0.0)},
	})
	// Each of the six latencies covers a sixth of the distribution.
	var want []results.Quantile
	for percent := 0; percent < 100; percent += 2 {
		want = append(want, results.Quantile{Q: float64(percent) / 100, MS: []float64{2, 3.5, 4, 4, 22, 24}[max(percent*6-1, 0)/100]})
	}
	equal(t, "latency", run.Latency, append(want, results.Quantile{Q: 0.99, MS: 24}, results.Quantile{Q: 0.999, MS: 24}, results.Quantile{Q: 1, MS: 24}))
}

func TestARequestThatIsCutOffCountsWithoutALatency(t *testing.T) {
	// A chunk takes 30 ms, so the first request ends at 90 ms. The second gets one chunk, at 120 ms.
	run := simulate(t, `
topology: {name: line, params: {routers: 2}, link: {delay: 5ms}}
catalog: {objects: 1, size: 3000B, chunk: 1000B}
workload: {arrivals: sequential, duration: 100ms}
cache: {at: [r2]}
measure: {interval: 50ms}
policies: [none]
`)
	equal(t, "summary", run.Summary, results.Summary{
		Outcomes: results.Outcomes{
			Requests: 2, Interests: 4, ProducerHits: 4, CutOffRequests: 1, Bytes: 4000,
			HitRatio: new(0.0), ByteHitRatio: new(0.0), MeanHops: new(3.0), LatencyMS: latency(90, 90, 90, 90),
		},
		FirstHopHitRatio: new(0.0), RouterHitRatio: new(0.0), LinkBytes: 12000, ProducerInterests: 4,
		GoodputBPS: new(8 * 4000 / 0.12), Fairness: new(1.0),
	})
	equal(t, "timeline", run.Timeline, []results.Interval{
		{TimeS: 0, WidthS: 0.05, Requests: 1, Interests: 2, ProducerHits: 2, HitRatio: new(0.0), MeanHops: new(3.0), LatencyMS: new(90.0),
			Bytes: 2000, ByteHitRatio: new(0.0), GoodputBPS: new(8 * 1000 / 0.05)},
		{TimeS: 0.05, WidthS: 0.05, Requests: 1, Interests: 2, ProducerHits: 2, CutOffRequests: 1, HitRatio: new(0.0), MeanHops: new(3.0),
			Bytes: 2000, ByteHitRatio: new(0.0), GoodputBPS: new(8 * 2000 / 0.05)},
		{TimeS: 0.1, WidthS: 0.02, GoodputBPS: new(8 * 1000 / 0.02)},
	})
	equal(t, "closed loop", run.ClosedLoop, true)
	equal(t, "cache", run.Nodes[0].Cache, nil)
}

func TestAFullQueueAndALossyLinkAreCountedApart(t *testing.T) {
	// Of five Interests sent at once, one is transmitted, one waits and three overflow. The next
	// link loses the two. Nothing is answered, and both routers' entries end without Data.
	run := simulate(t, `
topology: {links: [{between: [a, b], rate: 1Mbps, queue: 1}, {between: [b, c]}], producers: [c], consumers: [a]}
catalog: {objects: 1, size: 5000B, chunk: 1000B}
workload: {arrivals: constant, requests: 1, window: 5, retries: 0}
events: [{at: 0s, link: [b, c], loss: 100%}]
policies: [none]
`)
	// An Interest takes the first link 0.512 ms. The first fails after 1 s, which doubles the others' time-out.
	equal(t, "links", run.Links[:2], []results.Link{
		{A: "a", B: "b", Interests: 2, Overflowed: 3, Utilization: new(2 * 0.000512 / 2), Queue: &results.Queue{From: "a", WidthS: 0.001, Packets: []float64{0, 0.512}}},
		{A: "b", B: "c", Lost: 2},
	})
	equal(t, "fairness", run.Summary.Fairness, nil)
	equal(t, "expired", []int64{run.Nodes[0].Expired, run.Nodes[1].Expired, run.Nodes[2].Expired}, []int64{5, 2, 0})
	equal(t, "outcomes", run.Summary.Outcomes, results.Outcomes{
		Requests: 1, Interests: 5, Failed: 5, FailedRequests: 1, Bytes: 5000, HitRatio: new(0.0), ByteHitRatio: new(0.0),
	})
	equal(t, "latency", run.Latency, nil)
}

func TestTimesAreTheWorkloadsAndLatenciesTheLinks(t *testing.T) {
	// The second request is due after 1 s of the workload's time. Its hit takes 2 ms, which are 20 of the workload's.
	run := simulate(t, `
topology: {name: line, params: {routers: 2}}
catalog: {objects: 1, size: 700B}
workload: {arrivals: constant, rate: 1, warmup: 1, requests: 1, speedup: 10}
cache: {size: 2KB}
policies: [lce]
`)
	equal(t, "times", []float64{run.WarmupS, run.DurationS, *run.Summary.LatencyMS.Mean}, []float64{1, 1.02, 2})
	equal(t, "cache", run.Nodes[0].Cache, &results.Cache{Policy: "lce", Eviction: "lru", Unit: "bytes", Size: 2000, Used: 700, Peak: 700})
	equal(t, "hit ratio of the one cache that was asked", run.Summary.RouterHitRatio, new(1.0))
	equal(t, "chunks", run.Chunks, nil)
}

func TestEstimatorsRankTheOnlyChunkFirst(t *testing.T) {
	run := simulate(t, `{topology: {name: line}, catalog: {objects: 1}, workload: {requests: 3}, measure: {estimators: true}, policies: [lce]}`)
	if len(run.Estimators) < 4 {
		t.Fatalf("estimators: %+v", run.Estimators)
	}
	equal(t, "estimators", run.Estimators[:4], []results.Estimator{{Name: "cs", Chunks: 1}, {Name: "cm", Chunks: 1}, {Name: "os", Chunks: 1}, {Name: "oa", Chunks: 1}})
}
