package plan_test

import (
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
)

func TestFetching(t *testing.T) {
	const ms = time.Millisecond
	wantEqual(t, "by default", nodes(t, square)[5].Consumer, node.Consumer{Window: 1, Timeout: time.Second, Retries: 4, Producers: 1, CatalogSeed: 1})
	wantEqual(t, "when set",
		nodes(t, square, "workload={arrivals: closed, users: 7, duration: 10s, speedup: 2, window: 3, retries: 0, timeout: 70ms}", "measure.interval=1s")[5].Consumer,
		node.Consumer{Window: 3, Timeout: 70 * ms, Loops: 7, Stop: 5 * time.Second, Producers: 1, CatalogSeed: 1})

	wantEqual(t, "the default interval", nodes(t, square)[5].Interval, 100*ms)
	wantEqual(t, "a stated interval", nodes(t, square, "workload.speedup=2", "measure.interval=1s")[5].Interval, 500*ms)

	for set, want := range map[string]time.Duration{
		"topology.link.delay=100ms": 4 * 600 * ms,
		"topology.link.delay=100ms; events=[{at: 1s, link: [a, b], state: down}]": 4 * 1000 * ms,
		"topology.link.rate=8Mbps; catalog.size=1MB":                              4 * 3060 * ms,
	} {
		wantEqual(t, set, nodes(t, square, strings.Split(set, "; ")...)[5].Consumer.Timeout, want)
	}
	// 60 ms there and back, after a pause of 40 ms.
	wantEqual(t, "the span of a closed loop", plantest.New(t, square, "workload={arrivals: closed, users: 2, gap: 40ms, requests: 100}").Runs[0].Span.Round(ms), 5*time.Second)
}
