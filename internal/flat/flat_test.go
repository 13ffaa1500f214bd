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

func TestAgendaYieldsByTimeAndThenByAdding(t *testing.T) {
	type entry struct {
		at   time.Duration
		item int32
	}
	rapid.Check(t, func(t *rapid.T) {
		var agenda EventQueue
		var model []entry
		for i, n := range rapid.SliceOfN(rapid.IntRange(-8, 12), 50, 500).Draw(t, "steps") {
			if n >= 0 {
				agenda.Add(time.Duration(n), int32(1000-i))
				model = append(model, entry{time.Duration(n), int32(1000 - i)})
				slices.SortStableFunc(model, func(a, b entry) int { return cmp.Compare(a.at, b.at) })
			} else if len(model) > 0 {
				next := agenda.Next()
				if at, item := agenda.Pop(); (entry{at, item}) != model[0] || next != at {
					t.Fatalf("got %v at %v, want %v", item, at, model[0])
				}
				model = model[1:]
			} else if agenda.Next() != Never {
				t.Fatal("an empty agenda has a next time")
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
