package node_test

import (
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/estimator"
)

// spy is a policy that keeps everything, adds 1 to each per-hop value, and records what it sees.
type spy struct {
	policy.Base
	node            *policy.Node
	kept, abandoned []policy.Interest
	data            []policy.Data
	timers          []time.Duration
}

func (*spy) Forward(in *policy.Interest) { in.Value, in.Note = in.Value+1, 42 }

func (s *spy) Keep(in *policy.Interest, data *policy.Data) bool {
	s.kept, s.data = append(s.kept, *in), append(s.data, *data)
	data.Value++
	return true
}

func (*spy) Serve(_ *policy.Interest, out *policy.Data, slot policy.Slot) {
	out.Value = 100 + float64(slot)
}
func (s *spy) Abandon(in *policy.Interest) { s.abandoned = append(s.abandoned, *in) }

func (s *spy) Timer() {
	s.timers = append(s.timers, s.node.Now())
	s.node.Count("timers", 1)
}

func newSpy(t *testing.T, changes ...func(*node.Config)) (*rig, *spy) {
	t.Helper()
	s, registry := new(spy), policy.Builtin()
	testenv.Must(t, registry.Add(policy.Definition{Name: "spy", New: func(n *policy.Node, _ policy.Values) policy.Policy { s.node = n; return s }}))
	return start(t, routerConfig(append(changes, func(c *node.Config) { c.Policy.Name = "spy" })...), registry), s
}

func value(owner uint32, v float64) option {
	return func(p *wire.Packet) { p.Owner, p.Value = owner, v }
}

func TestAPolicySeesItsPacketsAndItsOwnValues(t *testing.T) {
	r, s := newSpy(t)
	r.interest(1, 7, value(1, 30), func(p *wire.Packet) { p.Caches, p.Share = 2, 0.25 })
	own := r.lastOn[2].Owner
	equal(t, "value after another policy's", r.lastOn[2].Value, 1)
	r.data(2, value(own, 20), flags(wire.Cached), func(p *wire.Packet) { p.Caches = 3 })
	equal(t, "value downstream", r.lastOn[1].Value, 21)
	r.interest(0, 7)
	equal(t, "value of a hit in slot 0", r.lastOn[0].Value, 100)

	r.interest(0, 8, value(own, 5))
	r.interest(0, 8, value(own, 50))
	equal(t, "value of a retransmission", r.lastOn[2].Value, 6)
	r.interest(0, 9, value(own, -1))
	equal(t, "value set back to 0", r.lastOn[2].Value, 0)
	r.data(2)
	r.at(time.Minute)

	seven := policy.Chunk{Object: 7, Index: 1}
	equal(t, "kept", s.kept[0], policy.Interest{Chunk: seven, Face: 1, Below: 2, Share: 0.25, Note: 42, Waiting: 1, Target: policy.NoNode})
	equal(t, "Data", s.data[0], policy.Data{Chunk: seven, Size: 100, Last: 1, Above: 3, FromCache: true, Value: 20, Hops: 3})
	equal(t, "abandoned", s.abandoned, []policy.Interest{{Chunk: policy.Chunk{Object: 8, Index: 1}, Value: 5, Note: 42, Target: policy.NoNode}})

	producer, _ := newSpy(t, asProducer)
	producer.interest(0, 7)
	equal(t, "value at a producer, which has no slot", producer.lastOn[0].Value, 99)
}

// The node copies an Interest into its PIT entry field by field, so a new field could be left out.
func TestAnEntryKeepsEveryFieldOfItsInterest(t *testing.T) {
	var fields []string
	for field := range reflect.TypeFor[policy.Interest]().Fields() {
		fields = append(fields, field.Name)
	}
	equal(t, "fields that policyHost.forward copies", fields,
		[]string{"Chunk", "Face", "Below", "Share", "Value", "Note", "Tag", "FromConsumer", "Waiting", "Target", "Detours", "Direct"})
}

