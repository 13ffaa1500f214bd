package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
)

// overview is the section that compares the policies across a sweep.
func (c *comparison) overview() *render.Section {
	s := &render.Section{Title: "Across the sweep", Tables: []*render.Table{c.hitRatioTable()}}
	for _, m := range sideMetrics(c.settings...) {
		s.Tables = append(s.Tables, c.sweepTable(m, nil))
	}
	s.Answer, s.Text = c.sweepAnswer()
	s.Text = append(s.Text, seedCaveats(c.entries())...)
	warn := func(title, advice string, applies func(*setting) bool) {
		var names []string
		for _, st := range c.settings {
			if applies(st) {
				names = append(names, "("+st.name+")")
			}
		}
		if names != nil {
			s.Alerts = append(s.Alerts, render.Alert{Tone: render.Caution, Title: title, Text: "at " + plain.List(names, 4) + ". " + advice})
		}
	}
	warn("Aggregation may decide the ranking", aggregationAdvice, func(st *setting) bool { return st.decidedByAggregation() != nil })
	warn("The caches had not settled", warmLonger, func(st *setting) bool {
		return slices.ContainsFunc(st.entries, func(e *entry) bool { _, _, drifts := e.drift(); return drifts })
	})
	warn("Some requests failed", failedBias, func(st *setting) bool { return st.some(failedShare) })
	warn("Some requests were cut off", cutOffBias, func(st *setting) bool { return st.some(cutOffShare) })
	warn("Many retransmissions were needless", needlessAdvice, func(st *setting) bool {
		return slices.ContainsFunc(st.entries, (*entry).retransmitsNeedlessly)
	})
	return s
}

// sweepAnswer summarises a sweep in words. A policy wins a setting if its hit ratio is clearly the highest.
func (c *comparison) sweepAnswer() (answer string, text []string) {
	wins, ties, n := map[string]int{}, 0, len(c.settings)
	for _, st := range c.settings {
		if leaders := st.leaders(); len(leaders) == 1 {
			wins[leaders[0].label]++
		} else {
			ties++
		}
	}
	winners := slices.DeleteFunc(slices.Clone(c.labels), func(label string) bool { return wins[label] == 0 })
	slices.SortStableFunc(winners, func(a, b string) int { return wins[b] - wins[a] })
	switch {
	case len(c.labels) == 1:
		return fmt.Sprintf("%s was run in %d settings.", c.names[c.labels[0]], n), nil
	case ties == n:
		return "No policy has a clearly higher hit ratio than the others in any setting.", nil
	case wins[winners[0]] == n:
		return c.names[winners[0]] + " has the highest hit ratio in every setting.", nil
	case 2*wins[winners[0]] > n:
		answer = fmt.Sprintf("%s has the highest hit ratio in %d of %d settings.", c.names[winners[0]], wins[winners[0]], n)
		winners = winners[1:]
	default:
		answer = "No policy is clearly the best across the sweep."
	}
	for i, label := range winners {
		winners[i] = fmt.Sprintf("%s is best in %d", c.names[label], wins[label])
		if i == 0 {
			winners[i] += fmt.Sprintf(" of %d settings", n)
		}
	}
	if len(winners) > 0 {
		text = append(text, plain.List(winners, 6)+".")
	}
	if ties > 0 {
		text = append(text, fmt.Sprintf("In %d of %d settings, two or more policies are tied for best.", ties, n))
	}
	return answer, text
}

// hitRatioTable is the sweep's main table. It marks the best policies, and gives the differences from the
// baseline.
func (c *comparison) hitRatioTable() *render.Table {
	t := c.sweepTable(hitRatioMetric(), func(cell *render.Cell, st *setting, e *entry) {
		cell.Strong = len(c.labels) > 1 && slices.Contains(st.leaders(), e)
		if baseline := st.entry(c.labels[0]); baseline != nil && baseline != e {
			cell.Note = render.DifferenceCell(e.minus(baseline, hitRatio), st.decimals(hitRatio)).String()
		}
		cell.Note = strings.TrimSpace(cell.Note + " " + e.remark())
	})
	if len(c.labels) > 1 {
		t.Caption = "Bold marks the highest in each setting, and any that are tied with it. Small print is the difference from " +
			c.names[c.labels[0]] + " in percentage points, " + pairing(c.entries())
	}
	return t
}

