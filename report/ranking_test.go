package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/report/internal/render"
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
		"lcd has the highest hit ratio: 40.0%, which is 10.0 percentage points above lce.\nWith one seed there are no intervals": withRatios([]float64{0.3}, []float64{0.4}),
		"lce has the highest hit ratio: 50.5%.\nMeans over 2 seeds":                                                              withRatios([]float64{0.5, 0.51}, []float64{0.2, 0.21}),
		"lce and lcd share the highest hit ratio, 30.0%.":                                                                        withRatios([]float64{0.3}, []float64{0.3}),
		"but these seeds cannot tell it from lcd.":                                                                               withRatios([]float64{0.3, 0.4}, []float64{0.3, 0.4}),
		"lce has a hit ratio of 30.0%.":                                                                                          withRatios([]float64{0.3}),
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

func TestSweepCountsWhereEachPolicyIsBestOrTied(t *testing.T) {
	p := ordinary()
	p.labels, p.sizes = p.labels[:2], []Value{"10", "20", "40"}
	p.ratio = func(setting, policy, seed int) float64 { return 0.3 + 0.1*float64(policy*min(setting, 1)) }
	holds(t, terminal(t, p.results()), "cache.size lce lcd", "10 30.0 30.0", "40 30.0 40.0",
		"By hit ratio, lcd is best, or tied for best, in every setting.", "clearly ahead of all others in 2.", "Also best or tied for best: lce in 1.")
	p.ratio = func(setting, policy, seed int) float64 { return 0.3 + 0.1*float64(policy*(setting-1)) }
	holds(t, terminal(t, p.results()), "lce and lcd are each best, or tied for best, in 2 of 3 settings.")
	p.ratio = func(setting, policy, seed int) float64 { return 0.3 + 0.1*float64(policy*(2*setting-1)) }
	holds(t, terminal(t, p.results()), "lcd has the highest hit ratio in 2 of 3 settings.", "Also best or tied for best: lce in 1.")
	p.ratio = func(setting, policy, seed int) float64 { return 0.3 }
	holds(t, terminal(t, p.results()), "No policy clearly has the highest hit ratio in any setting.")
}

