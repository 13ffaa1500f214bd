package report

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/report/internal/render"
)

func figureNames(t *testing.T, dir string) []string {
	var names []string
	for _, row := range cells(t, dir, figuresDir, "index.csv")[1:] {
		names = append(names, row[0])
	}
	return names
}

func TestEveryFigureIsWrittenAlikeEachTime(t *testing.T) {
	dir, again := written(t, ordinary().results(), ""), written(t, ordinary().results(), "")
	want := strings.Fields(`hit-ratio mean-latency mean-hops producer-load network-lce network-lcd network-fix latency-by-consumer most-loaded-links
		hit-ratio-over-time producer-load-over-time mean-latency-over-time mean-hops-over-time threshold-over-time latency-distribution
		hit-ratio-by-popularity-rank hit-ratio-by-chunk mean-hops-by-chunk hit-ratio-by-class mean-latency-by-class cache-churn yardsticks popularity-estimators`)
	if got := figureNames(t, dir); !slices.Equal(got, want) {
		t.Fatalf("got the figures %q", got)
	}
	files := []string{pageFile, resultsFile, summaryFile, nodesFile, linksFile, scenarioFile}
	for _, name := range want {
		stem := filepath.Join(figuresDir, name)
		files = append(files, stem+".svg", stem+".pdf", stem+".csv")
		holds(t, content(t, dir, stem+".pdf"), "%PDF-", "/FontFile2", "%%EOF")
	}
	for _, file := range files {
		if content(t, dir, file) != content(t, again, file) {
			t.Errorf("%s differs between two reports of the same results", file)
		}
	}
	holds(t, content(t, dir, pageFile), "triangle, 3 routers", "3 policies × 3 seeds", "simulated", "Ranking", "(1) at 100 s, a – b goes down", ">warm-up<", "Policy counters", ">marked<", ">21 <",
		"cachenet v0.0.1", "cachenet run scenario.yaml --backend sim", "name: test\nseeds: 3")
}

func TestFiguresHoldTheRunsValues(t *testing.T) {
	p := ordinary()
	p.labels, p.seeds, p.sizes = p.labels[:2], 2, []Value{"1MB", "500KB"}
	dir := written(t, p.results(), "none")
	for _, c := range []struct {
		figure, series, x string
		want              []float64
	}{
		{"hit-ratio-by-cache.size", "lcd", "500KB", []float64{24.2, 24.2 - 2.5412, 24.2 + 2.5412}},
		{"mean-latency-by-cache.size", "lce", "1MB", []float64{39.95}},
		{"hit-ratio-by-class-at-cache.size-1mb", "lcd", "video", []float64{11.6}},
		{"latency-by-consumer-at-cache.size-1mb", "lce", "b", []float64{50 * (1 - 0.201*(1+math.Sin(4)/2))}},
		{"most-loaded-links-at-cache.size-1mb", "lce", "a – b", []float64{7.99}},
		{"yardsticks-at-cache.size-1mb", "First-hop hit ratio", "Che's approximation", []float64{12.5}},
		{"popularity-estimators-by-cache.size", "cm", "1MB", []float64{16.08}},
		{"threshold-over-time-at-cache.size-1mb", "lce", "31", []float64{2}},
		{"threshold-over-time-at-cache.size-1mb", "lce", "71", []float64{4}},
		{"producer-load-over-time-at-cache.size-1mb", "lce", "1", []float64{990}},
		{"network-lcd-at-cache.size-1mb", "a", "", []float64{23.2}},
	} {
		rows := cells(t, dir, figuresDir, c.figure+".csv")
		i := slices.IndexFunc(rows, func(row []string) bool { return row[0] == c.series && row[1] == c.x })
		if i < 0 {
			t.Errorf("%s lacks %s at %s: %q", c.figure, c.series, c.x, rows)
			continue
		}
		for j, want := range c.want {
			if got, err := strconv.ParseFloat(rows[i][2+j], 64); err != nil || math.Abs(got-want) > 1e-3 {
				t.Errorf("%s has %q, want %v", c.figure, rows[i], c.want)
			}
		}
	}
}

