package sim_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/orchestrator/internal/sim"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/report/results"
)

// scripted is a policy whose methods a test supplies.
type scripted struct {
	policy.Base
	*policy.Node
	text    string
	start   func(*scripted)
	arrive  func(*scripted, *policy.Interest)
	keep    func(*scripted, *policy.Interest, *policy.Data) bool
	forward func(*policy.Interest)
	timer   func(*scripted)
	message func(s *scripted, from int, message []byte)
	evicted func(*scripted, policy.Slot)
	ended   func(*scripted)
}

func (s *scripted) Timer()                                  { s.timer(s) }
func (s *scripted) ReceiveMessage(from int, message []byte) { s.message(s, from, message) }

func (s *scripted) Arrive(in *policy.Interest) bool {
	if s.arrive != nil {
		s.arrive(s, in)
	}
	return true
}

func (s *scripted) Forward(in *policy.Interest) {
	if s.forward != nil {
		s.forward(in)
	}
}

func (s *scripted) Keep(in *policy.Interest, data *policy.Data) bool {
	return s.keep != nil && s.keep(s, in, data)
}

func (s *scripted) ChunkEvicted(slot policy.Slot) {
	if s.evicted != nil {
		s.evicted(s, slot)
	}
}

func (s *scripted) RunEnded() {
	if s.ended != nil {
		s.ended(s)
	}
}

// The routers of row are the nodes 0, 1 and 2, its producer is 3 and its consumer 4.
const row = `
topology:
  links: [{between: [a, b], delay: 10ms}, {between: [b, c], delay: 20ms}]
  consumers: [a]
  producers: [c]
catalog: {objects: 1, size: 1000B}
workload: {arrivals: constant, rate: 1, requests: 3}
policies: [scripted]
`

// play runs a scenario under a scripted policy. A failure of the policy is its error.
func play(t *testing.T, script scripted, needs policy.Needs, set ...string) (run results.Run, err error) {
	t.Helper()
	registry := policy.Builtin()
	if err := registry.Add(policy.Definition{
		Name: "scripted", Params: []policy.Param{policy.Text("text", "", "any text")},
		Needs: func(policy.Values) policy.Needs { return needs },
		New: func(n *policy.Node, v policy.Values) policy.Policy {
			s := script
			if s.Node, s.text = n, v.Text("text"); s.start != nil {
				s.start(&s)
			}
			return &s
		},
	}); err != nil {
		t.Fatal(err)
	}
	p, err := plantest.TryWith(t, registry, row, set...)
	if err != nil {
		t.Fatal(err)
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = cause.(*node.PolicyError)
		}
	}()
	return sim.Run(t.Context(), &p.Runs[0], registry, nil)
}

var onNetwork = policy.Needs{Network: true}

func TestAMessageCrossesLinksAndIsChargedFor(t *testing.T) {
	var heard []string
	script := scripted{
		start: func(s *scripted) { s.After(500 * time.Millisecond) },
		timer: func(s *scripted) {
			if s.Name == "a" {
				s.Send(3, make([]byte, 904))
			}
		},
		message: func(s *scripted, from int, message []byte) {
			heard = append(heard, fmt.Sprint(s.ID, " from ", from, " at ", s.Now(), ": ", len(message)))
		},
	}
	// At 1 Mbit/s its 1,000 bytes take 8 ms on each of three links, whose delays add up to 31 ms.
	run, err := play(t, script, onNetwork, "topology.link.rate=1Mbps")
	if want := []string{"3 from 0 at 555ms: 904"}; err != nil || !slices.Equal(heard, want) || run.Summary.ControlBytes != 3000 {
		t.Errorf("heard %q with %d control bytes (%v), want %q with 3000", heard, run.Summary.ControlBytes, err, want)
	}
	heard = nil
	if _, err := play(t, script, onNetwork, "events=[{at: 400ms, link: [b, c], loss: 100%}, {at: 600ms, link: [b, c], loss: 0%}]"); err != nil || heard != nil {
		t.Errorf("heard %q over a link that loses everything (%v)", heard, err)
	}
}

func TestAPolicySeesTheRunAndTheNetworkAsItChanges(t *testing.T) {
	var seen []string
	_, err := play(t, scripted{
		arrive: func(s *scripted, in *policy.Interest) {
			if in.FromConsumer {
				route := s.Network().Route(s.ID, s.Producer(in.Chunk))
				seen = append(seen, fmt.Sprint(s.WarmedUp(), route.Hops, route.Delay))
			}
		},
		ended: func(s *scripted) {
			if s.Name == "b" {
				seen = append(seen, fmt.Sprintf("seed %d, %q, %v", s.Seed, s.text, s.Network().Neighbours(s.ID)))
			}
		},
	}, onNetwork, "seeds=[7]", "workload.warmup=1", "workload.requests=2", `policies=[{name: scripted, text: "a b, 1.0"}]`,
		"events=[{at: 1500ms, link: [b, c], delay: 5ms}]")
	if want := []string{"false 3 31ms", "true 3 31ms", "true 3 16ms", `seed 7, "a b, 1.0", [{0 0} {2 1}]`}; err != nil || !slices.Equal(seen, want) {
		t.Errorf("saw %q (%v), want %q", seen, err, want)
	}
}