func TestSweepWordsDoNotMislead(t *testing.T) {
	p := ordinary()
	p.labels, p.sizes, p.seeds = []string{"lce", "none"}, []Value{"null", "20"}, 1
	p.ratio = func(setting, policy, seed int) float64 { return 0.3 + 0.1*float64(policy*setting) }
	r := p.results()
	holds(t, terminal(t, r), "default 30.0 30.0", "the policy none is best", "It is ahead of all others in 1.")
	if kept, err := r.where([]Condition{{"cache.size", "default"}}); err != nil || kept.Runs[0].Params["cache.size"] != "null" {
		t.Errorf("--where cache.size=default did not keep the stored null: %v", err)
	}
	p.ratio = func(setting, policy, seed int) float64 { return 0.3 + 0.1*float64(policy) }
	holds(t, terminal(t, p.results()), "The policy none has the highest hit ratio in every setting.")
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
	holds(t, rise(60, 1000), "The caches had not settled.", "from 30.0% to 40.0% under lce", "workload.warmup")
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

func TestProducerLoadIsWhatProducersReceived(t *testing.T) {
	r := withRatios([]float64{0.1})
	r.Runs[0].Summary.ProducerInterests = 112_000
	holds(t, terminal(t, r), "Producer load\n", " 3.80 112.0\n", "it can pass 100%")

	// The first release had the count only at the producer's node.
	r.Runs[0].Summary.ProducerInterests, r.Runs[0].Nodes[3].Interests = 0, 111_000
	holds(t, terminal(t, r), " 3.80 111.0\n")
	dir := t.TempDir()
	must(t, writeData(dir, r.storable()))
	holds(t, content(t, dir, summaryFile), ",111000,0,")
	stored, err := Read(dir)
	must(t, err)
	if got := stored.Runs[0].Summary.ProducerInterests; got != 111_000 {
		t.Errorf("read %d producer interests", got)
	}
}

func TestAggregationIsShownAndFlaggedWhenItMayDecide(t *testing.T) {
	for _, c := range []struct {
		hits, aggregated [2]int64
		shown, flagged   bool
	}{
		{[2]int64{30, 31}, [2]int64{0, 0}, false, false},
		{[2]int64{30, 31}, [2]int64{3, 3}, true, false},
		{[2]int64{30, 31}, [2]int64{3, 1}, true, true},
		{[2]int64{0, 57}, [2]int64{12, 1}, true, false},
		{[2]int64{5, 0}, [2]int64{68, 70}, true, true},
		{[2]int64{0, 0}, [2]int64{90, 90}, true, true},
	} {
		p := ordinary()
		p.labels, p.seeds, p.sizes = p.labels[:2], 1, []Value{"10", "20"}
		p.ratio = func(_, policy, _ int) float64 { return float64(c.hits[policy]) / 100 }
		sweep := p.results()
		sweep.Runs[2].Summary.Aggregated, sweep.Runs[3].Summary.Aggregated = 1000*c.aggregated[0], 1000*c.aggregated[1]
		single := *sweep
		single.Runs = sweep.Runs[2:]
		for warning, text := range map[string]string{"may decide the ranking at (cache.size = 20).": terminal(t, sweep), "may decide this ranking:": terminal(t, &single)} {
			if strings.Contains(text, "Aggregated") != c.shown || strings.Contains(text, warning) != c.flagged || strings.Contains(text, "workload.speedup") != c.flagged {
				t.Errorf("%+v gave:\n%s", c, text)
			}
		}
	}
}

func TestIdenticalRunsGetNoInterval(t *testing.T) {
	r := withRatios([]float64{0.3, 0.3, 0.3}, []float64{0.4, 0.4, 0.4})
	holds(t, terminal(t, r), "1 lcd 40.0 +10.0 30.0 ", "There are no intervals, because every seed gave the same run")
	var page strings.Builder
	must(t, compare(r).page().WriteHTML(&page, render.ECharts{}))
	_, body, _ := strings.Cut(page.String(), "<body>")
	body, _, _ = strings.Cut(body, "</main>")
	lacks(t, body+terminal(t, r), "±", "tag good", "95% interval", "within chance")
	for _, c := range chartsOf(r) {
		if slices.ContainsFunc(c.Data()[1:], func(row []string) bool { return row[3] != "" }) {
			t.Errorf("%s has an interval", c.Title)
		}
	}

	// lcd's seeds now ask for different objects, and still agree on every figure of the summary.
	r.Runs[4].Ranks[0].Interests++
	holds(t, terminal(t, r), "1 lcd 40.0 ± 0.0 +10.0 ± 0.0", "2 lce 30.0 baseline", "Means over 3 seeds", "There are no intervals for lce, because")
}

func TestEmulatedRunsAreIdenticalIfTheirTwinsAre(t *testing.T) {
	r := withRatios([]float64{0.3, 0.3})
	for i := range r.Runs {
		r.Runs[i].Fidelity.Twin, r.Runs[i].Summary.LatencyMS.Mean = &Summary{Outcomes: madeUp(0.3, 10)}, new(35+0.01*float64(i))
	}
	lacks(t, terminal(t, r), "±")
	r.Runs[1].Timeline[0].Requests++
	holds(t, terminal(t, r), "30.0 ± 0.0")
}

func TestAClosedLoopIsNotSaidToMakeTheSameRequests(t *testing.T) {
	p := ordinary()
	p.sizes = []Value{"10", "20"}
	r := p.results()
	captions := func() []string {
		c := compare(r)
		return []string{c.rankTable().Caption, c.settings[0].rankingTable().Caption}
	}
	for _, caption := range captions() {
		holds(t, caption, "the same requests")
	}
	for i := range r.Runs {
		r.Runs[i].ClosedLoop = true
	}
	for _, caption := range captions() {
		holds(t, caption, "depends on the policy")
		lacks(t, caption, "the same requests")
	}
	stored := p.results()
	stored.Scenario = "workload:\n  arrivals: closed\n"
	holds(t, compare(stored).rankTable().Caption, "depends on the policy")
}

func TestAVariantNeverHasThePlainName(t *testing.T) {
	for _, sizes := range [][]Value{nil, {"10", "20"}} {
		p := ordinary()
		p.labels, p.sizes = []string{"lce", "xyz"}, sizes
		r := p.results()
		for i := range r.Runs {
			if run := &r.Runs[i]; run.Label == "xyz" {
				run.Variant = []string{"weight=top"}
				omit(run, 5, 5)
			}
		}
		holds(t, terminal(t, r), "xyz (weight=top) has the highest hit ratio")
		text := terminal(t, r)
		r.Study = &Study{Figures: aStudy("xyz").Figures[:4]}
		r.Study.Figures[0].Title, r.Study.Figures[0].Y.Label, r.Study.Figures[2].Caption = "Lines", "", ""
		page := compare(r).page()
		var html strings.Builder
		must(t, page.WriteHTML(&html, render.ECharts{FromCDN: true}))
		lacks(t, strings.NewReplacer("xyz (weight=top)", "").Replace(text+html.String()), "xyz")
		holds(t, strings.Join(r.summaryRows()[4], ","), "xyz,lce,lru,")
		if got := page.Opening[1].Charts[0].Series[1]; got.Name != "xyz (weight=top)" || got.Colour != compare(r).styles.of("xyz").Colour {
			t.Errorf("the study's series is %s in %s", got.Name, got.Colour)
		}
		if sizes != nil {
			r.Study, r.Runs[3].Variant = nil, nil
			holds(t, terminal(t, r), "xyz (weight varies) has the highest")
		}
	}
}

func TestClaimsShowWhatTheyDependOn(t *testing.T) {
	r := &Results{Study: aStudy("abc")}
	lacks(t, terminal(t, r), "depends on")
	r.Study.Claims[1].DependsOn = &[]string{"the weight", "the chunk size"}
	r.Study.Figures = nil
	for _, text := range []string{terminal(t, r), content(t, written(t, r, "none"), pageFile)} {
		holds(t, text, "Another reading changes 1 verdict:", "“Producer traffic falls” depends on: the weight; the chunk size")
	}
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
		"10 0.5": {10, 0.5}, "0.7% 50%": {0.007, 0.5}, "500KB 1MB": {5e5, 1e6}, "0 1us 1ms": {0, 1e-6, 1e-3}, "1Mbps 1Gbps": {1e6, 1e9},
		"100 1%": nil, "lru fifo": nil, "true false": nil, "1MB 1000KB": nil, "1 NaN": nil, "1 inf": nil,
	} {
		if got, _ := quantities(strings.Fields(texts)); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", texts, got, want)
		}
	}
}

