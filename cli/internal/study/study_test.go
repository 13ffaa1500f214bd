package study

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/examples"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestEverySizeOfEveryStudyPassesCheck(t *testing.T) {
	var used []string
	for _, s := range all() {
		interests, emulated := map[Size]int64{}, time.Duration(0)
		for _, part := range s.Parts {
			used = append(used, part.Example)
			for _, size := range []Size{Full, Reduced, Emulated} {
				outline, err := orchestrator.Check(t.Context(), must(part.Scenario(size)), nil)
				if err != nil {
					t.Fatalf("%s at size %d: %v", part.Example, size, err)
				}
				if interests[size] += outline.Interests; size == Emulated {
					emulated += outline.Emulated
				}
			}
		}
		if interests[Reduced] > 20e6 || interests[Reduced] >= interests[Full] || emulated > 4*time.Minute {
			t.Errorf("%s sends %v interests by size, and takes %v emulated", s.Name, interests, emulated)
		}
		if len(s.smaller[Full]) > 0 || len(s.smaller[Reduced]) == 0 || len(s.smaller[Emulated]) == 0 {
			t.Errorf("%s says this of its sizes: %v", s.Name, s.smaller)
		}
	}
	if slices.Sort(used); !slices.Equal(used, examples.Studies()) {
		t.Errorf("the studies run %v, and the examples hold %v", used, examples.Studies())
	}
}

func TestAFifthOfTheObjectsDrawFourFifthsOfTheRequestsInABC(t *testing.T) {
	if text := string(examples.Text("abc")); !strings.Contains(text, "alpha: 0.953 ") || !strings.Contains(text, "objects: 8369,") {
		t.Fatal("the scenario has another law")
	}
	var top, sum float64
	for rank := 1; rank <= 8369; rank++ {
		if sum += math.Pow(float64(rank), -0.953); rank <= 8369/5 {
			top = sum
		}
	}
	if math.Abs(top/sum-0.8) > 0.001 {
		t.Errorf("they draw %.4f", top/sum)
	}
}

// judge runs a study's smallest size in sim, with some keys changed.
func judge(t *testing.T, name string, sets ...string) (*report.Study, []*report.Results) {
	t.Helper()
	s := must(Find(name))
	var results []*report.Results
	for _, part := range s.Parts {
		scenario := must(part.Scenario(Emulated))
		for _, set := range sets {
			key, value, _ := strings.Cut(set, "=")
			if err := scenario.Set(key, value); err != nil {
				t.Fatal(err)
			}
		}
		results = append(results, must(orchestrator.Run(t.Context(), scenario, orchestrator.Options{Backend: orchestrator.Sim})))
	}
	return s.Judge(Emulated, sets, results), results
}

func TestEveryClaimIsJudgedAndEveryFigureDrawn(t *testing.T) {
	for name, want := range map[string]struct{ claims, figures int }{"abc": {12, 3}, "fgpc": {9, 9}, "wave": {13, 9}, "popularity": {7, 4}} {
		judged, _ := judge(t, name, "seeds=2")
		if len(judged.Claims) != want.claims || len(judged.Figures) != want.figures {
			t.Errorf("%s has %d claims and %d figures, and says %q", name, len(judged.Claims), len(judged.Figures), judged.Reduced)
		}
		for _, c := range judged.Claims {
			if c.Ours == nil || c.Margin == nil {
				t.Errorf("%s: %q lacks a value or an interval", name, c.Text)
			}
		}
		for _, f := range judged.Figures {
			for _, series := range f.Series {
				if blank(report.Figure{Series: []report.Series{series}}) {
					t.Errorf("%s: %s is empty in %s", name, series.Name, f.Title)
				}
			}
		}
	}
}

func claimed(t *testing.T, s *report.Study, text string) report.Claim {
	t.Helper()
	i := slices.IndexFunc(s.Claims, func(c report.Claim) bool { return c.Text == text })
	if i < 0 {
		t.Fatalf("there is no claim %q", text)
	}
	return s.Claims[i]
}

func TestAVerdictFollowsTheRuns(t *testing.T) {
	const text = "Mean delay under LRU"
	judged, results := judge(t, "abc", "seeds=1")
	lru, fifo := &results[0].Runs[0], &results[0].Runs[1]
	if got := *claimed(t, judged, text).Ours; got != *lru.Summary.LatencyMS.Mean {
		t.Errorf("the delay is %v for a round trip of %v", got, *lru.Summary.LatencyMS.Mean)
	}
	for want, trips := range map[report.Verdict][2]float64{report.Holds: {21, 29}, report.DirectionHolds: {10, 29}, report.DoesNotHold: {21, 20}} {
		lru.Summary.LatencyMS.Mean, fifo.Summary.LatencyMS.Mean = &trips[0], &trips[1]
		if got := claimed(t, abc().Judge(Full, nil, results), text).Verdict; got != want {
			t.Errorf("round trips of %v: %s, want %s", trips, got, want)
		}
	}
}

func TestWhatSetTakesAwayIsNotJudged(t *testing.T) {
	for name, set := range map[string]string{"abc": "policies=none", "fgpc": "policies=none", "wave": "policies=none", "popularity": "measure.estimators=false"} {
		judged, _ := judge(t, name, set, "seeds=1")
		said := strings.Join(judged.Reduced, "\n")
		if len(judged.Claims) > 0 || !strings.Contains(said, "Not judged") || !strings.Contains(said, set) {
			t.Errorf("%s has the claims %v, and says:\n%s", name, judged.Claims, said)
		}
	}
}

func TestLRULeadsUntilARivalCatchesUp(t *testing.T) {
	run := func(label string, ratios ...float64) *report.Run {
		r := &report.Run{Label: label}
		for i := range ratios {
			r.Timeline = append(r.Timeline, report.Interval{WidthS: 10, HitRatio: &ratios[i]})
		}
		r.Timeline = append(r.Timeline, report.Interval{WidthS: 0.1})
		return r
	}
	got := lruLeads(runs{run("LRU", 3, 3, 3, 3), run("LFU", 9, 9, 9, 9), run("MPC", 0, 1, 2, 4), run("FGPC", 2, 2, 3, 2)})
	if !slices.Equal(got, values{50}) {
		t.Errorf("it leads for %v%% of the run", got)
	}
}
