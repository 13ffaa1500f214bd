package sim_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/report/results"
)

// randomScenario draws a connected network with lossy, slow and failing links, and a workload for it.
func randomScenario(random *rand.Rand, policyEntry string) string {
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	routers := 2 + random.IntN(9)
	var links, events []string
	for r := 1; r < routers; r++ {
		for _, other := range random.Perm(r)[:min(r, 1+random.IntN(2))] {
			ends := fmt.Sprintf("[r%d, r%d]", other, r)
			links = append(links, fmt.Sprintf("{between: %s, delay: %s%s}", ends, pick("0ms", "1ms", "7ms", "40ms"), pick("", "", ", loss: 10%", ", rate: 1Mbps, queue: 2")))
			if random.IntN(6) == 0 {
				events = append(events, fmt.Sprintf("{at: 200ms, link: %s, state: down}, {at: 900ms, link: %[1]s, state: up}", ends))
			}
		}
		if random.IntN(8) == 0 {
			events = append(events, fmt.Sprintf("{at: 300ms, router: r%d, state: restart}", r))
		}
	}
	topology := fmt.Sprintf("{links: [%s], producers: %s, consumers: %s}", strings.Join(links, ", "), pick("[r0]", "[r0, r1]"), pick("all", "[r1]"))
	if strings.Contains(policyEntry, "cdn") || strings.Contains(policyEntry, "isp-crossing") || strings.Contains(policyEntry, "HR_CLUSTER") || random.IntN(8) == 0 {
		topology, events = fmt.Sprintf("{name: transit-stub, params: {seed: %d}}", random.IntN(100)), nil
	}
	return fmt.Sprintf(`
topology: %s
events: [%s]
catalog: {objects: %s, %s}
workload: {%s, %s, requests: 400, window: %s, timeout: %s, retries: %s}
cache: {%s}
aggregation: %s
measure: {estimators: %s}
policies: [%s]
`, topology, strings.Join(events, ", "),
		pick("5", "60", "2000"), pick("size: 1KiB", "size: 5000B, chunk: 1KiB", "size: {distribution: uniform, min: 100B, max: 9KB}", "size: {distribution: uniform, min: 100B, max: 9KB}, chunk: 2KB"),
		pick("alpha: 0", "alpha: 1.2, q: 3", "kind: pareto"), pick("rate: 300", "rate: 5000, warmup: 50", "arrivals: sequential", "arrivals: closed, users: 7", "arrivals: constant, speedup: 4, rate: 100"),
		pick("1", "4", "aimd", "cubic"), pick("30ms", "1s"), pick("0", "3"),
		pick("size: 1", "size: 12", "size: 8KB", "size: 30%", "total: 100, by: degree"), pick("true", "false"), pick("true", "false"), policyEntry)
}

func everyPolicy() (entries []string) {
	registry := policy.Builtin()
	for _, p := range registry.Policies() {
		entries = append(entries, p.Name)
		for _, preset := range p.Presets {
			entries = append(entries, preset.Name)
		}
	}
	for _, e := range registry.Evictions() {
		entries = append(entries, "{name: lce, eviction: "+e.Name+"}")
	}
	for _, s := range registry.Strategies() {
		for _, p := range []string{"none", "lce", "wave", "popularity", "cdn"} {
			entries = append(entries, "{name: "+p+", forwarding: "+s.Name+"}")
		}
	}
	return append(entries, "{name: wave, distribution: multi-hop, eviction: lfu}", "{name: wave, distribution: isp-crossing, eviction: lrfu}",
		"{name: abc, expiry: eager, popularity: observed, base_age: 100ms}", "{name: dfgpc, period: 100ms}", "{name: popularity, estimator: oa}",
		"{name: hash, return: multicast, local: 50%, local_at: path, forwarding: random}", "{name: HR_ON_PATH, forwarding: multicast, eviction: arc}",
		"{name: neighbour, period: 20ms, radius: 2}", "{name: neighbour, period: 20ms, forwarding: asf}", "{name: nrr, fill: lcd, forwarding: best-route}")
}

func TestInvariantsHoldOnRandomScenarios(t *testing.T) {
	for i, entry := range everyPolicy() {
		t.Run(entry, func(t *testing.T) {
			for seed := range uint64(25) {
				scenario := randomScenario(rand.New(rand.NewPCG(uint64(i), seed)), entry)
				run := simulate(t, scenario)[0]
				if problem := violation(&run, strings.Contains(scenario, "warmup")); problem != "" {
					t.Fatalf("%s in%s", problem, scenario)
				}
				if seed%5 == 0 && !reflect.DeepEqual(run, simulate(t, scenario)[0]) {
					t.Fatalf("two runs differ in%s", scenario)
				}
			}
		})
	}
}

// Copies of an Interest and of its retransmissions meet again, and must not count as aggregated.
func TestNothingIsAggregatedWithAggregationOff(t *testing.T) {
	for _, run := range simulate(t, `
topology: {name: cernet2, link: {rate: 10Mbps, queue: 20, delay: 10ms, loss: 3%}}
catalog: {objects: 200, size: 8KiB, chunk: 1KiB}
workload: {rate: 300, requests: 1000, window: 2, timeout: 60ms}
cache: {size: 40}
aggregation: false
policies: [none, lce, hash]
sweep: {forwarding: [shortest, best-route, multicast, random, asf]}
events: [{at: 1s, link: [Beijing, Wuhan], state: down}, {at: 2s, link: [Beijing, Wuhan], state: up, delay: 30ms}]
`) {
		if s := run.Summary; s.Aggregated != 0 || s.Retransmissions == 0 {
			t.Errorf("%s under %q: %d aggregated, with %d retransmissions", run.Label, run.Forwarding, s.Aggregated, s.Retransmissions)
		}
	}
}

func violation(run *results.Run, warmedUp bool) string {
	s := &run.Summary
	if s.Requests != 400 || s.Interests < s.Requests || s.CacheHits+s.Aggregated+s.ProducerHits+s.Failed != s.Interests {
		return fmt.Sprintf("outcomes do not add up: %+v", s.Outcomes)
	}
	if s.PrefetchedUnused < 0 || s.PrefetchedUnused > s.Prefetched || s.StaleHits > s.CacheHits {
		return fmt.Sprintf("a part is larger than its whole: %+v", s)
	}
	var byConsumer, byRank, served int64
	for _, n := range run.Nodes {
		if c := n.Cache; c != nil && (c.Peak > c.Size || c.Used > c.Peak || c.Used < 0) {
			return fmt.Sprintf("the cache of %s is overfull: %+v", n.Name, c)
		}
		if n.Pending != 0 {
			return fmt.Sprintf("%s has %d pending entries left", n.Name, n.Pending)
		}
		if n.Consumer != nil {
			byConsumer += n.Interests
		} else {
			served += n.CacheHits
		}
	}
	for _, group := range run.Ranks {
		byRank += group.Interests
	}
	if byConsumer != s.Interests || byRank != s.Interests {
		return fmt.Sprintf("%d interests are %d by consumer and %d by rank", s.Interests, byConsumer, byRank)
	}
	// Without a warm-up, retransmissions and failures, each hit that a router counts reaches one consumer.
	// Other strategies may send an Interest more than once, and only the first Data is counted.
	// A router's own fetches hit too.
	if run.Forwarding == "" && !warmedUp && s.Retransmissions+s.Failed+s.Prefetched == 0 && served != s.CacheHits {
		return fmt.Sprintf("routers count %d hits, and consumers %d", served, s.CacheHits)
	}
	return ""
}
