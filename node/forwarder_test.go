package node_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/estimator"
	"github.com/cachenet/cachenet/topo"
)

// origin is what a Data says about where it comes from, and whom it is for.
type origin struct {
	Outcome      wire.Outcome
	Server       int32
	Hops, Caches uint16
	Token        uint64
}

func originOf(p wire.Packet) origin { return origin{p.Outcome, p.Server, p.Hops, p.Caches, p.Token} }

func TestAMissGoesUpstreamAndTheNextInterestHits(t *testing.T) {
	r := newRouter(t)
	first := r.interest(0, 7)
	sent := r.lastOn[2]
	equal(t, "hops, caches, nonce and lifetime", []uint32{uint32(sent.Hops), uint32(sent.Caches), sent.Nonce, sent.LifetimeMS}, []uint32{1, 1, first.Nonce, 4000})
	r.expectCounters(node.Counters{Interests: 1, Pending: 1})

	r.at(20 * ms).data(2)
	equal(t, "Data of the miss", originOf(r.lastOn[0]), origin{wire.ProducerHit, 9, 4, 1, first.Token})

	// The copy keeps the size that it was cached with.
	second := r.at(30*ms).interest(1, 7, size(5000))
	hit := r.lastOn[1]
	equal(t, "Data of the hit", originOf(hit), origin{wire.CacheHit, nodeID, 1, 0, second.Token})
	equal(t, "size", hit.Size, 100)
	equal(t, "flags", hit.Flags, wire.Counted|wire.Cached)
	r.expect("0s Interest 7 to 2", "20ms Data 7 to 0", "30ms Data 7 to 1")
	r.expectCounters(node.Counters{Interests: 2, Satisfied: 1, CacheHits: 1, Churn: node.Churn{Insertions: 1}, Used: 1, Peak: 1})
}

func TestARouterWithoutACacheIsNotCountedAsOne(t *testing.T) {
	r := newRouter(t, noCache)
	r.fetch(7)
	equal(t, "caches passed", []uint16{r.lastOn[2].Caches, r.lastOn[0].Caches}, []uint16{0, 0})
	r.interest(0, 7)
	r.expect("0s Interest 7 to 2")
	r.expectHeld()
}

func TestInterestsForOneNameShareAnEntry(t *testing.T) {
	r := newRouter(t, noCache)
	first := r.interest(0, 7)
	second := r.at(3999*ms).interest(1, 7, lifetime(ms))
	r.data(2)
	r.expect("0s Interest 7 to 2", "3.999s Data 7 to 0", "3.999s Data 7 to 1")
	equal(t, "Data of the first", originOf(r.lastOn[0]), origin{wire.ProducerHit, 9, 4, 0, first.Token})
	equal(t, "Data of the second", originOf(r.lastOn[1]), origin{wire.Aggregated, nodeID, 1, 0, second.Token})
	r.expectCounters(node.Counters{Interests: 2, Satisfied: 1, Aggregated: 1})
}

func TestEachUserOfAConsumerHasAnInRecord(t *testing.T) {
	r := newRouter(t, noCache)
	r.interest(0, 7, token(wire.UserToken|1))
	r.interest(0, 7, token(wire.UserToken|2))
	r.at(ms).interest(0, 7, token(wire.UserToken|2)) // a retransmission
	r.data(2)
	r.expect("0s Interest 7 to 2", "1ms Interest 7 to 2", "1ms Data 7 to 0", "1ms Data 7 to 0")
	equal(t, "tokens", []uint64{r.packets[2].Token, r.packets[3].Token}, []uint64{wire.UserToken | 1, wire.UserToken | 2})
	r.expectCounters(node.Counters{Interests: 3, Satisfied: 1, Aggregated: 1})
}

func TestARetransmissionRenewsItsInRecordAndGoesUpstream(t *testing.T) {
	r := newRouter(t, noCache)
	r.interest(0, 7)
	first := r.lastOn[2]
	again := r.at(3*time.Second).interest(0, 7)
	r.at(6*time.Second).answer(2, first)
	r.expect("0s Interest 7 to 2", "3s Interest 7 to 2", "6s Data 7 to 0")
	equal(t, "token", r.lastOn[0].Token, again.Token)
	r.expectCounters(node.Counters{Interests: 2, Satisfied: 1})
}

