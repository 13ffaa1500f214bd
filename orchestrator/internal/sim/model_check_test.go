package sim_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/orchestrator/internal/sim"
	"github.com/cachenet/cachenet/report/results"
	"github.com/cachenet/cachenet/topo"
)

// modelScenario draws a small network with slow and failing links, and a workload that overlaps on it.
// Times are drawn to the nanosecond, so that neither paths nor unrelated events tie.
func modelScenario(seed uint64) (string, modelRules) {
	random := rand.New(rand.NewPCG(13, seed))
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	between := func(fromMS, toMS int64) time.Duration {
		return time.Duration(fromMS*1e6 + random.Int64N((toMS-fromMS)*1e6))
	}
	shape := func() string {
		s := fmt.Sprintf("delay: %dns", between(1, 30))
		if random.IntN(3) == 0 {
			s += fmt.Sprintf(", rate: %dbps, queue: %s", 100_000+random.IntN(2_000_000), pick("1", "3", "10", "1000"))
		}
		return s
	}
	rules := modelRules{
		policy: pick("lce", "lce", "lcd", "edge", "none"), eviction: pick("lru", "fifo"), cacheSize: 1 + random.IntN(12),
		aggregation: random.IntN(5) > 0, window: 1 + random.IntN(4), retries: random.IntN(5), timeout: between(20, 300),
	}
	if random.IntN(5) == 0 {
		rules.timeout = between(1000, 3000)
	}
	var links, events []string
	mayFail := func(a, b string, oneIn int) {
		if random.IntN(oneIn) > 0 {
			return
		}
		o := modelOutage{a: a, b: b, from: between(0, 1500)}
		o.to = o.from + between(1, []int64{20, 500, 6000}[random.IntN(3)])
		rules.outages = append(rules.outages, o)
		events = append(events, fmt.Sprintf("{at: %dns, link: [%s, %s], state: down}, {at: %dns, link: [%[2]s, %[3]s], state: up}", o.from, a, b, o.to))
	}
	routers := 2 + random.IntN(6)
	for r := 1; r < routers; r++ {
		for _, other := range random.Perm(r)[:min(r, 1+random.IntN(2))] {
			links = append(links, fmt.Sprintf("{between: [r%d, r%d], %s}", other, r, shape()))
			mayFail(fmt.Sprint("r", other), fmt.Sprint("r", r), 3)
		}
	}
	mayFail("r0", "producer-r0", 8)
	mayFail("r1", "consumer-r1", 8)
	return fmt.Sprintf(`
topology: {links: [%s], access: {%s}, producers: %s, consumers: %s}
events: [%s]
catalog: {objects: %s, %s}
workload: {alpha: 0.9, %s, warmup: %s, window: %d, retries: %d, timeout: %dns}
cache: {size: %d, eviction: %s}
aggregation: %t
policies: [%s]
seeds: [%d]
`, strings.Join(links, ", "), shape(), pick("[r0]", "[r0]", "[r0, r1]"), pick("all", "all", "[r1]"), strings.Join(events, ", "),
		pick("4", "20", "200"), pick("size: 1000B", "size: 3500B, chunk: 1000B", "size: {distribution: uniform, min: 100B, max: 6KB}, chunk: 1KB"),
		pick("rate: 30, requests: 150", "rate: 100, requests: 200", "rate: 400, requests: 300",
			"arrivals: closed, users: 3, gap: 1ms..40ms, requests: 200", "arrivals: closed, users: 2, gap: 1ms..40ms, duration: 2s"),
		pick("0", "0", "10"), rules.window, rules.retries, rules.timeout, rules.cacheSize, rules.eviction, rules.aggregation, rules.policy, seed+1), rules
}

// modelFigures holds the figures of a run by name. One that is missing is 0.
type modelFigures map[string]float64

