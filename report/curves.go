package report

// Charts of one metric across the settings of a sweep, and the explorer in which the reader picks among them.

import (
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
)

// panel is the settings that agree on some keys, and its title gives their values.
type panel struct {
	title    string
	settings []*setting
}

func panelsBy(keys []string, settings []*setting) []*panel {
	var panels []*panel
	byValues := map[string]*panel{}
	for _, st := range settings {
		values := settingKey(st.first(), keys)
		if byValues[values] == nil {
			var parts []string
			for _, key := range keys {
				parts = append(parts, newSweptKey(key, []*setting{st}).name()+": "+st.value(key))
			}
			byValues[values] = &panel{title: strings.Join(parts, ", ")}
			panels = append(panels, byValues[values])
		}
		byValues[values].settings = append(byValues[values].settings, st)
	}
	return panels
}

// drawnLabels lists the policies that appear in curves.
func (c *comparison) drawnLabels() []string { return c.labels[:min(len(c.labels), mostDrawn)] }

// curve has a series for each policy, over settings that differ only in x.
func (c *comparison) curve(x *sweptKey, settings []*setting, m metric) *render.Chart {
	chart := x.frame()
	chart.Y.Label = m.label()
	for _, label := range c.drawnLabels() {
		chart.Series = append(chart.Series, render.Series{Name: c.names[label], Style: c.styles.of(label), Samples: x.samples(settings, label, m.of)})
	}
	return chart
}

// grid draws a metric in each panel. It leaves out the panels that have no value, and may then have none. A
// grid of latency or hops states the requests that it omits.
func (c *comparison) grid(m metric, panels []*panel, draw func([]*setting, metric) *render.Chart) *render.ChartGrid {
	g := &render.ChartGrid{Title: m.name}
	var all []*setting
	for _, p := range panels {
		all = append(all, p.settings...)
	}
	var omitted []metric
	if m.omits() {
		omitted, g.Footnotes = omittedMetrics(all), c.omissionNotes(all)
	}
	for _, p := range panels {
		chart := draw(p.settings, m)
		for _, o := range omitted {
			addColumn(chart, draw(p.settings, o))
		}
		if chart.Title, chart.Footnotes = p.title, g.Footnotes; chart.Tidy() {
			g.Panels = append(g.Panels, chart)
		}
	}
	return g
}

// keys lists the swept keys with all their values.
func (c *comparison) keys() []*sweptKey {
	keys := make([]*sweptKey, len(c.Swept))
	for i, key := range c.Swept {
		keys[i] = newSweptKey(key, c.settings)
	}
	return keys
}

// mainKey is the index of the key that suits an x axis best: the quantity with most values, or else the key
// with most.
func mainKey(keys []*sweptKey) int {
	best := 0
	for i, k := range keys {
		if b := keys[best]; len(k.places) > max(1, len(b.places)) || len(b.places) < 2 && len(k.values) > len(b.values) {
			best = i
		}
	}
	return best
}

// mostPanels is how many panels a figure of the report has.
const mostPanels = 8

// firstPick has a key on x and a panel for each value of the others. Keys that would make too many panels are
// held at their values in the first setting.
func firstPick(keys []*sweptKey, x int) render.Pick {
	pick, panels := render.Pick{X: x, Values: make([]int, len(keys))}, 1
	for i, k := range keys {
		if i == x {
			pick.Values[i] = render.Every
		} else if x != render.Every && len(k.values) > 1 && panels*len(k.values) <= mostPanels {
			pick.Values[i], panels = render.Every, panels*len(k.values)
		}
	}
	return pick
}

// picked returns the panels of a pick, and names the values at which it holds keys.
func (c *comparison) picked(keys []*sweptKey, pick render.Pick) (panels []*panel, held string) {
	settings := slices.Clone(c.settings)
	var open, fixed []string
	for i, k := range keys {
		if v := pick.Values[i]; v != render.Every {
			settings, fixed = slices.DeleteFunc(settings, func(st *setting) bool { return st.value(k.key) != k.values[v] }), append(fixed, k.key)
		} else if i != pick.X {
			open = append(open, k.key)
		}
	}
	return panelsBy(open, settings), settingName(settings[0].first(), fixed)
}

// figure draws a pick. Its files are named after the key itself, and its title has the plain name.
func (c *comparison) figure(keys []*sweptKey, pick render.Pick, m metric) *render.ChartGrid {
	if pick.X == render.Every {
		return c.grid(m, panelsBy(nil, c.settings), func(settings []*setting, m metric) *render.Chart { return settings[0].byPolicy(m) })
	}
	x := keys[pick.X]
	panels, held := c.picked(keys, pick)
	g := c.grid(m, panels, func(settings []*setting, m metric) *render.Chart { return c.curve(x, settings, m) })
	g.Name, g.Title = m.name+" by "+x.key, m.name+" by "+plain.Small(x.name())
	if held != "" {
		g.Name, g.Title = g.Name+" at "+held, g.Title+", at "+held
	}
	return g
}