func TestAVictimCanBePushedToAnotherCache(t *testing.T) {
	held := map[string][]uint64{}
	_, err := play(t, scripted{
		keep: func(s *scripted, in *policy.Interest, _ *policy.Data) bool { return in.FromConsumer },
		evicted: func(s *scripted, slot policy.Slot) {
			if chunk, _ := s.Cache.Chunk(slot); s.Name == "a" && (!s.Push(2, chunk) || s.Push(2, policy.Chunk{Object: 99, Index: 1})) {
				t.Error("only a chunk that is held can be pushed")
			}
		},
		ended: func(s *scripted) {
			for slot := range s.Held {
				chunk, _ := s.Cache.Chunk(slot)
				held[s.Name] = append(held[s.Name], uint64(chunk.Index))
			}
		},
	}, onNetwork, "catalog.chunks=4", "workload.requests=1", "cache.size=2", "topology.access.delay=50ms")
	if got, want := fmt.Sprint(held), "map[a:[3 4] c:[1 2]]"; err != nil || got != want {
		t.Errorf("the caches hold %s (%v), want %s", got, err, want)
	}
}

func TestAFetchedChunkHasItsProducersSize(t *testing.T) {
	trace := filepath.Join(t.TempDir(), "t.csv")
	if err := os.WriteFile(trace, []byte("time,id,size\n0,x,2500\n1,y,10\n2,y,10\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for name, set := range map[string][]string{
		"catalogue": {"catalog={objects: 2, size: 2500B, chunk: 1000B}"},
		"trace":     {"catalog={chunk: 1000B}", "workload={file: " + trace + "}"},
	} {
		var sizes []int64
		_, err := play(t, scripted{
			start: func(s *scripted) { s.After(500 * time.Millisecond) },
			timer: func(s *scripted) {
				for object := range uint64(4) {
					for index := range uint32(4) {
						if s.Name == "b" {
							s.Fetch(policy.Chunk{Object: object, Index: index + 1})
						}
					}
				}
			},
			keep: func(_ *scripted, in *policy.Interest, data *policy.Data) bool {
				if in.Face == policy.NoFace {
					sizes = append(sizes, data.Size)
				}
				return false
			},
		}, policy.Needs{Fetch: true}, set...)
		// Nobody has yet asked for the trace's second object, so its producer does not know it.
		want := map[string][]int64{"catalogue": {1000, 1000, 500, 1000, 1000, 500}, "trace": {1000, 1000, 500}}[name]
		if err != nil || !slices.Equal(sizes, want) {
			t.Errorf("%s: fetched chunks of %v (%v), want %v", name, sizes, err, want)
		}
	}
}

func TestARunEndsThoughMessagesNeverStop(t *testing.T) {
	run, err := play(t, scripted{
		start:   func(s *scripted) { s.After(time.Millisecond) },
		timer:   func(s *scripted) { s.Send(0, nil); s.After(time.Millisecond) },
		message: func(*scripted, int, []byte) {},
	}, onNetwork)
	if err != nil || run.Summary.ProducerHits != 3 {
		t.Errorf("%d of 3 requests were answered: %v", run.Summary.ProducerHits, err)
	}
}

func TestAPolicysMistakesStopTheRunWithItsName(t *testing.T) {
	onArrival := func(do func(*scripted, *policy.Interest)) scripted { return scripted{arrive: do} }
	greet := func(s *scripted, _ *policy.Interest) { s.Send(1, nil) }
	for _, c := range []struct {
		script scripted
		needs  policy.Needs
		want   string
		set    []string
	}{
		{scripted{arrive: greet, message: func(s *scripted, _ int, _ []byte) { s.Send(0, nil); s.Send(1, nil) }}, onNetwork, "multiply without end", nil},
		{scripted{arrive: greet, message: func(s *scripted, _ int, _ []byte) { s.Send(2-s.ID/2*2, nil); s.Send(2-s.ID/2*2, nil) }}, onNetwork, "multiply without end", nil},
		{scripted{arrive: greet, message: func(s *scripted, from int, _ []byte) { s.Send(from, nil) }}, onNetwork, "multiply without end", []string{"topology.links=[{between: [a, b], delay: 0s}, [b, c]]"}},
		{onArrival(func(s *scripted, _ *policy.Interest) {
			for {
				s.Send(1, nil)
			}
		}), onNetwork, "multiply without end", nil},
		{scripted{start: func(s *scripted) { s.After(0) }, timer: func(s *scripted) { s.After(0) }}, policy.Needs{}, "timer goes off without end", nil},
		{scripted{forward: func(in *policy.Interest) { in.Target = 1 }}, onNetwork, "only in Arrive", nil},
		{onArrival(greet), policy.Needs{}, "Needs.Network", nil},
		{onArrival(func(_ *scripted, in *policy.Interest) { in.Target = 1 }), policy.Needs{}, "Needs.Network", nil},
		{onArrival(func(_ *scripted, in *policy.Interest) { in.Target = 9 }), onNetwork, "nodes are 0 to 4", nil},
		{onArrival(func(_ *scripted, in *policy.Interest) { in.Target = 4 }), onNetwork, "consumer-a, which is a consumer", nil},
		{onArrival(func(s *scripted, _ *policy.Interest) { s.Send(1, make([]byte, 1025)) }), onNetwork, "the limit is 1024", nil},
		{onArrival(func(s *scripted, in *policy.Interest) { s.Fetch(in.Chunk) }), onNetwork, "Needs.Fetch", nil},
		{onArrival(func(s *scripted, in *policy.Interest) { s.Holds(1, in.Chunk) }), onNetwork, "Needs.Holders", nil},
		{scripted{keep: func(_ *scripted, _ *policy.Interest, d *policy.Data) bool { d.Part = 1; return true }}, onNetwork, "part 1 of a cache that has 1", nil},
	} {
		if _, err := play(t, c.script, c.needs, c.set...); err == nil || !strings.HasPrefix(err.Error(), "policy scripted at ") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}

// Each router sends an Interest on to the next, in a circle. That must end at the producer.
func TestEndlessRedirectionEndsAtTheProducer(t *testing.T) {
	run, err := play(t, scripted{arrive: func(s *scripted, in *policy.Interest) {
		if in.FromConsumer || in.Target == s.ID {
			in.Target = 1 - s.ID
		}
	}}, onNetwork, "topology.links=[[a, b], [b, c]]")
	if s := run.Summary; err != nil || s.ProducerHits != 3 {
		t.Errorf("%d of 3 requests were answered: %v", s.ProducerHits, err)
	}
}

func TestTheNextVictimIsTheOneThatGoes(t *testing.T) {
	for _, e := range policy.Builtin().Evictions() {
		var named policy.Slot
		var asked bool
		var right, wrong int
		check := func(slot policy.Slot) {
			if asked && slot == named {
				right++
			} else if asked {
				wrong++
			}
			asked = false
		}
		_, err := play(t, scripted{
			arrive: func(*scripted, *policy.Interest) { check(policy.NoSlot) },
			keep: func(s *scripted, _ *policy.Interest, data *policy.Data) bool {
				named, asked = s.NextVictim(data), true
				return true
			},
			evicted: func(_ *scripted, slot policy.Slot) { check(slot) },
		}, policy.Needs{}, "cache={at: a, size: 20, eviction: "+e.Name+"}", "catalog.objects=100", "workload.requests=3000")
		// wtinylfu counts the newcomer only when it is admitted, which now and then halves all counts.
		if allowed := map[string]int{"wtinylfu": right / 100}[e.Name]; err != nil || right < 500 || wrong > allowed {
			t.Errorf("%s: the victim was named rightly %d times, and wrongly %d times (%v)", e.Name, right, wrong, err)
		}
	}
}

func TestATextParameterSurvivesInTheResolvedScenario(t *testing.T) {
	registry := policy.Builtin()
	testenv.Must(t, registry.Add(policy.Definition{
		Name: "scripted", Params: []policy.Param{policy.Text("text", "", "")}, New: func(*policy.Node, policy.Values) policy.Policy { return policy.Base{} },
	}))
	for _, text := range []string{"", " a: [b], #c ", "null", "1.0", "~/模型.json"} {
		p, err := plantest.TryWith(t, registry, row, fmt.Sprintf("policies=[{name: scripted, text: %q}]", text))
		testenv.Must(t, err)
		again, err := plantest.TryWith(t, registry, p.YAML)
		testenv.Must(t, err)
		if got := again.Runs[0].Policy.Values["text"]; got != text {
			t.Errorf("%q came back as %q", text, got)
		}
	}
}

func TestAStaleCopyCannotBePushed(t *testing.T) {
	run, err := play(t, scripted{
		start: func(s *scripted) { s.After(700 * time.Millisecond) },
		keep:  func(_ *scripted, in *policy.Interest, _ *policy.Data) bool { return in.FromConsumer },
		timer: func(s *scripted) {
			if s.After(100 * time.Millisecond); s.Name == "a" {
				s.Push(1, policy.Chunk{Object: 1, Index: 1})
			}
		},
	}, onNetwork, "catalog.ttl=250ms", "catalog.ttl_from=cache", "workload.requests=2")
	if err != nil || run.Summary.CacheHits != 0 {
		t.Errorf("%d hits on a copy that expired (%v)", run.Summary.CacheHits, err)
	}
}

func TestATagTravelsAndIsChargedFor(t *testing.T) {
	var seen []string
	run, err := play(t, scripted{arrive: func(s *scripted, in *policy.Interest) {
		seen = append(seen, string(bytes.TrimRight(in.Tag[:], "\x00")))
		in.Tag[in.Below] = s.Name[0]
	}}, policy.Needs{}, "workload.requests=1")
	if want := []string{"", "a", "ab"}; err != nil || !slices.Equal(seen, want) || run.Summary.ControlBytes != 3*16 {
		t.Errorf("saw %q with %d control bytes (%v), want %q with 48", seen, run.Summary.ControlBytes, err, want)
	}
}
