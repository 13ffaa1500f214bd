package node_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/traffic"
)

// scripted is a strategy that sends where its test says, and records what it is told.
type scripted struct {
	policy.BaseStrategy
	faces     []int
	offered   []policy.NextHop
	answered  []int
	nacked    []int
	instances int
}

func (s *scripted) Forward(f *policy.Forwarding) {
	s.offered = slices.Clone(f.NextHops)
	slices.Reverse(f.NextHops)
	for i := range f.NextHops {
		f.NextHops[i].Send = slices.Contains(s.faces, f.NextHops[i].Face)
	}
}

func (s *scripted) Answered(_ time.Duration, face int, _ policy.Chunk) {
	s.answered = append(s.answered, face)
}
func (s *scripted) Nacked(_ time.Duration, face int, _ policy.Chunk) {
	s.nacked = append(s.nacked, face)
}

func newScripted(t *testing.T, changes ...func(*node.Config)) (*rig, *scripted) {
	t.Helper()
	s, registry := &scripted{faces: []int{2}}, policy.Builtin()
	testenv.Must(t, registry.AddStrategy(policy.StrategyDefinition{Name: "scripted", New: func(*rand.Rand) policy.Strategy { s.instances++; return s }}))
	return start(t, routerConfig(append(changes, noCache, forwarding("scripted"))...), registry), s
}

func TestAStrategySeesTheOutRecordsAndTheAnswers(t *testing.T) {
	r, s := newScripted(t)
	r.interest(0, 7)
	equal(t, "first offer", s.offered, []policy.NextHop{{Face: 2, Cost: 1}, {Face: 3, Cost: 2}})
	s.faces = []int{2, 3}
	r.at(5*ms).interest(0, 7, lifetime(time.Second))
	r.nack(3, wire.NoRoute)
	s.faces = nil
	r.at(time.Second).interest(0, 7, lifetime(ms))
	equal(t, "later offer", s.offered, []policy.NextHop{{Face: 2, Cost: 1, Sends: 2, LastSent: 5 * ms, Pending: true}, {Face: 3, Cost: 2, Sends: 1, LastSent: 5 * ms}})
	r.at(3*time.Second).interest(1, 7, lifetime(2*time.Second))
	r.at(4*time.Second).interest(0, 7, lifetime(time.Second))
	equal(t, "pending once expired", s.offered[0].Pending, false)
	r.data(2)
	r.data(3)
	r.expect("0s Interest 7 to 2", "5ms Interest 7 to 2", "5ms Interest 7 to 3", "4s Data 7 to 0", "4s Data 7 to 1")
	equal(t, "answered and refused", [][]int{s.answered, s.nacked}, [][]int{{2, 3}, {3}})
	equal(t, "copies", []wire.Flags{r.packets[0].Flags & wire.Copied, r.packets[1].Flags & wire.Copied}, []wire.Flags{0, wire.Copied})
	equal(t, "hops of each copy", []uint16{r.packets[1].Hops, r.packets[2].Hops}, []uint16{1, 1})
}

func TestAnInterestThatAStrategySendsNowhereGetsANack(t *testing.T) {
	r, s := newScripted(t)
	r.interest(2, 7)
	equal(t, "offer without the face that it came by", s.offered, []policy.NextHop{{Face: 3, Cost: 2}})
	r.expect("0s Nack 7 to 2")
	r.expectCounters(node.Counters{Interests: 1, Unroutable: 1})
}

func TestEachPrefixHasItsOwnStrategyUntilARestart(t *testing.T) {
	r, s := newScripted(t, prefix("/a", remote(2)), prefix("/b", remote(2)), strategyFor("/b", "nonesuch"),
		func(c *node.Config) { c.Routes.Producers = []int32{2, 2} })
	r.interest(0, 1)
	r.interest(0, 2)
	r.interest(0, 3, func(p *wire.Packet) { p.Producer = 1 })
	equal(t, "offer without ranked hops", s.offered, []policy.NextHop{{Face: 2}})
	r.ask(0, "/a/1")
	r.ask(0, "/a/2", flags(wire.CanBePrefix))
	r.ask(0, "/b") // An unknown strategy yields to the node's own.
	equal(t, "instances", s.instances, 4)

	// The strategy hears of the Data's own name, and of the prefix that was asked for.
	r.publish(2, "/a/1", "")
	equal(t, "answers", len(s.answered), 1)
	r.publish(2, "/a/2/x", "")
	equal(t, "answers", len(s.answered), 3)

	r.Apply(0, &node.Change{Restart: true})
	r.interest(0, 1)
	r.ask(0, "/a/1")
	equal(t, "instances", s.instances, 6)
}

