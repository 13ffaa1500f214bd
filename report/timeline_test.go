package report

import (
	"math"
	"testing"
)

func TestResample(t *testing.T) {
	spans := []span{{0, 1, 1, 10}, {1, 1, 9, 30}, {2, 4, 8, 16}, {6, 2, 0, 0}, {100, 1, 5, 5}}
	got := resample(spans, 2, 5)
	for bin, want := range []float64{0.25, 0.5, 0.5, math.NaN(), math.NaN()} {
		if math.IsNaN(got[bin]) != math.IsNaN(want) || math.Abs(got[bin]-want) > 1e-12 {
			t.Errorf("bin %d is %v, want %v", bin, got[bin], want)
		}
	}
	// 0.1 + 0.2 passes 0.3 by a hair, which must not fill the next bin.
	if got := resample([]span{{0.1, 0.2, 1, 1}}, 0.3, 2); !math.IsNaN(got[1]) {
		t.Errorf("got %v", got)
	}
}

func TestMeanCurve(t *testing.T) {
	got := meanCurve([][]float64{{1, math.NaN(), 7}, {3, 4}})
	if len(got) != 3 || got[0].Mean != 2 || got[0].N != 2 || got[1].Mean != 4 || got[2].Mean != 7 || got[2].N != 1 {
		t.Errorf("got %+v", got)
	}
}
