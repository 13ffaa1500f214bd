package study

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

func figure(name, title, x, y string, series ...report.Series) report.Figure {
	return report.Figure{Name: name, Title: title, X: report.Axis{Label: x}, Y: report.Axis{Label: y}, Series: series}
}

func captioned(f report.Figure, caption string) report.Figure {
	f.Caption = caption
	return f
}

// blank reports whether a figure has nothing to draw, as when --set took its sweep away.
func blank(f report.Figure) bool {
	return !slices.ContainsFunc(f.Series, func(s report.Series) bool {
		return slices.ContainsFunc(s.Samples, func(v report.Sample) bool { return v.Y != nil })
	})
}

func sample(x float64, v values) report.Sample {
	e := results.Mean(v)
	return report.Sample{X: x, Y: defined(e.Mean), Margin: defined(e.Margin)}
}

// eachPolicy is a series for each policy.
func (r runs) eachPolicy(samples func(runs) []report.Sample) []report.Series {
	var series []report.Series
	for _, label := range r.labels() {
		series = append(series, report.Series{Name: label, Samples: samples(r.under(label))})
	}
	return series
}

// bars is a measure under each policy, for a figure whose categories are r.labels().
func (r runs) bars(name string, m measure) report.Series {
	series := report.Series{Name: name}
	for i, label := range r.labels() {
		series.Samples = append(series.Samples, sample(float64(i), r.under(label).values(m)))
	}
	return series
}

func (r runs) byPolicy(name, title, y string, series ...report.Series) report.Figure {
	f := figure(name, title, "Policy", y, series...)
	f.Categories = r.labels()
	return f
}

// along is a measure at each value of a swept key.
func (r runs) along(key string, m measure) []report.Sample {
	var samples []report.Sample
	for _, value := range r.swept(key) {
		if x, ok := position(value); ok {
			samples = append(samples, sample(x, r.at(key, value).values(m)))
		}
	}
	return samples
}

// position is a swept value's place on an axis: the number, the percentage, or the size in MB.
func position(value string) (float64, bool) {
	if x, err := strconv.ParseFloat(strings.TrimSuffix(value, "%"), 64); err == nil {
		return x, true
	}
	var size units.Size
	err := size.UnmarshalText([]byte(value))
	return float64(size) / 1e6, err == nil
}

// whole returns a run's timeline without the short last interval, which holds only the final answers.
func whole(r *report.Run) []report.Interval {
	t := r.Timeline
	if n := len(t); n > 1 && t[n-1].WidthS < t[0].WidthS/2 {
		return t[:n-1]
	}
	return t
}

// overTime returns the mean over the seeds in each interval, placed at the interval's end.
func (r runs) overTime(of func(report.Interval) float64) []report.Sample {
	var ends []float64
	measured := map[float64]values{}
	for _, run := range r {
		for _, interval := range whole(run) {
			end := interval.TimeS + run.Timeline[0].WidthS
			if measured[end] == nil {
				ends = append(ends, end)
			}
			measured[end] = append(measured[end], of(interval))
		}
	}
	samples := make([]report.Sample, len(ends))
	for i, end := range ends {
		samples[i] = report.Sample{X: end, Y: defined(results.Mean(measured[end]).Mean)}
	}
	return samples
}
