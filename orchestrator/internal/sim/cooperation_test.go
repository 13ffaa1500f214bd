package sim_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/report/results"
)

// meshed is a network of seven routers in which no two paths are equally long.
const meshed = `
topology:
  links:
    - {between: [r1, r2], delay: 11ms}
    - {between: [r1, r3], delay: 15ms}
    - {between: [r2, r3], delay: 13ms}
    - {between: [r2, r4], delay: 12ms}
    - {between: [r3, r5], delay: 9ms}
    - {between: [r4, r5], delay: 8ms}
    - {between: [r4, r6], delay: 14ms}
    - {between: [r5, r7], delay: 5ms}
    - {between: [r6, r7], delay: 7ms}
  producers: [r1]
  consumers: [r3, r4, r6, r7]
  domains: {near: [r1, r2, r3], far: [r4, r5, r6, r7]}
workload: {alpha: 0.8, rate: 1, warmup: 100000, requests: 200000}
cache: {size: 100}
`

func meanOf(runs []results.Run, of func(*results.Summary) float64) (mean float64) {
	for i := range runs {
		mean += of(&runs[i].Summary) / float64(len(runs))
	}
	return mean
}

// The figures are means over 200 hashes, from a model that equals Icarus 0.8.1. The one for mcd is
// from that model alone. A single hash moves hops and latency, so rows with one allow more.
func TestOffPathPoliciesMeetIcarus(t *testing.T) {
	for _, row := range []struct {
		policy                 string
		hitRatio, hops, meanMS float64
	}{
		{"lce", 0.1861, 3.902, 46.60},
		{"nrr", 0.2479, 3.756, 44.41},
		{"{name: nrr, fill: lcd}", 0.3655, 3.370, 38.61},
		{"mcd", 0.3104, 3.469, 39.99},
		{"HR_SYMM", 0.3791, 4.343, 55.17},
		{"HR_ASYMM", 0.4008, 4.272, 49.54},
		{"HR_HYBRID_AM", 0.4008, 4.272, 49.54},
		{"HR_MULTICAST", 0.3791, 4.343, 50.38},
		{"{name: HR_HYBRID_AM, max_stretch: 0.3}", 0.3902, 4.303, 49.89},
		{"HR_HYBRID_SM", 0.3791, 4.343, 52.36},
		{"HR_EDGE_CACHE", 0.3370, 4.354, 55.00},
		{"HR_ON_PATH", 0.3370, 4.353, 54.93},
		{"HR_CLUSTER", 0.2942, 4.273, 54.30},
	} {
		t.Run(row.policy, func(t *testing.T) {
			t.Parallel()
			runs := simulate(t, meshed, "policies=["+row.policy+"]", "seeds=2")
			hitRatio := meanOf(runs, func(s *results.Summary) float64 { return *s.HitRatio })
			hops := meanOf(runs, func(s *results.Summary) float64 { return *s.MeanHops })
			meanMS := meanOf(runs, func(s *results.Summary) float64 { return *s.LatencyMS.Mean })
			hopsOff, latencyOff := 0.007, 0.007
			if strings.Contains(row.policy, "HR_") {
				hopsOff, latencyOff = 0.022, 0.047
			}
			t.Logf("%.4f %.3f %.2f", hitRatio, hops, meanMS)
			if math.Abs(hitRatio-row.hitRatio) > 0.006 || math.Abs(hops/row.hops-1) > hopsOff || math.Abs(meanMS/row.meanMS-1) > latencyOff {
				t.Errorf("hit ratio %.4f, %.3f hops, %.2f ms; want %v", hitRatio, hops, meanMS, row)
			}
		})
	}
}