func TestAnInterestThatJoinsIsForwardedOnceTheDataIsOverdue(t *testing.T) {
	r := newRouter(t, noCache, func(c *node.Config) { c.Overdue = 100 * ms })
	r.at(10*ms).interest(0, 7, token(wire.UserToken|1))
	r.at(109*ms).interest(0, 7, token(wire.UserToken|2))
	r.at(110*ms).interest(0, 7, token(wire.UserToken|3))
	r.at(209*ms).interest(0, 7, token(wire.UserToken|4))
	r.expect("10ms Interest 7 to 2", "110ms Interest 7 to 2")
	r.expectCounters(node.Counters{Interests: 4, Aggregated: 3, Pending: 1})
}

func TestAnInterestThatJoinsIsForwardedOnANewRoute(t *testing.T) {
	r := newRouter(t)
	r.interest(0, 7)
	r.at(ms).route(3)
	r.interest(1, 7)
	r.data(2) // The old path still answers.
	r.data(3)
	r.expect("0s Interest 7 to 2", "1ms Interest 7 to 3", "1ms Data 7 to 0", "1ms Data 7 to 1")
}

func TestWithoutAggregationEachInterestHasItsEntry(t *testing.T) {
	r := newRouter(t, noCache, noAggregation)
	var asked []uint64
	for range 4 {
		asked = append(asked, r.interest(0, 7).Token)
	}
	r.expectCounters(node.Counters{Interests: 4, Pending: 4})
	// Data with a token takes that entry, and Data without takes the oldest.
	r.answer(2, r.packets[1])
	r.data(2, token(0))
	r.answer(2, r.packets[3])
	r.data(2, token(0))
	r.data(2, token(0))
	var answered []uint64
	for _, p := range r.packets[4:] {
		answered = append(answered, p.Token)
	}
	equal(t, "order of answers", answered, []uint64{asked[1], asked[0], asked[3], asked[2]})
	r.expectCounters(node.Counters{Interests: 4, Satisfied: 4})
}

func TestATokenFindsANewerEntryInAReusedPlace(t *testing.T) {
	r := newRouter(t, noCache, noAggregation)
	r.interest(0, 6)
	r.interest(0, 7)
	r.answer(2, r.packets[0])
	r.interest(1, 7)
	r.log = nil
	r.data(2)
	r.expect("0s Data 7 to 1")
}

func TestAnInRecordGetsNoDataOnceItHasExpired(t *testing.T) {
	r := newRouter(t)
	r.interest(0, 7)
	r.interest(1, 7, lifetime(time.Second))
	r.at(time.Second).data(2)
	r.expect("0s Interest 7 to 2", "1s Data 7 to 0")
}

func TestDataIsMatchedByName(t *testing.T) {
	for _, aggregate := range []bool{true, false} {
		r := newRouter(t, noCache, func(c *node.Config) { c.Aggregate = aggregate })
		r.interest(0, 7, lifetime(100*ms))
		late := r.lastOn[2]
		// The expired entry's place goes to another name.
		r.at(100*ms).interest(0, 8)
		other := r.lastOn[2]
		r.interest(1, 7)
		r.log = nil
		r.at(124*ms).answer(2, late)
		r.interest(1, 9)
		r.data(2, token(other.Token))
		r.answer(2, other, token(math.MaxUint32))
		r.expect("124ms Data 7 to 1", "124ms Interest 9 to 2", "124ms Data 9 to 1", "124ms Data 8 to 0")
	}
}

func TestDataThatNobodyAskedForIsDropped(t *testing.T) {
	r := newRouter(t)
	r.answer(2, wire.Packet{Chunk: policy.Chunk{Object: 7, Index: 1}})
	r.interest(0, 7)
	r.answer(4, r.lastOn[2]) // An application cannot answer for the catalogue.
	r.expect("0s Interest 7 to 2")
	r.expectHeld()
}

func TestAnEntryEndsWithItsLastInRecord(t *testing.T) {
	r := newRouter(t)
	r.interest(0, 7, lifetime(time.Second))
	r.interest(0, 8, lifetime(2*time.Second))
	r.interest(0, 9, lifetime(500*ms))
	r.log = nil
	for _, step := range []struct {
		at      time.Duration
		expired int64
	}{{500*ms - 1, 0}, {500 * ms, 1}, {time.Second - 1, 1}, {time.Second, 2}, {2*time.Second - 1, 2}, {2 * time.Second, 3}} {
		r.at(step.at).expectCounters(node.Counters{Interests: 3, Expired: step.expired, Pending: 3 - step.expired})
	}
	r.answer(2, r.packets[1])
	r.expect()
	r.expectHeld()
	equal(t, "timer", r.timer, never)
}

