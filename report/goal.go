package report

import (
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/units"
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

// ParseGoal reads "METRIC>=VALUE", "METRIC<=VALUE", "min METRIC" or "max METRIC". The value may have
// a unit that suits the metric: 80%, 45ms, 5MB or 10Mbps.
func ParseGoal(text string) (Goal, error) {
	const example = "as in --goal 'byte_hit_ratio>=0.8' or --goal 'min latency_ms_mean', with the quotes"
	var g Goal
	var number string
	words := strings.TrimSpace(text)
	if m := regexp.MustCompile(`^(?i)(min|max)\s+(\w+)$`).FindStringSubmatch(words); m != nil {
		g.Higher, g.Metric = strings.EqualFold(m[1], "max"), strings.ToLower(m[2])
	} else if m := regexp.MustCompile(`^(\w+)\s*([<>])=\s*(\S.*)$`).FindStringSubmatch(words); m != nil {
		g.Metric, g.Higher, number = strings.ToLower(m[1]), m[2] == ">", m[3]
	} else {
		return g, badinput.Errorf("%.80q is not a goal; write METRIC>=VALUE, METRIC<=VALUE, min METRIC or max METRIC, %s", text, example)
	}
	if _, err := findMetric(g.Metric); err != nil {
		return g, badinput.Errorf("write a goal %s: %w", example, err)
	}
	if number == "" {
		return g, nil
	}
	threshold, valid := g.parseValue(number)
	switch {
	case !valid:
		unit := "without a unit"
		if sample := map[string]string{"%": "80%", ofInterests: "20%", "ms": "45ms", "MB": "5MB", "Mbit/s": "10Mbps"}[g.unit()]; sample != "" {
			unit = "alone or with a unit such as " + sample
		}
		return g, badinput.Errorf("the goal %.80q needs a number of 0 or more, %s, %s", text, unit, example)
	case g.isRatio() && threshold > 1 && g.Metric != "producer_load": // Retransmissions can raise that one above 1.
		return g, badinput.Errorf("%s is at most 1; write a share or a percentage, as in --goal '%[1]s>=0.8' or --goal '%[1]s>=80%%'", g.Metric)
	}
	g.Threshold = &threshold
	return g, nil
}

// parseValue reads a threshold into the unit of summary.csv, which a number alone already has.
func (g Goal) parseValue(text string) (v float64, valid bool) {
	switch amount, kind := quantity(text); {
	case kind == plainNumber, kind == percentage && g.isRatio(), kind == byteSize && g.unit() == "MB", kind == linkRate && g.unit() == "Mbit/s":
		return amount, amount >= 0
	case kind == duration && g.unit() == "ms":
		return math.Round(amount*float64(time.Second)) / float64(time.Millisecond), true
	}
	return 0, false
}

// unit is the one in which a report shows the metric.
func (g Goal) unit() string { return columnMetric(g.Metric).unit }

func (g Goal) isRatio() bool { return strings.HasPrefix(g.unit(), "%") }

// meets reports whether a value meets the threshold. Without one, every defined value does.
func (g Goal) meets(v float64) bool {
	if g.Threshold == nil {
		return plain.Defined(v)
	}
	return g.Higher && v >= *g.Threshold || !g.Higher && v <= *g.Threshold
}

// thresholdText gives the threshold its unit, unless that would round it.
func (g Goal) thresholdText() string {
	v := *g.Threshold
	text := map[string]string{"ms": plain.Exact(v) + "ms", "MB": units.Size(v).String(), "Mbit/s": units.Rate(v).String()}[g.unit()]
	if read, valid := g.parseValue(text); valid && read == v {
		return text
	}
	return plain.Exact(v)
}

// String is the goal as ParseGoal reads it.
func (g Goal) String() string {
	switch {
	case g.Threshold != nil && g.Higher:
		return g.Metric + ">=" + g.thresholdText()
	case g.Threshold != nil:
		return g.Metric + "<=" + g.thresholdText()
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

// Format shows a value of the metric: a ratio as a percentage, and any other to about four digits,
// with its unit.
func (g Goal) Format(v float64) string { return g.formatWith(v, math.NaN()) }

// formatWith is Format with the margin of an interval, unless that is NaN.
func (g Goal) formatWith(v, margin float64) string {
	unit, scale := g.shownUnit(v)
	shown := results.Estimate{Mean: scale * v, Margin: scale * margin}
	switch {
	case !plain.Defined(v):
		return plain.Gap
	case g.isRatio():
		return render.EstimateCell(shown, 2).String() + unit
	}
	return strings.TrimSpace(render.EstimateCell(shown, plain.Decimals(shown.Mean/10)).String() + " " + unit)
}

// shownUnit is the unit that suits values near v, if the metric has one, and the factor that turns them into it.
func (g Goal) shownUnit(v float64) (unit string, scale float64) {
	switch unit = g.unit(); {
	case g.isRatio():
		return "%", 100
	case unit == "MB":
		name, size := plain.ByteUnit(v)
		return name, 1 / size
	case unit == "Mbit/s":
		return unit, 1e-6
	case unit == "ms":
		return unit, 1
	}
	return "", 1
}
