package report

import (
	"maps"
	"math"
	"slices"

	"github.com/cachenet/cachenet/report/internal/page"
	"github.com/cachenet/cachenet/report/internal/table"
	"github.com/cachenet/cachenet/report/results"
)

// numbers is the whole of the summaries, and the counters that the policies kept themselves.
func (p *point) numbers() *page.Section {
	s := &page.Section{Title: "In numbers"}
	names := map[string]bool{}
	p.eachNode(func(n *Node) {
		for name := range n.Counters {
			names[name] = true
		}
	})
	var counters []metric
	for _, name := range slices.Sorted(maps.Keys(names)) {
		counters = append(counters, metric{name: name, of: func(r *Run) float64 { return counterSum(r, name) }})
	}
	if counters != nil {
		s.Tables = append(s.Tables, p.table("Policy counters", "Counter", counters))
		s.Tables[0].Caption = "What each policy counted itself, summed over the nodes."
	}
	all := p.table("All measures", "Measure", allMetrics())
	all.Folded = true
	s.Tables = append(s.Tables, all)
	return s
}

// counterSum sums a policy's counter over the nodes, and is NaN if none has it.
func counterSum(r *Run, name string) float64 {
	var sum, held float64
	for i := range r.Nodes {
		if n, found := r.Nodes[i].Counters[name]; found {
			sum, held = sum+float64(n), 1
		}
	}
	return results.Ratio(sum, held)
}

// table has a row for each metric and a column for each policy.
func (p *point) table(title, heading string, metrics []metric) *table.Table {
	t := &table.Table{Title: title, Columns: []table.Column{{Name: heading, Words: true}}}
	for _, e := range p.drawn() {
		t.Columns = append(t.Columns, table.Column{Name: e.label, Colour: e.style.Colour})
	}
	for _, m := range metrics {
		cells, decimals := []table.Cell{{Text: m.label()}}, p.decimals(m.of)
		if fractional := p.some(func(r *Run) float64 { return math.Mod(m.of(r), 1) }); !fractional && m.unit == "" {
			decimals = 0
		}
		for _, e := range p.drawn() {
			cells = append(cells, table.Estimate(e.mean(m.of), decimals))
		}
		t.Rows = append(t.Rows, cells)
	}
	return t
}