// mostExplored bounds the values in the explorer, each of about 15 bytes.
const mostExplored = 100_000

// explorer offers every metric that is not 0 throughout, or the first of them that fit in mostExplored. The metrics of the ranking table are also written as
// figures, by each swept key. It returns nil if there is nothing to draw.
func (c *comparison) explorer() *render.Explorer {
	keys, shown := c.keys(), shownMetrics(c.rank, c.settings...)
	e := &render.Explorer{Command: "cachenet plot .", Keys: []render.ExplorerKey{}}
	labels := c.drawnLabels()
	axes := []int{render.Every}
	if len(c.settings) == 1 {
		labels = c.labels
	} else {
		axes = []int{mainKey(keys)}
	}
	for _, label := range labels {
		e.Policies = append(e.Policies, render.ExplorerPolicy{Name: c.names[label], Style: c.styles.of(label)})
	}
	for i, k := range keys {
		if e.Keys = append(e.Keys, k.forExplorer()); len(k.values) > 1 && i != axes[0] {
			axes = append(axes, i)
		}
	}
	for _, st := range c.settings {
		values := make([]int, len(keys))
		for i, k := range keys {
			values[i] = k.indexes[st.value(k.key)]
		}
		e.Settings = append(e.Settings, values)
	}
	for i, m := range union(shown, allMetrics()) {
		if i > 0 && (len(e.Metrics)+1)*len(c.settings)*len(labels) > mostExplored {
			break
		}
		if i < len(shown) || slices.ContainsFunc(c.settings, func(st *setting) bool { return st.some(m.of) }) {
			e.Metrics = append(e.Metrics, c.forExplorer(m, labels))
		}
	}
	for _, x := range axes {
		for i, m := range shown {
			pick := firstPick(keys, x)
			pick.Metric = i
			if g := c.figure(keys, pick, m); g.Panels != nil {
				e.Figures = append(e.Figures, render.ExplorerFigure{Pick: pick, ChartGrid: g})
			}
		}
	}
	if e.Figures == nil {
		return nil
	}
	return e
}

func (k *sweptKey) forExplorer() render.ExplorerKey {
	key := render.ExplorerKey{Name: render.Text(k.name()), Label: render.Text(k.label()), Log: k.logarithmic(), Word: render.Text(shellquote.Join(k.key))}
	if len(k.places) > 1 {
		key.Places = k.places
	}
	for _, v := range k.values {
		key.Values, key.Wheres = append(key.Values, render.Text(v)), append(key.Wheres, render.Text(shellquote.Join(k.key+"="+v)))
	}
	return key
}

func (c *comparison) forExplorer(m metric, labels []string) render.ExplorerMetric {
	offered := render.ExplorerMetric{Label: render.Text(m.label()), Column: m.key, Ascending: m.sign() < 0}
	if m.omits() {
		for _, note := range c.omissionNotes(c.settings) {
			offered.Footnotes = append(offered.Footnotes, render.Text(note))
		}
	} else if m.key == loadMetric().key && c.overloadsProducers() {
		offered.Footnotes = []render.Text{loadCaption}
	}
	for _, st := range c.settings {
		values := make([]render.Estimate, len(labels))
		for i, label := range labels {
			values[i] = render.Estimate(st.mean(label, m.of))
		}
		offered.Values = append(offered.Values, values)
	}
	return offered
}

func (c *comparison) overloadsProducers() bool {
	return slices.ContainsFunc(c.entries(), (*entry).overloadsProducers)
}

// estimatorCurves draws the popularity estimators by the main key, under the first policy.
func (c *comparison) estimatorCurves() *render.Section {
	s, keys := &render.Section{Title: "Popularity estimators", Folded: true}, c.keys()
	x := keys[mainKey(keys)]
	panels, held := c.picked(keys, firstPick(keys, mainKey(keys)))
	for _, p := range panels {
		chart := x.frame()
		chart.Name, chart.Title, chart.Y.Label = "Popularity estimators by "+x.key, "Rank distance by "+plain.Small(x.name()), rankDistance
		if at := strings.Trim(p.title+", "+held, ", "); at != "" {
			chart.Name, chart.Title = chart.Name+" at "+at, chart.Title+", at "+at
		}
		chart.Caption = "Under " + c.names[c.labels[0]] + ". Lower is better."
		own := newStyles(nil)
		for _, r := range p.settings[0].estimatorRows() {
			chart.Series = append(chart.Series, render.Series{Name: r.name, Style: own.of(r.name), Samples: x.samples(p.settings, c.labels[0], r.of)})
		}
		s.Add(chart)
	}
	return s
}
