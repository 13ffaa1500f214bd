package sim_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/report/results"
)

// The weights keep the routes as they are when a delay changes. No object is asked for twice.
const diamond = `
topology:
  links:
    - {between: [a, b], weight: 1}
    - {between: [a, c], weight: 2}
    - {between: [b, d], weight: 1}
    - {between: [c, d], weight: 1, delay: 5ms}
  producers: [d]
  consumers: [a]
catalog: {objects: 4000000000}
workload: {alpha: 0, arrivals: constant, rate: 50, requests: 4000}
policies: [none]
`

// sides returns the Interests that left a for b, and for c.
func sides(run *results.Run) (viaB, viaC int64) {
	return run.Links[0].Interests, run.Links[1].Interests
}

func TestStrategiesOnADiamond(t *testing.T) {
	for _, c := range []struct {
		strategy         string
		viaB, viaC, slop float64
	}{
		{"shortest", 4000, 0, 0},
		{"best-route", 4000, 0, 0},
		{"multicast", 4000, 4000, 0},
		{"random", 2000, 2000, 130}, // four standard deviations
		{"asf", 4000, 2, 0},         // a probe within 5 s, and another 60 s later
	} {
		for _, aggregation := range []string{"true", "false"} {
			run := simulate(t, diamond, "forwarding="+c.strategy, "aggregation="+aggregation)[0]
			viaB, viaC := sides(&run)
			testenv.Near(t, c.strategy+" via b", float64(viaB), c.viaB, c.slop)
			testenv.Near(t, c.strategy+" via c", float64(viaC), c.viaC, c.slop)
			if s := run.Summary; s.ProducerHits != 4000 || s.Retransmissions != 0 || *s.MeanHops != 4 {
				t.Errorf("%s: %+v", c.strategy, s.Outcomes)
			}
		}
	}
}

func TestCopiesThatMeetReachTheProducerOnce(t *testing.T) {
	for _, aggregation := range []string{"true", "false"} {
		s := simulate(t, diamond, "forwarding=multicast", "topology.access.delay=10ms", "aggregation="+aggregation)[0].Summary
		if s.ProducerInterests != 4000 || s.ProducerHits != 4000 {
			t.Errorf("the producer got %d Interests: %+v", s.ProducerInterests, s.Outcomes)
		}
	}
}

func TestASFLeavesAPathThatTurnsBad(t *testing.T) {
	for _, change := range []string{"delay: 30ms", "delay: 400ms", "rate: 100kbps", "loss: 10%", "loss: 50%", "loss: 100%"} {
		for _, at := range []string{"0s", "10s"} {
			// Only what comes after 25 s is counted.
			set := []string{fmt.Sprintf("events=[{at: %s, link: [b, d], %s}]", at, change), "workload.warmup=25s", "seeds=3"}
			for _, run := range simulate(t, diamond, append(set, "forwarding=asf")...) {
				if viaB, viaC := sides(&run); viaB > 40 || viaC < 3960 || run.Summary.Failed > 0 {
					t.Errorf("%s at %s, seed %d: %d Interests via b, %d via c, %d failed", change, at, run.Seed, viaB, viaC, run.Summary.Failed)
				}
			}
			if _, viaC := sides(&simulate(t, diamond, set...)[0]); viaC != 0 {
				t.Errorf("%s changed the routes", change)
			}
		}
	}
}

func TestARetransmissionTriesAnotherPathUnderBestRoute(t *testing.T) {
	for _, aggregation := range []string{"true", "false"} {
		run := simulate(t, diamond, "forwarding=best-route", "events=[{at: 0s, link: [b, d], loss: 100%}]", "aggregation="+aggregation)[0]
		if viaB, viaC := sides(&run); viaB != 4000 || viaC != 4000 || run.Summary.Failed != 0 || run.Summary.Retransmissions != 4000 {
			t.Errorf("%d via b and %d via c: %+v", viaB, viaC, run.Summary.Outcomes)
		}
	}
}

func TestAMulticastInterestWaitsForARoute(t *testing.T) {
	s := simulate(t, `
topology: {links: [[a, b]], producers: [b], consumers: [a]}
workload: {arrivals: constant, requests: 1}
events: [{at: 0s, link: [a, b], state: down}, {at: 500ms, link: [a, b], state: up}]
forwarding: multicast
policies: [none]
`)[0].Summary
	// It leaves a at 500 ms, and its Data has five links to cross after that.
	if s.Retransmissions != 0 || *s.LatencyMS.Mean != 505 {
		t.Errorf("%d retransmissions, and %v ms", s.Retransmissions, *s.LatencyMS.Mean)
	}
}