func TestAnExpiredEntryTakesNoPacketBeforeItIsRemoved(t *testing.T) {
	// After the search at 100 ms, the next is at 200 ms.
	r := newRouter(t)
	r.interest(0, 6, lifetime(100*ms))
	r.interest(0, 7, lifetime(110*ms))
	r.interest(0, 8, lifetime(110*ms))
	r.interest(0, 9, lifetime(110*ms))
	r.log = nil
	r.at(110*ms).answer(2, r.packets[1])
	r.interest(1, 8)
	r.expect("110ms Interest 8 to 2")
	r.at(199 * ms).expectCounters(node.Counters{Interests: 5, Expired: 3, Pending: 2})
	r.at(200 * ms).expectCounters(node.Counters{Interests: 5, Expired: 4, Pending: 1})
}

func TestAnInterestThatJoinsOneThatExpiresSoonerIsSentThen(t *testing.T) {
	r := newRouter(t, noCache)
	r.interest(0, 7, lifetime(time.Second))
	joined := r.at(400*ms).interest(1, 7, lifetime(6*time.Second))
	r.at(1500 * ms)
	equal(t, "nonce", r.lastOn[2].Nonce, joined.Nonce)
	equal(t, "bytes", r.lastOn[2].Raw, nil)
	r.data(2)
	r.at(time.Minute).expect("0s Interest 7 to 2", "1s Interest 7 to 2", "1.5s Data 7 to 1")
	r.expectCounters(node.Counters{Interests: 2, Satisfied: 1, Aggregated: 1})
}

// Upstream, the second Interest's record would otherwise replace the first's, and end at 2 s.
func TestAShorterRetransmissionLosesNoInterestThatJoined(t *testing.T) {
	r := newRouter(t, noCache)
	r.interest(0, 7, lifetime(10*time.Second))
	r.interest(1, 7, lifetime(5*time.Second))
	r.at(time.Second).interest(0, 7, lifetime(time.Second))
	r.at(3 * time.Second).data(2)
	r.expect("0s Interest 7 to 2", "1s Interest 7 to 2", "3s Data 7 to 0", "3s Data 7 to 1")
}

func TestWhenAJoinedInterestIsSent(t *testing.T) {
	// An Interest of 1 s is sent at 0, and another joins it at 400 ms.
	for name, c := range map[string]struct {
		lifetime time.Duration
		then     func(r *rig)
		want     []string
	}{
		"never if it expires with the first": {600 * ms, func(*rig) {}, nil},
		"never after the Data":               {time.Second, func(r *rig) { r.data(2) }, []string{"400ms Data 7 to 0", "400ms Data 7 to 1"}},
		"when a retransmission expires": {2 * time.Second, func(r *rig) { r.at(900*ms).interest(0, 7, lifetime(time.Second)) },
			[]string{"900ms Interest 7 to 2", "1.9s Interest 7 to 2"}},
		"never if a retransmission lasts as long": {1500 * ms, func(r *rig) { r.at(900*ms).interest(0, 7, lifetime(time.Second)) },
			[]string{"900ms Interest 7 to 2"}},
		"when a route appears": {2 * time.Second, func(r *rig) { r.route(node.NoFace); r.at(1700 * ms).route(3); r.route(2) },
			[]string{"1.7s Interest 7 to 3"}},
		"never if the route comes too late": {time.Second, func(r *rig) { r.route(node.NoFace); r.at(1400 * ms).route(3) }, nil},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRouter(t, noCache)
			r.interest(0, 7, lifetime(time.Second))
			r.at(400*ms).interest(1, 7, lifetime(c.lifetime))
			r.expect("0s Interest 7 to 2")
			c.then(r)
			r.at(time.Minute).expect(c.want...)
			equal(t, "pending", r.Counters().Pending, 0)
		})
	}
}

func TestEachEntryIsRenewedAtItsOwnTime(t *testing.T) {
	r := newRouter(t)
	r.interest(0, 7, lifetime(1050*ms))
	r.interest(0, 8, lifetime(time.Second))
	r.interest(1, 7)
	r.interest(1, 8)
	r.at(time.Minute).expect("0s Interest 7 to 2", "0s Interest 8 to 2", "1s Interest 8 to 2", "1.05s Interest 7 to 2")
}

func TestAnInterestWithoutARouteGetsANack(t *testing.T) {
	r := newRouter(t)
	r.fetch(7)
	r.interest(0, 8, func(p *wire.Packet) { p.Producer = 1 })
	r.interest(0, 8, func(p *wire.Packet) { p.Hops = math.MaxUint16 })
	r.route(node.NoFace)
	r.interest(0, 8)
	equal(t, "reason", r.lastOn[0].Reason, wire.NoRoute)
	r.interest(0, 7) // The cache needs no route.
	r.expect("0s Nack 8 to 0", "0s Nack 8 to 0", "0s Nack 8 to 0", "0s Data 7 to 0")
	r.expectCounters(node.Counters{Interests: 5, Satisfied: 1, Unroutable: 3, CacheHits: 1, Churn: node.Churn{Insertions: 1}, Used: 1, Peak: 1})
}

