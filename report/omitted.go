package report

// A request that failed or was cut off has no latency, and its unanswered interests have no hops. A mean
// that omits them can fall just when the network gets worse. This file puts those requests beside every
// latency and hop count in the report.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
)

const ofRequests = "% of requests"

// outcomesOf selects a group of a run's requests: all of them, a consumer's or a class's. It returns nil if
// the run has no such group.
type outcomesOf func(*Run) *Outcomes

func wholeRun(r *Run) *Outcomes { return &r.Summary.Outcomes }

// measure applies a function to the group. It gives NaN if the run has no such group.
func (group outcomesOf) measure(of func(*Outcomes) float64) measure {
	return func(r *Run) float64 {
		if o := group(r); o != nil {
			return of(o)
		}
		return value(nil)
	}
}

func failedPercent(o *Outcomes) float64 { return share(o.FailedRequests, o.Requests) }
func cutOffPercent(o *Outcomes) float64 { return share(o.CutOffRequests, o.Requests) }

func failedShare(r *Run) float64  { return failedPercent(wholeRun(r)) }
func cutOffShare(r *Run) float64  { return cutOffPercent(wholeRun(r)) }
func omittedShare(r *Run) float64 { return failedShare(r) + cutOffShare(r) }

func failedMetric() metric {
	return metric{name: "Failed", unit: ofRequests, of: failedShare, best: lowest}
}

func cutOffMetric() metric {
	return metric{name: "Cut off", unit: ofRequests, of: cutOffShare, best: lowest}
}

// omissions are the charts of what a chart of latency or hops leaves out. They have the same series and
// samples as that chart. Either may be nil.
type omissions struct{ failed, cutOff *render.Chart }

// omissionsBy draws both charts with one function.
func omissionsBy(draw func(metric) *render.Chart) omissions {
	return omissions{draw(failedMetric()), draw(cutOffMetric())}
}

// beside returns the given charts of latency or hops, and then the charts of omissions that are not all 0.
func (o omissions) beside(charts ...*render.Chart) []*render.Chart {
	for _, c := range charts {
		o.annotate(c)
	}
	return append(charts, slices.DeleteFunc([]*render.Chart{o.failed, o.cutOff}, func(c *render.Chart) bool { return !aboveZero(c) })...)
}

// annotate gives a chart a footnote and CSV columns with its omissions, so that a figure that is copied into
// a paper by itself still states them.
func (o omissions) annotate(c *render.Chart) {
	if c == nil {
		return
	}
	o.footnote(c)
	for _, omitted := range []*render.Chart{o.failed, o.cutOff} {
		if aboveZero(omitted) {
			addColumn(c, omitted)
		}
	}
}

// addColumn puts the values of another chart, which has the same series and samples, into a chart's CSV file.
func addColumn(c, other *render.Chart) {
	c.Extra = append(c.Extra, other.Y.Label)
	for i, series := range other.Series {
		for j, s := range series.Samples {
			c.Series[i].Samples[j].Extra = append(c.Series[i].Samples[j].Extra, s.Y)
		}
	}
}

// omittedMetrics has the shares of failed and of cut-off requests, unless they are 0 in all the settings.
func omittedMetrics(settings []*setting) []metric {
	return slices.DeleteFunc([]metric{failedMetric(), cutOffMetric()}, func(m metric) bool {
		return !slices.ContainsFunc(settings, func(st *setting) bool { return st.some(m.of) })
	})
}

// omissionNotes are the footnotes for latency or hops over some settings.
func (c *comparison) omissionNotes(settings []*setting) []string {
	var noted render.Chart
	omissionsBy(func(m metric) *render.Chart {
		if len(settings) == 1 {
			return settings[0].byPolicy(m)
		}
		chart := &render.Chart{}
		for _, label := range c.labels {
			series := render.Series{Name: c.names[label]}
			for _, st := range settings {
				series.Samples = append(series.Samples, sample(0, st.mean(label, m.of)))
			}
			chart.Series = append(chart.Series, series)
		}
		return chart
	}).footnote(&noted)
	return noted.Footnotes
}

