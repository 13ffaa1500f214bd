package report

import "testing"

func TestStalenessIsDrawnOnlyWhereAHitWasStale(t *testing.T) {
	const title = "Hit ratio against staleness"
	r := ordinary().results()
	if lacks(t, terminal(t, r), "Stale", "Control", "Prefetched"); chartTitled(r, title) != nil {
		t.Error("staleness is drawn")
	}
	for i := range r.Runs {
		s := &r.Runs[i].Summary
		s.StaleHits, s.ControlBytes, s.Prefetched = s.Interests/20, 1e6, 10
	}
	holds(t, terminal(t, r), "Stale hits", "Control traffic", "prefetched")
	chart := chartTitled(r, title)
	if chart == nil || len(chart.Series[0].Samples) != 1 || chart.Series[0].Samples[0].X != 5 {
		t.Errorf("the chart is %+v, want a point at 5%% for each policy", chart)
	}
}
