package cli_test

import (
	"math"
	"slices"
	"testing"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

func TestLinkCutInMidRunFailsNoRequest(t *testing.T) {
	u := newLabUser(t, orchestrator.Netns, false)
	// So many objects, all equally popular, that every request goes to the producer by itself.
	u.write("lab.yaml", `
topology: {name: cernet2}
catalog: {objects: 10000000}
workload: {alpha: 0, rate: 400, duration: 10min, retries: 30}
cache: {size: 10}
measure: {interval: 500ms}`)
	u.run("up", "lab.yaml", "--name", "x")
	u.run("start", "x")
	var stats lab.Stats
	guangzhou := func() (answered, hops float64) {
		stats = labJSON[lab.Stats](u, "stats", "x")
		o := stats.Nodes[slices.IndexFunc(stats.Nodes, func(n report.Node) bool { return n.Name == "consumer-Guangzhou" })].Consumer
		if o.MeanHops == nil {
			return 0, 0
		}
		answered = float64(o.ProducerHits + o.CacheHits + o.Aggregated)
		return answered, answered * *o.MeanHops
	}
	meanHopsFromNow := func() float64 {
		from, fromHops := guangzhou()
		var to, toHops float64
		u.await("answers at Guangzhou", func() bool { to, toHops = guangzhou(); return to >= from+10 })
		return (toHops - fromHops) / (to - from)
	}
	before := meanHopsFromNow()

	u.run("link", "x", "Beijing", "Wuhan", "down")
	guangzhou()
	made := stats.Summary.Requests
	u.await("the end of every request that the cut met", func() bool {
		guangzhou()
		// A late consumer may send a request's Interest in the next interval, so sums are compared.
		var begun, ended int64
		for _, interval := range stats.Timeline {
			if begun, ended = begun+interval.Requests, ended+interval.Interests; begun >= made && ended == begun {
				return true
			}
		}
		return false
	})
	after := meanHopsFromNow()
	t.Logf("%.2f hops, then %.2f; %d requests, %d retransmissions, %d failed", before, after, stats.Summary.Requests, stats.Summary.Retransmissions, stats.Summary.Failed)
	// Between the two access links: Wuhan and Beijing; then Wuhan, Nanjing, Hefei, Jinan, Tianjin and Beijing.
	if math.Abs(before-4) > 1e-6 || math.Abs(after-8) > 1e-6 || stats.Summary.Failed > 0 {
		t.Error("want 4 hops, then 8, and no failure")
	}
}
