package traffic

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// furthestAhead is Belady's rule as he gave it.
func furthestAhead(requests []uint32, slots int) (hits int64) {
	var held []uint32
	for now, object := range requests {
		next := func(o uint32) int { return slices.Index(append(slices.Clone(requests[now:]), o), o) }
		switch {
		case slices.Contains(held, object):
			hits++
		case len(held) < slots:
			held = append(held, object)
		default:
			held[slices.Index(held, slices.MaxFunc(held, func(a, b uint32) int { return next(a) - next(b) }))] = object
		}
	}
	return hits
}

func TestBeladyHasTheHitsOfLookingAhead(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		requests, slots := rapid.SliceOfN(rapid.Uint32Range(0, 29), 100, 300).Draw(t, "requests"), rapid.IntRange(1, 12).Draw(t, "slots")
		b := newBelady(int64(slots), 30, int64(len(requests)))
		for _, object := range requests {
			b.Request(object, true)
		}
		if want := furthestAhead(requests, slots); b.Hits != want {
			t.Fatalf("%d hits, want %d", b.Hits, want)
		}
	})
}

func TestBeladyOnWeb07IsAsPublished(t *testing.T) {
	s := open(t, Catalog{}, Workload{File: public(t, "web07.txt.gz")}, 1)
	for size, want := range map[int64]string{75: "46.54", 300: "55.88", 1200: "64.64", 3000: "70.28"} {
		if got := fmt.Sprintf("%.2f", 100*boundOf(t, s, "belady", size, false)); got != want {
			t.Errorf("%d objects: %s%%, want %s%%", size, got, want)
		}
		if got := fmt.Sprintf("%.2f", 100*boundOf(t, s, "belady", size*1024+1000, true)); got != want {
			t.Errorf("room in bytes for %d objects: %s%%, want %s%%", size, got, want)
		}
	}
}