func TestSummaryHasARowForEachRun(t *testing.T) {
	p := ordinary()
	p.labels, p.seeds, p.sizes = p.labels[:1], 1, []Value{"10", "20"}
	r := p.results()
	r.Runs[1].Summary.HitRatio = nil
	rows := r.summaryRows()
	for column, want := range map[string][2]string{
		"cache.size": {"10", "20"}, "label": {"lce", "lce"}, "fidelity_ok": {"true", "true"}, "hit_ratio": {"0.2", ""},
		"interests": {"100000", "100000"}, "latency_ms_p95": {"80", "79"}, "evictions": {"800", "800"},
	} {
		if i := slices.Index(rows[0], column); len(rows) != 3 || i < 0 || [2]string{rows[1][i], rows[2][i]} != want {
			t.Errorf("%s is not %q in %q", column, want, rows)
		}
	}
}

func TestSummaryKeepsTheReleasedColumnsInPlace(t *testing.T) {
	const released = "label,policy,eviction,seed,backend,fidelity_ok,requests,interests,cache_hits,aggregated,producer_hits,failed,failed_requests," +
		"retransmissions,bytes,hit_ratio,byte_hit_ratio,mean_hops,latency_ms_mean,latency_ms_p50,latency_ms_p95,latency_ms_p99," +
		"first_hop_hit_ratio,router_hit_ratio,insertions,evictions,evicted_unused,evicted_unused_bytes,link_bytes,inter_domain_bytes"
	r := withRatios([]float64{0.5})
	r.Runs[0].Summary.ProducerInterests, r.Runs[0].Summary.CutOffRequests, r.Runs[0].Summary.Retransmissions = 61_000, 7, 9
	rows := r.summaryRows()
	if got := strings.Join(rows[0], ","); !strings.HasPrefix(got, released+",producer_interests,cut_off_requests,goodput_bps,fairness,") {
		t.Errorf("got %s", got)
	}
	holds(t, strings.Join(rows[1], ",")+"\n", ",50000,0,0,9,100000000,", ",0,0,61000,7,,,0.61,", ",shortest,0\n")
}

func TestWarningsComeFirstAndApartFromNotes(t *testing.T) {
	r := withRatios([]float64{0.3})
	r.Notes = []string{"sizes are modelled", "warning: Squid cuts queries off URLs"}
	alerts, notes := compare(r).alerts()
	if first, last := alerts[0], notes[0]; first.Tone != render.Caution || first.Text != "Squid cuts queries off URLs" || last.Text != "sizes are modelled" {
		t.Errorf("got %+v", alerts)
	}
}

func TestABoundIsDrawnOnlyBesideTheCachesThatItDescribes(t *testing.T) {
	const title = "First-hop hit ratio against bounds and models"
	r := withRatios([]float64{0.3, 0.32}, []float64{0.4, 0.42})
	r.Runs[1].Yardsticks[0].HitRatio = 0.375
	holds(t, csvOf(t, chartTitled(r, title)), ",lcd,", ",lce,", ",Che's approximation,25,")
	// Node 2 is the second consumer's own router.
	r.Runs[2].Nodes[2].Cache, r.Runs[3].Nodes[2].Cache = nil, nil
	lacks(t, csvOf(t, chartTitled(r, title)), "lcd")
	r.Runs[0].Nodes[2].Cache, r.Runs[1].Nodes[2].Cache = nil, nil
	if c := chartTitled(r, title); c != nil {
		t.Errorf("got %q", c.Data())
	}
}

