package report

// One table for a paper, as the command table prints it.

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
)

// TableOptions describes a table for [Results.Tabulate]. Errors name the fields as the flags of the command table.
type TableOptions struct {
	// Y lists columns of summary.csv. At least one is required.
	Y     []string
	Where []Condition
	// Format is text, which is the default, csv, markdown or latex.
	Format  string
	Renames []Rename
}

// Tabulate writes the means of some metrics with their 95% intervals, for each policy and setting.
func (r *Results) Tabulate(w io.Writer, o TableOptions) error {
	format := strings.ToLower(cmp.Or(o.Format, "text"))
	if formats := []string{"text", "csv", "markdown", "latex"}; !slices.Contains(formats, format) {
		return badinput.Errorf("--format: %s", badinput.Unknown("format", o.Format, formats))
	}
	c, err := r.where(o.Where)
	if err != nil {
		return err
	}
	if len(o.Y) == 0 {
		o.Y = []string{""}
	}
	var metrics []metric
	for _, key := range o.Y {
		m, err := c.measured(key)
		if err != nil {
			return err
		}
		metrics = union(metrics, []metric{m})
	}
	if err := c.rename(o.Renames); err != nil {
		return err
	}
	var omitted []metric
	if slices.ContainsFunc(metrics, metric.omits) {
		omitted = omittedMetrics(c.settings)
	}
	if format == "csv" {
		return plain.WriteCSV(w, c.meanRows(metrics, omitted != nil))
	}
	t, notes := c.paperTable(metrics, omitted), c.caveats(metrics...)
	if len(c.labels) > 1 {
		mark := map[bool]string{true: "A star", false: "Bold"}[format == "text"]
		notes = append(notes, mark+" marks the best, and any policy that a paired comparison of the seeds cannot tell from it.")
	}
	text := map[string]func([]string) string{"text": t.Starred, "markdown": t.Markdown, "latex": t.LaTeX}[format]
	_, err = io.WriteString(w, text(notes))
	return err
}

// meanRows is the table for a program: a row for each setting and policy, with the numbers in the units of
// summary.csv and not rounded.
func (c *comparison) meanRows(metrics []metric, withOmitted bool) [][]string {
	if withOmitted {
		metrics = union(metrics, []metric{columnMetric("requests"), columnMetric("failed_requests"), columnMetric("cut_off_requests")})
	}
	header := slices.Concat(c.Swept, []string{"label", "seeds"})
	for _, m := range metrics {
		header = append(header, m.key, m.key+"_low", m.key+"_high")
	}
	rows := [][]string{slices.Concat(header, []string{"name"}, numberColumns(c.Swept))}
	for _, st := range c.settings {
		written, numbers := sweptCells(st.first(), c.Swept)
		for _, e := range st.entries {
			row := slices.Concat(written, []string{e.label, strconv.Itoa(len(e.runs))})
			for _, m := range metrics {
				mean := e.mean(m.stored)
				row = append(row, plain.Exact(mean.Mean), plain.Exact(mean.Low()), plain.Exact(mean.High()))
			}
			rows = append(rows, slices.Concat(row, []string{e.name}, numbers))
		}
	}
	return rows
}

// paperTable has a row for each setting and policy, and a column for each metric. One metric across a sweep has
// a column for each policy instead. omitted are shown without marking a best.
func (c *comparison) paperTable(metrics, omitted []metric) *render.Table {
	t, keys, all := &render.Table{}, c.openKeys(), slices.Concat(metrics, omitted)
	for _, k := range keys {
		t.Columns = append(t.Columns, render.Column{Name: k.name(), Unit: k.unit(), Words: true})
	}
	decimals := make([]int, len(all))
	for i, m := range all {
		decimals[i] = c.decimals(m)
	}
	cell := func(st *setting, label string, i int) render.Cell {
		cell := render.EstimateCell(st.mean(label, all[i].of), decimals[i])
		cell.Strong = i < len(metrics) && len(st.entries) > 1 && slices.Contains(st.winners(all[i]), st.entry(label))
		return cell
	}
	wide := len(keys) > 0 && len(all) == 1
	if wide {
		t.Title = all[0].label()
		for _, label := range c.labels {
			t.Columns = append(t.Columns, render.Column{Name: c.names[label]})
		}
	} else {
		t.Columns = append(t.Columns, render.Column{Name: "Policy", Words: true})
		for _, m := range all {
			t.Columns = append(t.Columns, render.Column{Name: m.name, Unit: m.unit})
		}
	}
	for _, st := range c.settings {
		var opening []render.Cell
		for _, k := range keys {
			opening = append(opening, render.Cell{Text: st.value(k.key)})
		}
		if wide {
			for _, label := range c.labels {
				opening = append(opening, cell(st, label, 0))
			}
			t.Rows = append(t.Rows, opening)
			continue
		}
		for _, e := range st.entries {
			row := slices.Concat(opening, []render.Cell{{Text: e.name}})
			for i := range all {
				row = append(row, cell(st, e.label, i))
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t
}

// decimals is how many decimals a metric has throughout a table, so that the points of a column line up. The
// largest value has three or four digits. There is one more if a smaller value needs it, or a margin would
// show as 0.
func (c *comparison) decimals(m metric) int {
	var largest float64
	for _, e := range c.entries() {
		if mean := e.mean(m.of).Mean; mean > largest {
			largest = mean
		}
	}
	decimals := plain.Decimals(largest)
	if slices.ContainsFunc(c.entries(), func(e *entry) bool {
		v := e.mean(m.of)
		return v.Mean > 0 && plain.Decimals(v.Mean) > decimals || v.Margin > 0 && v.Margin < 0.5*math.Pow10(-decimals)
	}) {
		decimals++
	}
	return decimals
}