// unequalSizes has lcd ahead by hits and last by bytes.
func unequalSizes() *Results {
	r := withRatios([]float64{0.3}, []float64{0.4}, []float64{0.2})
	for i, ratio := range []float64{0.25, 0.05, 0.1} {
		r.Runs[i].Summary.ByteHitRatio = &ratio
	}
	return r
}

func TestTheTwoHitRatiosStandSideBySideWhereSizesDiffer(t *testing.T) {
	lacks(t, terminal(t, ordinary().results()), "Byte hit ratio", "disagree")
	r := unequalSizes()
	holds(t, terminal(t, r), "Hit ratio Difference Byte hit ratio", "1 lcd 40.0 +10.0 5.0 ", "disagree on the winner. lce has the highest byte hit ratio, 25.0%.",
		"lcd, which has the highest hit ratio, comes number 3 of 3 there, with 5.0%.", "--rank-by byte_hit_ratio")
	r.RankBy = "byte_hit_ratio"
	holds(t, terminal(t, r), "Byte hit ratio Difference Hit ratio", "1 lce 25.0 baseline 30.0 ", "lce has the highest byte hit ratio: 25.0%.", "disagree", "--rank-by hit_ratio")
	r.Runs[1].Summary.ByteHitRatio = new(0.26)
	lacks(t, terminal(t, r), "disagree")

	sweep := twoKeys()
	sweep.Runs[2].Summary.ByteHitRatio, sweep.Runs[3].Summary.ByteHitRatio = new(0.01), new(0.012)
	holds(t, terminal(t, sweep), "Byte hit ratio (%) in 6 settings", "lce and lcd are each best", "lce has the highest byte hit ratio in 4 of 6 settings.",
		"disagree on the winner at (cache.total = 1%, workload.alpha = 0.6).")
}