func TestFidelityComesFirst(t *testing.T) {
	r := withRatios([]float64{0.3, 0.3}, []float64{0.4, 0.4})
	for i := range r.Runs {
		r.Runs[i].Backend, r.Runs[i].Fidelity.Twin = "netns", &Summary{Outcomes: madeUp(0.3125, 10)}
	}
	if alert := r.fidelityAlerts()[0]; alert.Title != "Faithful." {
		t.Errorf("got %+v", alert)
	}
	r.Runs[2].Fidelity = Fidelity{Reasons: []string{"requests were late"}, SustainableRate: 9000}
	r.Runs[3].Fidelity = Fidelity{Reasons: []string{"frames were dropped"}, SustainableRate: 4500, Measured: &Measurements{KernelDrops: 1234}}
	r.Notes = []string{"Chunks are carried at 8,000 bytes."}
	holds(t, content(t, written(t, r, "none"), pageFile), "Not faithful in 2 of 4 runs", "workload.rate of 4,500", "lcd seed 1: requests were late",
		"carried at 8,000 bytes", "Ranking", "lcd</strong><small>not faithful", "<h2>Fidelity", "sim 31.25", "1,234")
}

func TestUndefinedRatiosAreGaps(t *testing.T) {
	r := withRatios([]float64{0.3}, []float64{0.4})
	for i := 40; i < 50; i++ {
		r.Runs[0].Timeline[i] = Interval{TimeS: float64(i), WidthS: 1}
	}
	r.Runs[1] = Run{Index: 1, Label: "lcd", Backend: "sim", Fidelity: Fidelity{OK: true}}
	dir := written(t, r, "")
	holds(t, content(t, dir, figuresDir, "hit-ratio-over-time.csv"), "lce,39,30", "lce,41,,,", "lce,49,,,", "lce,51,30.1,")
	if lines := strings.Count(content(t, dir, figuresDir, "hit-ratio-over-time.svg"), `stroke="#0072b2" stroke-width="1.8"`); lines != 3 {
		t.Errorf("lce has %d lines, want one in the legend and one each side of the gap", lines)
	}
	holds(t, content(t, dir, resultsFile), `"params":{}`, `"nodes":[]`, `"reasons":[]`)
	if found := regexp.MustCompile(`.{20}(NaN|Inf\b|ZgotmplZ)`).FindString(content(t, dir, pageFile)); found != "" {
		t.Errorf("the page has %q", found)
	}
}

func TestHostileNamesStayTextInFiles(t *testing.T) {
	dir := written(t, hostile(), "none")
	tables, names := []string{summaryFile, "figures/index.csv"}, figureNames(t, dir)
	for _, name := range names {
		tables = append(tables, "figures/"+name+".csv")
		for svg := xml.NewDecoder(strings.NewReader(content(t, dir, figuresDir, name+".svg"))); ; {
			token, err := svg.Token()
			if errors.Is(err, io.EOF) {
				break
			}
			must(t, err)
			if tag, is := token.(xml.StartElement); is && !slices.Contains([]string{"svg", "rect", "path", "circle", "text", "title"}, tag.Name.Local) {
				t.Errorf("%s.svg has a %s", name, tag.Name.Local)
			}
		}
	}
	for _, file := range tables {
		if slices.ContainsFunc(slices.Concat(cells(t, dir, file)...), func(cell string) bool { return strings.HasPrefix(cell, "=") }) {
			t.Errorf("%s has a formula", file)
		}
	}
	holds(t, content(t, dir, summaryFile), "'=1+1")
	if files, _ := os.ReadDir(filepath.Join(dir, figuresDir)); len(files) != 3*len(names)+1 {
		t.Errorf("%d figures made %d files", len(names), len(files))
	}
}

func TestAStudyNeedsNoRunsOfItsOwn(t *testing.T) {
	study := aStudy("abc")
	study.Parts[0].Unfaithful = 2
	dir := written(t, &Results{Name: "abc", Study: study}, "none")
	holds(t, content(t, dir, pageFile), "Not faithful", "abc: 2 runs", "Of 3 claims", "A paper on abc", "17.2 ± 0.5 ms", "10 minutes, not 100", "Stacks", "follow Zipf", `href="./javascript:alert%283%29/by%20%23size/report.html"`)
	if got, want := figureNames(t, dir), []string{"lines-of-abc", "index-2", "bars", "bars-2", "stacks"}; !slices.Equal(got, want) {
		t.Errorf("got the figures %q, want %q", got, want)
	}
	r, err := Read(dir)
	must(t, err)
	if r.Study.Claims[2].Ours != nil || study.Claims[2].Ours == nil {
		t.Error("NaN must be stored as null, and the caller's study left alone")
	}
}

