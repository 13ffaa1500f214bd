package report

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/topo"
)

// Names that would do harm if they were taken for markup, code, a formula or a path.
const (
	hostileTag     = "</script><img src=x onerror=alert(1)>"
	hostileFormula = "=1+1"
	hostileOthers  = "__f__alert(2)__f__ {a|b} \"'&<!-- ../北京\x1b[2J"
)

// plan describes results that are made up for a test.
type plan struct {
	network Network
	labels  []string
	seeds   int
	// sizes, if any, are swept as cache.size.
	sizes []Value
	// ratio gives a run's hit ratio, by the places of its setting, policy and seed.
	ratio func(setting, policy, seed int) float64
}

func ordinary() plan {
	return plan{network: triangle("a", "b", "c"), labels: []string{"lce", "lcd", "fix"}, seeds: 3,
		ratio: func(setting, policy, seed int) float64 {
			return 0.2 + 0.01*float64(setting) + 0.03*float64(policy) + 0.002*float64(seed*(policy+1))
		}}
}

// triangle has a producer at its first router, and consumers at the others.
func triangle(a, b, c string) Network {
	return Network{Name: "triangle",
		Nodes: []NetworkNode{{Name: a, Role: "router"}, {Name: b, Role: "router"}, {Name: c, Role: "router"},
			{Name: "producer-" + a, Role: "producer"}, {Name: "consumer-" + b, Role: "consumer"}, {Name: "consumer-" + c, Role: "consumer"}},
		Links: []NetworkLink{{A: 0, B: 1}, {A: 0, B: 2}, {A: 1, B: 2}, {A: 0, B: 3}, {A: 1, B: 4}, {A: 2, B: 5}}}
}

func builtIn(t testing.TB, name string) Network {
	built, _, err := topo.Build(topo.Spec{Name: name}, "")
	must(t, err)
	n := Network{Name: name}
	for _, node := range built.Nodes {
		n.Nodes = append(n.Nodes, NetworkNode{Name: node.Name, Role: node.Role.String()})
	}
	for _, link := range built.Links {
		n.Links = append(n.Links, NetworkLink{A: link.A, B: link.B})
	}
	return n
}

func (p plan) results() *Results {
	r := &Results{Version: Version, Name: "test", Cachenet: "v0.0.1", Command: "cachenet run scenario.yaml --backend sim",
		Scenario: "name: test\nseeds: 3\n", Fingerprint: "f00d", Networks: []Network{p.network}}
	for setting := range max(1, len(p.sizes)) {
		for policy, label := range p.labels {
			for seed := range p.seeds {
				run := p.run(p.ratio(setting, policy, seed))
				run.Index, run.Label, run.Seed = len(r.Runs), label, uint64(seed+1)
				name := fmt.Sprintf("%s seed %d", label, run.Seed)
				if p.sizes != nil {
					r.Swept, run.Params["cache.size"], name = []string{"cache.size"}, p.sizes[setting], "cache.size="+string(p.sizes[setting])+" "+name
				}
				r.Runs, r.Planned = append(r.Runs, run), append(r.Planned, name)
			}
		}
	}
	return r
}

// twoKeys sweeps cache.total over 1%, 2% and 4%, and workload.alpha over 0.6 and 1.0. The hit ratio of lce is 20%,
// plus 1 for each step in size and 10 for the higher alpha. lcd is 3 above it at the lower alpha, and 3 below at
// the higher. The second seed adds 0.2, so a mean is 0.1 higher and its margin 12.706 × 0.1.
func twoKeys() *Results {
	p := ordinary()
	p.labels, p.seeds, p.sizes = p.labels[:2], 2, []Value{"a", "b", "c", "d", "e", "f"}
	p.ratio = func(setting, policy, seed int) float64 {
		return float64(200+10*(setting/2)+100*(setting%2)+policy*(30-60*(setting%2))+2*seed) / 1000
	}
	r := p.results()
	r.Swept = []string{"cache.total", "workload.alpha"}
	for i := range r.Runs {
		r.Runs[i].Params = map[string]Value{"cache.total": []Value{"1%", "2%", "4%"}[i/8], "workload.alpha": []Value{"0.6", "1.0"}[i/4%2]}
	}
	return r
}