// figures sums up the model's record of requests, and its counters.
func (m *model) figures() modelFigures {
	f := modelFigures{}
	for _, r := range m.requests {
		f["duration ms"] = max(f["duration ms"], r.ended.Seconds()*1e3)
		if !r.Counted {
			continue
		}
		for _, who := range []string{"", r.consumer.Name + " "} {
			f[who+"requests"]++
			switch {
			case r.failed:
				f[who+"failed requests"]++
			case r.cutOff:
				f[who+"cut-off requests"]++
			default:
				f[who+"latency ms"] += (r.ended - r.At).Seconds() * 1e3
			}
			for _, in := range r.interests {
				f[who+"interests"]++
				f[who+in.outcome]++
				f[who+"hops"] += float64(in.hops)
				f[who+"retransmissions"] += float64(max(in.sendings-1, 0))
				f[who+"bytes"] += float64(r.SizeOf(in.chunk))
				if in.outcome == "cache" {
					f[who+"hit bytes"] += float64(r.SizeOf(in.chunk))
					if in.hops == 1 && who == "" {
						f["first-hop hits"]++
					}
				}
			}
		}
	}
	for _, n := range m.nodes {
		if n.Role == topo.Producer {
			f["producer interests"] += float64(n.interests)
		}
		if n.Role != topo.Consumer {
			f.setNode(n.Name, n.interests, n.hits, n.aggregated, n.expired, int64(len(n.store)))
		}
		churn := results.Churn{Insertions: n.insertions, Evictions: n.evictions, EvictedUnused: n.unused, EvictedUnusedBytes: n.unusedBytes}
		f.addChurn(n.Name+" ", churn)
		f.addChurn("", churn)
	}
	for _, l := range m.links {
		f.setLink(results.Link{A: m.nodes[l.A].Name, B: m.nodes[l.B].Name, Interests: l.crossed.interests, Data: l.crossed.data, Bytes: l.crossed.bytes, Lost: l.lost, Overflowed: l.overflowed})
		f["link bytes"] += float64(l.crossed.bytes)
	}
	return f
}

// simFigures gives a run's results under the same names. Ratios and means are turned back into sums.
func simFigures(run *results.Run) modelFigures {
	s := &run.Summary
	f := modelFigures{
		"duration ms": run.DurationS * 1e3, "first-hop hits": sumOf(s.FirstHopHitRatio, s.Interests),
		"link bytes": float64(s.LinkBytes), "producer interests": float64(s.ProducerInterests),
	}
	f.setOutcomes("", &s.Outcomes)
	f.addChurn("", s.Churn)
	for _, n := range run.Nodes {
		switch {
		case n.Consumer != nil:
			f.setOutcomes(n.Name+" ", n.Consumer)
		case n.Cache != nil:
			f.setNode(n.Name, n.Interests, n.CacheHits, n.Aggregated, n.Expired, n.Cache.Used)
			f.addChurn(n.Name+" ", n.Cache.Churn)
		default:
			f.setNode(n.Name, n.Interests, n.CacheHits, n.Aggregated, n.Expired, 0)
		}
	}
	for _, l := range run.Links {
		f.setLink(l)
	}
	return f
}

func sumOf(mean *float64, n int64) float64 {
	if mean == nil {
		return 0
	}
	return *mean * float64(n)
}

func (f modelFigures) add(prefix string, counts map[string]int64) {
	for name, n := range counts {
		f[prefix+name] += float64(n)
	}
}

func (f modelFigures) setOutcomes(who string, o *results.Outcomes) {
	f.add(who, map[string]int64{
		"requests": o.Requests, "failed requests": o.FailedRequests, "cut-off requests": o.CutOffRequests, "interests": o.Interests, "bytes": o.Bytes,
		"cache": o.CacheHits, "aggregated": o.Aggregated, "producer": o.ProducerHits, "failed": o.Failed, "retransmissions": o.Retransmissions,
	})
	f[who+"hit bytes"] = sumOf(o.ByteHitRatio, o.Bytes)
	f[who+"hops"] = sumOf(o.MeanHops, o.Interests-o.Failed)
	f[who+"latency ms"] = sumOf(o.LatencyMS.Mean, o.Requests-o.FailedRequests-o.CutOffRequests)
}

