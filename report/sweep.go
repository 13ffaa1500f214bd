package report

// The answer to a sweep: which policy wins where.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
)

// overview says which policy is best across a sweep, and what may make that misleading. It has no tables or
// charts yet, since the page and the terminal show different ones.
func (c *comparison) overview() *render.Section {
	s := &render.Section{Title: "Across the sweep"}
	s.Answer, s.Text = c.sweepAnswer(c.rank)
	_, other := hitRatios(c.rank)
	disagrees := func(st *setting) bool { return st.disagreement() != nil }
	if agreeing := slices.DeleteFunc(slices.Clone(c.settings), disagrees); len(agreeing) < len(c.settings) {
		answer, _ := c.sweepAnswer(other)
		s.Text = append(s.Text, "Objects differ in size, and that changes the winner of "+plain.Count(len(c.settings)-len(agreeing), "setting")+".", answer)
	}
	s.Text = append(s.Text, seedCaveats(c.entries())...)
	warn := func(title, advice string, applies func(*setting) bool) {
		var names []string
		for _, st := range c.settings {
			if applies(st) {
				names = append(names, "("+st.name+")")
			}
		}
		if where := plain.List(names, 3); len(names) == len(c.settings) {
			s.Alerts = append(s.Alerts, render.Alert{Tone: render.Caution, Title: title + ".", Text: "This holds for every setting. " + advice})
		} else if names != nil {
			s.Alerts = append(s.Alerts, render.Alert{Tone: render.Caution, Title: title, Text: "at " + where + ". " + advice})
		}
	}
	someEntry := func(has func(*entry) bool) func(*setting) bool {
		return func(st *setting) bool { return slices.ContainsFunc(st.entries, has) }
	}
	warn("Hit ratio and byte hit ratio disagree on the winner", rankByAdvice(other), disagrees)
	warn("Aggregation may decide the ranking", aggregationAdvice, func(st *setting) bool { return st.decidedByAggregation() != nil })
	warn("The caches had not settled", warmLonger, someEntry((*entry).drifts))
	warn("Some requests failed", failedBias, func(st *setting) bool { return st.some(failedShare) })
	warn("Some requests were cut off", cutOffBias, func(st *setting) bool { return st.some(cutOffShare) })
	warn("Many retransmissions were needless", needlessAdvice, someEntry((*entry).retransmitsNeedlessly))
	warn("Some hits came only after a retransmission", ownCopyAdvice, someEntry((*entry).hitsOwnCopies))
	warn("The last 1% of the bytes took long to arrive", stragglerAdvice, someEntry((*entry).hasStragglers))
	return s
}

// sweepAnswer counts the settings in which each policy is best or tied for best.
func (c *comparison) sweepAnswer(m metric) (answer string, text []string) {
	leads, alone, n := map[string]int{}, map[string]int{}, len(c.settings)
	var decided, withheld int
	for _, st := range c.settings {
		leaders := st.winners(m)
		for _, e := range leaders {
			leads[e.label]++
		}
		switch {
		case len(leaders) == 0 && len(st.leaders(m)) > 0:
			withheld++
		case len(leaders) == 1:
			alone[leaders[0].label]++
		}
		if len(leaders) > 0 && len(leaders) < len(st.entries) {
			decided++
		}
	}
	if withheld > 0 {
		text = []string{fmt.Sprintf("In %d of %d settings no policy counts as best, because the one with the %s leaves out more requests than another.", withheld, n, m.superlative())}
	}
	// With one seed, a lead may be chance.
	var clearly string
	if _, most := seeds(c.entries()); most > 1 {
		clearly = "clearly "
	}
	order := slices.DeleteFunc(slices.Clone(c.labels), func(label string) bool { return leads[label] == 0 })
	slices.SortStableFunc(order, func(a, b string) int { return (n+1)*(leads[b]-leads[a]) + alone[b] - alone[a] })
	switch {
	case len(c.labels) == 1:
		return opens(fmt.Sprintf("%s was run in %d settings.", inSentence(c.names[c.labels[0]]), n)), nil
	case decided == 0:
		return "No policy clearly has the " + m.superlative() + " in any setting.", text
	}
	top, where := order[0], fmt.Sprintf("%d of %d settings", leads[order[0]], n)
	if leads[top] == n {
		where = "every setting"
	}
	var level, others []string
	for _, label := range order {
		if leads[label] == leads[top] {
			level = append(level, inSentence(c.names[label]))
		} else {
			others = append(others, fmt.Sprintf("%s in %d", inSentence(c.names[label]), leads[label]))
		}
	}
	switch by := "By " + plain.Small(m.name) + ", "; {
	case len(level) > 1:
		answer = by + plain.List(level, 4) + " are each best, or tied for best, in " + where + "."
	case alone[top] == leads[top]:
		answer = opens(level[0]) + " has the " + m.superlative() + " in " + where + "."
	default:
		answer = by + level[0] + " is best, or tied for best, in " + where + "."
		text = append(text, fmt.Sprintf("It is %sahead of all others in %d.", clearly, alone[top]))
	}
	if others != nil {
		text = append(text, "Also best or tied for best: "+plain.List(others, 6)+".")
	}
	return answer, text
}

