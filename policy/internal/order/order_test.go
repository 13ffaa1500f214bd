package order_test

import (
	"math/rand/v2"
	"testing"

	"github.com/cachenet/cachenet/policy/internal/order"
)

func TestHeapAgainstAScan(t *testing.T) {
	var heap order.Heap[int32, int64]
	random, ranks := rand.New(rand.NewPCG(1, 1)), map[int32]int64{}
	for step := range int64(10_000) {
		item, score := random.Int32N(50), random.Int64N(8)
		_, held := ranks[item]
		ranks[item] = score<<32 | step
		switch {
		case !held:
			heap.Push(item, score)
		case step%2 == 0:
			heap.Set(item, score)
		default:
			heap.Remove(item)
			delete(ranks, item)
		}
		want := int32(order.None)
		for i, rank := range ranks {
			if want == order.None || rank < ranks[want] {
				want = i
			}
		}
		if got := heap.Lowest(); got != want {
			t.Fatalf("step %d: the lowest is %d, want %d", step, got, want)
		}
	}
}

func TestGroupsAgainstAScan(t *testing.T) {
	var groups order.Groups[int32]
	random, keys, tops := rand.New(rand.NewPCG(2, 2)), map[int32]uint32{}, [2]int32{order.None, order.None}
	for step := range 10_000 {
		item := random.Int32N(60)
		top := &tops[item%2]
		if _, held := keys[item]; held {
			*top = groups.Remove(*top, item)
			delete(keys, item)
		} else {
			keys[item] = random.Uint32N(1000)<<8 | uint32(item)
			*top = groups.Add(*top, item, keys[item])
		}
		want := int32(order.None)
		for i, key := range keys {
			if i%2 == item%2 && (want == order.None || key > keys[want]) {
				want = i
			}
		}
		if *top != want {
			t.Fatalf("step %d: the highest is %d, want %d", step, *top, want)
		}
	}
}