func madeUp(ratio float64, interests int64) Outcomes {
	hits, latency := int64(ratio*float64(interests)), 50*(1-ratio)
	return Outcomes{Requests: interests, Interests: interests, CacheHits: hits, ProducerHits: interests - hits, Bytes: 1000 * interests,
		HitRatio: &ratio, ByteHitRatio: &ratio, MeanHops: new(4 - 2*ratio), LatencyMS: Latency{Mean: &latency, P50: &latency, P95: new(2 * latency), P99: new(3 * latency)}}
}

// run has something in every list, so that every chart is drawn.
func (p plan) run(ratio float64) Run {
	run := Run{Policy: "lce", Eviction: "lru", Backend: "sim", Params: map[string]Value{}, WarmupS: 20, DurationS: 120,
		Summary:    Summary{Outcomes: madeUp(ratio, 100_000), FirstHopHitRatio: new(ratio / 2), Churn: Churn{Insertions: 900, Evictions: 800, EvictedUnused: int64(1000 * ratio), EvictedUnusedBytes: 1}},
		Events:     []Event{{TimeS: 100, Text: "a – b goes down"}},
		Classes:    []Class{{Name: "web", Outcomes: madeUp(ratio, 1000)}, {Name: "video", Outcomes: madeUp(ratio/2, 1000)}},
		Estimators: []Estimator{{Name: "cs", RankDistance: 100 * ratio, Chunks: 500}, {Name: "cm", RankDistance: 80 * ratio, Chunks: 500}},
		Yardsticks: []Yardstick{{Name: "che", Text: "Che's approximation", HitRatio: 0.125}},
		Fidelity:   Fidelity{OK: true, Reasons: []string{}}}
	run.Summary.ProducerInterests = run.Summary.ProducerHits
	for i, node := range p.network.Nodes {
		own := ratio * (1 + math.Sin(float64(i))/2)
		n := Node{Name: node.Name, Role: node.Role, Interests: 1000, CacheHits: int64(1000 * own), HitRatio: &own}
		switch node.Role {
		case "router":
			n.Cache, n.Counters, n.Series = &Cache{Size: 10}, map[string]int64{"marked": 7}, map[string][]Point{"threshold": {{TimeS: 5, Value: 2}, {TimeS: 60, Value: 4}}}
		case "consumer":
			n.Consumer = new(madeUp(own, 1000))
		}
		run.Nodes = append(run.Nodes, n)
	}
	for i, link := range p.network.Links {
		run.Links = append(run.Links, Link{A: p.network.Nodes[link.A].Name, B: p.network.Nodes[link.B].Name, Bytes: int64(1e7 * (1 - ratio) / (1 + ratio*float64(i)))})
	}
	for i := range 120 {
		o := madeUp(ratio*min(1, float64(i)/10)*(1+math.Sin(float64(i))/50), 1000)
		run.Timeline = append(run.Timeline, Interval{TimeS: float64(i), WidthS: 1, Requests: 1000, Interests: 1000,
			CacheHits: o.CacheHits, ProducerHits: o.ProducerHits, HitRatio: o.HitRatio, MeanHops: o.MeanHops, LatencyMS: o.LatencyMS.Mean})
	}
	for i := range 53 {
		run.Latency = append(run.Latency, Quantile{Q: float64(i) / 52, MS: (1 - ratio) * float64(4+2*i)})
	}
	for i := range int64(14) {
		falling := new(ratio * 14 / float64(14+i*i))
		run.Ranks = append(run.Ranks, RankGroup{From: 1 << i, To: 2<<i - 1, Interests: 100, HitRatio: falling})
		run.Chunks = append(run.Chunks, ChunkGroup{From: i + 1, To: i + 1, Interests: 100, HitRatio: falling, MeanHops: new(4 - *falling)})
	}
	return run
}

