package policy_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/policy/policytest"
)

func oneCache(t *testing.T, eviction string, params values, size int64) *policytest.Network {
	return policytest.New(t, config{Policy: "lce", Eviction: eviction, Params: params, Routers: policytest.Line(size, "A")})
}

func TestEvictionWalks(t *testing.T) {
	for _, row := range []struct {
		eviction string
		params   values
		size     int64
		requests []uint64
		want     string
	}{
		{"lru", nil, 3, []uint64{1, 2, 3, 1, 4}, "A[1 3 4]"},
		{"fifo", nil, 3, []uint64{1, 2, 3, 1, 4}, "A[2 3 4]"},
		// Object 1 goes round behind 3 under clock. Under sieve it stays in place, behind the hand.
		{"clock", nil, 3, []uint64{1, 2, 3, 1, 4, 5, 6}, "A[4 5 6]"},
		{"sieve", nil, 3, []uint64{1, 2, 3, 1, 4, 5, 6}, "A[1 5 6]"},
		// Of equal counts the least recent goes, and the newcomer enters although its count is lower.
		{"lfu", nil, 2, []uint64{1, 2, 2, 1, 3}, "A[1 3]"},
		// Object 1 comes back without its count.
		{"lfu", nil, 2, []uint64{1, 1, 1, 2, 2, 2, 2, 3, 1, 2, 4}, "A[2 4]"},
		{"slru", nil, 4, []uint64{1, 2, 3}, "A[2 3]"},
		{"slru", nil, 4, []uint64{1, 1, 2, 3, 4, 5}, "A[1 4 5]"},
		{"slru", nil, 4, []uint64{1, 1, 2, 2, 3, 3, 4, 5}, "A[2 3 4 5]"},
		{"slru", values{"segments": "3"}, 3, []uint64{1, 1, 1, 2, 2, 3, 3, 4}, "A[1 3 4]"},
		// One hit does not save object 1, and two save object 2.
		{"s3fifo", nil, 3, []uint64{1, 1, 2, 2, 2, 3, 4, 5}, "A[2 4 5]"},
		// Object 1 returns from the ghost queue into the main one.
		{"s3fifo", nil, 3, []uint64{1, 2, 3, 4, 1, 5, 6, 7}, "A[1 6 7]"},
		// Hits among the newcomers do not save object 1.
		{"2q", nil, 4, []uint64{1, 1, 1, 2, 3, 4, 5}, "A[2 3 4 5]"},
		// Object 1 returns from the ghosts into the main LRU, where a scan does not reach it.
		{"2q", nil, 4, []uint64{1, 2, 3, 4, 5, 1, 6, 7, 8, 9}, "A[1 7 8 9]"},
		// There are two ghosts, 2 and 3, when object 1 returns, so it is a newcomer again.
		{"2q", nil, 4, []uint64{1, 2, 3, 4, 5, 6, 7, 1, 8, 9, 10, 11}, "A[8 9 10 11]"},
		// With 1, 2 and 3 in the main LRU the FIFO is within its share, so 2, the least recent, goes.
		{"2q", nil, 4, []uint64{1, 2, 3, 4, 5, 1, 2, 3, 1, 6}, "A[1 3 5 6]"},
		// Object 1 has priority 3. Objects 2, 3 and 4 enter with 1, 2 and 3, and of equals the older goes.
		{"lfuda", nil, 2, []uint64{1, 1, 1, 2, 3, 4}, "A[1 4]"},
		{"lfuda", nil, 2, []uint64{1, 1, 1, 2, 3, 4, 5}, "A[4 5]"},
		// Objects 1 and 2 are hot, and a scan passes through the one cold place.
		{"lirs", nil, 3, []uint64{1, 2, 3, 4, 5, 6}, "A[1 2 6]"},
		// The ghost of 3 is still in the stack, so 3 turns hot and 1 cold.
		{"lirs", nil, 3, []uint64{1, 2, 3, 4, 3, 5}, "A[2 3 5]"},
		// Requests for 1 and 2 prune 3 from the stack. Its first hit leaves it cold, and the second makes it hot.
		{"lirs", nil, 3, []uint64{1, 2, 3, 1, 2, 3, 4}, "A[1 2 4]"},
		{"lirs", nil, 3, []uint64{1, 2, 3, 1, 2, 3, 3, 4}, "A[2 3 4]"},
		// The stack holds six chunks, so object 7 pushes the ghost of 3 out.
		{"lirs", nil, 3, []uint64{1, 2, 3, 4, 5, 6, 7, 3, 8}, "A[1 2 8]"},
		// Object 3 leaves the window with a count of 1, which does not beat object 1's. A count of 2 does.
		{"wtinylfu", nil, 3, []uint64{1, 2, 3, 4}, "A[1 2 4]"},
		{"wtinylfu", nil, 3, []uint64{1, 2, 3, 3, 4}, "A[2 3 4]"},
		// The sketch remembers object 3 while it is not cached.
		{"wtinylfu", nil, 3, []uint64{1, 2, 3, 4, 3, 5}, "A[2 3 5]"},
		// A hit protects object 1, so the victim is 2, although it was requested later.
		{"wtinylfu", nil, 3, []uint64{1, 2, 1, 2, 3, 3, 3, 4}, "A[1 3 4]"},
	} {
		net := oneCache(t, row.eviction, row.params, row.size)
		for _, object := range row.requests {
			hit(net, "A", object)
		}
		if got := net.String(); got != row.want {
			t.Errorf("%s after %v: %s, want %s", row.eviction, row.requests, got, row.want)
		}
	}
}