func TestDrawingAgainRemovesOnlyItsOwnStaleFigures(t *testing.T) {
	r := &Results{Study: aStudy("abc")}
	dir := written(t, r, "none")
	must(t, os.WriteFile(filepath.Join(dir, figuresDir, "mine.svg"), []byte("mine"), 0o666))
	r.Study.Figures = r.Study.Figures[4:]
	must(t, Write(dir, r, Options{}))
	files, err := os.ReadDir(filepath.Join(dir, figuresDir))
	must(t, err)
	if len(files) != 5 || content(t, dir, figuresDir, "mine.svg") != "mine" {
		t.Errorf("left %v", files)
	}
}

func TestABadScriptIsRefusedAndTheResultsAreKept(t *testing.T) {
	for _, path := range []string{"absent.js", "testdata/version1.json", "testdata"} {
		dir, o := t.TempDir(), Options{ECharts: path}
		if !badinput.Is(o.Validate()) || !badinput.Is(Write(dir, withRatios([]float64{0.3}), o)) {
			t.Errorf("%s was taken for ECharts", path)
		}
		_, err := Read(dir)
		must(t, err)
	}
}

func TestAPageOf200RunsOnExodusIsUnder5MB(t *testing.T) {
	script, err := Options{ECharts: testenv.File(t, echartsCopy)}.script()
	must(t, err)
	for _, shape := range [][3]int{{10, 4, 5}, {20, 5, 2}, {200, 1, 1}, {5, 20, 2}, {1, 100, 2}} {
		p := plan{network: builtIn(t, "exodus"), seeds: shape[2], ratio: func(setting, policy, seed int) float64 { return 0.3 + math.Sin(float64(setting+policy+seed))/9 }}
		for i := range shape[0] {
			p.sizes = append(p.sizes, Value(strconv.Itoa(i+1)))
		}
		for i := range shape[1] {
			p.labels = append(p.labels, "policy "+strconv.Itoa(i))
		}
		var html strings.Builder
		must(t, compare(p.results()).page().WriteHTML(&html, Options{}.source(script)))
		if t.Logf("settings, policies and seeds %v: %d bytes", shape, html.Len()); html.Len() >= 5e6 {
			t.Fail()
		}
	}
}

