package traffic

import (
	"math"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

func TestBadCatalogs(t *testing.T) {
	for want, c := range map[string]Catalog{
		"catalog.objects: 0 is out of range":     {Objects: n64(0)},
		"catalog.objects: 1000000000000 is out":  {Objects: n64(1e12)},
		"catalog.objects: 1000000000 objects of": {Objects: n64(1e9), Size: &Sizes{Mean: bytesOf(1e12)}},
		"catalog.size: 0B is out of range":       {Size: &Sizes{Mean: bytesOf(0)}},
		"catalog.size.distribution: is missing":  {Size: &Sizes{Mean: bytesOf(5), Deviation: bytesOf(1)}},
		`did you mean "normal"`:                  {Size: &Sizes{Distribution: "norml"}},
		"catalog.size.deviation: is missing":     {Size: &Sizes{Distribution: "normal", Mean: bytesOf(5)}},
		"catalog.size.min: 5B is more than max":  {Size: &Sizes{Distribution: "uniform", Min: bytesOf(5), Max: bytesOf(4)}},
		"catalog.chunk: 0B is out of range":      {Chunk: bytesOf(0)},
		"catalog.chunk: an object of 1TB":        {Size: &Sizes{Mean: bytesOf(1e12)}, Chunk: bytesOf(1)},
		"catalog.chunks: chunk and chunks":       {Chunk: bytesOf(1), Chunks: n64(2)},
		"catalog.chunks: 1KiB cannot be split":   {Chunks: n64(100)},
	} {
		_, err := Open(t.Context(), c, Workload{}, "", consumers(2), nil)
		testenv.Refused(t, err, want)
	}
}

func TestSizesFollowTheirDistributions(t *testing.T) {
	normal := func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
	sigma := math.Sqrt(math.Log(1.25))
	for _, c := range []struct {
		sizes Sizes
		below func(size float64) float64
	}{
		{Sizes{Distribution: "uniform", Min: bytesOf(1001), Max: bytesOf(21000)}, func(x float64) float64 { return (x - 1000) / 20000 }},
		{Sizes{Distribution: "normal", Mean: bytesOf(10000), Deviation: bytesOf(9800)}, func(x float64) float64 { return normal((x - 10000) / 9800) }},
		{Sizes{Distribution: "lognormal", Mean: bytesOf(10000), Deviation: bytesOf(5000)}, func(x float64) float64 { return normal(math.Log(x/10000)/sigma + sigma/2) }},
		{Sizes{Distribution: "pareto", Min: bytesOf(2000), Max: bytesOf(1e6)}, func(x float64) float64 { return (1 - math.Pow(2000/x, 1.2)) / (1 - math.Pow(0.002, 1.2)) }},
	} {
		t.Run(c.sizes.Distribution, func(t *testing.T) {
			s := open(t, Catalog{Objects: n64(1e6), Size: &c.sizes, Chunk: bytesOf(1000)}, Workload{Popularity: Popularity{Alpha: new(0.0)}, Requests: n64(50_000)}, 1)
			all, sizes, info := append(requests(t, s, 1), requests(t, s, 2)...), map[uint64]int64{}, s.Info()
			var bytes, chunks float64
			for _, r := range all {
				if known := sizes[r.Object]; known != 0 && known != r.Size || r.Size < 1000 || r.ChunkSize != 1000 {
					t.Fatalf("%+v, and earlier of size %d", r, known)
				}
				sizes[r.Object], bytes, chunks = r.Size, bytes+float64(r.Size), chunks+math.Ceil(float64(r.Size)/1000)
			}
			for _, size := range []int64{3000, 6000, 10000, 20000} {
				testenv.Near(t, "the share of smaller objects", float64(count(all, func(r Request) bool { return r.Size <= size }))/1e5, c.below(float64(size)), 0.008)
			}
			testenv.Near(t, "the catalogue's bytes", float64(info.Bytes)/(10*bytes), 1, 0.03)
			testenv.Near(t, "the catalogue's chunks", float64(info.Chunks)/(10*chunks), 1, 0.03)
			testenv.Near(t, "the forecast of interests", float64(info.Interests)/(chunks/2), 1, 0.03)
		})
	}
}

func TestChunksSplitsEveryObject(t *testing.T) {
	for _, chunks := range []int64{1, 10, 1000} {
		s := open(t, Catalog{Objects: n64(100_000), Size: &Sizes{Mean: bytesOf(1e9)}, Chunks: &chunks}, Workload{Requests: n64(7)}, 1)
		r, info := requests(t, s, 1)[0], s.Info()
		if r.Size != 1e9 || r.ChunkSize*chunks != 1e9 || info.Chunks != 1e5*chunks || info.Bytes != 1e14 || info.Interests != 7*chunks || info.LargestChunk != r.ChunkSize {
			t.Errorf("%d chunks: %+v of %+v", chunks, r, info)
		}
		if s.Top(10e9+1, true) != 10 || s.Top(10*chunks-1, false) != 9 || s.Top(1e18, true) != 100_000 {
			t.Errorf("%d chunks: Top is wrong", chunks)
		}
	}
}

func TestAHugeCatalogueTakesLittleMemory(t *testing.T) {
	if n := allocated(func() {
		s := open(t, Catalog{Objects: n64(1e8)}, Workload{}, 20)
		requests(t, s, 1)
		boundOf(t, s, "che", 1e6, false)
		s.Top(1e6, false)
	}); n > 40<<20 {
		t.Errorf("%d bytes", n)
	}
}
