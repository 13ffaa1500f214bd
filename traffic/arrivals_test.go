package traffic

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
)

func TestPoissonGapsAreExponential(t *testing.T) {
	all := requests(t, open(t, Catalog{}, Workload{UserRate: new(0.5), Users: &Users{Each: "50"}, Requests: n64(100_000)}, 4), 1)
	counts := make([]int, 20)
	for i := 1; i < len(all); i++ {
		counts[int(-20*math.Expm1(-100*(all[i].At-all[i-1].At).Seconds()))]++
	}
	fits(t, counts, slices.Repeat([]float64{0.05}, 20))
}

func TestUniformGapsKeepToTheirRange(t *testing.T) {
	w := Workload{Gap: &Interval{seconds(5), seconds(7)}, Start: &Interval{seconds(100), seconds(110)}, Duration: new(seconds(2000))}
	s := open(t, Catalog{}, w, 75)
	all, last, counts := requests(t, s, 1), make([]float64, 75), make([]int, 10)
	for _, r := range all {
		if at := r.At.Seconds(); last[r.Consumer] == 0 {
			testenv.Near(t, "a start", at, 105, 5)
		} else {
			counts[int((at-last[r.Consumer]-5)*5)]++
		}
		last[r.Consumer] = r.At.Seconds()
	}
	fits(t, counts, slices.Repeat([]float64{0.1}, 10))
	testenv.Near(t, "the earliest end", slices.Min(last), 1996.5, 3.5)
	testenv.Near(t, "the forecast", float64(s.Info().Requests), float64(len(all)), 70)
}

func TestUniformRateIsSteadyFromTheStart(t *testing.T) {
	w := Workload{Arrivals: "uniform", UserRate: new(1.0), Users: &Users{Each: "20000"}, Duration: new(seconds(3))}
	all, counts := requests(t, open(t, Catalog{}, w, 1), 1), make([]int, 12)
	for _, r := range all {
		counts[int(r.At.Seconds()*4)]++
	}
	testenv.Near(t, "the requests", float64(len(all)), 60000, 600)
	fits(t, counts, slices.Repeat([]float64{1.0 / 12}, 12))
}

func TestUsersCanAskAtOnce(t *testing.T) {
	w := Workload{Arrivals: "uniform", Start: &Interval{}, Users: &Users{Each: "10"}, Requests: n64(10)}
	s := open(t, Catalog{}, w, 1)
	if all := requests(t, s, 1); len(all) != 10 || all[9].At != 0 || s.Info().Requests != 10 {
		t.Errorf("%+v, forecast %+v", all, s.Info())
	}
}

func TestWarmupAndEnd(t *testing.T) {
	for name, w := range map[string]Workload{
		"both counts":      {Warmup: Extent{Requests: 300}, Requests: n64(600)},
		"both times":       {Warmup: Extent{Time: seconds(1)}, Duration: new(seconds(2))},
		"count, then time": {Warmup: Extent{Requests: 300}, Duration: new(seconds(2))},
		"time, then count": {Warmup: Extent{Time: seconds(1)}, Requests: n64(600)},
	} {
		w.Arrivals, w.Rate, w.Speedup = "constant", new(300.0), new(4.0)
		s := open(t, Catalog{}, w, 2)
		all, info := requests(t, s, 1), s.Info()
		if len(all) != 900 || slices.IndexFunc(all, counted) != 300 || count(all, counted) != 600 || all[300].At != time.Second/4 {
			t.Errorf("%s: %d requests, of which %d are counted", name, len(all), count(all, counted))
		}
		if info.Requests != 900 || info.Warmup != time.Second/4 || info.Span != 3*time.Second/4 {
			t.Errorf("%s: %+v", name, info)
		}
	}
}

func TestPaceLeavesTheRequestsAsTheyAre(t *testing.T) {
	plain := requests(t, open(t, Catalog{}, Workload{}, 5), 1)
	for i, r := range requests(t, open(t, Catalog{}, Workload{Speedup: new(10.0)}, 5), 1) {
		testenv.Near(t, "a time", float64(r.At), float64(plain[i].At)/10, 1)
	}
	other := requests(t, open(t, Catalog{}, Workload{Arrivals: "constant", Rate: new(3.0)}, 5), 1)
	if !slices.EqualFunc(plain, other, func(a, b Request) bool { a.At = b.At; return a == b }) {
		t.Error("other arrivals changed who asks for what")
	}
}

func TestUsersWeighConsumers(t *testing.T) {
	given := consumers(5)
	given[3].Users, given[4].Router = 4, "r0"
	users := &Users{At: map[string]string{"r0": "12", "consumer-r4": "3", "r2": "0"}}
	for _, arrivals := range []string{"poisson", "uniform", "closed"} {
		s, err := Open(t.Context(), Catalog{}, Workload{Arrivals: arrivals, Users: users, Requests: n64(20_000)}, "", given, nil)
		if err != nil {
			t.Fatal(err)
		}
		counts := make([]int, 5)
		for _, r := range requests(t, s, 1) {
			counts[r.Consumer]++
		}
		if counts[2] != 0 {
			t.Errorf("%s: a consumer without users asks", arrivals)
		}
		fits(t, slices.Delete(counts, 2, 3), []float64{0.6, 0.05, 0.2, 0.15})
	}
}

func TestClosedLoops(t *testing.T) {
	w := Workload{Arrivals: "closed", UserRate: new(2.0), Users: &Users{Each: "100..300"}, Duration: new(seconds(100)), Speedup: new(5.0)}
	s := open(t, Catalog{}, w, 200)
	if info := s.Info(); !info.Closed || info.Stop != 20*time.Second || s.Stream(1).Next(new(Request)) || s.Stream(1).Err() == nil {
		t.Errorf("%+v", info)
	}
	var users []int
	var thinking time.Duration
	loops := s.Loops(1)
	for consumer := range 200 {
		users = append(users, loops.Outstanding(consumer))
		for range 100 {
			var r Request
			if !loops.Next(consumer, &r) || int(r.Consumer) != consumer || !r.Counted {
				t.Fatalf("%+v", r)
			}
			thinking += r.At
		}
	}
	testenv.Near(t, "the fewest users", float64(slices.Min(users)), 105, 5)
	testenv.Near(t, "the most users", float64(slices.Max(users)), 295, 5)
	testenv.Near(t, "the mean pause", thinking.Seconds()/20000, 0.1, 0.004)

	// Some consumers have a part only in the warm-up, or only after it.
	s = open(t, Catalog{}, Workload{Arrivals: "sequential", Warmup: Extent{Requests: 3}, Requests: n64(2), Users: w.Users}, 9)
	all := requests(t, s, 1)
	if n := s.Loops(1).Outstanding(0); n != 1 || len(all) != 5 || count(all, counted) != 2 || count(all, func(r Request) bool { return r.At != 0 }) > 0 {
		t.Errorf("%d loops make %+v", n, all)
	}
}

// Gaps of a few nanoseconds make most requests tie. Each consumer has one user here.
func TestUsersWhoAreDueTogetherAskInOrder(t *testing.T) {
	all := requests(t, open(t, Catalog{}, Workload{Gap: &Interval{1, 5}, Requests: n64(2000)}, 20), 1)
	ties := 0
	for i, r := range all[1:] {
		if last := all[i]; r.At < last.At || r.At == last.At && r.Consumer <= last.Consumer {
			t.Fatalf("%+v comes after %+v", r, last)
		} else if r.At == last.At {
			ties++
		}
	}
	if ties < 1000 {
		t.Errorf("only %d ties", ties)
	}
}
