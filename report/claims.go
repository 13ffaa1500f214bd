package report

import (
	"fmt"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/stats"
	"github.com/cachenet/cachenet/report/internal/chart"
	"github.com/cachenet/cachenet/report/internal/page"
	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/table"
)

// claims is the answer of a study.
func (s *Study) claims() *page.Section {
	section := &page.Section{Title: "The paper's claims", Text: []string{sentence(s.Paper)}}
	if len(s.Reduced) > 0 {
		section.Alerts = []page.Alert{{Tone: table.Caution, Title: "Smaller than in the paper.", Text: "The verdicts are for this size:", Items: s.Reduced}}
	}
	if len(s.Claims) == 0 {
		return section
	}
	t := &table.Table{Columns: []table.Column{{Name: "Claim", Words: true}, {Name: "The paper", Words: true}, {Name: "Here", Words: true}, {Name: "Verdict", Words: true}}}
	tones := map[Verdict]table.Tone{Holds: table.Good, DirectionHolds: table.Caution, DoesNotHold: table.Bad}
	counts := map[Verdict]int{}
	for _, c := range s.Claims {
		counts[c.Verdict]++
		t.Rows = append(t.Rows, []table.Cell{{Text: c.Text}, {Text: c.Paper}, c.ours(), {Text: string(c.Verdict), Tone: tones[c.Verdict]}})
	}
	section.Tables = []*table.Table{t}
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

func (c Claim) ours() table.Cell {
	ours := stats.Estimate{Mean: value(c.Ours), Margin: value(c.Margin)}
	if !plain.Defined(ours.Mean) && c.Detail != "" {
		return table.Cell{Text: c.Detail}
	}
	text := table.Estimate(ours, plain.Decimals(ours.Mean)).String()
	if plain.Defined(ours.Mean) {
		text = strings.Replace(strings.TrimSpace(text+" "+c.Unit), " %", "%", 1)
	}
	return table.Cell{Text: text, Note: c.Detail, Strong: true}
}

// study is the sections that a study puts before those of its own runs.
func (c *comparison) study() []*page.Section {
	s := c.Study
	claims, figures, parts := s.claims(), &page.Section{Title: "The paper's figures, from these runs"}, &page.Section{Title: "The study's scenarios"}
	if len(s.Assumptions) > 0 {
		claims.Lists = []page.List{{Title: "What had to be assumed", Items: s.Assumptions}}
	}
	names := slices.Clone(c.labels)
	for _, label := range s.Policies {
		if !slices.Contains(names, label) {
			names = append(names, label)
		}
	}
	for _, f := range s.Figures {
		figures.Add(f.chart(&names))
	}
	if len(s.Parts) > 0 {
		t := &table.Table{Columns: []table.Column{{Name: "Each has a report of its own", Words: true}}}
		for _, part := range s.Parts {
			link := url.URL{Path: "./" + path.Join(part.Dir, pageFile)}
			t.Rows = append(t.Rows, []table.Cell{{Text: part.Title, Link: link.String()}})
		}
		parts.Tables = []*table.Table{t}
	}
	return []*page.Section{claims, figures, parts}
}

// chart draws a figure. names is those that have a colour so far, by its place; the figure's are added.
func (f Figure) chart(names *[]string) *chart.Chart {
	style := func(name string) chart.Style {
		if !slices.Contains(*names, name) {
			*names = append(*names, name)
		}
		return chart.Nth(slices.Index(*names, name))
	}
	c := &chart.Chart{Name: f.Name, Title: f.Title, Caption: f.Caption, Categories: f.Categories, Stacked: f.Stacked, Warmup: f.WarmupS,
		X: chart.Axis{Label: f.X.Label, Log: f.X.Log}, Y: chart.Axis{Label: f.Y.Label, Log: f.Y.Log}}
	references := 0
	for i, s := range f.Series {
		series := chart.Series{Name: s.Name}
		switch {
		case s.Reference:
			series.Style = chart.Reference(references)
			references++
		case len(f.Categories) > 0 && f.Stacked:
			series.Style = chart.Part(i)
		case len(f.Categories) > 0 && len(f.Series) == 1:
			for _, name := range f.Categories {
				bar := chart.Part(2)
				if slices.Contains(*names, name) {
					bar = style(name)
				}
				c.Colours = append(c.Colours, bar.Colour)
			}
		default:
			series.Style = style(s.Name)
		}
		for _, v := range s.Samples {
			series.Samples = append(series.Samples, chart.Sample{X: v.X, Y: value(v.Y), Margin: value(v.Margin)})
		}
		c.Series = append(c.Series, series)
	}
	return c
}
