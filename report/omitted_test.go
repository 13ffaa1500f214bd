package report

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/report/internal/render"
)

// omit makes the given percentages of a run's requests fail and be cut off, in each of its groups. One
// interest in a hundred fails with them, so that a share of interests cannot pass for one of requests.
func omit(r *Run, failed, cutOff int64) {
	groups := []*Outcomes{&r.Summary.Outcomes, &r.Classes[0].Outcomes, &r.Classes[1].Outcomes, r.Nodes[4].Consumer, r.Nodes[5].Consumer}
	for _, o := range groups {
		o.FailedRequests, o.CutOffRequests, o.Failed = o.Requests*failed/100, o.Requests*cutOff/100, o.Interests*min(failed, 1)/100
	}
	for i := range r.Timeline {
		r.Timeline[i].FailedRequests, r.Timeline[i].CutOffRequests, r.Timeline[i].Failed = 10*failed, 10*cutOff, 10*min(failed, 1)
	}
	for i := range r.Chunks {
		r.Chunks[i].Failed = min(failed, 1)
	}
}

// chartsOf lists the charts of a report's page, with those of its last setting only.
func chartsOf(r *Results) []*render.Chart {
	p := compare(r).page()
	var charts []*render.Chart
	for _, s := range slices.Concat(p.Opening, p.Settings[len(p.Settings)-1].Sections) {
		if s.Explorer != nil {
			for _, f := range s.Explorer.Figures {
				f.Panels[0].Title = f.Title
				charts = append(charts, f.Panels[0])
			}
		}
		charts = append(charts, s.Charts...)
	}
	return charts
}

func chartTitled(r *Results, title string) *render.Chart {
	for _, c := range chartsOf(r) {
		if c.Title == title {
			return c
		}
	}
	return nil
}

func csvOf(t *testing.T, c *render.Chart) string {
	t.Helper()
	if c == nil {
		t.Fatal("the chart is missing")
	}
	var b strings.Builder
	for _, row := range c.Data() {
		b.WriteString(strings.Join(row, ",") + "\n")
	}
	return b.String()
}

func lacks(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q should not be in:\n%.3000s", part, text)
		}
	}
}

func sweepWithOmissions() *Results {
	p := ordinary()
	p.labels, p.seeds, p.sizes = p.labels[:2], 1, []Value{"10", "20"}
	r := p.results()
	omit(&r.Runs[3], 60, 15)
	return r
}

func TestEveryChartOfLatencyOrHopsStatesWhatItOmits(t *testing.T) {
	r := sweepWithOmissions()
	var checked int
	for _, c := range chartsOf(r) {
		if title := strings.ToLower(c.Title); !strings.Contains(title, "latency") && !strings.Contains(title, "hops") {
			continue
		}
		checked++
		failed := "60%"
		if c.Title == "Mean hops by chunk" {
			failed = "failed interests: up to 1% under lcd"
		}
		holds(t, c.Title+string(c.Draw(render.SVG).SVG()), "Leaves out ", failed, "Leaves out cut-off requests", "15%")
	}
	if checked != 8 {
		t.Errorf("checked %d charts, want 8", checked)
	}
	for suffix, row := range map[string]string{" by cache size per router": "lcd,20,", " over time": "lcd,31,", " by consumer": "lcd,b,", " by class": "lcd,video,"} {
		holds(t, csvOf(t, chartTitled(r, "Failed"+suffix)), "Failed (% of requests)", row+"60,")
		holds(t, csvOf(t, chartTitled(r, "Cut off"+suffix)), "Cut off (% of requests)", row+"15,")
	}
	holds(t, csvOf(t, chartTitled(r, "Failed by chunk")), "Failed (% of interests)", "lcd,3,1,")
	holds(t, csvOf(t, chartTitled(r, "Mean latency by cache size per router")), "high,Failed (% of requests),Cut off (% of requests)\n", "lcd,10,38.5,,,0,0\n", "lcd,20,38,,,60,15\n")
	single := *r
	single.Runs = r.Runs[2:]
	holds(t, csvOf(t, chartTitled(&single, "Mean latency")), ",lcd,38,,,60,15\n")
	holds(t, string(chartTitled(&single, "Mean hops").Draw(render.SVG).SVG()), "Leaves out failed requests: 60% under lcd.")
	// A quarter of lcd's requests completed.
	if samples := chartTitled(r, "Latency distribution").Series[1].Samples; samples[len(samples)-1].Y != 25 {
		t.Errorf("the distribution ends at %v%%", samples[len(samples)-1].Y)
	}
}