// The allowance for a hash is wider than the gaps between the returns. Under one hash they must
// still differ by what the reference figures do.
func TestTheReturnsOfHashRoutingDifferAsInIcarus(t *testing.T) {
	runs := simulate(t, meshed, "policies=[HR_SYMM, HR_MULTICAST, HR_HYBRID_SM]", "workload.warmup=10000", "workload.requests=20000", "seeds=8")
	latency := func(i int) float64 {
		return meanOf(runs[8*i:8*i+8], func(s *results.Summary) float64 { return *s.LatencyMS.Mean })
	}
	for i, want := range []float64{1: 55.17 - 50.38, 2: 55.17 - 52.36} {
		if saved := latency(0) - latency(i); math.Abs(saved-want) > 0.1*want {
			t.Errorf("%s saves %.2f ms, want %.2f", runs[8*i].Label, saved, want)
		}
	}
	if symmetric, multicast := runs[0].Summary, runs[8].Summary; symmetric.ControlBytes != 0 || multicast.ControlBytes == 0 {
		t.Errorf("%d control bytes under the symmetric return and %d under multicast; only the second pushes copies", symmetric.ControlBytes, multicast.ControlBytes)
	}
}

// The figures are those of Martina, Garetto and Leonardi's model.
func TestKLRUMeetsItsModel(t *testing.T) {
	runs := simulate(t, `
topology: {name: line, params: {routers: 1}}
workload: {alpha: 0.8, rate: 1, warmup: 100000, requests: 400000}
policies: [klru, {name: klru, k: 3}]
`)
	for i, want := range []float64{0.2734, 0.2847} {
		if got := *runs[i].Summary.HitRatio; math.Abs(got-want) > 0.003 {
			t.Errorf("%s hits %.4f, want %.4f", runs[i].Label, got, want)
		}
	}
}

func TestNoRequestIsLostWhileManyOverlap(t *testing.T) {
	for _, entry := range []string{"HR_SYMM", "HR_ASYMM", "HR_MULTICAST", "HR_HYBRID_SM", "HR_ON_PATH", "HR_CLUSTER", "nrr", "{name: neighbour, period: 5ms, radius: 3}", "magic", "pcp"} {
		for _, aggregation := range []string{"true", "false"} {
			s := simulate(t, meshed, "policies=["+entry+"]", "aggregation="+aggregation, "catalog.objects=40", "cache.size=2",
				"workload={rate: 20000, requests: 4000, retries: 0}")[0].Summary
			if s.Failed != 0 || *s.LatencyMS.P99 > 250 || (s.Aggregated > 400) != (aggregation == "true") {
				t.Errorf("%s, aggregation %s: %d failed, %d aggregated, 99%% within %.0f ms", entry, aggregation, s.Failed, s.Aggregated, *s.LatencyMS.P99)
			}
		}
	}
}

// spur has its only cache on a dead end: consumer - a - b - producer, and a - side.
const spur = `
topology:
  links: [{between: [a, b], delay: 10ms}, {between: [a, side], delay: 3ms}]
  consumers: [a]
  producers: [b]
catalog: {objects: 1, size: 1000B}
workload: {arrivals: constant, rate: 1, requests: 2}
cache: {at: side}
`

func TestHashRoutingOnADeadEndIsAsWorkedByHand(t *testing.T) {
	for _, c := range []struct {
		policy                  string
		hits                    int64
		hops, meanMS            float64
		linkBytes, controlBytes int64
	}{
		// A miss goes a, side, a, b: 5 hops and 18 ms. A hit takes 2 hops and 4 ms each way.
		{"HR_SYMM", 1, (5 + 2) / 2., (36 + 8) / 2., 7000, 0},
		// The direct way back takes 3 hops and 12 ms.
		{"HR_ASYMM", 0, 5, 30, 6000, 0},
		// The copy crosses one link, with its header.
		{"HR_MULTICAST", 1, (5 + 2) / 2., (30 + 8) / 2., 6000, 1096},
	} {
		s := simulate(t, spur, "policies="+c.policy)[0].Summary
		if s.CacheHits != c.hits || *s.MeanHops != c.hops || *s.LatencyMS.Mean != c.meanMS || s.LinkBytes != c.linkBytes || s.ControlBytes != c.controlBytes {
			t.Errorf("%d hits, %v hops, %v ms, %d and %d bytes; want %v", s.CacheHits, *s.MeanHops, *s.LatencyMS.Mean, s.LinkBytes, s.ControlBytes, c)
		}
	}
}