func TestANackReachesEveryInRecord(t *testing.T) {
	r := newRouter(t)
	first, second := r.interest(0, 7), r.interest(1, 7)
	r.nack(2, wire.NoRoute, nonce(99)) // for an earlier transmission
	r.receive(3, r.lastOn[2], func(p *wire.Packet) { p.Kind = wire.Nack })
	r.expect("0s Interest 7 to 2")
	r.nack(2, wire.NoRoute, token(0)) // The name is enough.
	r.expect("0s Nack 7 to 0", "0s Nack 7 to 1")
	r.nack(2, wire.NoRoute)
	r.expect()
	equal(t, "nonces", []uint32{r.lastOn[0].Nonce, r.lastOn[1].Nonce}, []uint32{first.Nonce, second.Nonce})
	equal(t, "tokens", []uint64{r.lastOn[0].Token, r.lastOn[1].Token}, []uint64{first.Token, second.Token})
	r.expectCounters(node.Counters{Interests: 2, Aggregated: 1, Expired: 1})
}

func TestANackWaitsForEveryUpstreamAndGivesTheMildestReason(t *testing.T) {
	r := newRouter(t)
	r.interest(0, 7)
	r.route(3)
	r.interest(0, 7)
	r.nack(2, wire.Duplicate)
	r.expect("0s Interest 7 to 2", "0s Interest 7 to 3")
	r.nack(3, wire.NoRoute)
	r.expect("0s Nack 7 to 0")
	equal(t, "reason", r.lastOn[0].Reason, wire.Duplicate)

	// An upstream whose Interest has expired is not waited for.
	r.interest(0, 8, lifetime(time.Second))
	r.route(2)
	r.interest(0, 8)
	r.at(time.Second).nack(2, wire.NoRoute)
	r.expect("0s Interest 8 to 3", "0s Interest 8 to 2", "1s Nack 8 to 0")
	equal(t, "reason", r.lastOn[0].Reason, wire.NoRoute)
}

func TestAnInterestThatLoopsGetsANack(t *testing.T) {
	r := newRouter(t, noCache)
	first := r.interest(0, 7)
	r.interest(1, 7, nonce(first.Nonce))
	equal(t, "reason", r.lastOn[1].Reason, wire.Duplicate)
	r.data(2)
	r.expect("0s Interest 7 to 2", "0s Nack 7 to 1", "0s Data 7 to 0")
	r.expectCounters(node.Counters{Interests: 2, Satisfied: 1, Looped: 1})
}

func TestDataDoesNotGoBackToItsSender(t *testing.T) {
	r := newRouter(t)
	r.interest(0, 7)
	r.interest(2, 7)
	r.data(2)
	r.expect("0s Interest 7 to 2", "0s Data 7 to 0")
}

func TestTheWarmUpIsNotCounted(t *testing.T) {
	r := newRouter(t)
	for _, object := range []uint64{1, 2, 3} {
		r.fetch(object, warmUp)
	}
	r.interest(0, 3, warmUp)
	r.interest(0, 8, warmUp)
	r.expectCounters(node.Counters{Pending: 1, Used: 2, Peak: 2})
	equal(t, "Interests on the link", r.Counters().Faces[2].Interests, 0)

	// An entry belongs to its first Interest, and each Data to the Interest that it answers.
	r.interest(0, 7, warmUp)
	r.interest(1, 7)
	r.data(2)
	equal(t, "flags", []wire.Flags{r.lastOn[0].Flags, r.lastOn[1].Flags}, []wire.Flags{0, wire.Counted})
	r.at(time.Minute).expectCounters(node.Counters{Interests: 1, Aggregated: 1, Used: 2, Peak: 2})
}

func TestARestartEmptiesTheTablesAndKeepsTheCounters(t *testing.T) {
	r := newRouter(t, func(c *node.Config) { c.Changes = []node.Change{{At: time.Second, Restart: true}} })
	r.fetch(1)
	r.fetch(2)
	r.interest(0, 3)
	r.at(time.Second-1).expectHeld(1, 2)
	r.at(time.Second).data(2)
	r.expect("0s Interest 3 to 2")
	r.expectHeld()
	r.fetch(1)
	r.expectCounters(node.Counters{Interests: 4, Satisfied: 3, Expired: 1, Churn: node.Churn{Insertions: 3}, Used: 1, Peak: 2})
}

