package collect

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func TestQuantilesAreWithinOnePercentAndTheMeanIsExact(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var halves [2]Histogram
	var times []float64
	sum := 0.0
	for i := range 10_000 {
		d := time.Duration(math.Exp(random.Float64() * 25))
		halves[i%2].Add(d)
		times, sum = append(times, float64(d)/1e6), sum+float64(d)/1e6
	}
	h := &halves[0]
	h.Merge(&halves[1])
	slices.Sort(times)
	for _, q := range []float64{0.01, 0.25, 0.5, 0.95, 0.99, 1} {
		if got, want := h.QuantileMS(q), times[int(math.Round(q*10_000))-1]; math.Abs(got-want) > want/100 {
			t.Errorf("quantile %v is %v, want %v", q, got, want)
		}
	}
	if got, want := h.MeanMS(), sum/10_000; math.Abs(got-want) > want*1e-12 {
		t.Errorf("mean is %v, want %v", got, want)
	}
}

func TestEveryIndexAndRankFallsInTheGroupThatNamesIt(t *testing.T) {
	for n := uint32(1); n < 1<<31; n += 1 + n/50 {
		var c Consumer
		c.Chunk(n)
		c.Rank(n)
		if from, to := chunkRange(len(c.Chunks) - 1); int64(n) < from || int64(n) > to {
			t.Fatalf("chunk %d is in %d to %d", n, from, to)
		}
		if from, to := rankRange(len(c.Ranks) - 1); int64(n) < from || int64(n) > to {
			t.Fatalf("rank %d is in %d to %d", n, from, to)
		}
	}
}

func TestTimelinesOfDifferentLengthsMerge(t *testing.T) {
	short, long := Timeline{Width: time.Second}, Timeline{Width: time.Second}
	short.At(5 * time.Second).Requests = 1
	long.At(6 * time.Second).Requests = 10
	long.At(3 * maxBins * time.Second).Requests = 100
	short.Merge(&long)
	if short.Width != 4*time.Second || short.Bins[1].Requests != 11 || short.Bins[len(short.Bins)-1].Requests != 100 {
		t.Errorf("width %v, second bin %+v", short.Width, short.Bins[1])
	}
}

func TestGroupsOfChunksWidenFrom128(t *testing.T) {
	for index, want := range map[uint32][2]int64{1: {1, 1}, 127: {127, 127}, 128: {128, 135}, 255: {248, 255}, 256: {256, 271}, 1000: {992, 1023}} {
		var c Consumer
		c.Chunk(index)
		if from, to := chunkRange(len(c.Chunks) - 1); [2]int64{from, to} != want {
			t.Errorf("chunk %d is in %d to %d, want %v", index, from, to, want)
		}
	}
}

func TestATimelineNeverHasMoreThanItsBins(t *testing.T) {
	timeline := Timeline{Width: time.Second}
	for _, want := range []struct{ at, width time.Duration }{{2047 * time.Second, time.Second}, {2048 * time.Second, 2 * time.Second}} {
		if timeline.At(want.at); timeline.Width != want.width {
			t.Errorf("at %v the width is %v, want %v", want.at, timeline.Width, want.width)
		}
	}
}
