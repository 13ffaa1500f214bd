package report_test

import (
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/report"
)

func TestGoalsHaveUnits(t *testing.T) {
	for _, row := range []struct {
		text           string
		threshold      float64
		written, shown string
	}{
		{"latency_ms_p95<=45ms", 45, "latency_ms_p95<=45ms", "45.00 ms"},
		{"latency_ms_p95<=45", 45, "latency_ms_p95<=45ms", "45.00 ms"},
		{"LATENCY_MS_MEAN <= 1.1 s", 1100, "latency_ms_mean<=1100ms", "1,100.0 ms"},
		{"link_bytes<=5MB", 5e6, "link_bytes<=5MB", "5.000 MB"},
		{"link_bytes<=0.5", 0.5, "link_bytes<=0.5", "0.5000 B"},
		{"goodput_bps>=20Mbps", 2e7, "goodput_bps>=20Mbps", "20.00 Mbit/s"},
		{"hit_ratio>=0.7%", 0.007, "hit_ratio>=0.007", "0.70%"},
	} {
		goal, err := report.ParseGoal(row.text)
		testenv.Must(t, err)
		if v := *goal.Threshold; v != row.threshold || goal.String() != row.written || goal.Format(v) != row.shown {
			t.Errorf("%+v: got %v, %s and %s", row, v, goal, goal.Format(v))
		}
	}
	for _, text := range []string{"latency_ms_mean<=5MB", "link_bytes<=5ms", "goodput_bps>=5MBps", "mean_hops<=2ms", "stale_hits<=5%", "link_bytes<=-1"} {
		if _, err := report.ParseGoal(text); err == nil {
			t.Errorf("%s was accepted", text)
		}
	}
}
