package policy

import (
	"math/rand/v2"
	"testing"
)

func TestWaveHeapsAgainstAScan(t *testing.T) {
	var heaps waveHeaps
	random, keys, tops := rand.New(rand.NewPCG(2, 2)), map[Slot]uint32{}, [2]Slot{NoSlot, NoSlot}
	for step := range 10_000 {
		item := Slot(random.Int32N(60))
		top := &tops[item%2]
		if _, held := keys[item]; held {
			*top = heaps.remove(*top, item)
			delete(keys, item)
		} else {
			keys[item] = random.Uint32N(1000)<<8 | uint32(item)
			*top = heaps.add(*top, item, keys[item])
		}
		want := NoSlot
		for i, key := range keys {
			if i%2 == item%2 && (want == NoSlot || key > keys[want]) {
				want = i
			}
		}
		if *top != want {
			t.Fatalf("step %d: the highest is %d, want %d", step, *top, want)
		}
	}
}