// winnerMap names the best policies at each setting. The key with fewest values gives the columns, and the other
// keys the rows. It is nil if fewer than two keys vary, since the curves then say it all.
func (c *comparison) winnerMap() *render.Table {
	const mostOpenRows = 10
	keys := c.openKeys()
	if len(keys) < 2 || len(c.labels) < 2 {
		return nil
	}
	across := slices.MinFunc(keys, func(a, b *sweptKey) int { return len(a.values) - len(b.values) })
	t := &render.Table{Title: "Who has the " + c.rank.superlative() + " where"}
	if haveIntervals(c.entries()) {
		t.Caption = "Small print names the policies that these seeds cannot tell from the best."
	}
	var down []string
	for _, k := range keys {
		if k != across {
			down, t.Columns = append(down, k.key), append(t.Columns, render.Column{Name: k.name(), Words: true})
		}
	}
	for _, v := range across.values {
		t.Columns = append(t.Columns, render.Column{Name: v, Unit: across.name(), Words: true})
	}
	for _, p := range panelsBy(down, c.settings) {
		row := slices.Repeat([]render.Cell{{Text: plain.Gap}}, len(t.Columns))
		for i, key := range down {
			row[i].Text = p.settings[0].value(key)
		}
		for _, st := range p.settings {
			if best := st.winners(c.rank); len(best) > 0 {
				cell := render.Cell{Text: best[0].name, Strong: true, Tint: best[0].style.Colour}
				if len(best) > 1 {
					cell.Note = "tied with " + plain.List(namesOf(best[1:]), 3)
				}
				row[len(down)+across.indexes[st.value(across.key)]] = cell
			}
		}
		t.Rows = append(t.Rows, row)
	}
	t.Folded = len(t.Rows) > mostOpenRows
	return t
}

// sweepTables has a table of the metric that ranks, and one of each that must be read beside it.
func (c *comparison) sweepTables() []*render.Table {
	tables := []*render.Table{c.rankTable()}
	for _, m := range union([]metric{c.rank}, hitMetrics(c.rank, c.settings...), sideMetrics(c.settings...))[1:] {
		tables = append(tables, c.sweepTable(m, nil))
	}
	return tables
}

// rankTable is the sweep's main table. It marks the best policies, and gives the differences from the baseline.
func (c *comparison) rankTable() *render.Table {
	t := c.sweepTable(c.rank, func(cell *render.Cell, st *setting, e *entry) {
		cell.Strong = len(c.labels) > 1 && slices.Contains(st.winners(c.rank), e)
		if baseline := st.entry(c.labels[0]); baseline != nil && baseline != e {
			cell.Note = render.DifferenceCell(e.minus(baseline, c.rank.of), st.decimals(c.rank.of)).String()
		}
		cell.Note = strings.TrimSpace(cell.Note + " " + e.remark())
	})
	if len(c.labels) > 1 {
		t.Caption = "Bold marks the best in each setting, and any that are tied with it. Small print is the difference from " +
			c.names[c.labels[0]] + ", " + pairing(c.entries())
	}
	return t
}

// sweepTable shows a metric with a row for each setting and a column for each policy. decorate, unless nil,
// may add to each cell that has runs.
func (c *comparison) sweepTable(m metric, decorate func(*render.Cell, *setting, *entry)) *render.Table {
	t := &render.Table{Title: m.label() + " in " + plain.Count(len(c.settings), "setting"), Folded: true}
	for _, key := range c.Swept {
		t.Columns = append(t.Columns, render.Column{Name: key, Words: true})
	}
	for _, label := range c.drawnLabels() {
		t.Columns = append(t.Columns, render.Column{Name: c.names[label], Colour: c.styles.of(label).Colour})
	}
	for _, st := range c.settings {
		var cells []render.Cell
		for _, key := range c.Swept {
			cells = append(cells, render.Cell{Text: st.value(key)})
		}
		decimals := st.decimals(m.of)
		for _, label := range c.drawnLabels() {
			cell := render.EstimateCell(st.mean(label, m.of), decimals)
			if e := st.entry(label); e != nil && decorate != nil {
				decorate(&cell, st, e)
			}
			cells = append(cells, cell)
		}
		t.Rows = append(t.Rows, cells)
	}
	return t
}