// mesh draws a network with many cycles, unequal delays and links without delay.
func mesh(random *rand.Rand, shape func() string) (topology string, links []string) {
	routers := 4 + random.IntN(9)
	var written []string
	for r := 1; r < routers; r++ {
		for _, other := range random.Perm(r)[:min(r, 1+random.IntN(3))] {
			links = append(links, fmt.Sprintf("[r%d, r%d]", other, r))
			written = append(written, fmt.Sprintf("{between: %s, delay: %dms%s}", links[len(links)-1], random.IntN(4)*random.IntN(12), shape()))
		}
	}
	return fmt.Sprintf("{links: [%s], producers: [r0, r%d], consumers: %s, serve: %s}", strings.Join(written, ", "), routers-1,
		[]string{"all", "[r2]"}[random.IntN(2)], []string{"split", "all"}[random.IntN(2)]), links
}

func TestNoStrategyLosesOrLoopsAnInterest(t *testing.T) {
	for _, strategy := range policy.Builtin().Strategies() {
		for seed := range uint64(40) {
			random, faulty := rand.New(rand.NewPCG(15, seed)), seed%2 == 1
			topology, links := mesh(random, func() string {
				if faulty && random.IntN(4) == 0 {
					return ", loss: 10%"
				}
				return ""
			})
			var events []string
			for _, link := range links {
				if at := random.IntN(400); faulty && random.IntN(3) == 0 {
					events = append(events, fmt.Sprintf("{at: %dms, link: %s, state: down}, {at: %dms, link: %[2]s, state: up}", at, link, at+1+random.IntN(300)))
				}
			}
			scenario := fmt.Sprintf(`
topology: %s
events: [%s]
forwarding: %s
aggregation: %v
catalog: {objects: 20, size: 3KB, chunk: 1KB}
workload: {rate: 1000, requests: 400, window: 2, retries: 40}
cache: {size: 4}
policies: [lce]
`, topology, strings.Join(events, ", "), strategy.Name, seed%8 < 6)
			run := simulate(t, scenario)[0]
			s, problem := &run.Summary, violation(&run, false)
			if s.Failed > 0 || s.Interests != 1200 || !faulty && s.Retransmissions > 0 {
				problem = fmt.Sprintf("Interests were lost: %+v", s.Outcomes)
			}
			for _, n := range run.Nodes {
				if !faulty && n.Expired > 0 {
					problem = fmt.Sprintf("%d PIT entries of %s got no Data", n.Expired, n.Name)
				}
			}
			// Without aggregation's help, an Interest that never loops crosses a link at most once each way.
			for _, link := range run.Links {
				if strategy.Name != "multicast" && link.Interests > 2*(s.Interests+s.Retransmissions) {
					problem = fmt.Sprintf("%d Interests crossed %s-%s", link.Interests, link.A, link.B)
				}
			}
			if problem != "" {
				t.Fatalf("%s in%s", problem, scenario)
			}
		}
	}
}

func TestTheNearestProducerAnswersUntilItIsCutOff(t *testing.T) {
	const line = `
topology: {name: line, params: {routers: 5}, link: {delay: 10ms}, producers: [r1, r5], consumers: [r1], serve: all}
workload: {alpha: 0, arrivals: constant, rate: 1, requests: 100}
policies: [none]
`
	for _, strategy := range policy.Builtin().Strategies() {
		if s := simulate(t, line, "forwarding="+strategy.Name)[0].Summary; strategy.Name != "random" && *s.MeanHops != 2 {
			t.Errorf("%s: %v hops, want 2", strategy.Name, *s.MeanHops)
		}
		s := simulate(t, line, "forwarding="+strategy.Name, "events=[{at: 500ms, link: [r1, producer-r1], state: down}]", "workload.warmup=1")[0].Summary
		if *s.MeanHops != 6 || s.Failed+s.Retransmissions != 0 {
			t.Errorf("%s after the cut: %v hops, %+v", strategy.Name, *s.MeanHops, s.Outcomes)
		}
	}
}