func TestAnInterestGoesToItsProducerWhileItsOwnerIsCutOff(t *testing.T) {
	for _, name := range []string{"HR_SYMM", "HR_MULTICAST", "nrr"} {
		run := simulate(t, spur, "policies="+name, "workload.requests=4",
			"events=[{at: 1500ms, link: [a, side], state: down}, {at: 2500ms, link: [a, side], state: up}]")[0]
		// Under nrr no Data passes the cache, so it stays empty.
		if s := run.Summary; s.Failed+s.Retransmissions != 0 || s.CacheHits != map[bool]int64{false: 2, true: 0}[name == "nrr"] {
			t.Errorf("%s: %d hits, %d failed, %d retransmissions", name, s.CacheHits, s.Failed, s.Retransmissions)
		}
	}
}

func TestNeighbourFindsWhatIsBesideThePath(t *testing.T) {
	// Each leaf holds up to all 50 objects. With summaries, what one has fetched the other gets from it.
	runs := simulate(t, `
topology:
  links: [{between: [a, top], delay: 10ms}, {between: [b, top], delay: 10ms}, [a, b]]
  consumers: [a, b]
  producers: [top]
catalog: {objects: 50}
workload: {alpha: 0, arrivals: constant, rate: 1, requests: 2000}
cache: {at: [a, b]}
policies: [lce, {name: neighbour, period: 300ms}]
`)
	if lce, shared := runs[0].Summary, runs[1].Summary; lce.ProducerInterests != 100 || shared.ProducerInterests != 50 || shared.ControlBytes == 0 {
		t.Errorf("the producer got %d Interests under lce and %d under neighbour, want 100 and 50; %d control bytes", lce.ProducerInterests, shared.ProducerInterests, shared.ControlBytes)
	}
}

func TestPrefetchIsAsWorkedByHand(t *testing.T) {
	const scenario = `
topology: {links: [{between: [a, b], delay: 49ms}], consumers: [a], producers: [b]}
catalog: {objects: 1, size: 9500B, chunk: 1000B}
workload: {arrivals: constant, requests: 1}
cache: {at: a}
policies: [prefetch]
`
	// From a, a fetch takes 100 ms. Chunk 1 reaches a at 101 ms, 2 to 5 at 201 ms, 6 at 301 ms, 7 to 9 by
	// 307 ms and 10 at 401 ms. The consumer waits at a for 2, 6, 7 and 10, and hits the others.
	s := simulate(t, scenario)[0].Summary
	got := fmt.Sprint(s.Prefetched, s.PrefetchedUnused, s.ProducerInterests, s.ProducerHits, s.Aggregated+s.CacheHits, s.LinkBytes, *s.LatencyMS.Mean)
	if want := "9 0 10 1 9 28500 402"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	// A consumer that stops at 150 ms has asked only for chunks 1 and 2, which fetch 2 to 6.
	s = simulate(t, scenario, "workload={arrivals: sequential, duration: 150ms}")[0].Summary
	if s.Prefetched != 5 || s.PrefetchedUnused != 4 {
		t.Errorf("%d chunks prefetched and %d unused, want 5 and 4", s.Prefetched, s.PrefetchedUnused)
	}
}

// Half of the objects lie behind a slow link. Only cac knows that these are the ones to keep.
func TestCACShortensDownloadsUnderCongestion(t *testing.T) {
	runs := simulate(t, `
topology:
  links: [{between: [edge, slow], rate: 2Mbps}, {between: [edge, fast], rate: 1Gbps}]
  consumers: [edge]
  producers: [slow, fast]
catalog: {objects: 200, size: 32KB, chunk: 8KB}
workload: {alpha: 0.6, rate: 15, warmup: 3000, requests: 5000, window: 4}
cache: {at: edge, size: 200}
policies: [{name: lce, eviction: lfu}, cac]
`)
	lfu, cac := runs[0].Summary, runs[1].Summary
	if *cac.LatencyMS.Mean > 0.7**lfu.LatencyMS.Mean {
		t.Errorf("downloads take %.0f ms under cac and %.0f ms under lfu", *cac.LatencyMS.Mean, *lfu.LatencyMS.Mean)
	}
	if !slices.Contains(runs[1].Variant, "reconstructed") {
		t.Errorf("cac is shown as %q", runs[1].Variant)
	}
}