func TestChartsOmitNothingWhenNothingFails(t *testing.T) {
	for _, c := range chartsOf(ordinary().results()) {
		if c.Footnotes != nil || c.Extra != nil || strings.HasPrefix(c.Title, "Failed") || strings.HasPrefix(c.Title, "Cut off") {
			t.Errorf("%s has %q and %q", c.Title, c.Footnotes, c.Extra)
		}
	}
}

func TestTablesShowOmittedRequests(t *testing.T) {
	r := withRatios([]float64{0.3})
	omit(&r.Runs[0], 90, 4)
	holds(t, terminal(t, r), "Failed Cut off\n", "% of requests % of requests\n", " 90.0 4.00\n",
		"Some requests failed: 90% of requests under lce.", "Some requests were cut off: 4% of requests under lce.", "latency shown is too low")
	if got := twinCells(&r.Runs[0])[2].Text; got != "35.00 (without 94% of requests)" {
		t.Errorf("the fidelity table has %q", got)
	}
	holds(t, terminal(t, sweepWithOmissions()), "Failed (% of requests) in 2 settings", "20 0.0 60.0", "Cut off (% of requests)", "20 0.0 15.0",
		"Some requests failed at (cache.size = 20).", "Some requests were cut off at (cache.size = 20).")
}

func TestFailuresDoNotWinOnLatency(t *testing.T) {
	const wins = "Mean latency, though, is lowest under lce."
	for _, omitted := range [][2]int64{{90, 0}, {0, 90}} {
		r := withRatios([]float64{0.3}, []float64{0.4})
		r.Runs[0].Summary.LatencyMS.Mean = new(5.0)
		holds(t, terminal(t, r), wins)
		omit(&r.Runs[0], omitted[0], omitted[1])
		holds(t, terminal(t, r), "The mean latency of lce leaves out 90% of its requests, against 0% for lcd")
		lacks(t, terminal(t, r), wins)
	}
}

// Each bin joins two intervals. In one, 100 requests took 10 ms. In the other, 50 took 40 ms, 30 failed and 20
// were cut off. The mean is (1,000 + 2,000) / 150 = 20 ms, however many interests failed.
func TestLatencyOverTimeWeighsCompletedRequests(t *testing.T) {
	r := withRatios([]float64{0.3})
	r.Runs[0].Timeline = nil
	for i := range 25 {
		r.Runs[0].Timeline = append(r.Runs[0].Timeline,
			Interval{TimeS: float64(2 * i), WidthS: 1, Requests: 100, Interests: 10_000, LatencyMS: new(10.0)},
			Interval{TimeS: float64(2*i + 1), WidthS: 1, Requests: 100, Interests: 10_000, Failed: 3000, FailedRequests: 30, CutOffRequests: 20, LatencyMS: new(40.0)})
	}
	holds(t, csvOf(t, chartTitled(r, "Mean latency over time")), "\nlce,1,20,,,15,10\n")

	// The first release counted only failed interests in an interval.
	for i := range r.Runs[0].Timeline {
		r.Runs[0].Timeline[i].FailedRequests = 0
	}
	holds(t, csvOf(t, chartTitled(r, "Failed over time")), "Failed (% of interests)", "\nlce,1,15,")
}

func TestAConsumerWhoseRequestsAllFailedIsDrawnAmongMany(t *testing.T) {
	r := withRatios([]float64{0.3})
	run := &r.Runs[0]
	for i := range 2 * mostRows {
		run.Nodes = append(run.Nodes, Node{Name: fmt.Sprint("consumer-", i), Role: "consumer", Consumer: new(madeUp(0.3, 100))})
	}
	*run.Nodes[len(run.Nodes)-1].Consumer = Outcomes{Requests: 100, FailedRequests: 100}
	holds(t, csvOf(t, compare(r).settings[0].latencyByConsumer()[1]), "lce,39,100,")
}