func (f modelFigures) setNode(name string, interests, hits, aggregated, expired, stored int64) {
	f.add(name+" ", map[string]int64{"interests": interests, "hits": hits, "aggregated": aggregated, "expired": expired, "stored": stored})
}

func (f modelFigures) addChurn(who string, c results.Churn) {
	f.add(who, map[string]int64{"insertions": c.Insertions, "evictions": c.Evictions, "unused": c.EvictedUnused, "unused bytes": c.EvictedUnusedBytes})
}

func (f modelFigures) setLink(l results.Link) {
	f.add(l.A+"/"+l.B+" ", map[string]int64{"interests": l.Interests, "data": l.Data, "bytes": l.Bytes, "lost": l.Lost, "overflowed": l.Overflowed})
	f.add("", map[string]int64{"lost": l.Lost, "overflowed": l.Overflowed})
}

// differences lists the figures that are more than 0.001 apart. Counts must therefore be equal, and
// the latencies of all requests together within a microsecond.
func differences(got, want modelFigures) (lines []string) {
	all := maps.Clone(got)
	maps.Copy(all, want)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if !(math.Abs(got[name]-want[name]) <= 1e-3) {
			lines = append(lines, fmt.Sprintf("%s: sim has %.10g, the model %.10g", name, got[name], want[name]))
		}
	}
	return lines
}

func TestASecondModelAgreesOnRandomScenarios(t *testing.T) {
	const scenarios = 600
	exercised, compared := map[string]int{}, 0
	for seed := range uint64(scenarios) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			yaml, rules := modelScenario(seed)
			p := plantest.New(t, yaml)
			planned := &p.Runs[0]
			run, err := sim.Run(t.Context(), planned, p.Registry, nil)
			if err != nil {
				t.Fatalf("%v in%s", err, yaml)
			}
			producerOf := func(object uint64, producers int) int {
				return int(wire.ProducerOf(object, producers, planned.CatalogSeed))
			}
			m := runModel(rules, planned.Network, planned.Source, planned.Seed, producerOf)
			if m.seen["renewal waits for a route"] > 1 && len(differences(simFigures(&run), m.figures())) > 0 {
				rules.newestFirst = true // Either order is right.
				m = runModel(rules, planned.Network, planned.Source, planned.Seed, producerOf)
			}
			if m.setAside != "" {
				exercised["set aside for "+m.setAside]++
				return
			}
			compared++
			want := m.figures()
			if lines := differences(simFigures(&run), want); len(lines) > 0 {
				t.Errorf("%s\nin%s%v", strings.Join(lines, "\n"), yaml, m.seen)
			}
			for rule := range m.seen {
				exercised[rule]++
			}
			for _, name := range []string{"cache", "aggregated", "evictions", "overflowed", "lost", "retransmissions", "failed", "cut-off requests"} {
				if want[name] > 0 {
					exercised[name]++
				}
			}
		})
	}
	t.Logf("compared %d scenarios: %v", compared, exercised)
	if compared < scenarios*85/100 {
		t.Errorf("only %d of %d scenarios were compared", compared, scenarios)
	}
	for what, least := range map[string]int{
		"cache": 200, "aggregated": 200, "evictions": 200, "overflowed": 100, "retransmissions": 200, "failed": 100, "cut-off requests": 20,
		"lost": 100, "packet lost in flight": 100, "no route": 100, "Nack passed on": 20, "duplicate nonce": 3,
		"timer waits on": 100, "unsolicited Data": 100, "in-record outlives the out-records": 3, "renewal waits for a route": 1,
	} {
		if exercised[what] < least {
			t.Errorf("%q occurs in %d scenarios, want at least %d", what, exercised[what], least)
		}
	}
}