// sweepTable shows a metric with a row for each setting and a column for each policy. decorate, unless nil,
// may add to each cell that has runs.
func (c *comparison) sweepTable(m metric, decorate func(*render.Cell, *setting, *entry)) *render.Table {
	t := &render.Table{Title: m.label() + " in " + plain.Count(len(c.settings), "setting"), Folded: len(c.settings) > 24}
	labels := c.labels[:min(len(c.labels), mostDrawn)]
	for _, key := range c.Swept {
		t.Columns = append(t.Columns, render.Column{Name: key, Words: true})
	}
	for _, label := range labels {
		t.Columns = append(t.Columns, render.Column{Name: c.names[label], Colour: c.style(label).Colour})
	}
	for _, st := range c.settings {
		var cells []render.Cell
		for _, key := range c.Swept {
			cells = append(cells, render.Cell{Text: string(st.first().Params[key])})
		}
		decimals := st.decimals(m.of)
		for _, label := range labels {
			cell := render.Cell{Text: plain.Gap}
			if e := st.entry(label); e != nil {
				if cell = render.EstimateCell(e.mean(m.of), decimals); decorate != nil {
					decorate(&cell, st, e)
				}
			}
			cells = append(cells, cell)
		}
		t.Rows = append(t.Rows, cells)
	}
	return t
}

// cut is a group of settings that differ only in one swept key. It gives one curve for each policy.
type cut struct {
	key string
	// fixed names the values of the other keys.
	fixed    string
	settings []*setting
}

// curves has a section for each swept key. The hit ratio is drawn for the first few settings of the
// other keys, and the other metrics for the first.
func (c *comparison) curves() []*render.Section {
	const mostCuts = 5
	var sections []*render.Section
	for _, key := range c.Swept {
		s, cuts := &render.Section{Title: "By " + key}, c.cuts(key)
		if len(cuts) > mostCuts {
			s.Text = []string{fmt.Sprintf("Drawn for %d of the %d combinations of the other keys; summary.csv has them all.", mostCuts, len(cuts))}
			cuts = cuts[:mostCuts]
		}
		for _, k := range cuts {
			s.Add(c.curve(k, hitRatioMetric()))
		}
		if len(cuts) > 0 {
			s.Add(sideCharts(func(m metric) *render.Chart { return c.curve(cuts[0], m) }, cuts[0].settings...)...)
			if slices.ContainsFunc(cuts[0].settings, (*setting).hasBottleneck) {
				s.Add(c.curve(cuts[0], goodputMetric()), c.curve(cuts[0], fairnessMetric()))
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
	for _, st := range c.settings {
		rest := settingKey(st.first(), others)
		if byRest[rest] == nil {
			byRest[rest] = &cut{key: key, fixed: settingName(st.first(), others)}
			cuts = append(cuts, byRest[rest])
		}
		byRest[rest].settings = append(byRest[rest].settings, st)
	}
	return slices.DeleteFunc(cuts, func(k *cut) bool { return len(k.settings) < 2 })
}

func (c *comparison) curve(k *cut, m metric) *render.Chart {
	drawn, places := k.frame(m.name, m.label())
	for _, label := range c.labels[:min(len(c.labels), mostDrawn)] {
		drawn.Series = append(drawn.Series, render.Series{Name: c.names[label], Style: c.style(label), Samples: k.samples(places, label, m.of)})
	}
	return drawn
}

func (c *comparison) estimatorCurve(k *cut) *render.Chart {
	drawn, places := k.frame("Popularity estimators", rankDistance)
	drawn.Caption = "Under " + c.names[c.labels[0]] + ". Lower is better."
	for i, r := range k.settings[0].estimatorRows() {
		drawn.Series = append(drawn.Series, render.Series{Name: r.name, Style: render.NthStyle(len(c.labels) + i), Samples: k.samples(places, c.labels[0], r.of)})
	}
	return drawn
}

func (k *cut) samples(places []float64, label string, m measure) []render.Sample {
	samples := make([]render.Sample, len(k.settings))
	for i, st := range k.settings {
		samples[i] = sample(places[i], cmp.Or(st.entry(label), &entry{}).mean(m))
	}
	slices.SortFunc(samples, func(a, b render.Sample) int { return cmp.Compare(a.X, b.X) })
	return samples
}

// frame returns a chart with axes but no series, and the x of each setting. If the key's values are
// quantities of one kind, they lie on a numeric axis. Otherwise each is a category.
func (k *cut) frame(name, label string) (*render.Chart, []float64) {
	c := &render.Chart{Title: name + " by " + k.key, X: render.Axis{Label: k.key}, Y: render.Axis{Label: label}}
	if k.fixed != "" {
		c.Title += ", at " + k.fixed
	}
	texts := make([]string, len(k.settings))
	for i, st := range k.settings {
		texts[i] = string(st.first().Params[k.key])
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
		c.X.Ticks = append(c.X.Ticks, render.Tick{At: places[i], Label: text})
	}
	slices.SortFunc(c.X.Ticks, func(a, b render.Tick) int { return cmp.Compare(a.At, b.At) })
	low, middle, high := c.X.Ticks[0].At, c.X.Ticks[(len(texts)-1)/2].At, c.X.Ticks[len(texts)-1].At
	if c.X.Log = len(texts) > 2 && low > 0 && high >= 10*low && middle <= high/4; c.X.Log {
		c.X.Label += " (logarithmic)"
	}
	return c, places
}

// quantities parses texts that are distinct and of one kind: numbers, shares, sizes, times or rates.
// Otherwise it returns nil, as for 100 chunks beside 1% of the catalogue.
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
