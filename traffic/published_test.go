package traffic

import (
	"container/list"
	"fmt"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

func public(t testing.TB, name string) string { return testenv.File(t, "data/traces/"+name) }

func TestPublicTracesHaveTheirCounts(t *testing.T) {
	for _, want := range []struct {
		file, format                         string
		requests, objects, skipped, filtered int64
	}{
		{"web07.txt.gz", "ids", 76118, 20484, 0, 0},
		{"cloudPhysicsIO.txt", "ids", 113872, 48974, 0, 0},
		{"cloudPhysicsIO.csv", "csv", 113872, 48974, 0, 0},
		{"cloudPhysicsIO.oracleGeneral.bin", "oraclegeneral", 113872, 48974, 0, 0},
		{"cpp.trace.gz", "ids", 9047, 1223, 0, 0},
		{"multi2.trace.gz", "ids", 26311, 5684, 0, 0},
		{"gli.trace.gz", "ids", 6015, 2529, 0, 0}, // its line that is no request is blank
		{"test.tr", "webcachesim", 10492, 960, 0, 0},
		{"youtube.parsed.061807.24.dat", "youtube", 5771, 4513, 0, 0},
		{"apache-combined.log.gz", "clf", 9952, 1486, 0, 48},
	} {
		t.Run(want.file, func(t *testing.T) {
			path := public(t, want.file)
			d, err := Describe(t.Context(), path, TraceFormat{})
			if err != nil {
				t.Fatal(err)
			}
			if d.Format != want.format || d.Requests != want.requests || d.Objects != want.objects || d.Skipped != want.skipped || d.Filtered != want.filtered {
				t.Errorf("got\n%vwant %+v", d, want)
			}
			all, objects := requests(t, open(t, Catalog{}, Workload{File: path}, 3), 1), map[uint64]bool{}
			for _, r := range all {
				objects[r.Object] = true
			}
			if int64(len(all)) != want.requests || int64(len(objects)) != want.objects {
				t.Errorf("replayed %d requests for %d objects", len(all), len(objects))
			}
		})
	}
}

func yardstickOf(t testing.TB, s *Source, name string, size int64, inBytes bool) float64 {
	t.Helper()
	found, err := s.Bounds(t.Context(), size, inBytes, true)
	for _, y := range found {
		if y.Name == name {
			return y.HitRatio
		}
	}
	t.Fatalf("no %s among %v (%v)", name, found, err)
	return 0
}

func TestBeladyOnWeb07IsAsPublished(t *testing.T) {
	s := open(t, Catalog{}, Workload{File: public(t, "web07.txt.gz")}, 1)
	for size, want := range map[int64]string{75: "46.54", 300: "55.88", 1200: "64.64", 3000: "70.28"} {
		if got := fmt.Sprintf("%.2f", 100*yardstickOf(t, s, "belady", size, false)); got != want {
			t.Errorf("%d objects: %s%%, want %s%%", size, got, want)
		}
		if got := fmt.Sprintf("%.2f", 100*yardstickOf(t, s, "belady", size*1024+1000, true)); got != want {
			t.Errorf("room in bytes for %d objects: %s%%, want %s%%", size, got, want)
		}
	}
}

// lruMisses counts the counted misses of a cache of whole objects.
func lruMisses(all []Request, room int64, inBytes bool) (misses int) {
	recent, held := list.New(), map[uint64]*list.Element{}
	for _, r := range all {
		if e := held[r.Object]; e != nil {
			recent.MoveToFront(e)
			continue
		}
		if r.Counted {
			misses++
		}
		if !inBytes {
			r.Size = 1
		}
		held[r.Object] = recent.PushFront(r)
		for room -= r.Size; room < 0; {
			oldest, _ := recent.Remove(recent.Back()).(Request)
			delete(held, oldest.Object)
			room += oldest.Size
		}
	}
	return misses
}

// The published misses hold only if the order and the sizes of the requests are the file's.
func TestReplayGivesThePublishedMissesOfLRU(t *testing.T) {
	for _, c := range []struct {
		file, arrivals string
		unit           int64
		misses         [3]int
	}{
		{"cloudPhysicsIO.txt", "poisson", 1, [3]int{99411, 95370, 94816}},
		{"cloudPhysicsIO.oracleGeneral.bin", "trace", 1 << 20, [3]int{93374, 81722, 71704}},
		{"cloudPhysicsIO.oracleGeneral.bin", "sequential", 1 << 20, [3]int{93374, 81722, 71704}},
	} {
		all := requests(t, open(t, Catalog{}, Workload{File: public(t, c.file), Arrivals: c.arrivals}, 1), 1)
		for i, size := range []int64{128, 512, 1024} {
			if got := lruMisses(all, size*c.unit, c.unit > 1); got != c.misses[i] {
				t.Errorf("%s at %d: %d misses, want %d", c.file, size, got, c.misses[i])
			}
		}
	}
}
