package order_test

import (
	"math/rand/v2"
	"testing"

	"github.com/cachenet/cachenet/policy/order"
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