func TestCopiesThatMeetWaitForOneData(t *testing.T) {
	for _, aggregate := range []bool{true, false} {
		r, _ := newScripted(t, func(c *node.Config) { c.Aggregate = aggregate })
		r.interest(0, 7, nonce(77), flags(wire.Copied))
		second := r.interest(1, 7, nonce(77), flags(wire.Copied))
		r.data(2)
		r.expect("0s Interest 7 to 2", "0s Data 7 to 0", "0s Data 7 to 1")
		equal(t, "Data of the copy", originOf(r.lastOn[1]), origin{wire.ProducerHit, 9, 4, 0, second.Token})
		r.expectCounters(node.Counters{Interests: 2, Satisfied: 1})
	}
}

func TestACopyOfAnAggregatedInterestIsAggregatedOnce(t *testing.T) {
	r, s := newScripted(t)
	r.interest(0, 7)
	s.faces = nil
	r.interest(1, 7, nonce(77), flags(wire.Copied))
	r.interest(3, 7, nonce(77), flags(wire.Copied))
	r.data(2)
	equal(t, "outcome", r.lastOn[3].Outcome, wire.Aggregated)
	r.expectCounters(node.Counters{Interests: 3, Satisfied: 1, Aggregated: 1})
}

func TestWithoutAggregationAStrategyStillSeesRetransmissions(t *testing.T) {
	r := newRouter(t, noAggregation, forwarding("best-route"))
	r.interest(0, 7, token(1))
	r.interest(0, 7, token(2))
	r.at(time.Second).interest(0, 7, token(2))
	r.expect("0s Interest 7 to 2", "0s Interest 7 to 2", "1s Interest 7 to 3")
	equal(t, "entry", r.packets[2].Token, r.packets[1].Token)
	r.expectCounters(node.Counters{Interests: 3, Pending: 2})
}

func TestASuppressedInterestIsSentWhenTheOutRecordExpires(t *testing.T) {
	r := newRouter(t, forwarding("best-route"))
	r.interest(0, 7, lifetime(time.Second))
	r.at(9*ms).interest(1, 7)
	r.at(time.Minute).expect("0s Interest 7 to 2", "1s Interest 7 to 2")
}

func TestMulticastWaitsForARouteAndPassesNoNackOn(t *testing.T) {
	r := newRouter(t, forwarding("multicast"))
	r.route(node.NoFace)
	r.interest(0, 7)
	r.at(time.Second).route(3)
	equal(t, "flags", r.lastOn[3].Flags, wire.Counted|wire.Copied)
	r.nack(3, wire.NoRoute)
	r.at(time.Minute).expect("1s Interest 7 to 3")
	r.expectCounters(node.Counters{Interests: 1, Expired: 1})
}

// sink is a Driver that allocates nothing. It keeps the last Interest, and counts the Data.
type sink struct {
	interest   wire.Packet
	face, data int
	timer      time.Duration
}

func (s *sink) Send(face int, _ time.Duration, p *wire.Packet) {
	if p.Kind == wire.Data {
		s.data++
		return
	}
	s.interest, s.face = *p, face
}

func (s *sink) SetTimer(at time.Duration)       { s.timer = at }
func (*sink) Clock() time.Duration              { return 0 }
func (*sink) NextRequest(*traffic.Request) bool { return false }

func TestARouterAllocatesNothingPerPacket(t *testing.T) {
	const rounds = 1000
	for _, strategy := range policy.Builtin().Strategies() {
		driver := new(sink)
		router, err := node.New(routerConfig(forwarding(strategy.Name), func(c *node.Config) { c.Faces[2].Rate = 1e9 }), policy.Builtin(), driver, nil)
		testenv.Must(t, err)
		var now time.Duration
		var object uint64
		var p wire.Packet
		ask := func(face int, nonce uint32) {
			if now += ms; driver.timer <= now {
				driver.timer = never
				router.Wake(now)
			}
			p = wire.Packet{Kind: wire.Interest, Flags: wire.Counted, Chunk: policy.Chunk{Object: object, Index: 1}, Nonce: nonce, LifetimeMS: 50}
			router.Receive(now, face, &p)
		}
		// A round is a miss, an Interest that joins it, their Data with an eviction, and a hit.
		// AllocsPerRun first runs the function once, which lets the tables grow.
		allocations := testing.AllocsPerRun(1, func() {
			for range rounds {
				object++
				ask(0, 1)
				ask(1, 2)
				p = driver.interest
				p.Kind = wire.Data
				router.Receive(now, driver.face, &p)
				ask(0, 3)
			}
		})
		equal(t, strategy.Name+": Data sent", driver.data, 2*3*rounds)
		// A table may still grow once or twice.
		if allocations > rounds/100 {
			t.Errorf("%s: %v allocations for %d packets", strategy.Name, allocations, 4*rounds)
		}
	}
}
