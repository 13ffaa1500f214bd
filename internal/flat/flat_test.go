package flat

import (
	"cmp"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestTableAgreesWithAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var table Table
		model := map[Key]int32{}
		for i, n := range rapid.SliceOfN(rapid.IntRange(0, 1199), 200, 2000).Draw(t, "steps") {
			key := Key{Object: uint64(n / 6), Index: uint32(n/3%2 + 1)}
			if n%3 == 0 {
				table.Delete(key)
				delete(model, key)
			} else {
				table.Put(key, int32(i))
				model[key] = int32(i)
			}
		}
		for n := range 400 {
			key := Key{Object: uint64(n / 2), Index: uint32(n%2 + 1)}
			want, held := model[key]
			if got, ok := table.Get(key); ok != held || ok && got != want || table.Len() != len(model) {
				t.Fatalf("%v: got %d, %v of %d; want %d, %v of %d", key, got, ok, table.Len(), want, held, len(model))
			}
		}
	})
}

func TestIndexAgreesWithAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var index Index
		var slab Slab[Key]
		model := map[Key]int32{}
		for _, n := range rapid.SliceOfN(rapid.IntRange(0, 399), 200, 2000).Draw(t, "steps") {
			key := Key{Object: uint64(n/2) * uint64(n/2) << 20, Index: uint32(n%2 + 1)}
			want, held := model[key]
			if got := index.Find(key); held && got != want || !held && got != -1 {
				t.Fatalf("%v: got %d; want %d, %v", key, got, want, held)
			}
			if index.Prefetch(key); held {
				index.Remove(want)
				slab.Release(want)
				delete(model, key)
			} else {
				want = slab.Take()
				index.Add(key, want)
				model[key] = want
			}
			if index.Has(want) == held {
				t.Fatalf("%v: Has is still %v", key, held)
			}
		}
	})
}

// Events that are reserved wait behind the last one that was scheduled, as packets on a link do.
func TestEventQueueYieldsByTimeAndThenByAdding(t *testing.T) {
	type entry struct {
		at   time.Duration
		item int32
	}
	rapid.Check(t, func(t *rapid.T) {
		var queue EventQueue
		var model []entry
		var last entry
		behind := map[int32]Event{}
		for i, n := range rapid.SliceOfN(rapid.IntRange(-16, 24), 50, 500).Draw(t, "steps") {
			switch {
			case n >= 0:
				e := entry{time.Duration(n / 2), int32(1000 - i)}
				if n%2 == 0 && e.at >= last.at && slices.Contains(model, last) {
					behind[last.item] = queue.Reserve(e.at, e.item)
				} else {
					queue.Add(e.at, e.item)
				}
				model, last = append(model, e), e
				slices.SortStableFunc(model, func(a, b entry) int { return cmp.Compare(a.at, b.at) })
			case len(model) > 0:
				if got := (entry{queue.Next(), queue.Peek()}); got != model[0] {
					t.Fatalf("got %v, want %v", got, model[0])
				}
				if next := behind[model[0].item]; next.Exists() {
					queue.Replace(next)
				} else if at, item := queue.Pop(); (entry{at, item}) != model[0] {
					t.Fatalf("popped %v at %v, want %v", item, at, model[0])
				}
				model = model[1:]
			case queue.Next() != Never:
				t.Fatal("an empty queue has a next time")
			}
		}
	})
}

func TestQueueKeepsItsOrderAsItGrows(t *testing.T) {
	var q Queue[int]
	pushed, popped := 0, 0
	for range 100 {
		for range 3 {
			q.Push(pushed)
			pushed++
		}
		if got := q.Pop(); got != popped || *q.At(q.Len() - 1) != pushed-1 {
			t.Fatalf("popped %d, want %d", got, popped)
		}
		popped++
	}
}
