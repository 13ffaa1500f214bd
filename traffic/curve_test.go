package traffic_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/traffic"
)

// skewedTrace writes 5,000 requests for 300 objects, a second apart.
func skewedTrace(t *testing.T, sizeOf func(object int) int) string {
	random, lines := rand.New(rand.NewPCG(1, 2)), new(strings.Builder)
	fmt.Fprintln(lines, "time,object,size")
	for second := range 5000 {
		object := 1 + random.IntN(1+random.IntN(300))
		fmt.Fprintf(lines, "%d,%d,%d\n", second, object, sizeOf(object))
	}
	return testenv.Write(t, "trace.csv", lines.String())
}

func TestTheCurveEqualsSeparateRuns(t *testing.T) {
	equal, unequal := skewedTrace(t, func(int) int { return 4096 }), skewedTrace(t, func(object int) int { return 100 + object*object%4000 })
	for _, row := range []struct {
		name, file, sizeColumn, unit string
		// The curve is exact at sizes, and a lower bound at tooSmall.
		sizes, tooSmall []int64
	}{
		{"equal sizes", equal, "", "B", []int64{4096, 7 * 4096, 50*4096 + 100, 1 << 19, 1 << 21}, nil},
		{"no sizes", unequal, "none", "", []int64{1, 2, 33, 150, 300}, nil},
		{"unequal sizes", unequal, "", "B", []int64{4100, 12_300, 100_000, 345_000, 1_000_000}, []int64{1000, 2000}},
	} {
		t.Run(row.name, func(t *testing.T) {
			curve, err := traffic.LRUCurve(t.Context(), row.file, traffic.TraceFormat{Columns: traffic.Columns{Size: row.sizeColumn}})
			testenv.Must(t, err)
			for i, size := range append(row.sizes, row.tooSmall...) {
				s, err := orchestrator.Parse("one", fmt.Appendf(nil, "topology: {links: [[a, b]], producers: [a], consumers: [b]}\npolicies: [lce]\n"+
					"cache: {at: b, size: %d%s}\nworkload: {file: %q, columns: {size: %q}}", size, row.unit, row.file, row.sizeColumn), ".")
				testenv.Must(t, err)
				results, err := orchestrator.Run(t.Context(), s, orchestrator.Options{Backend: orchestrator.Sim})
				testenv.Must(t, err)
				got, run, exact := curve.At(size), results.Runs[0].Summary, i < len(row.sizes)
				if exact != (size >= curve.ExactFrom) || exact && (got.HitRatio != *run.HitRatio || got.ByteHitRatio != *run.ByteHitRatio) ||
					!exact && (got.HitRatio >= *run.HitRatio || got.ByteHitRatio >= *run.ByteHitRatio) {
					t.Errorf("the curve, exact from %d, has %+v; a run gives %v and %v", curve.ExactFrom, got, *run.HitRatio, *run.ByteHitRatio)
				}
			}
		})
	}
}

// The hit rates are those that the cache2k benchmarks publish.
func TestTheCurveGivesPublishedHitRates(t *testing.T) {
	curve, err := traffic.LRUCurve(t.Context(), testenv.File(t, "data/traces/web07.txt.gz"), traffic.TraceFormat{})
	testenv.Must(t, err)
	for size, want := range map[int64]float64{75: 31.14, 300: 41.90, 1200: 51.65, 3000: 58.54} {
		testenv.Near(t, fmt.Sprint("the hit rate at ", size), 100*curve.At(size).HitRatio, want, 0.005)
	}
}
