package report

import (
	"cmp"
	"fmt"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
	"github.com/cachenet/cachenet/report/results"
)

// claimsSection is the table of a study's claims and their verdicts.
func claimsSection(s *Study) *render.Section {
	section := &render.Section{Title: "The paper's claims", Text: []string{sentence(s.Paper)}}
	if len(s.Reduced) > 0 {
		section.Alerts = []render.Alert{{Tone: render.Caution, Title: "Smaller than in the paper.", Text: "The verdicts are for this size:", Items: s.Reduced}}
	}
	if len(s.Claims) == 0 {
		return section
	}
	t := &render.Table{Prose: true, Columns: []render.Column{{Name: "Claim", Words: true}, {Name: "The paper", Words: true}, {Name: "Here", Words: true}, {Name: "Verdict", Words: true}}}
	tones := map[Verdict]render.Tone{Holds: render.Good, DirectionHolds: render.Caution, DoesNotHold: render.Bad}
	counts := map[Verdict]int{}
	var open []string
	for _, c := range s.Claims {
		counts[c.Verdict]++
		verdict := render.Cell{Text: string(c.Verdict), Tone: tones[c.Verdict]}
		if c.DependsOn != nil && len(*c.DependsOn) > 0 {
			verdict.Note = "depends on the reading"
			open = append(open, "“"+c.Text+"” depends on: "+strings.Join(*c.DependsOn, "; "))
		}
		t.Rows = append(t.Rows, []render.Cell{{Text: c.Text}, {Text: c.Paper}, oursCell(c), verdict})
	}
	if open != nil {
		section.Alerts = slices.Insert(section.Alerts, 0, render.Alert{Tone: render.Caution, Title: "The paper can be read in more than one way.",
			Text: "Another reading changes " + plain.Count(len(open), "verdict") + ":", Items: open})
	}
	section.Tables = []*render.Table{t}
	var parts []string
	for _, v := range []struct {
		verdict   Verdict
		one, many string
	}{{Holds, "holds", "hold"}, {DirectionHolds, "holds in direction only", "hold in direction only"}, {DoesNotHold, "does not hold", "do not hold"}} {
		if n := counts[v.verdict]; n == 1 {
			parts = append(parts, "1 "+v.one)
		} else if n > 1 {
			parts = append(parts, fmt.Sprintf("%d %s", n, v.many))
		}
	}
	section.Answer = fmt.Sprintf("Of %s, %s.", plain.Count(len(s.Claims), "claim"), plain.List(parts, len(parts)))
	return section
}

func oursCell(c Claim) render.Cell {
	ours := results.Estimate{Mean: value(c.Ours), Margin: value(c.Margin)}
	if !plain.Defined(ours.Mean) && c.Detail != "" {
		return render.Cell{Text: c.Detail}
	}
	text := render.EstimateCell(ours, plain.Decimals(ours.Mean)).String()
	if plain.Defined(ours.Mean) {
		text = strings.Replace(strings.TrimSpace(text+" "+c.Unit), " %", "%", 1)
	}
	return render.Cell{Text: text, Note: c.Detail, Strong: true}
}

// study is the sections that a study puts before those of its own runs.
func (c *comparison) study() []*render.Section {
	s := c.Study
	claims, figures, parts := claimsSection(s), &render.Section{Title: "The paper's figures, from these runs"}, &render.Section{Title: "The study's scenarios"}
	assumed := &render.Section{Title: "What had to be assumed", Folded: true}
	if len(s.Assumptions) > 0 {
		assumed.Lists = []render.List{{Items: s.Assumptions}}
	}
	for _, f := range s.Figures {
		figures.Add(c.withVariants(figureChart(f, c.styles)))
	}
	if len(s.Parts) > 0 {
		t := &render.Table{Columns: []render.Column{{Name: "Each has a report of its own", Words: true}}}
		for _, part := range s.Parts {
			link := url.URL{Path: "./" + path.Join(part.Dir, pageFile)}
			t.Rows = append(t.Rows, []render.Cell{{Text: part.Title, Link: link.String()}})
		}
		parts.Tables = []*render.Table{t}
	}
	return []*render.Section{claims, figures, assumed, parts}
}

// withVariants renames a chart's series and categories that are named after a policy's label, so that they show
// its variant.
func (c *comparison) withVariants(chart *render.Chart) *render.Chart {
	chart.Categories = slices.Clone(chart.Categories)
	for i, label := range chart.Categories {
		chart.Categories[i] = cmp.Or(c.names[label], label)
	}
	for i, s := range chart.Series {
		chart.Series[i].Name = cmp.Or(c.names[s.Name], s.Name)
	}
	return chart
}

// partAlerts warns of the study's scenarios that have unfaithful runs, since the claims rest on them.
func partAlerts(s *Study) []render.Alert {
	var items []string
	for _, part := range s.Parts {
		if part.Unfaithful > 0 {
			items = append(items, part.Title+": "+plain.Count(part.Unfaithful, "run"))
		}
	}
	if items == nil {
		return nil
	}
	return []render.Alert{{Tone: render.Bad, Title: "Not faithful in some of the study's scenarios.", Text: "Their own reports give the reasons.", Items: items}}
}

// figureChart turns a figure into a chart. It adds its series to the styles, so that a name has the same colour
// in every figure.
func figureChart(f Figure, given *styles) *render.Chart {
	c := &render.Chart{Name: f.Name, Title: f.Title, Caption: f.Caption, Categories: f.Categories, Stacked: f.Stacked,
		X: render.Axis{Label: f.X.Label, Log: f.X.Log}, Y: render.Axis{Label: f.Y.Label, Log: f.Y.Log}}
	for i, s := range f.Series {
		series := render.Series{Name: s.Name}
		switch {
		case len(f.Categories) > 0 && f.Stacked:
			series.Style = render.GreyStyle(i)
		case len(f.Categories) > 0 && len(f.Series) == 1:
			for _, name := range f.Categories {
				bar := render.GreyStyle(2)
				if _, wellKnown := preferredPlace(name); wellKnown || given.has(name) {
					bar = given.of(name)
				}
				c.Colours = append(c.Colours, bar.Colour)
			}
		default:
			series.Style = given.of(s.Name)
		}
		for _, v := range s.Samples {
			series.Samples = append(series.Samples, render.Sample{X: v.X, Y: value(v.Y), Margin: value(v.Margin)})
		}
		c.Series = append(c.Series, series)
	}
	if len(f.Categories) == 0 {
		c.X.Ticks = figureTicks(f)
	}
	return c
}

// figureTicks puts a tick at each value of X if there are only a few, as in a sweep.
func figureTicks(f Figure) []render.Tick {
	const most = 8
	var places []float64
	for _, s := range f.Series {
		for _, v := range s.Samples {
			places = append(places, v.X)
		}
	}
	slices.Sort(places)
	if places = slices.Compact(places); len(places) < 3 || len(places) > most {
		return nil
	}
	ticks := make([]render.Tick, len(places))
	for i, at := range places {
		ticks[i] = render.Tick{At: at, Label: strconv.FormatFloat(at, 'g', 10, 64)}
	}
	return ticks
}
