package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/report/internal/chart"
	"github.com/cachenet/cachenet/report/internal/page"
	"github.com/cachenet/cachenet/report/internal/plain"
)

// cut is the points that differ in one swept key alone.
type cut struct {
	key string
	// fixed spells out the other keys.
	fixed  string
	points []*point
}

// curves has a section for each swept key. The hit ratio is drawn for the first few settings of the
// other keys, and the other metrics for the first.
func (c *comparison) curves() []*page.Section {
	const mostCuts = 5
	var sections []*page.Section
	for _, key := range c.Swept {
		s, cuts := &page.Section{Title: "By " + key}, c.cuts(key)
		if len(cuts) > mostCuts {
			s.Text = []string{fmt.Sprintf("Drawn for %d of the %d settings of the other keys; summary.csv has them all.", mostCuts, len(cuts))}
			cuts = cuts[:mostCuts]
		}
		for i, m := range mainMetrics() {
			for j, k := range cuts {
				if i == 0 || j == 0 {
					s.Add(c.curve(k, m))
				}
			}
		}
		for _, k := range cuts {
			s.Add(c.estimatorCurve(k))
		}
		sections = append(sections, s)
	}
	return sections
}

func (c *comparison) cuts(key string) []*cut {
	others := slices.DeleteFunc(slices.Clone(c.Swept), func(k string) bool { return k == key })
	var cuts []*cut
	byRest := map[string]*cut{}
	for _, p := range c.points {
		rest := pointKey(p.first(), others)
		if byRest[rest] == nil {
			byRest[rest] = &cut{key: key, fixed: pointName(p.first(), others)}
			cuts = append(cuts, byRest[rest])
		}
		byRest[rest].points = append(byRest[rest].points, p)
	}
	return slices.DeleteFunc(cuts, func(k *cut) bool { return len(k.points) < 2 })
}

func (c *comparison) curve(k *cut, m metric) *chart.Chart {
	drawn, places := k.frame(m.name, m.label())
	for _, label := range c.labels[:min(len(c.labels), mostDrawn)] {
		drawn.Series = append(drawn.Series, chart.Series{Name: label, Style: c.style(label), Samples: k.samples(places, label, m.of)})
	}
	return drawn
}

func (c *comparison) estimatorCurve(k *cut) *chart.Chart {
	drawn, places := k.frame("Popularity estimators", rankDistance)
	drawn.Caption = "Under " + c.labels[0] + ". Lower is better."
	for i, r := range k.points[0].estimatorRows() {
		drawn.Series = append(drawn.Series, chart.Series{Name: r.name, Style: chart.Nth(len(c.labels) + i), Samples: k.samples(places, c.labels[0], r.of)})
	}
	return drawn
}

func (k *cut) samples(places []float64, label string, m measure) []chart.Sample {
	samples := make([]chart.Sample, len(k.points))
	for i, p := range k.points {
		samples[i] = sample(places[i], cmp.Or(p.entry(label), &entry{}).mean(m))
	}
	slices.SortFunc(samples, func(a, b chart.Sample) int { return cmp.Compare(a.X, b.X) })
	return samples
}

// frame is a chart without series, and each point's place in it: along a number line if the key's
// values are quantities of one kind, and otherwise in a row of its own.
func (k *cut) frame(name, label string) (*chart.Chart, []float64) {
	c := &chart.Chart{Title: name + " by " + k.key, X: chart.Axis{Label: k.key}, Y: chart.Axis{Label: label}}
	if k.fixed != "" {
		c.Title += ", at " + k.fixed
	}
	texts := make([]string, len(k.points))
	for i, p := range k.points {
		texts[i] = string(p.first().Params[k.key])
	}
	places := quantities(texts)
	if places == nil {
		for i := range texts {
			places = append(places, float64(i))
		}
		c.Categories = texts
		return c, places
	}
	for i, text := range texts {
		c.X.Ticks = append(c.X.Ticks, chart.Tick{At: places[i], Label: text})
	}
	slices.SortFunc(c.X.Ticks, func(a, b chart.Tick) int { return cmp.Compare(a.At, b.At) })
	low, middle, high := c.X.Ticks[0].At, c.X.Ticks[(len(texts)-1)/2].At, c.X.Ticks[len(texts)-1].At
	if c.X.Log = len(texts) > 2 && low > 0 && high >= 10*low && middle <= high/4; c.X.Log {
		c.X.Label += " (logarithmic)"
	}
	return c, places
}

// quantities reads texts that are all different and of one kind: numbers, shares, sizes, times or
// rates. It is nil for any others, such as 100 chunks beside 1% of the catalogue.
func quantities(texts []string) []float64 {
	places, kinds, seen := make([]float64, len(texts)), map[string]bool{}, map[float64]bool{}
	for i, text := range texts {
		var kind string
		if places[i], kind = quantity(text); kind == "" || seen[places[i]] {
			return nil
		}
		// Zero is the same in any unit.
		if seen[places[i]] = true; places[i] != 0 {
			kinds[kind] = true
		}
	}
	if len(kinds) > 1 {
		return nil
	}
	return places
}

func quantity(text string) (amount float64, kind string) {
	var (
		fraction units.Fraction
		size     units.Size
		duration units.Duration
		rate     units.Rate
	)
	number, err := strconv.ParseFloat(text, 64)
	switch raw := []byte(text); {
	case err == nil && plain.Defined(number):
		return number, "number"
	case fraction.UnmarshalText(raw) == nil:
		return float64(fraction), "share"
	case size.UnmarshalText(raw) == nil:
		return float64(size), "size"
	case duration.UnmarshalText(raw) == nil:
		return float64(duration), "time"
	case rate.UnmarshalText(raw) == nil && rate > 0:
		return float64(rate), "rate"
	}
	return 0, ""
}