// Each object's size in bytes is its number.
func TestEvictionWalksWithSizes(t *testing.T) {
	for _, row := range []struct {
		eviction string
		size     int64
		requests []uint64
		want     string
	}{
		// Object 50 has the fewest requests per byte, until it has three against one for object 20.
		{"gdsf", 80, []uint64{20, 50, 50, 30}, "A[20 30]"},
		{"gdsf", 80, []uint64{20, 50, 50, 50, 30}, "A[30 50]"},
		// In millions, 51 enters with 1/50 + 1/51 and 52 with 1/52 more, which passes the 1/20 of object 20.
		{"gdsf", 80, []uint64{20, 50, 51, 52, 10}, "A[10 52]"},
		{"lfuda", 80, []uint64{20, 50, 50, 30}, "A[30 50]"},
		{"2q", 100, []uint64{1, 25, 26}, "A[1 25]"},
		{"lirs", 1000, []uint64{1, 10, 11}, "A[1 10]"},
		// Objects larger than the window compete at once: 60 displaces 50 at its second request.
		{"wtinylfu", 100, []uint64{1, 50, 60}, "A[1 50]"},
		{"wtinylfu", 100, []uint64{1, 50, 60, 60}, "A[1 60]"},
	} {
		net := policytest.New(t, config{
			Policy: "lce", Eviction: row.eviction, Routers: policytest.Line(row.size, "A"), InBytes: true,
			Catalog: func(object uint64) policytest.Object { return policytest.Object{ChunkSize: int64(object)} },
		})
		for _, object := range row.requests {
			hit(net, "A", object)
		}
		if got := net.String(); got != row.want {
			t.Errorf("%s after %v: %s, want %s", row.eviction, row.requests, got, row.want)
		}
	}
}

// Object 1's count stops at 15. The 20th request halves it to 7, and object 2's to 0, so object 2
// wins with 8 more requests.
func TestWTinyLFUCapsAndHalvesItsCounts(t *testing.T) {
	for more, want := range map[int]string{7: "A[1 3]", 8: "A[2 3]"} {
		net := oneCache(t, "wtinylfu", nil, 2)
		for _, object := range slices.Concat(slices.Repeat([]uint64{1}, 19), slices.Repeat([]uint64{2}, 1+more), []uint64{3}) {
			hit(net, "A", object)
		}
		if got := net.String(); got != want {
			t.Errorf("with %d more requests: %s, want %s", more, got, want)
		}
	}
}

func TestRandomEvictsUniformly(t *testing.T) {
	net, byAge := oneCache(t, "random", nil, 4), [4]float64{}
	for object := range uint64(trials + 4) {
		before := net.Held("A")
		hit(net, "A", object)
		for age, c := range before {
			if !slices.Contains(net.Held("A"), c) {
				byAge[age]++
			}
		}
	}
	for age, n := range byAge {
		testenv.Near(t, fmt.Sprint("the share of victims in place ", age), n/trials, 0.25, 5*math.Sqrt(0.25*0.75/trials))
	}
}

// sameHits compares a cache with a model over skewed requests whose favourites drift.
func sameHits(t *testing.T, net *policytest.Network, model func(object uint64) bool) {
	t.Helper()
	random := rand.New(rand.NewPCG(3, 4))
	for i := range uint64(10_000) {
		object := i/500 + random.Uint64N(1+random.Uint64N(60))
		if got, want := hit(net, "A", object), model(object); got != want {
			t.Fatalf("request %d, for object %d: hit is %v, want %v", i+1, object, got, want)
		}
	}
}