func TestAPageOfALargeSweepIsSmallAndSaysWhatItLacks(t *testing.T) {
	p := plan{network: builtIn(t, "line"), labels: []string{"a", "b"}, seeds: 1, ratio: func(setting, policy, _ int) float64 { return 0.3 + math.Sin(float64(setting+policy))/9 }}
	for i := range 4000 {
		p.sizes = append(p.sizes, Value(strconv.Itoa(i+1)))
	}
	var html strings.Builder
	must(t, compare(p.results()).page().WriteHTML(&html, Options{}.source(nil)))
	if html.Len() >= 5e6 {
		t.Errorf("the page has %d bytes", html.Len())
	}
	for _, text := range []string{"only 8 of the 4000 settings have sections", " of 4000 rows"} {
		if !strings.Contains(html.String(), text) {
			t.Errorf("the page does not say %q", text)
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	p := ordinary()
	p.network, p.labels, p.seeds = builtIn(b, "cernet2"), []string{"lce", "lcd", "fix", "abc", "none"}, 1
	r, dir := p.results(), b.TempDir()
	for b.Loop() {
		must(b, Write(dir, r, Options{}))
	}
}

func TestNodesAndLinksHaveARowForEachRun(t *testing.T) {
	r := twoKeys()
	r.Networks[0].Links[1].DelayMS, r.Networks[0].Links[1].RateBPS = 2.5, 1e7
	r.Runs[9].Links[1] = Link{A: "a", B: "c", Interests: 1, Data: 2, Bytes: 3, Lost: 4, Overflowed: 5, Marked: 6, Utilization: new(0.7)}
	r.Runs[9].Nodes[0] = Node{Name: "a", Role: "router", Interests: 8, CacheHits: 2, Aggregated: 1, HitRatio: new(0.25), Expired: 3,
		Cache: &Cache{Unit: "chunks", Size: 10, Used: 7, Peak: 9, Churn: Churn{Insertions: 20, Evictions: 13, EvictedUnused: 11}}}
	r.Runs[9].Nodes[4] = Node{Name: "consumer-b", Role: "consumer", Interests: 10, Consumer: new(madeUp(0.5, 10)), GoodputBPS: new(800.0)}
	dir := written(t, r, "none")
	holds(t, content(t, dir, linksFile), "run,label,seed,cache.total,workload.alpha,a,b,delay_ms,rate_bps,", "utilization,cache.total_number,workload.alpha_number\n",
		"\n9,lce,2,2%,0.6,a,c,2.5,10000000,1,2,3,4,5,6,0.7,0.02,0.6\n")
	holds(t, content(t, dir, nodesFile), "\n9,lce,2,2%,0.6,a,router,8,2,1,0.25,3,chunks,10,7,9,20,13,11,,,,,,,,,,0.02,0.6\n",
		"\n9,lce,2,2%,0.6,consumer-b,consumer,10,0,0,,0,,,,,,,,10,0,0,0,0.5,3,25,50,800,0.02,0.6\n")
	holds(t, content(t, dir, summaryFile), ",run,cache.total_number,workload.alpha_number\n", ",9,0.02,0.6\n")
	if nodes, links := len(cells(t, dir, nodesFile)), len(cells(t, dir, linksFile)); nodes != 1+24*6 || links != 1+24*6 {
		t.Errorf("there are %d and %d rows", nodes, links)
	}
}

func TestAUsersOwnLinksFileIsKept(t *testing.T) {
	r := withRatios([]float64{0.3})
	dir := written(t, r, "none")
	must(t, os.WriteFile(filepath.Join(dir, linksFile), []byte("a,b\n"), 0o666))
	r.Runs[0].Seed = 77
	must(t, Write(dir, r, Options{}))
	holds(t, content(t, dir, pageFile), "links.csv was not written")
	if holds(t, content(t, dir, nodesFile), "0,lce,77,"); content(t, dir, linksFile) != "a,b\n" {
		t.Error("the file was replaced")
	}
}

func TestASweepWritesGridsAndOneSettingsFigures(t *testing.T) {
	dir := written(t, twoKeys(), "none")
	names := strings.Join(figureNames(t, dir), " ")
	holds(t, names, "hit-ratio-by-cache.total ", "hit-ratio-by-workload.alpha ", "hit-ratio-over-time-at-cache.total-1-workload.alpha-0.6")
	lacks(t, names, "at-cache.total-2", "at-cache.total-4")
	holds(t, content(t, dir, figuresDir, "hit-ratio-by-cache.total.csv"), "series,Total cache size (% of catalogue),", ",panel\n", "\nlcd,4%,25.1", "Zipf exponent: 0.6\n", "\nlcd,4%,29.", "Zipf exponent: 1.0\n")
	// Both panels reach 40%, although the first has no value above 27%.
	if n := strings.Count(content(t, dir, figuresDir, "hit-ratio-by-cache.total.svg"), ">40</text>"); n != 2 {
		t.Errorf("%d panels have the tick 40", n)
	}
	holds(t, content(t, dir, figuresDir, "hit-ratio-over-time-at-cache.total-1-workload.alpha-0.6.pdf"), "/MediaBox [0 0 240.94 ")
}

func TestTheSetUpIsOneLine(t *testing.T) {
	for text, want := range map[string]string{
		"catalog: {objects: 10000}\nworkload: {kind: zipf, alpha: 0.8}\ncache: {size: 100}": "Zipf (exponent 0.8) over 10,000 objects|100 chunks per cache",
		"workload: {kind: trace, file: /a/b.csv}\ncache: {total: 5%}":                       "trace b.csv|5% of the catalogue cached in all",
		"workload: {classes: [{name: a}, {name: b}]}\ncache: {size: 1MB}":                   "2 classes of traffic|1MB per cache",
		"[": "",
	} {
		if got := strings.Join(readOutline(text).facts(), "|"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
