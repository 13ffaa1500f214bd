package study

import (
	"math"
	"slices"
	"strconv"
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
	}
	if slices.Sort(used); !slices.Equal(slices.Compact(used), examples.Studies()) {
		t.Errorf("the studies run %v, and the examples hold %v", used, examples.Studies())
	}
}

func TestAFifthOfTheObjectsDrawFourFifthsOfTheRequests(t *testing.T) {
	check := func(part Part, size Size) {
		keys := flatten(must(orchestrator.Check(t.Context(), must(part.Scenario(size)), nil)).YAML).values
		objects, alpha := must(strconv.Atoi(keys["catalog.objects"])), must(strconv.ParseFloat(keys["workload.alpha"], 64))
		var top, sum float64
		for rank := 1; rank <= objects; rank++ {
			if sum += math.Pow(float64(rank), -alpha); rank <= objects/5 {
				top = sum
			}
		}
		if math.Abs(top/sum-0.8) > 0.001 {
			t.Errorf("%s at size %d: they draw %.4f", part.folder(), size, top/sum)
		}
	}
	for _, size := range []Size{Full, Reduced, Emulated} {
		check(abc().Parts[0], size)
		check(fgpc().Parts[4], size)
		check(fgpc().Parts[5], size)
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
	for name, want := range map[string]struct{ claims, figures int }{"abc": {8, 3}, "fgpc": {9, 10}, "wave": {16, 9}, "popularity": {9, 4}} {
		judged, _ := judge(t, name, "seeds=2")
		if len(judged.Claims) != want.claims || len(judged.Figures) != want.figures {
			t.Errorf("%s has %d claims and %d figures, and says %q", name, len(judged.Claims), len(judged.Figures), judged.Reduced)
		}
		if said := strings.Join(judged.Reduced, "\n"); strings.Contains(said, "do not measure") {
			t.Errorf("%s says:\n%s", name, said)
		}
		// The other readings and the rule follow the study's own assumptions.
		if got, want := len(judged.Assumptions), len(must(Find(name)).assumptions)+2; got != want {
			t.Errorf("%s states %d of %d assumptions: %q", name, got, want, judged.Assumptions)
		}
		for _, c := range judged.Claims {
			if c.Ours == nil || c.Margin == nil && *c.Ours != 0 {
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

func TestAVerdictNamesTheReadingsThatChangeIt(t *testing.T) {
	_, results := judge(t, "abc", "seeds=1")
	setDelays := func(part int, delays ...float64) {
		for i := range delays {
			results[part].Runs[i].Summary.LatencyMS.Mean = &delays[i]
		}
	}
	setDelays(0, 21, 29, 16, 22) // LRU, FIFO, ABC and ABC eager
	setDelays(1, 21, 29, 16.5)
	setDelays(2, 21, 29, 19)
	judged := abc().Judge(Emulated, nil, results)
	want := []string{"if expired copies are deleted whenever Data arrives (does not hold)", "if the producer's link takes 10 ms (direction holds)"}
	if got := claimed(t, judged, "Mean delay under ABC"); got.Verdict != report.Holds || got.DependsOn == nil || !slices.Equal(*got.DependsOn, want) {
		t.Errorf("got %+v, depending on %v", got, got.DependsOn)
	}
	if got := claimed(t, judged, "Mean delay under LRU"); got.DependsOn != nil {
		t.Errorf("LRU's delay depends on %q", *got.DependsOn)
	}
}

func TestPopularityIsJudgedOverAllRouters(t *testing.T) {
	var r runs
	for _, aggregation := range []report.Value{"false", "true"} {
		for _, q := range []report.Value{"0.5", "5"} {
			run := &report.Run{Params: map[string]report.Value{"aggregation": aggregation, "workload.q": q}}
			for name, distance := range map[string]float64{"cs": 90, "cm": 82, "os": 110, "oa": 100, "cs-seen": 90, "cm-seen": 150, "os-seen": 110, "oa-seen": 100} {
				run.Estimators = append(run.Estimators, report.Estimator{Name: name, RankDistance: distance})
			}
			r = append(r, run)
		}
	}
	var judged report.Study
	popularity().addClaims(&judged, []runs{r})
	got := judged.Claims[0]
	if math.Abs(*got.Ours-18) > 1e-9 || got.Verdict != report.Holds || got.DependsOn == nil || (*got.DependsOn)[0] != string(routersThatSaw)+" (does not hold)" {
		t.Errorf("a lead of %v: %+v", *got.Ours, got)
	}
}

func TestTheStudyStatesTheSizeThatWasRun(t *testing.T) {
	judged, _ := judge(t, "wave", "workload.requests=30")
	said := strings.Join(slices.Concat(judged.Reduced, judged.Assumptions), "\n")
	for _, want := range []string{
		"catalog.objects is 1000, not 100000.",
		"workload.requests is 30, not 20000 (in wave, wave-cold).",
		"workload.requests is 30, not 5000 (in wave-chunks).",
		"sweep.catalog.chunks is [1, 8], not [1, 10, 100, 1000] (in wave-chunks).",
		"Requests come at 50 per second, and 30 are counted after a warm-up of 600.",
	} {
		if !strings.Contains(said, want) {
			t.Errorf("it does not say %q:\n%s", want, said)
		}
	}
	for _, f := range judged.Figures {
		if !strings.HasSuffix(f.Caption, "Run at the small size for emulation, changed with --set workload.requests=30.") {
			t.Errorf("%s has the caption %q", f.Name, f.Caption)
		}
	}
}

func TestTheFullSizeHasNoDifferences(t *testing.T) {
	for _, s := range all() {
		var recorded []*report.Results
		for _, part := range s.Parts {
			recorded = append(recorded, &report.Results{Scenario: must(orchestrator.Check(t.Context(), must(part.Scenario(Full)), nil)).YAML})
		}
		if got := s.differences(recorded); len(got) > 0 {
			t.Errorf("%s: %q", s.Name, got)
		}
	}
}

// Of 10 Interests for the first chunk, 5 hit after 1 hop and 5 reach the producer after 4. All 10 for the
// second reach the producer. Without the producer's link, that is 2 hops and 3.
func TestAColocatedProducerAddsNoHop(t *testing.T) {
	r := &report.Run{Chunks: []report.ChunkGroup{{Interests: 10, HitRatio: new(0.5), MeanHops: new(2.5)}, {Interests: 10, HitRatio: new(0.0), MeanHops: new(4.0)}}}
	r.Summary.Outcomes = report.Outcomes{Interests: 20, CacheHits: 5, ProducerHits: 15, MeanHops: new(3.25)}
	got := values{colocated.mean(r), colocated.relative(0)(r), colocated.relative(1)(r), hopCount{producerLink: true}.mean(r)}
	if want := (values{2.5, 80, 120, 3.25}); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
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
	run := func(label string, hits ...int64) *report.Run {
		r := &report.Run{Label: label}
		for _, n := range hits {
			r.Timeline = append(r.Timeline, report.Interval{WidthS: 10, Interests: 100, CacheHits: n})
		}
		r.Timeline = append(r.Timeline, report.Interval{WidthS: 0.1})
		return r
	}
	fgpc := run("FGPC", 2, 2, 3, 9)
	r := runs{run("LRU", 3, 3, 3, 3), run("LFU", 9, 9, 9, 9), run("MPC", 0, 1, 2, 4), fgpc}
	own, cumulative := curve(eachInterval), curve(sinceStart)
	got := slices.Concat(own.lruLeads(r), cumulative.lruLeads(r), values{own.final(fgpc), cumulative.final(fgpc), cumulative.converged(fgpc)})
	if want := (values{50, 75, 9, 4, 50}); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