func TestAbortCountsWhatIsPendingAsExpired(t *testing.T) {
	r := newRouter(t)
	r.interest(0, 7)
	r.interest(0, 8)
	_, _, pending := r.Load()
	equal(t, "pending", pending, 2)
	r.Abort(ms)
	r.expectCounters(node.Counters{Interests: 2, Expired: 2})
}

func TestAnInterestGoesToTheNearestServerThatHasItsObject(t *testing.T) {
	for _, strategy := range []string{"", "best-route"} {
		r := newRouter(t, noCache, forwarding(strategy), func(c *node.Config) {
			c.Routes.Servers = []node.ServerRoute{{Ranks: 10, Face: node.Here}, {Ranks: 20, Face: 0}}
		})
		for _, rank := range []uint32{0, 10, 11, 20, 21} {
			r.interest(1, uint64(rank), func(p *wire.Packet) { p.Rank = rank })
		}
		r.expect("0s Interest 0 to 2", "0s Data 10 to 1", "0s Interest 11 to 0", "0s Interest 20 to 0", "0s Interest 21 to 2")
		equal(t, "outcome", r.lastOn[1].Outcome, wire.CacheHit)
		r.expectCounters(node.Counters{Interests: 5, CacheHits: 1, Pending: 4})
	}
}

func TestFaceZeroCanLeadUpstream(t *testing.T) {
	r := newRouter(t)
	r.route(0)
	r.interest(1, 7)
	r.interest(1, 7)
	r.expect("0s Interest 7 to 0", "0s Interest 7 to 0")
}

func TestAProducerAnswersForItsOwnObjects(t *testing.T) {
	r := newRouter(t, asProducer, func(c *node.Config) { c.ChunkSize, c.Routes.Producers = 700, []int32{node.Here, 2} })
	asked := r.interest(0, 7, flags(wire.Copied|wire.Marked), func(p *wire.Packet) { p.Hops, p.Caches, p.Last = 3, 2, 4 })
	data := r.lastOn[0]
	equal(t, "Data", originOf(data), origin{wire.ProducerHit, nodeID, 1, 0, asked.Token})
	equal(t, "size, last chunk and flags", []int64{data.Size, int64(data.Last), int64(data.Flags)}, []int64{100, 4, int64(wire.Counted)})

	// An application's Interest states no size.
	r.interest(0, 7, warmUp, func(p *wire.Packet) { p.Size, p.Last, p.Chunk.Index = 0, 0, 3 })
	equal(t, "size and last chunk", []int64{r.lastOn[0].Size, int64(r.lastOn[0].Last)}, []int64{700, 3})
	r.expectCounters(node.Counters{Interests: 1})

	r.interest(0, 8, func(p *wire.Packet) { p.Producer = 1 })
	r.interest(0, 9, func(p *wire.Packet) { p.Producer = 2 })
	r.expect("0s Data 7 to 0", "0s Data 7.3 to 0", "0s Interest 8 to 2", "0s Nack 9 to 0")
}

func TestEstimatorsSeeCountedRequestsThatWereAnswered(t *testing.T) {
	estimate := func(c *node.Config) { c.Estimate = true }
	router, producer := newRouter(t, noCache, estimate), newRouter(t, asProducer, estimate)
	router.fetch(7)
	router.fetch(8, warmUp)
	router.interest(0, 9)
	router.at(time.Minute).fetch(10)
	for _, object := range []uint64{7, 8, 9} {
		producer.interest(0, object)
	}
	producer.interest(0, 10, warmUp)
	distances := estimator.RankDistances([]estimator.Samples{*router.Counters().Samples}, []estimator.Counts{*producer.Counters().Requested})
	equal(t, "chunks that both have counted", distances[0].Chunks, 1)
}

func TestUnknownNamesAreRefused(t *testing.T) {
	_, err := node.New(routerConfig(func(c *node.Config) { c.Policy.Name = "nonesuch" }), policy.Builtin(), nil, nil)
	testenv.Refused(t, err, "policy of r", "nonesuch")
	_, err = node.New(routerConfig(forwarding("nonesuch")), policy.Builtin(), nil, nil)
	testenv.Refused(t, err, "forwarding of r", "nonesuch")
}

func TestAConfigThatCannotWorkIsRefused(t *testing.T) {
	for want, change := range map[string]func(*node.Config){
		"needs an observer": func(c *node.Config) { c.Role = topo.Consumer },
		"leads to face 4":   func(c *node.Config) { c.Routes.Producers[0] = 4 },
	} {
		if _, err := node.New(routerConfig(change), policy.Builtin(), nil, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