// aStudy has every kind of figure and of verdict.
func aStudy(name string) *Study {
	line := func(name string, ys ...float64) Series {
		s := Series{Name: name}
		for i, y := range ys {
			s.Samples = append(s.Samples, Sample{X: float64(i), Y: &y, Margin: new(y / 20)})
		}
		return s
	}
	paper := line("the paper", 16, 21, 29)
	return &Study{Paper: "A paper on " + name, Reduced: []string{"10 minutes, not 100"}, Assumptions: []string{"Requests for " + name + " follow Zipf's law."},
		Claims: []Claim{
			{Text: "Delay under " + name, Paper: "16 ms", Ours: new(17.25), Margin: new(0.5), Unit: "ms", Verdict: Holds},
			{Text: "Producer traffic falls", Paper: "50%", Ours: new(31.0), Unit: "%", Detail: "against 20%", Verdict: DirectionHolds},
			{Text: "The order", Paper: "lce > fix", Ours: new(math.NaN()), Detail: "fix > " + name, Verdict: DoesNotHold}},
		Figures: []Figure{
			{Title: "Lines of " + name, X: Axis{Label: "Time (s)"}, Y: Axis{Label: name}, Series: []Series{line("lcd", 1, 5, math.NaN(), 9), line(name, 4, 6, 8, 9), paper}},
			{Name: "../index", Title: "Logarithms", X: Axis{Label: "Chunks", Log: true}, Y: Axis{Label: "Hits", Log: true}, Series: []Series{line("lce", 0, 0.09, 3, 2500)}},
			{Title: "Bars", Caption: name, Y: Axis{Label: "Delay (ms)"}, Categories: []string{"lce", "fix", name}, Series: []Series{line("here", 17, 20, 23)}},
			{Title: "Bars", Y: Axis{Label: "Delay (ms)"}, Categories: []string{"Beijing", "Wuhan", name}, Series: []Series{line("lce", 17, -2, 23), paper}},
			{Title: "Stacks", Y: Axis{Label: "Evicted (GB)"}, Categories: []string{"lce", name}, Stacked: true, Series: []Series{line("used", 1, 6), line("never used", 9, 4)}}},
		Parts: []Part{{Title: name, Dir: "javascript:alert(3)/by #size"}}}
}

// hostile has a hostile name wherever a user, a file or a policy gives one.
func hostile() *Results {
	p := ordinary()
	p.network, p.labels, p.sizes = triangle(hostileTag, hostileFormula, hostileOthers), []string{hostileTag, hostileFormula, hostileOthers}, []Value{hostileTag, hostileFormula}
	r := p.results()
	r.Name, r.Description, r.Command, r.Scenario, r.Cachenet = hostileTag, hostileTag, hostileTag, hostileTag, hostileTag
	r.Notes, r.Study = []string{hostileTag}, aStudy(hostileTag)
	for i := range r.Runs {
		run := &r.Runs[i]
		run.Backend, run.Fidelity = hostileTag, Fidelity{Reasons: []string{hostileTag}}
		run.Events[0].Text, run.Classes[0].Name, run.Estimators[0].Name, run.Yardsticks[0] = hostileTag, hostileTag, hostileTag, Yardstick{Name: hostileTag, Text: hostileTag, HitRatio: 0.1}
		run.Nodes[0].Counters[hostileTag], run.Nodes[0].Series[hostileTag] = 1, []Point{{TimeS: 1, Value: 1}}
	}
	return r
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// written is a folder with the report of r.
func written(t testing.TB, r *Results, echarts string) string {
	t.Helper()
	dir := t.TempDir()
	must(t, Write(dir, r, Options{ECharts: echarts}))
	return dir
}

func content(t testing.TB, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return string(text)
}

func cells(t testing.TB, path ...string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(content(t, path...))).ReadAll()
	must(t, err)
	return rows
}

// holds fails unless the text has each of the parts, in their order.
func holds(t testing.TB, text string, parts ...string) {
	t.Helper()
	rest := text
	for _, part := range parts {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Errorf("%q is not at its place in:\n%.3000s", part, text)
			return
		}
	}
}