func TestLRFUSpansLFUAndLRU(t *testing.T) {
	for lambda, eviction := range map[string]string{"0": "lfu", "1": "lru"} {
		other := oneCache(t, eviction, nil, 12)
		sameHits(t, oneCache(t, "lrfu", values{"lambda": lambda}, 12), func(o uint64) bool { return hit(other, "A", o) })
	}
}

func TestLRFUAgainstItsDefinition(t *testing.T) {
	uses, now := map[uint64][]float64{}, 0.0
	sameHits(t, oneCache(t, "lrfu", values{"lambda": "0.03"}, 12), func(object uint64) bool {
		now++
		_, held := uses[object]
		if !held && len(uses) == 12 {
			victim, least := uint64(0), math.Inf(1)
			for o, times := range uses {
				weight := 0.0
				for _, then := range times {
					weight += math.Exp2(-0.03 * (now - then))
				}
				if weight < least {
					victim, least = o, weight
				}
			}
			delete(uses, victim)
		}
		uses[object] = append(uses[object], now)
		return held
	})
}

// plainARC is ARC for pages of one size, with each list a slice that has its oldest first.
type plainARC struct {
	c              int
	p              float64
	t1, t2, b1, b2 []uint64
}

func take(list *[]uint64, x uint64) bool {
	before := len(*list)
	*list = slices.DeleteFunc(*list, func(y uint64) bool { return x == y })
	return len(*list) < before
}

func (a *plainARC) replace(inB2 bool) {
	if t1 := float64(len(a.t1)); t1 > 0 && (t1 > a.p || inB2 && t1 == a.p) {
		a.b1, a.t1 = append(a.b1, a.t1[0]), a.t1[1:]
	} else {
		a.b2, a.t2 = append(a.b2, a.t2[0]), a.t2[1:]
	}
}

func (a *plainARC) ask(x uint64) (hit bool) {
	b1, b2, all := float64(len(a.b1)), float64(len(a.b2)), len(a.t1)+len(a.t2)+len(a.b1)+len(a.b2)
	into := &a.t2
	switch {
	case take(&a.t1, x) || take(&a.t2, x):
		hit = true
	case take(&a.b1, x):
		a.p = min(a.p+max(b2/b1, 1), float64(a.c))
		a.replace(false)
	case take(&a.b2, x):
		a.p = max(a.p-max(b1/b2, 1), 0)
		a.replace(true)
	case len(a.t1) == a.c:
		into, a.t1 = &a.t1, a.t1[1:]
	default:
		if into = &a.t1; len(a.t1)+len(a.b1) == a.c {
			a.b1 = a.b1[1:]
		} else if all == 2*a.c {
			a.b2 = a.b2[1:]
		}
		if all >= a.c {
			a.replace(false)
		}
	}
	*into = append(*into, x)
	return hit
}

func TestARCAgainstItsDefinition(t *testing.T) {
	for _, size := range []int{1, 2, 5, 12} {
		sameHits(t, oneCache(t, "arc", nil, int64(size)), (&plainARC{c: size}).ask)
	}
}

func TestChunksOfOneSizeAreEvictedAlikeInBytesAndInChunks(t *testing.T) {
	for _, c := range pairings() {
		if c.Policy != "lce" {
			continue
		}
		t.Run(c.Eviction, func(t *testing.T) {
			inChunks := oneCache(t, c.Eviction, nil, 20)
			c.Routers, c.InBytes, c.Catalog = policytest.Line(20*1024, "A"), true, every(policytest.Object{ChunkSize: 1024})
			sameHits(t, policytest.New(t, c), func(o uint64) bool { return hit(inChunks, "A", o) })
		})
	}
}

func TestACachedObjectKeepsItsSize(t *testing.T) {
	size := int64(6)
	net := policytest.New(t, config{
		Policy: "lce", Routers: policytest.Line(10, "A"), InBytes: true,
		Catalog: func(uint64) policytest.Object { return policytest.Object{ChunkSize: size} },
	})
	net.Get("A", 1)
	size = 3
	walk(t, net, "A", step{1, "A[1]"}, step{2, "A[1 2]"}, step{3, "A[2 3]"})
	size = 11
	walk(t, net, "A", step{4, "A[2 3]"})
}
