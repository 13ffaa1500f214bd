package report

import (
	"slices"
	"strconv"

	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/table"
)

func (p *point) rankingTable() *table.Table {
	metrics, baseline, compared := mainMetrics(), p.entries[0], len(p.entries) > 1
	if p.some(failedShare) {
		metrics = append(metrics, metric{"Failed", ofInterests, failedShare})
	}
	t := &table.Table{Columns: []table.Column{{Name: "#"}, {Name: "Policy", Words: true}}}
	decimals := make([]int, len(metrics))
	for i, m := range metrics {
		t.Columns, decimals[i] = append(t.Columns, table.Column{Name: m.name, Unit: m.unit}), p.decimals(m.of)
	}
	if compared {
		t.Columns = slices.Insert(t.Columns, 3, table.Column{Name: "Difference", Unit: "points"})
		t.Caption = "Differences, also those in small print, are from the baseline, " + baseline.label + ", under the same seed and so the same requests."
		if _, seeds := p.seeds(); seeds > 1 {
			t.Caption += " One in hit ratio is coloured if its interval leaves out 0."
		}
	}
	ranked := p.ranked()
	for _, e := range ranked {
		row := []table.Cell{{Text: plain.Gap}, {Text: e.label, Colour: e.style.Colour, Strong: true, Note: e.remark()}}
		if place := slices.IndexFunc(ranked, func(o *entry) bool { return o.mean(hitRatio).Mean == e.mean(hitRatio).Mean }); place >= 0 {
			row[0].Text = strconv.Itoa(place + 1)
		}
		for i, m := range metrics {
			cell := table.Estimate(e.mean(m.of), decimals[i])
			if i > 0 && e != baseline {
				cell.Note = table.Difference(e.minus(baseline, m.of), decimals[i]).String()
			}
			row = append(row, cell)
		}
		row[2].Strong, row[2].Colour, row[2].Bar = true, e.style.Colour, e.bar(ranked[0])
		if compared {
			row = slices.Insert(row, 3, e.gain(baseline, decimals[0]))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// remark marks the figures that the machine's limits may have shaped.
func (e *entry) remark() string {
	if slices.ContainsFunc(e.runs, func(r *Run) bool { return !r.Fidelity.OK }) {
		return "not faithful"
	}
	return ""
}

// bar is the hit ratio on a scale that the best one nearly fills.
func (e *entry) bar(best *entry) *table.Bar {
	ratio, full := e.mean(hitRatio), 1.1*best.mean(hitRatio).Mean
	if !(ratio.Mean > 0) {
		return &table.Bar{}
	}
	bar := &table.Bar{Value: 100 * ratio.Mean / full}
	if ratio.Margin > 0 {
		bar.Low = max(0, 100*ratio.Low()/full)
		bar.Spread = min(100, 100*ratio.High()/full) - bar.Low
	}
	return bar
}

// gain is the paired difference in hit ratio from the baseline.
func (e *entry) gain(baseline *entry, decimals int) table.Cell {
	if e == baseline {
		return table.Cell{Text: "baseline"}
	}
	difference := e.minus(baseline, hitRatio)
	cell := table.Difference(difference, decimals)
	switch {
	case difference.Low() > 0:
		cell.Tone = table.Good
	case difference.High() < 0:
		cell.Tone = table.Bad
	case difference.N > 1:
		cell.Note = "within chance"
	}
	return cell
}
