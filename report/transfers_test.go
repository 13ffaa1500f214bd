package report

import (
	"strings"
	"testing"

	"github.com/cachenet/cachenet/report/internal/render"
)

// congested has a link at 90% from b to a, whose queue holds 10 packets for 3 s, then 40 for 3 s, then none.
func congested() *Results {
	r := withRatios([]float64{0.3}, []float64{0.4})
	for i := range r.Runs {
		run := &r.Runs[i]
		run.Events = nil
		run.Summary.GoodputBPS, run.Summary.Fairness = new(18e6+1e6*float64(i)), new(0.9)
		run.Nodes[4].GoodputBPS, run.Nodes[5].GoodputBPS = new(12e6), new(6e6)
		run.Links[0].Utilization, run.Links[1].Utilization = new(0.9), new(0.25)
	}
	r.Runs[0].Links[0].Queue = &Queue{From: "b", WidthS: 3, Packets: []float64{10, 40}}
	return r
}

func TestTransfersAreShown(t *testing.T) {
	r := congested()
	holds(t, terminal(t, r), "Goodput Fairness", "Mbit/s Jain's index", " 19.0 0.900\n", " 18.0 0.900\n")
	holds(t, csvOf(t, chartTitled(r, "Download time")), "lce,Median,0.035,", "lce,95th percentile,0.07,")
	holds(t, csvOf(t, chartTitled(r, "Goodput by consumer")), "lce,c,6,", "lce,b,12,")
	holds(t, csvOf(t, chartTitled(r, "Link utilisation")), "lce,a – b,90,", "lce,a – c,25,", "lcd,a – b")
	// Under lcd no packet waited.
	holds(t, csvOf(t, chartTitled(r, "Queue from b to a")), "lce,1.5,10,", "lce,4.5,40,", "lce,7.5,0,", "lce,115.5,0,", "lcd,1.5,0,")
	holds(t, strings.Join(r.summaryRows()[1], ","), ",18000000,0.9,0.7,0.9,")

	r.Runs[1].Links[0].Queue = &Queue{From: "a", WidthS: 3, Packets: []float64{7}}
	lacks(t, csvOf(t, chartTitled(r, "Queue from b to a")), "lcd")
}

func TestTransfersNeedALinkWithARate(t *testing.T) {
	r := ordinary().results()
	r.Runs[0].Summary.GoodputBPS, r.Runs[0].Nodes[4].GoodputBPS = new(1e6), new(1e6)
	if lacks(t, terminal(t, r), "Goodput"); chartTitled(r, "Goodput by consumer") != nil {
		t.Error("goodput is drawn")
	}
}

func TestRetransmissionsWithoutLossAreFlagged(t *testing.T) {
	const warning = "Many retransmissions were needless: 5 for 100 interests under lce."
	for name, change := range map[string]func(*Run){
		"":          func(*Run) {},
		"few":       func(r *Run) { r.Summary.Retransmissions = 999 },
		"loss":      func(r *Run) { r.Links[2].Lost = 1 },
		"overflow":  func(r *Run) { r.Links[2].Overflowed = 1 },
		"a restart": func(r *Run) { r.Events = []Event{{TimeS: 30, Text: "a restarts"}} },
		"drops":     func(r *Run) { r.Fidelity.Measured = &Measurements{KernelDrops: 1} },
	} {
		r := congested()
		r.Runs[0].Summary.Retransmissions = 5000
		if change(&r.Runs[0]); name == "" {
			holds(t, terminal(t, r), warning, "longer workload.timeout")
		} else {
			lacks(t, name+terminal(t, r), "needless")
		}
	}
	r := congested()
	r.Runs[0].Summary.Retransmissions, r.Scenario = 5000, "workload:\n  window: cubic\n"
	lacks(t, terminal(t, r), "needless")
}

func TestStrategiesAreToldApart(t *testing.T) {
	r := withRatios([]float64{0.3}, []float64{0.4})
	r.Runs[1].Forwarding, r.Runs[1].Variant = "multicast", []string{"forwarding=multicast"}
	var page strings.Builder
	must(t, compare(r).page().WriteHTML(&page, render.ECharts{}))
	holds(t, page.String(), "lcd (forwarding=multicast) has the highest")
	rows := r.summaryRows()
	holds(t, strings.Join(rows[1], ",")+"\n"+strings.Join(rows[2], ","), ",shortest", "\n", ",multicast")
}

func TestHitsOnRetransmissionsAndStragglersAreFlagged(t *testing.T) {
	r := congested()
	lacks(t, terminal(t, r), "only after a retransmission", "last 1%")
	run := &r.Runs[0]
	run.Summary.RetransmissionHits, run.WarmupS, run.DurationS = 5000, 0, 10
	run.Timeline = []Interval{{WidthS: 7, GoodputBPS: new(1e6)}, {TimeS: 7, WidthS: 3, GoodputBPS: new(1e4)}}
	holds(t, terminal(t, r), "only after a retransmission: 5% of interests under lce.", "took long to arrive: 30% of the counted time under lce.")
}