func TestLowerValuesRankFirstWhereTheyAreBetter(t *testing.T) {
	r := withRatios([]float64{0.3, 0.32}, []float64{0.4, 0.42})
	r.RankBy = "latency_ms_mean"
	holds(t, terminal(t, r), "Mean latency Difference Hit ratio", "1 lcd 29.5 ± 6.4 -5.0 ± 0.0", "lcd has the lowest mean latency: 29.5 ms, which is 5.0 ms below lce.")
	if gain := compare(r).settings[0].rankingTable().Rows[0][3]; gain.Tone != render.Good {
		t.Errorf("a lower latency is shown as %+v", gain)
	}
	omit(&r.Runs[2], 50, 0)
	holds(t, terminal(t, r), "Mean latency cannot rank these policies: lcd has 29.5 ms, but leaves out 25% of its requests, against 0% for lce.")
	r.RankBy = "evicted_unused"
	holds(t, terminal(t, r), "lce has the fewest evictions without a hit: 310.0.")
	r.RankBy = "fairness"
	holds(t, terminal(t, r), "No run has a value of fairness")

	sweep := sweepWithOmissions()
	sweep.RankBy = "mean_hops"
	holds(t, terminal(t, sweep), "lcd has the lowest mean hops in 1 of 2 settings.", "In 1 of 2 settings no policy counts as best")
}

func TestTheMapOfWinners(t *testing.T) {
	r := twoKeys()
	// In the last setting lcd now leads under one seed, and trails by more under the other.
	r.Runs[23].Summary.HitRatio, r.Runs[23].Summary.ByteHitRatio = new(0.33), new(0.33)
	var got []string
	for _, row := range compare(r).winnerMap().Rows {
		for _, cell := range row {
			got = append(got, strings.TrimSpace(cell.Text+" "+cell.Note))
		}
	}
	if want := []string{"1%", "lcd", "lce", "2%", "lcd", "lce", "4%", "lcd", "lce tied with lcd"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestAPolicyKeepsItsColourBetweenReports(t *testing.T) {
	seen := map[string]render.Colour{}
	for _, labels := range [][]string{{"lce", "lcd", "mine"}, {"mine", "wave", "lcd"}, {"wave", "abc", "lce"}, {"lce fifo", "lce lfu", "mine"}, {"lce lfu", "lce lru", "lce fifo"}} {
		p := ordinary()
		p.labels = labels
		for _, e := range compare(p.results()).entries() {
			if before, found := seen[e.label]; found && before != e.style.Colour {
				t.Errorf("%s was %s, and is %s among %q", e.label, before, e.style.Colour, labels)
			}
			seen[e.label] = e.style.Colour
		}
	}
	names, colours := strings.Fields("lce lru cs a b c d e f g h i j k l m n o p q"), map[render.Colour]bool{}
	given := newStyles(names)
	for _, name := range names {
		colours[given.of(name).Colour] = true
	}
	if len(colours) != len(names) {
		t.Errorf("%d names have %d colours", len(names), len(colours))
	}
}

func TestKeysHavePlainNames(t *testing.T) {
	for _, c := range [][3]string{
		{"cache.total", "1% 2%", "Total cache size (% of catalogue)"}, {"cache.size", "0 20", "Cache size per router (chunks)"}, {"cache.size", "1MB 2MB", "Cache size per router"},
		{"workload.window", "1 aimd", "Window"}, {"topology.link.delay", "1ms 2ms", "Link delay"}, {"topology.params.depth", "3 4", "Depth"},
		{"policies.fix.p", "0.1 0.5", "Parameter p of fix"}, {"aggregation", "true false", "Aggregation"},
		{"cache.overrides.0.size", "1 2", "Cache size at core (chunks)"}, {"cache.overrides[1].eviction", "lru lfu", "Eviction at a and b"},
	} {
		k := &sweptKey{key: c[0], scenario: readOutline("cache: {overrides: [{at: [core]}, {at: [a, b]}]}")}
		if k.places, k.kind = quantities(strings.Fields(c[1])); k.label() != c[2] {
			t.Errorf("%s is called %q, want %q", c[0], k.label(), c[2])
		}
	}
}
