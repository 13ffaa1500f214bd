package policy_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/policy"
)

func newStrategy(t *testing.T, name string, seed uint64) policy.Strategy {
	t.Helper()
	d, err := policy.Builtin().Strategy(name)
	testenv.Must(t, err)
	return d.New(rand.New(rand.NewPCG(seed, 1)))
}

// chosen offers a strategy hops, which it numbers from 0, and returns the faces that get the Interest.
func chosen(s policy.Strategy, now time.Duration, object uint64, hops ...policy.NextHop) (faces []int) {
	f := policy.Forwarding{Now: now, Chunk: chunk(object, 1), NextHops: slices.Clone(hops)}
	for i := range f.NextHops {
		f.NextHops[i].Face = i
	}
	s.Forward(&f)
	for _, hop := range f.NextHops {
		if hop.Send {
			faces = append(faces, hop.Face)
		}
	}
	return faces
}

func TestSuppressionDoublesFrom10To250Milliseconds(t *testing.T) {
	for sends, ms := range map[int]time.Duration{1: 10, 2: 20, 3: 40, 4: 80, 5: 160, 6: 250, 100: 250} {
		if interval := ms * time.Millisecond; !policy.Suppressed(sends, interval-1) || policy.Suppressed(sends, interval) {
			t.Errorf("after %d sends, the interval is not %v", sends, interval)
		}
	}
	if policy.Suppressed(0, 0) {
		t.Error("a first Interest is suppressed")
	}
}

func TestWhereAStrategySendsAnInterest(t *testing.T) {
	const now = time.Second
	var unused policy.NextHop
	pending := func(sends int, msAgo time.Duration) policy.NextHop {
		return policy.NextHop{Sends: sends, LastSent: now - msAgo*time.Millisecond, Pending: true}
	}
	refused := policy.NextHop{Sends: 1, LastSent: now}
	for name, c := range map[string]struct {
		hops                      []policy.NextHop
		bestRoute, multicast, asf []int
	}{
		"new":               {[]policy.NextHop{unused, unused}, []int{0}, []int{0, 1}, []int{0}},
		"repeated too soon": {[]policy.NextHop{pending(1, 9), unused}, nil, []int{1}, nil},
		"repeated":          {[]policy.NextHop{pending(1, 10), unused, unused}, []int{1}, []int{0, 1, 2}, []int{1}},
		"refused":           {[]policy.NextHop{refused, unused}, []int{0}, []int{0, 1}, []int{0}},
		"sent everywhere":   {[]policy.NextHop{pending(1, 60), pending(1, 90), pending(1, 40)}, []int{1}, []int{0, 1, 2}, []int{1}},
		// best-route counts the sends of the whole entry, and the others those of each face.
		"sent twice": {[]policy.NextHop{pending(1, 50), pending(1, 19)}, nil, []int{0, 1}, []int{0}},
	} {
		for strategy, want := range map[string][]int{"best-route": c.bestRoute, "multicast": c.multicast, "asf": c.asf} {
			if got := chosen(newStrategy(t, strategy, 1), now, 1, c.hops...); !slices.Equal(got, want) {
				t.Errorf("%s, %s: sent on %v, want %v", strategy, name, got, want)
			}
		}
	}
}

func TestTheRandomStrategyDrawsOneHopEvenlyAndSuppressesNothing(t *testing.T) {
	s, hop := newStrategy(t, "random", 1), policy.NextHop{Sends: 1, Pending: true}
	var counts [3]float64
	for range 3000 {
		faces := chosen(s, 0, 1, hop, hop, hop)
		if len(faces) != 1 {
			t.Fatalf("sent on %v", faces)
		}
		counts[faces[0]]++
	}
	for _, n := range counts {
		testenv.Near(t, "Interests of a face", n, 1000, 104) // four standard deviations
	}
}

func TestAStrategysNameMustBeFree(t *testing.T) {
	r := policy.Builtin()
	own := policy.StrategyDefinition{Name: "own", Aliases: []string{"mine"}, New: func(*rand.Rand) policy.Strategy { return nil }}
	testenv.Must(t, r.AddStrategy(own))
	if d, err := r.Strategy("MINE"); err != nil || d.Name != "own" {
		t.Errorf("the alias gives %q, %v", d.Name, err)
	}
	if r.AddStrategy(own) == nil || r.AddStrategy(policy.StrategyDefinition{Name: "empty"}) == nil {
		t.Error("a name that is taken, or a strategy without New, was accepted")
	}
	_, err := r.Strategy("fastest")
	testenv.Refused(t, err, `"fastest"`, "best-route", "own")
}