func TestEstimatorsLeaveOutARoutersOwnFetch(t *testing.T) {
	var view *policy.Node
	registry := policy.Builtin()
	testenv.Must(t, registry.Add(policy.Definition{Name: "fetcher", Needs: func(policy.Values) policy.Needs { return policy.Needs{Fetch: true} },
		New: func(n *policy.Node, _ policy.Values) policy.Policy { view = n; return &spy{node: n} }}))
	r := start(t, routerConfig(func(c *node.Config) { c.Policy.Name, c.Estimate, c.Consumer.Producers = "fetcher", true, 1 }), registry)
	asked := r.interest(0, 7)
	sent := r.lastOn[2]
	view.Fetch(policy.Chunk{Object: 8, Index: 1})
	r.interest(1, 7)
	equal(t, "object that the router fetches", r.lastOn[2].Chunk.Object, 8)
	r.data(2)
	r.answer(2, sent)

	// Both Interests in the life of the entry for 7 asked for it.
	equal(t, "samples", r.Counters().Samples.Chunks.Pages, []estimator.Page[estimator.Sample]{
		{First: estimator.Chunk(asked.Chunk), Values: []estimator.Sample{{Sum: estimator.Values{1, 1, 1, 1}, Entries: 1}}},
	})
}

func TestAnotherPolicysValuePassesThrough(t *testing.T) {
	r := newRouter(t)
	r.interest(0, 7, value(1, 30))
	r.data(2, value(1, 20))
	equal(t, "values", []float64{r.lastOn[2].Value, r.lastOn[0].Value}, []float64{30, 20})
}

func TestAPolicySeesItsCache(t *testing.T) {
	r, s := newSpy(t, func(c *node.Config) { c.Cache = node.Cache{Size: 500, InBytes: true} })
	r.fetch(7)
	cache := s.node.Cache
	slot := cache.Find(policy.Chunk{Object: 7, Index: 1})
	chunk, units := cache.Chunk(slot)
	equal(t, "object, units, used and capacity", []int64{int64(chunk.Object), units, cache.Used(), cache.Capacity()}, []int64{7, 100, 100, 500})
	cache.Evict(slot)
	r.expectHeld()
}

func TestAPolicysTimerRunsInTheWorkloadsTime(t *testing.T) {
	for speedup, fires := range map[float64]time.Duration{0: time.Second, 1: time.Second, 10: 100 * ms} {
		r, s := newSpy(t, func(c *node.Config) { c.Speedup = speedup })
		s.node.After(ms)
		s.node.After(time.Second) // cancels the first
		r.at(fires - 1)
		equal(t, "timers before", s.timers, nil)
		r.at(fires)
		s.node.After(never)
		r.at(365 * 24 * time.Hour)
		equal(t, "timers", s.timers, []time.Duration{time.Second})
	}
}

func TestATimerCountsOnceTheWarmUpHasEnded(t *testing.T) {
	// Whether the last packet was counted does not matter.
	r, s := newSpy(t)
	r.EndWarmUp(2 * time.Second)
	for range 3 {
		s.node.After(time.Second)
		r.interest(0, 7, warmUp)
		r.at(r.now + time.Second)
	}
	equal(t, "counters", r.Counters().Policy, map[string]int64{"timers": 2})

	// A node that is not told goes by its first counted packet.
	r, s = newSpy(t)
	r.interest(0, 7)
	r.interest(0, 8, warmUp)
	s.node.After(0)
	r.at(1)
	equal(t, "counters", r.Counters().Policy, map[string]int64{"timers": 1})
}

func TestALongSeriesKeepsEveryOtherPoint(t *testing.T) {
	r, s := newSpy(t)
	s.node.Record("level", math.NaN())
	s.node.Record("level", math.Inf(1))
	recorded := 0
	for _, want := range []struct{ recorded, stride int }{{2047, 1}, {2048, 2}, {4094, 2}, {4096, 4}, {4100, 4}} {
		for recorded < want.recorded {
			recorded++
			r.Wake(time.Duration(recorded))
			s.node.Record("level", float64(recorded))
		}
		var points []node.Point
		for n := want.stride; n <= recorded; n += want.stride {
			points = append(points, node.Point{At: time.Duration(n), Value: float64(n)})
		}
		if got := r.Counters().Series["level"]; !slices.Equal(got, points) {
			t.Errorf("after %d points there are %d, want every %d", recorded, len(got), want.stride)
		}
	}
}
