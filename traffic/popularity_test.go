package traffic

import (
	"math"
	"slices"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

// fits holds counts against their shares by Pearson's test, five deviations wide.
func fits(t *testing.T, counts []int, shares []float64) {
	t.Helper()
	var n, chi float64
	for _, c := range counts {
		n += float64(c)
	}
	for i, c := range counts {
		chi += math.Pow(float64(c)-n*shares[i], 2) / (n * shares[i])
	}
	free := float64(len(counts) - 1)
	testenv.Near(t, "chi squared", chi, free, 5*math.Sqrt(2*free))
}

func TestZipfFollowsItsDistribution(t *testing.T) {
	const objects = 300_000 // most lie in wide bands
	bin := func(rank uint64) int { return int(math.Round(2 * math.Log2(float64(rank)))) }
	for _, c := range []struct{ alpha, q float64 }{{0, 0}, {0.8, 0}, {1, 0}, {1.5, 5}, {2.5, 0.5}} {
		weight := func(rank uint64) float64 { return math.Pow(float64(rank)+c.q, -c.alpha) }
		shares, total := make([]float64, bin(objects)+1), 0.0
		for rank := uint64(objects); rank > 0; rank-- {
			shares[bin(rank)] += weight(rank)
			total += weight(rank)
		}
		s := open(t, Catalog{Objects: n64(objects)}, Workload{Popularity: Popularity{Alpha: &c.alpha, Q: &c.q}, Requests: n64(200_000)}, 1)
		testenv.Near(t, "the top share", s.Info().TopShare*total/weight(1), 1, 1e-9)
		counts := make([]int, len(shares))
		for _, r := range requests(t, s, 1) {
			if counts[bin(r.Object)]++; math.Abs(r.Share*total/weight(r.Object)-1) > 1e-9 || uint64(r.Rank) != r.Object {
				t.Fatalf("alpha %v: wrong share or rank in %+v", c.alpha, r)
			}
		}
		// Bins that expect few requests are pooled.
		keptCounts, keptShares := []int{0}, []float64{1e-12}
		for i, share := range shares {
			if share /= total; share < 1e-4 {
				keptCounts[0], keptShares[0] = keptCounts[0]+counts[i], keptShares[0]+share
			} else {
				keptCounts, keptShares = append(keptCounts, counts[i]), append(keptShares, share)
			}
		}
		fits(t, keptCounts, keptShares)
	}
}

func TestExtremeExponentsStayInTheCatalogue(t *testing.T) {
	for _, objects := range []int64{1, 2, 32769, maxObjects} {
		for _, alpha := range []float64{0, 1e-9, 50, 1000} {
			s := open(t, Catalog{Objects: &objects}, Workload{Popularity: Popularity{Alpha: &alpha}, Requests: n64(500)}, 1)
			for _, r := range requests(t, s, 1) {
				if r.Object < 1 || r.Object > uint64(objects) || !(r.Share > 0 && r.Share <= 1) {
					t.Fatalf("%d objects, alpha %v: %+v", objects, alpha, r)
				}
			}
			for _, name := range []string{"che", "best_fixed"} {
				testenv.Near(t, name, boundOf(t, s, name, 1, false), 0.5, 0.5)
			}
		}
	}
}

func TestParetoByRequest(t *testing.T) {
	w := Workload{Kind: "pareto", Popularity: Popularity{Share: new(Fraction(0.9)), Popular: &Portion{Objects: 10}}, Requests: n64(100_000)}
	counts, shares := make([]int, 100), slices.Repeat([]float64{0.1 / 90}, 100)
	copy(shares, slices.Repeat([]float64{0.09}, 10))
	for _, r := range requests(t, open(t, Catalog{Objects: n64(100)}, w, 2), 1) {
		counts[r.Object-1]++
		testenv.Near(t, "a share", r.Share, shares[r.Object-1], 1e-12)
	}
	fits(t, counts, shares)
}

func TestParetoByConsumerKeepsEachUserToOneSort(t *testing.T) {
	popular := func(r Request) bool { return r.Object <= 2000 }
	for _, arrivals := range []string{"poisson", "uniform", "closed"} {
		w := Workload{Kind: "pareto", Popularity: Popularity{Split: "consumer"}, Arrivals: arrivals}
		all, popularUsers := requests(t, open(t, Catalog{}, w, 75), 1), make([]int, 3)
		for consumer := range int32(75) {
			own := slices.DeleteFunc(slices.Clone(all), func(r Request) bool { return r.Consumer != consumer })
			if n := count(own, popular); n == len(own) {
				popularUsers[consumer/25]++
			} else if n > 0 {
				t.Fatalf("%s: consumer %d asks for both sorts", arrivals, consumer)
			}
		}
		if !slices.Equal(popularUsers, []int{20, 20, 20}) {
			t.Errorf("%s: of each 25, %v ask for popular objects", arrivals, popularUsers)
		}
	}
	// Each of 25 users asks exactly ten times.
	w := Workload{Kind: "pareto", Popularity: Popularity{Split: "consumer"}, Gap: &Interval{seconds(1), seconds(1)}, Users: &Users{Each: "25"}, Duration: new(seconds(10))}
	if all := requests(t, open(t, Catalog{}, w, 3), 1); len(all) != 750 || count(all, popular) != 600 {
		t.Errorf("%d of %d requests are for popular objects, want 600 of 750", count(all, popular), len(all))
	}
}

func TestClassesHaveTheirOwnObjectsAndOneRanking(t *testing.T) {
	w := Workload{Popularity: Popularity{Alpha: new(0.5)}, Requests: n64(200_000), Classes: []Class{
		{Name: "web", Weight: new(6.0)},
		{Name: "video", Weight: new(3.0), Kind: "pareto", Catalog: Catalog{Objects: n64(50), Size: &Sizes{Mean: bytesOf(4000)}, Chunks: n64(4)}},
		{Catalog: Catalog{Objects: n64(100)}},
	}}
	s := open(t, Catalog{Objects: n64(100)}, w, 2)
	if info := s.Info(); !slices.Equal(info.Classes, []string{"web", "video", "class3"}) || info.Objects != 250 || info.Chunks != 400 || info.Interests != 380_000 {
		t.Errorf("%+v", info)
	}
	byRank, counts, shares := make([]Request, 250), make([]int, 250), make([]float64, 250)
	for _, r := range requests(t, s, 1) {
		if first := []uint64{1, 101, 151, 251}; r.Object < first[r.Class] || r.Object >= first[r.Class+1] || counts[r.Rank-1] > 0 && byRank[r.Rank-1].Object != r.Object {
			t.Fatalf("%+v", r)
		}
		byRank[r.Rank-1], shares[r.Rank-1] = r, r.Share
		counts[r.Rank-1]++
	}
	fits(t, counts, shares)
	var space int64
	for i, r := range byRank {
		if space += r.Size; i > 0 && r.Share > byRank[i-1].Share || s.Top(space, true) != r.Rank || s.Top(space-1, true) != r.Rank-1 {
			t.Fatalf("rank %d is out of order, or Top misses it", i+1)
		}
	}
	c, resolved := s.Resolved()
	if again := open(t, c, resolved, 2); again.Info().Digest != s.Info().Digest || resolved.Share == nil || c.Size == nil || resolved.Classes[0].Alpha != nil {
		t.Errorf("resolved to %+v and %+v", c, resolved)
	}
	if w.Classes[2].Name != "" || w.Classes[2].Weight != nil {
		t.Error("Open changed its caller's classes")
	}
}

func TestShiftBringsTheLastObjectsToTheTop(t *testing.T) {
	for _, every := range []Extent{{Requests: 100}, {Time: seconds(0.1)}} {
		w := Workload{Popularity: Popularity{Alpha: new(100.0)}, Arrivals: "constant", Speedup: new(7.0), Requests: n64(500), Shift: &Shift{every, &Portion{Share: 0.3}}}
		s := open(t, Catalog{Objects: n64(10)}, w, 1)
		for i, r := range requests(t, s, 1) {
			if want := []uint64{1, 8, 5, 2, 9}[i/100]; r.Object != want || uint64(r.Rank) != want || r.Share != 1 {
				t.Fatalf("request %d is %+v, want object %d", i, r, want)
			}
		}
		if found, err := s.Bounds(t.Context(), 2, false, true); err != nil || len(found) > 0 {
			t.Errorf("bounds of a fixed popularity for one that shifts: %v, %v", found, err)
		}
	}
}
