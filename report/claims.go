package report

import (
	"fmt"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/page"
	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/table"
	"github.com/cachenet/cachenet/report/results"
)

// claimsSection is the answer of a study.
func claimsSection(s *Study) *page.Section {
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
		t.Rows = append(t.Rows, []table.Cell{{Text: c.Text}, {Text: c.Paper}, oursCell(c), {Text: string(c.Verdict), Tone: tones[c.Verdict]}})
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

func oursCell(c Claim) table.Cell {
	ours := results.Estimate{Mean: value(c.Ours), Margin: value(c.Margin)}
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
	claims, figures, parts := claimsSection(s), &page.Section{Title: "The paper's figures, from these runs"}, &page.Section{Title: "The study's scenarios"}
	if len(s.Assumptions) > 0 {
		claims.Lists = []page.List{{Title: "What had to be assumed", Items: s.Assumptions}}
	}
	names := slices.Clone(c.labels)
	for _, f := range s.Figures {
		figures.Add(figureChart(f, &names))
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

// partAlerts warns of the parts whose runs the claims cannot rest on.
func partAlerts(s *Study) []page.Alert {
	var items []string
	for _, part := range s.Parts {
		if part.Unfaithful > 0 {
			items = append(items, part.Title+": "+plain.Count(part.Unfaithful, "run"))
		}
	}
	if items == nil {
		return nil
	}
	return []page.Alert{{Tone: table.Bad, Title: "Not faithful in some of the study's scenarios.", Text: "Their own reports give the reasons.", Items: items}}
}
