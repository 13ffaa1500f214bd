package traffic

import (
	"strconv"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

func TestFittedExponentIsTheTrueOne(t *testing.T) {
	for _, alpha := range []float64{0.6, 1, 1.5} {
		var text []byte
		for _, r := range requests(t, open(t, Catalog{}, Workload{Popularity: Popularity{Alpha: &alpha}, Requests: n64(200_000)}, 1), 1) {
			text = append(strconv.AppendUint(text, r.Object, 10), '\n')
		}
		d, err := Describe(t.Context(), testenv.Write(t, "trace", string(text)), TraceFormat{})
		if err != nil {
			t.Fatal(err)
		}
		testenv.Near(t, "the fitted exponent", *d.ZipfAlpha, alpha, 0.02)
	}
}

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
