package history_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/policy/internal/history"
)

func TestCountsAgainstAMap(t *testing.T) {
	const limit = 200
	counts, random := history.NewCounts(limit), rand.New(rand.NewPCG(1, 1))
	want, stalestFirst := map[flat.Key]uint32{}, []flat.Key{}
	for step := range 20_000 {
		name := flat.Key{Object: random.Uint64N(100), Index: 1 + random.Uint32N(4)}
		if got := counts.Get(name); got != want[name] {
			t.Fatalf("step %d: %v has count %d, want %d", step, name, got, want[name])
		}
		stalestFirst = append(slices.DeleteFunc(stalestFirst, func(k flat.Key) bool { return k == name }), name)
		if len(stalestFirst) > limit {
			delete(want, stalestFirst[0])
			stalestFirst = stalestFirst[1:]
		}
		want[name]++
		if got := counts.Add(name); got != want[name] {
			t.Fatalf("step %d: %v rose to %d, want %d", step, name, got, want[name])
		}
	}
}