func TestAdaptiveWindowsFillALinkFairly(t *testing.T) {
	for _, run := range simulate(t, `
topology:
  links: [{between: [core, agg], rate: 20Mbps, delay: 10ms}, [agg, a], [agg, b], [agg, c]]
  producers: [core]
  consumers: [a, b, c]
catalog: {objects: 1000000, size: 10MB, chunk: 8KB}
workload: {alpha: 0, arrivals: sequential, requests: 9}
policies: [none]
sweep:
  workload.window: [aimd, cubic]
  topology.link.queue: [20, 50, 1000]
  catalog.chunk: [1KB, 8KB]
`) {
		s, link := run.Summary, run.Links[0]
		// The goodput is checked against the run's own length, and the link's load against the packets it carried.
		testenv.Near(t, "goodput", *s.GoodputBPS, 9*10e6*8/run.DurationS, 1)
		testenv.Near(t, "utilization", *link.Utilization, float64(link.Bytes+96*link.Data)*8/20e6/run.DurationS, 1e-6)
		t.Logf("%v: goodput %.1f%%, utilization %.1f%%, fairness %.3f, %d marks, %d drops", run.Params, *s.GoodputBPS/20e4, 100**link.Utilization, *s.Fairness, link.Marked, link.Overflowed)
		if s.Failed > 0 || *link.Utilization < 0.85 {
			t.Errorf("%v: %d failed, utilization %.3f", run.Params, s.Failed, *link.Utilization)
		}
		// A queue of 50 small chunks is full before it holds enough bytes for a mark. Drops alone are
		// less fair, since they fall on whoever sends at the wrong moment.
		marks := run.Params["catalog.chunk"] == "8KB" || run.Params["topology.link.queue"] == "1000"
		if marks != (link.Marked > 0) || marks && (*s.GoodputBPS < 0.85*20e6 || *s.Fairness < 0.95) {
			t.Errorf("%v: %d marks, goodput %.0f, fairness %.3f", run.Params, link.Marked, *s.GoodputBPS, *s.Fairness)
		}
	}
}

// The shortest path from c leads back through a. It is still a way round for a.
func TestStrategiesUseALongWayRound(t *testing.T) {
	const unequal = "topology.links=[[a, b], [a, c], [b, d], {between: [c, d], delay: 5ms}]"
	for _, consumers := range []string{"[a]", "[a, c]"} {
		for _, strategy := range []string{"asf", "multicast", "best-route", "random"} {
			run := simulate(t, diamond, unequal, "topology.consumers="+consumers, "catalog.objects=3", "forwarding="+strategy,
				"events=[{at: 10s, link: [b, d], loss: 50%}]", "workload.warmup=25s", "workload.retries=9")[0]
			if s := run.Summary; run.Links[3].Data < 500 || s.Failed > 0 || strategy == "multicast" && s.Retransmissions > 0 {
				t.Errorf("%s with consumers at %s: %d Data came by c; %+v", strategy, consumers, run.Links[3].Data, s.Outcomes)
			}
		}
	}
	if notes := plantest.New(t, "topology: {name: line}\nforwarding: asf").Notes; len(notes) != 1 || !strings.Contains(notes[0], "asf has no choice") {
		t.Errorf("on a line the notes are %q", notes)
	}
}

const narrow = `
topology: {links: [{between: [a, b], rate: 1Mbps}], consumers: [a], producers: [b]}
catalog: {objects: 4000000000, size: 1000B}
policies: [none]
`

func TestGoodputOverTimeIsOfWhatArrived(t *testing.T) {
	run := simulate(t, narrow, "workload={alpha: 0, rate: 80, duration: 60s, retries: 9}", "measure.interval=1s",
		"events=[{at: 20s, link: [a, b], state: down}, {at: 30s, link: [a, b], state: up}]")[0]
	var bytes float64
	for _, i := range run.Timeline {
		if bytes += *i.GoodputBPS * i.WidthS / 8; *i.GoodputBPS > 1e6 && i.WidthS == 1 || i.TimeS > 20 && i.TimeS < 30 && *i.GoodputBPS != 0 {
			t.Errorf("%.0f bit/s at %v s", *i.GoodputBPS, i.TimeS)
		}
	}
	testenv.Near(t, "bytes", bytes, float64(1000*run.Summary.ProducerHits), 1)
}

func TestAWarmUpDoesNotLowerTheLoadOfAFullLink(t *testing.T) {
	for _, warmUp := range []string{"0", "10", "35"} {
		run := simulate(t, narrow, "catalog={objects: 4000000000, size: 100KB, chunk: 1000B}",
			"workload={alpha: 0, arrivals: closed, users: 20, window: 4, requests: 40, warmup: "+warmUp+"}")[0]
		testenv.Near(t, "utilization", *run.Links[0].Utilization, 1, 0.002)
		testenv.Near(t, "goodput", *run.Summary.GoodputBPS, 1e6*1000/1096, 2000)
	}
}

func TestHitsOnARequestsOwnCopyAreCountedApart(t *testing.T) {
	s := simulate(t, narrow, "topology.access.loss=5%", "policies=lce", "workload={alpha: 0, rate: 20, requests: 4000, retries: 9}")[0].Summary
	// The Data of one in twenty is lost on its last link, after it has filled the caches.
	if testenv.Near(t, "hit ratio", *s.HitRatio, 0.05, 0.012); s.RetransmissionHits != s.CacheHits {
		t.Errorf("%d of %d hits were on retransmissions, want all", s.RetransmissionHits, s.CacheHits)
	}
}
