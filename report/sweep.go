package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/page"
	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/table"
)

// overview is the answer across a sweep.
func (c *comparison) overview() *page.Section {
	s := &page.Section{Title: "Across the sweep", Tables: []*table.Table{c.overviewTable()}}
	wins, open := map[string]int{}, 0
	var unsettled, failing []string
	for _, p := range c.points {
		if leaders := p.leaders(); len(leaders) == 1 {
			wins[leaders[0].label]++
		} else {
			open++
		}
		if slices.ContainsFunc(p.entries, func(e *entry) bool { _, _, drifts := e.drift(); return drifts }) {
			unsettled = append(unsettled, "("+p.name+")")
		}
		if p.some(failedShare) {
			failing = append(failing, "("+p.name+")")
		}
	}
	s.Answer, s.Text = c.sweepAnswer(wins, open)
	s.Text = append(s.Text, seedCaveat(c.seeds()))
	if unsettled != nil {
		s.Alerts = []page.Alert{{Tone: table.Caution, Title: "The caches had not settled", Text: "at " + plain.List(unsettled, 4) + ". " + warmLonger}}
	}
	if failing != nil {
		s.Alerts = append(s.Alerts, page.Alert{Tone: table.Caution, Title: "Some requests failed", Text: "at " + plain.List(failing, 4) + ". Latency and hops leave them out."})
	}
	return s
}

// sweepAnswer words the points at which each policy is clearly ahead, and those that are open.
func (c *comparison) sweepAnswer(wins map[string]int, open int) (answer string, text []string) {
	winners := slices.DeleteFunc(slices.Clone(c.labels), func(label string) bool { return wins[label] == 0 })
	slices.SortStableFunc(winners, func(a, b string) int { return wins[b] - wins[a] })
	switch n := len(c.points); {
	case len(c.labels) == 1:
		return fmt.Sprintf("%s at %d points of the sweep.", c.labels[0], n), nil
	case open == n:
		return "No policy has a clearly higher hit ratio than the others at any point of the sweep.", nil
	case wins[winners[0]] == n:
		return winners[0] + " has the highest hit ratio at every point of the sweep.", nil
	case 2*wins[winners[0]] > n:
		answer = fmt.Sprintf("%s has the highest hit ratio at %d of %d points.", winners[0], wins[winners[0]], n)
		winners = winners[1:]
	default:
		answer = "No policy is clearly the best across the sweep."
	}
	for i, label := range winners {
		winners[i] = label + " at " + plain.Count(wins[label], "point")
	}
	if len(winners) > 0 {
		text = append(text, "Ahead of all others: "+plain.List(winners, 6)+".")
	}
	if open > 0 {
		text = append(text, fmt.Sprintf("At %s the best cannot be told from another.", plain.Count(open, "point")))
	}
	return answer, text
}

func (c *comparison) overviewTable() *table.Table {
	t := &table.Table{Title: "Hit ratio (%) at " + plain.Count(len(c.points), "point"), Folded: len(c.points) > 24}
	labels := c.labels[:min(len(c.labels), mostDrawn)]
	if len(labels) > 1 {
		t.Caption = "The highest at each point is in bold, with any that cannot be told from it. In small print is the paired difference from " + labels[0] + "."
	}
	for _, key := range c.Swept {
		t.Columns = append(t.Columns, table.Column{Name: key, Words: true})
	}
	for _, label := range labels {
		t.Columns = append(t.Columns, table.Column{Name: label, Colour: c.style(label).Colour})
	}
	for _, p := range c.points {
		var cells []table.Cell
		for _, key := range c.Swept {
			cells = append(cells, table.Cell{Text: string(p.first().Params[key])})
		}
		leaders, decimals := p.leaders(), p.decimals(hitRatio)
		for _, label := range labels {
			cell := table.Cell{Text: plain.Gap}
			if e := p.entry(label); e != nil {
				cell = table.Estimate(e.mean(hitRatio), decimals)
				cell.Strong = len(labels) > 1 && slices.Contains(leaders, e)
				if baseline := p.entry(labels[0]); baseline != nil && baseline != e {
					cell.Note = table.Difference(e.minus(baseline, hitRatio), decimals).String()
				}
				cell.Note = strings.TrimSpace(cell.Note + " " + e.remark())
			}
			cells = append(cells, cell)
		}
		t.Rows = append(t.Rows, cells)
	}
	return t
}