func TestPCPWithoutOverlapIsLCD(t *testing.T) {
	runs := simulate(t, meshed, "policies=[lcd, {name: pcp, eviction: lru}]", "workload={arrivals: constant, rate: 1, requests: 20000}")
	if lcd, pcp := runs[0].Summary, runs[1].Summary; lcd.CacheHits != pcp.CacheHits || lcd.Insertions != pcp.Insertions {
		t.Errorf("lcd has %d hits and %d insertions, and pcp %d and %d", lcd.CacheHits, lcd.Insertions, pcp.CacheHits, pcp.Insertions)
	}
}

func TestOraclesAreMarked(t *testing.T) {
	var marked []string
	for _, run := range simulate(t, "topology: {name: transit-stub}\nworkload: {requests: 1}\npolicies: [nrr, cdn, abc, {name: abc, popularity: observed}, hash, magic]") {
		if slices.Contains(run.Variant, "oracle") {
			marked = append(marked, run.Label)
		}
	}
	if want := []string{"nrr", "cdn", "abc popularity=known"}; !slices.Equal(marked, want) {
		t.Errorf("%q are marked, want %q", marked, want)
	}
}

func TestPCPKeepsWhatTwoFacesWaitFor(t *testing.T) {
	// Both consumers ask at time 0. Their Interests meet at fork, which is not next below the producer.
	const scenario = `
topology: {links: [[top, fork], [fork, a], [fork, b]], producers: [top], consumers: [a, b]}
catalog: {objects: 1}
workload: {arrivals: sequential, requests: 2}
`
	for entry, want := range map[string]int64{"pcp": 2, "{name: pcp, threshold: 3}": 1, "lcd": 1} {
		if s := simulate(t, scenario, "policies=["+entry+"]")[0].Summary; s.Aggregated != 1 || s.Insertions != want {
			t.Errorf("%s: %d aggregated and %d kept, want 1 and %d", entry, s.Aggregated, s.Insertions, want)
		}
	}
}

func TestPCPHoldsOnToWhatIsFarAtTheEdge(t *testing.T) {
	runs := simulate(t, `
topology: {links: [[edge, a], [a, b], [b, c], [c, d], [d, far]], producers: [edge, far], consumers: [edge]}
catalog: {objects: 200}
workload: {alpha: 0, rate: 1, warmup: 2000, requests: 10000}
cache: {at: edge, size: 50}
policies: [pcp, {name: pcp, eviction: lru}]
`)
	// Under uniform popularity any eviction hits a quarter. GreedyDual spends its hits on the far producer.
	greedy, lru := runs[0].Summary, runs[1].Summary
	if math.Abs(*greedy.HitRatio-0.25) > 0.015 || *greedy.MeanHops > *lru.MeanHops-0.3 {
		t.Errorf("GreedyDual hits %.3f in %.2f hops, and lru takes %.2f", *greedy.HitRatio, *greedy.MeanHops, *lru.MeanHops)
	}
}

func TestDomainsSurviveInTheResolvedScenario(t *testing.T) {
	p := plantest.New(t, meshed, "policies=HR_CLUSTER", "topology.domains.near=[r1, r2]", "topology.domains.middle=r3")
	again := plantest.New(t, p.YAML)
	var domains []int
	for _, n := range again.Networks[0].Nodes[:7] {
		domains = append(domains, n.Domain)
	}
	if len(slices.Compact(domains)) != 3 || again.Fingerprint != p.Fingerprint {
		t.Errorf("the domains are %v in\n%s", domains, p.YAML)
	}
}

func TestTheOwnerGetsItsCopyWhateverTheOtherRoutersRun(t *testing.T) {
	for _, set := range [][]string{
		{"cache.overrides=[{at: b, size: 1, policy: none}]"}, // the producer's router
		{"topology.links=[[a, fork], [fork, b], [fork, side]]", "cache.overrides=[{at: fork, size: 1, policy: none}]"},
		// The owner's nearest producer is not the consumer's.
		{"topology.links=[[a, b], [a, x], [x, side], [side, y], {between: [y, a], delay: 1500us}]", "topology.producers=[b, y]", "topology.serve=all"},
	} {
		if s := simulate(t, spur, append(set, "policies=HR_MULTICAST", "workload.requests=10")...)[0].Summary; s.CacheHits != 9 {
			t.Errorf("%q: %d hits, want 9", set, s.CacheHits)
		}
	}
}
