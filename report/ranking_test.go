package report

import (
	"slices"
	"strings"
	"testing"
)

// terminal is the table of results, with one space between its columns.
func terminal(t *testing.T, r *Results) string {
	t.Helper()
	var b strings.Builder
	must(t, r.WriteTable(&b))
	lines := strings.Split(b.String(), "\n")
	for i, line := range lines {
		lines[i] = strings.Join(strings.Fields(line), " ")
	}
	return strings.Join(lines, "\n")
}

// withRatios has the given hit ratios, by policy and seed.
func withRatios(ratios ...[]float64) *Results {
	p := ordinary()
	p.labels, p.seeds, p.ratio = p.labels[:len(ratios)], len(ratios[0]), func(_, policy, seed int) float64 { return ratios[policy][seed] }
	return p.results()
}

// The intervals of lce and lcd overlap widely, and only pairing by seed tells them apart.
// With 2 degrees of freedom t is 4.303, so a deviation of 10 gives 24.8 and one of 1 gives 2.5.
func TestRankingPairsTheSeeds(t *testing.T) {
	r := withRatios([]float64{0.2, 0.3, 0.4}, []float64{0.24, 0.35, 0.46}, []float64{0.1, 0.3, 0.44})
	holds(t, terminal(t, r), "1 lcd 35.0 ± 27.3 +5.0 ± 2.5", "2 lce 30.0 ± 24.8 baseline", "3 fix 28.0 ± 42.4 -2.0 ± 17.9",
		"lcd has the highest hit ratio, 35.0%, but these seeds cannot tell it from fix.", "Means over 3 seeds", "cannot tell lce from fix.")

	r.Runs = slices.Delete(r.Runs, 0, 1)
	holds(t, terminal(t, r), "lcd 35.0 ± 27.3 +5.5 ± 6.4", "Means over 2 to 3 seeds, as runs are missing")
}

func TestRankingSaysHowSureItIs(t *testing.T) {
	for want, r := range map[string]*Results{
		"lcd has the highest hit ratio: 40.0%, which is 10.0 points above lce.\nWith one seed there are no intervals": withRatios([]float64{0.3}, []float64{0.4}),
		"lce has the highest hit ratio: 50.5%.\nMeans over 2 seeds":                                                   withRatios([]float64{0.5, 0.51}, []float64{0.2, 0.21}),
		"lce and lcd share the highest hit ratio, 30.0%.":                                                             withRatios([]float64{0.3}, []float64{0.3}),
		"but these seeds cannot tell it from lcd.":                                                                    withRatios([]float64{0.3, 0.4}, []float64{0.3, 0.4}),
		"lce has a hit ratio of 30.0%.":                                                                               withRatios([]float64{0.3}),
	} {
		holds(t, terminal(t, r), want)
	}
}

func TestAnUndefinedRatioIsRankedLastAndNotAsZero(t *testing.T) {
	r := withRatios([]float64{0.3}, []float64{0}, []float64{0.1})
	r.Runs[0].Summary = Summary{}
	holds(t, terminal(t, r), "1 fix 10.0 –", "2 lcd 0.0 –", "– lce – baseline – – –", "fix has the highest hit ratio: 10.0%.")
	r.Runs = r.Runs[:1]
	holds(t, terminal(t, r), "nothing to rank")
}

func TestSweepCountsOnlyClearWins(t *testing.T) {
	p := ordinary()
	p.labels, p.sizes = p.labels[:2], []Value{"10", "20", "40"}
	p.ratio = func(setting, policy, seed int) float64 { return 0.3 + 0.1*float64(policy*min(setting, 1)) }
	holds(t, terminal(t, p.results()), "cache.size lce lcd", "10 30.0 ± 0.0 30.0 ± 0.0", "40 30.0 ± 0.0 40.0 ± 0.0",
		"lcd has the highest hit ratio at 2 of 3 points.", "At 1 point the best cannot be told")
	p.ratio = func(setting, policy, seed int) float64 { return 0.3 + 0.1*float64(policy*(setting-1)) }
	holds(t, terminal(t, p.results()), "No policy is clearly the best", "lce at 1 point and lcd at 1 point.", "At 1 point")
}

func TestUnsettledCachesAreFlagged(t *testing.T) {
	rise := func(from int, interests int64) string {
		r := withRatios([]float64{0.3})
		for i := range r.Runs[0].Timeline {
			interval := &r.Runs[0].Timeline[i]
			interval.Requests, interval.Interests, interval.CacheHits = interests, interests, interests*3/10
			if i >= from {
				interval.CacheHits = interests * 4 / 10
			}
		}
		return terminal(t, r)
	}
	holds(t, rise(60, 1000), "The caches had not settled.", "lce (30.0% to 40.0%)", "workload.warmup")
	for why, text := range map[string]string{"in the warm-up": rise(15, 1000), "at an event": rise(100, 1000), "within chance": rise(60, 10)} {
		if strings.Contains(text, "settled") {
			t.Errorf("a rise %s was flagged:\n%s", why, text)
		}
	}
}

func TestOnlyARunWithAWarmupHasOneShaded(t *testing.T) {
	r := withRatios([]float64{0.3})
	for counted, want := range map[int64]float64{100_000: 20, 120_000: 0} {
		r.Runs[0].Summary.Requests = counted
		if got := compare(r).settings[0].overTime().Charts[0].Warmup; got != want {
			t.Errorf("with %d of 120,000 requests counted, %v s are shaded", counted, got)
		}
	}
}

func TestFailuresAreShown(t *testing.T) {
	r := withRatios([]float64{0.3})
	r.Runs[0].Summary.Failed = 2500
	holds(t, terminal(t, r), "Failed", "2.50\n", "Some requests failed.", "lce (2.5% of interests)")

	p := ordinary()
	p.sizes = []Value{"10", "20"}
	r = p.results()
	r.Runs[len(r.Runs)-1].Summary.Failed = 1
	holds(t, terminal(t, r), "Some requests failed at (cache.size = 20).")
}

func TestTheTerminalGetsNoControlCharacters(t *testing.T) {
	r := hostile()
	r.Study = nil
	text := terminal(t, r)
	if holds(t, text, `\x1b[2J`); strings.Contains(text, "\x1b") {
		t.Errorf("got %q", text)
	}
}

func TestAStudyAnswersWithItsClaims(t *testing.T) {
	holds(t, terminal(t, &Results{Study: aStudy("abc")}), "Delay under abc 16 ms 17.2 ± 0.5 ms holds", "50% 31.0% direction holds", "fix > abc does not hold",
		"Of 3 claims, 1 holds, 1 holds in direction only and 1 does not hold.", "10 minutes, not 100")
}

func TestSweptValuesLieOnANumberLineOnlyIfOfOneKind(t *testing.T) {
	for texts, want := range map[string][]float64{
		"10 0.5": {10, 0.5}, "1% 50%": {0.01, 0.5}, "500KB 1MB": {5e5, 1e6}, "0 1us 1ms": {0, 1e3, 1e6}, "1Mbps 1Gbps": {1e6, 1e9},
		"100 1%": nil, "lru fifo": nil, "true false": nil, "1MB 1000KB": nil, "1 NaN": nil, "1 inf": nil,
	} {
		if got := quantities(strings.Fields(texts)); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", texts, got, want)
		}
	}
}
