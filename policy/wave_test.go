package policy_test

import (
	"math/rand/v2"
	"testing"

	"github.com/cachenet/cachenet/policy/policytest"
)

func waveOn(t *testing.T, chunks uint32, eviction string, params values, routers []policytest.Router) *policytest.Network {
	return policytest.New(t, config{
		Policy: "wave", Eviction: eviction, Params: params, Routers: routers, Catalog: every(policytest.Object{Chunks: chunks}),
	})
}

func TestWaveFigure1(t *testing.T) {
	net := waveOn(t, 7, "", nil, policytest.Line(100, "A", "B", "C"))
	walk(t, net, "C", step{1, "A[1:1] B[] C[]"}, step{1, "A[1:1-3] B[1:1] C[]"})
	const p = policytest.Producer
	third := net.Get("C", 1)
	for i, want := range []string{"B", "A", "A", p, p, p, p} {
		if third[i].ServedBy != want {
			t.Errorf("chunk %d came from %s, want %s", i+1, third[i].ServedBy, want)
		}
	}
	net.Expect("A[1:1-7] B[1:1-3] C[1:1]")
}

// A is the figure's router, which holds all 12 chunks, and B the one below it.
func TestWaveFigure2(t *testing.T) {
	net := waveOn(t, 12, "", nil, []policytest.Router{{Name: "A", Size: 100}, {Name: "B", Above: "A", Size: 7}})
	for _, object := range []uint64{1, 1, 1, 1, 2, 3} {
		net.Get("A", object)
	}
	const a = "A[1:1-12 2:1 3:1] "
	// The counters of B's face start from 0, whatever another face has seen.
	walk(t, net, "B", step{1, a + "B[1:1]"},
		step{1, a + "B[1:1-3]"}, // n = 2, cached = 3
		step{1, a + "B[1:1-7]"}) // n = 3, cached = 7
	net.Ask("B", chunk(2, 1))
	net.Ask("B", chunk(3, 1))
	net.Expect(a + "B[1:1-5 2:1 3:1]")
	// Chunk 6 is asked for again: n falls back to 2, so that 6 and 7 are marked and 8 is not.
	walk(t, net, "B", step{1, a + "B[1:1-7]"})
}

func TestWaveFallsBackToTheSmallestWindowThatHoldsTheChunk(t *testing.T) {
	net := waveOn(t, 50, "", values{"base": "3"}, policytest.Line(13, "A"))
	walk(t, net, "A", step{1, "A[1:1]"}, step{1, "A[1:1-4]"}, step{1, "A[1:1-13]"})
	for object := range uint64(9) {
		net.Get("A", object+2)
	}
	if held := net.Held("A"); held[3] != chunk(1, 4) || held[4] != chunk(2, 1) {
		t.Fatalf("the routers hold %s, want chunks 1 to 4 of object 1", net)
	}
	// The paper's floor(log3 5) = 1 would end the window at chunk 4.
	walk(t, net, "A", step{1, "A[1:1-13]"})
}

func TestWaveWithOneChunkIsLCD(t *testing.T) {
	routers := []policytest.Router{{Name: "A", Size: 5}, {Name: "B", Above: "A", Size: 3}, {Name: "C", Above: "A", Size: 4}}
	wave, lcd := waveOn(t, 1, "", nil, routers), policytest.New(t, config{Policy: "lcd", Routers: routers})
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		at, object := routers[random.IntN(3)].Name, random.Uint64N(12)
		wave.Get(at, object)
		lcd.Get(at, object)
		wave.Expect(lcd.String())
	}
}

func TestWaveDistributions(t *testing.T) {
	routers := policytest.Line(100, "A", "B", "C", "D", "E")
	routers[2].Domain, routers[3].Domain, routers[4].Domain = 1, 1, 2
	walk(t, waveOn(t, 1, "", values{"distribution": "multi-hop"}, routers), "E",
		step{1, "A[] B[] C[1] D[] E[]"}, step{1, "A[] B[] C[1] D[1] E[]"}, step{1, "A[] B[] C[1] D[1] E[1]"})
	walk(t, waveOn(t, 3, "", values{"distribution": "isp-crossing"}, routers), "E",
		step{1, "A[] B[] C[1:1] D[] E[]"}, step{1, "A[] B[] C[1:1-3] D[] E[1:1]"})
}

func TestWaveMarksPassRoutersWithoutACache(t *testing.T) {
	routers := policytest.Line(10, "A", "B", "C")
	routers[0].Size = 0
	walk(t, waveOn(t, 3, "", nil, routers), "C", step{1, "A[] B[1:1] C[]"})
}

func TestWaveEvictsTheHighestChunkOfAnObject(t *testing.T) {
	for _, row := range []struct {
		eviction string
		params   values
		want     string
	}{
		{"lru", nil, "A[1:1-2 2:1 3:1]"},
		{"lfu", nil, "A[1:1-3 3:1]"},
		{"lrfu", values{"lambda": "1"}, "A[1:1-2 2:1 3:1]"},
		{"lrfu", values{"lambda": "0.01"}, "A[1:1-3 3:1]"},
	} {
		walk(t, waveOn(t, 3, row.eviction, row.params, policytest.Line(4, "A")), "A",
			step{1, "A[1:1]"}, step{1, "A[1:1-3]"}, step{2, "A[1:1-3 2:1]"}, step{3, row.want})
	}
}

func TestWaveCountersGoWithTheLastChunk(t *testing.T) {
	routers := []policytest.Router{{Name: "A", Size: 3}, {Name: "B", Above: "A", Size: 10}, {Name: "C", Above: "A"}}
	net := waveOn(t, 3, "", nil, routers)
	walk(t, net, "B", step{1, "A[1:1] B[] C[]"}, step{1, "A[1:1-3] B[1:1] C[]"}) // B's window now ends at 3.
	walk(t, net, "C", step{2, "A[1:1-2 2:1] B[1:1] C[]"}, step{2, "A[2:1-3] B[1:1] C[]"},
		step{1, "A[1:1 2:1-2] B[1:1] C[]"}, step{1, "A[1:1-3] B[1:1] C[]"})
	walk(t, net, "B", step{1, "A[1:1-3] B[1:1] C[]"}, step{1, "A[1:1-3] B[1:1-3] C[]"})
}
