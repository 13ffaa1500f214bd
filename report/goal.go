package report

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
	"github.com/cachenet/cachenet/report/results"
)

// Goal is what a search for cache sizes aims at. Make one with [ParseGoal].
type Goal struct {
	// Metric is a column of summary.csv.
	Metric string `json:"metric"`
	// Higher says that higher values are better.
	Higher bool `json:"higher"`
	// Threshold is the value to reach with the smallest total cache. If it is nil, the goal is the
	// best value for a given total.
	Threshold *float64 `json:"threshold"`
}

// ParseGoal reads "METRIC>=VALUE", "METRIC<=VALUE", "min METRIC" or "max METRIC". The value of a
// ratio may be a percentage.
func ParseGoal(text string) (Goal, error) {
	const example = "as in --goal 'byte_hit_ratio>=0.8' or --goal 'min latency_ms_mean', with the quotes"
	var g Goal
	var number string
	words := strings.ToLower(strings.TrimSpace(text))
	if m := regexp.MustCompile(`^(min|max)\s+(\w+)$`).FindStringSubmatch(words); m != nil {
		g.Higher, g.Metric = m[1] == "max", m[2]
	} else if m := regexp.MustCompile(`^(\w+)\s*([<>])=\s*(\S.*)$`).FindStringSubmatch(words); m != nil {
		g.Metric, g.Higher, number = m[1], m[2] == ">", m[3]
	} else {
		return g, badinput.Errorf("%.80q is not a goal; write METRIC>=VALUE, METRIC<=VALUE, min METRIC or max METRIC, %s", text, example)
	}
	if _, err := findMetric(g.Metric); err != nil {
		return g, badinput.Errorf("write a goal %s: %w", example, err)
	}
	if number == "" {
		return g, nil
	}
	if digits, isPercent := strings.CutSuffix(number, "%"); isPercent && g.isRatio() {
		number = strings.TrimSpace(digits) + "e-2"
	}
	threshold, err := strconv.ParseFloat(number, 64)
	switch {
	case err != nil || !plain.Defined(threshold) || threshold < 0:
		return g, badinput.Errorf("the goal %.80q needs a number of 0 or more, without a unit, %s", text, example)
	case g.isRatio() && threshold > 1 && g.Metric != "producer_load": // Retransmissions can raise that one above 1.
		return g, badinput.Errorf("%s is at most 1; write a share or a percentage, as in --goal '%[1]s>=0.8' or --goal '%[1]s>=80%%'", g.Metric)
	}
	g.Threshold = &threshold
	return g, nil
}

func (g Goal) isRatio() bool { return strings.HasPrefix(columnMetric(g.Metric).unit, "%") }

// String is the goal as ParseGoal reads it.
func (g Goal) String() string {
	switch {
	case g.Threshold != nil && g.Higher:
		return g.Metric + ">=" + plain.Exact(*g.Threshold)
	case g.Threshold != nil:
		return g.Metric + "<=" + plain.Exact(*g.Threshold)
	case g.Higher:
		return "max " + g.Metric
	}
	return "min " + g.Metric
}

// Of returns the goal's metric in a run, or NaN if it is undefined there.
func (g Goal) Of(r *Run) float64 { return columnMetric(g.Metric).stored(r) }

// IsCount reports whether the metric is a sum that grows with the length of a run, such as
// producer_interests. Without requests these are 0, while ratios and means are undefined.
func (g Goal) IsCount() bool { return g.Of(new(Run)) == 0 }

// Format shows a value of the metric: a ratio as a percentage, and any other to about four digits.
func (g Goal) Format(v float64) string { return g.formatWith(v, math.NaN()) }

// formatWith is Format with the margin of an interval, unless that is NaN.
func (g Goal) formatWith(v, margin float64) string {
	if g.isRatio() && plain.Defined(v) {
		return render.EstimateCell(results.Estimate{Mean: 100 * v, Margin: 100 * margin}, 2).String() + "%"
	}
	return render.EstimateCell(results.Estimate{Mean: v, Margin: margin}, plain.Decimals(v/10)).String()
}
