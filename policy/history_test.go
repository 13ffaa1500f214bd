package policy_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cachenet/cachenet/policy"
)

func TestCountsAgainstAMap(t *testing.T) {
	const limit = 200
	counts, random := policy.NewCounts(limit), rand.New(rand.NewPCG(1, 1))
	want, stalestFirst := map[policy.Chunk]uint32{}, []policy.Chunk{}
	for step := range 20_000 {
		name := policy.Chunk{Object: random.Uint64N(100), Index: 1 + random.Uint32N(4)}
		if got := counts.Get(name); got != want[name] {
			t.Fatalf("step %d: %v has count %d, want %d", step, name, got, want[name])
		}
		stalestFirst = append(slices.DeleteFunc(stalestFirst, func(k policy.Chunk) bool { return k == name }), name)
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

func TestTableAgainstAMap(t *testing.T) {
	var table policy.Table[int]
	random, want := rand.New(rand.NewPCG(2, 2)), map[policy.Chunk]int{}
	for step := range 10_000 {
		name := chunk(random.Uint64N(25), 1+random.Uint32N(4))
		value, held := want[name]
		number, found := table.Find(name)
		switch {
		case found != held || found && *table.At(number) != value:
			t.Fatalf("step %d: the entry of %v is wrong; want %d, %t", step, name, value, held)
		case found:
			table.Remove(number)
			delete(want, name)
		default:
			want[name] = step
			if number = table.Add(name, step); number >= 100 {
				t.Fatalf("step %d: number %d among 100 names, so numbers are not reused", step, number)
			}
		}
	}
}

func TestTableRefusesIndexZero(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("Add took a chunk that Find can never return")
		}
	}()
	new(policy.Table[int]).Add(policy.Chunk{Object: 7}, 1)
}
