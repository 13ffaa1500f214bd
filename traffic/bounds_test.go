package traffic

import (
	"math"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

func TestCheIsCloseToLRU(t *testing.T) {
	varied := &Sizes{Distribution: "uniform", Min: bytesOf(100), Max: bytesOf(1900)}
	for name, c := range map[string]struct {
		catalog Catalog
		w       Workload
		size    int64
		inBytes bool
	}{
		"zipf":    {Catalog{}, Workload{}, 500, false},
		"large":   {Catalog{Objects: n64(1e7)}, Workload{Popularity: Popularity{Alpha: new(1.1)}}, 2000, false},
		"pareto":  {Catalog{}, Workload{Kind: "pareto"}, 2000, false},
		"bytes":   {Catalog{Objects: n64(1e6), Size: varied}, Workload{Popularity: Popularity{Alpha: new(1.0)}}, 1e6, true},
		"classes": {Catalog{}, Workload{Classes: []Class{{Weight: new(3.0)}, {Kind: "pareto"}}}, 1000, false},
	} {
		c.w.Warmup.Requests, c.w.Requests = 20_000, n64(200_000)
		s := open(t, c.catalog, c.w, 1)
		lru := 1 - float64(lruMisses(requests(t, s, 1), c.size, c.inBytes))/200_000
		testenv.Near(t, "Che's approximation of "+name, boundOf(t, s, "che", c.size, c.inBytes), lru, 0.005)
	}
}

func TestBestFixedHoldsTheTopObjects(t *testing.T) {
	var top, total float64
	for rank := 1e6; rank > 0; rank-- {
		if total += math.Pow(rank, -0.8); rank <= 1e5 {
			top += math.Pow(rank, -0.8)
		}
	}
	s := open(t, Catalog{Objects: n64(1e6), Chunks: n64(4)}, Workload{}, 1)
	testenv.Near(t, "by chunks", boundOf(t, s, "best_fixed", 4e5, false), top/total, 1e-6)
	testenv.Near(t, "by bytes", boundOf(t, s, "best_fixed", 1024e5, true), top/total, 1e-6)
	testenv.Near(t, "with room for all", boundOf(t, s, "che", 4e6, false), 1, 1e-9)
	testenv.Near(t, "with room for no chunk", boundOf(t, s, "che", 255, true), 0, 0)
}

func TestBoundsOfATraceCountAfterTheWarmup(t *testing.T) {
	s := open(t, Catalog{}, Workload{File: testenv.Write(t, "trace", "1\n1\n1\n1\n2\n3\n2\n1\n3\n2\n"), Warmup: Extent{Requests: 4}}, 1)
	testenv.Near(t, "the best fixed content", boundOf(t, s, "best_fixed", 1, false), 3.0/6, 1e-12)
	testenv.Near(t, "Belady's bound", boundOf(t, s, "belady", 2, false), 2.0/6, 1e-12)
	if found, err := s.Bounds(t.Context(), 2, false, false); err != nil || len(found) > 0 {
		t.Errorf("bounds of one cache for several: %v, %v", found, err)
	}
	if s.Top(2, false) != 2 || s.Top(1e6, true) != 3 {
		t.Error("Top is wrong")
	}
}

func TestBeladyIsLeftOutWhereItIsNoBound(t *testing.T) {
	file := testenv.Write(t, "trace", "1 1 100\n2 2 200\n3 1 100\n")
	for inBytes, c := range map[bool]Catalog{true: {}, false: {Chunk: bytesOf(100)}} {
		found, err := open(t, c, Workload{File: file}, 1).Bounds(t.Context(), 300, inBytes, true)
		if err != nil || len(found) != 1 || found[0].Name != "best_fixed" {
			t.Errorf("%v, %v", found, err)
		}
	}
}