// footnote adds only the footnote, so the chart need not have the same samples as the omissions.
func (o omissions) footnote(c *render.Chart) {
	if c == nil {
		return
	}
	if aboveZero(o.failed) {
		what := "failed requests"
		if strings.Contains(o.failed.Y.Label, ofInterests) {
			what = "failed interests"
		}
		c.Footnotes = append(c.Footnotes, "Leaves out "+what+": "+highestShares(o.failed)+".")
	}
	if aboveZero(o.cutOff) {
		c.Footnotes = append(c.Footnotes, "Leaves out cut-off requests, which tend to be long: "+highestShares(o.cutOff)+".")
	}
}

func aboveZero(c *render.Chart) bool {
	return c != nil && slices.ContainsFunc(c.Series, func(s render.Series) bool {
		return slices.ContainsFunc(s.Samples, func(s render.Sample) bool { return s.Y > 0 })
	})
}

// highestShares sums up a chart of omissions with the highest share of each policy.
func highestShares(c *render.Chart) string {
	var shares []string
	for _, series := range c.Series {
		var most float64
		for _, s := range series.Samples {
			if c.Colours != nil && s.Y > 0 {
				shares = append(shares, plain.Number(s.Y)+"% under "+c.Categories[int(s.X)])
			} else if s.Y > most {
				most = s.Y
			}
		}
		if most > 0 {
			shares = append(shares, "up to "+plain.Number(most)+"% under "+series.Name)
		}
	}
	return plain.List(shares, 8)
}

const (
	failedBias = "Latency and hops leave them out, so a lower value may only mean that more requests failed."
	cutOffBias = "They were still fetching when workload.duration ended the run. Long requests are the most likely to be cut off, " +
		"so the latency shown is too low. Raise workload.duration, or end the run with workload.requests instead."
)

// omissionWarnings names the policies that have failed or cut-off requests.
func (st *setting) omissionWarnings() []render.Alert {
	var alerts []render.Alert
	warn := func(m measure, title, bias string) {
		var shares []string
		for _, e := range st.entries {
			if mean := e.mean(m).Mean; mean > 0 {
				shares = append(shares, fmt.Sprintf("%s%% of requests under %s", plain.Number(mean), e.name))
			}
		}
		if shares != nil {
			alerts = append(alerts, render.Alert{Tone: render.Caution, Title: title, Text: plain.List(shares, 5) + ". " + bias})
		}
	}
	warn(failedShare, "Some requests failed:", failedBias)
	warn(cutOffShare, "Some requests were cut off:", cutOffBias)
	return alerts
}

// fullerThan returns the policy that omits fewest requests, if e omits more by over one percentage point. The
// latency and hops of e then cannot be compared with its own.
func (st *setting) fullerThan(e *entry) *entry {
	fullest := slices.MinFunc(st.entries, func(a, b *entry) int { return cmp.Compare(a.mean(omittedShare).Mean, b.mean(omittedShare).Mean) })
	if e.mean(omittedShare).Mean > fullest.mean(omittedShare).Mean+1 {
		return fullest
	}
	return nil
}

// latencyRemark names the policy with the lowest mean latency, if it clearly beats the one that ranks
// first. A policy that omits more requests than another is not called the lowest.
func (st *setting) latencyRemark() []string {
	if st.rank.omits() {
		return nil
	}
	ranked := st.ranked()
	quickest := ranked[0]
	for _, e := range ranked {
		if e.mean(meanLatency).Mean < quickest.mean(meanLatency).Mean {
			quickest = e
		}
	}
	lead := quickest.minus(ranked[0], meanLatency)
	if clearly := lead.High() < 0 || lead.N == 1 && lead.Mean < 0; !clearly {
		return nil
	}
	omitted := quickest.mean(omittedShare).Mean
	for _, e := range ranked {
		if theirs := e.mean(omittedShare).Mean; theirs < omitted {
			return []string{fmt.Sprintf("The mean latency of %s leaves out %s%% of its requests, against %s%% for %s, so the two cannot be compared.",
				quickest.name, plain.Number(omitted), plain.Number(theirs), e.name)}
		}
	}
	return []string{"Mean latency, though, is lowest under " + inSentence(quickest.name) + "."}
}
