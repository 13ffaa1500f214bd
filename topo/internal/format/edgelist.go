package format

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/textfile"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// readEdgeList reads a link a row, with or without a header.
func readEdgeList(d *draft, text []byte) error {
	table := textfile.NewTable(textfile.NewLines(d.path, bytes.NewReader(flattenDicts(text))), nil)
	findHeader(table)
	d.numbers.table = table
	from, to, err := d.endColumns(table)
	if err != nil {
		return err
	}
	var rows, skipped, firstLine int
	var firstRow string
	for cells, ok := table.Next(); ok; cells, ok = table.Next() {
		row := textfile.Strings(cells)
		if ends := max(from, to) + 1; len(row) > ends && (table.Separator == ' ' || table.Header == nil) {
			row = append(row[:ends], withoutComment(row[ends:])...)
		}
		if slices.Equal(row, table.Header) {
			continue
		}
		rows++
		if len(row) <= max(from, to) || graph.Tidy(row[from]) == "" || graph.Tidy(row[to]) == "" {
			if skipped++; skipped == 1 {
				firstLine, firstRow = table.Line(), strings.Join(row, string(table.Separator))
			}
			continue
		}
		attributes, err := d.rowAttributes(table, row, from, to)
		if err != nil {
			return d.errorf(table.Line(), "%w", err)
		}
		if err := d.addEdgeAndEnds(table.Line(), row[from], row[to], attributes...); err != nil {
			return err
		}
	}
	switch {
	case table.Err() != nil:
		return table.Err()
	case float64(skipped) > float64(d.maxSkipped)*float64(rows):
		return d.errorf(firstLine, "%.60q does not name two routers (%d of %d rows do not, which is over %v); write a link a row, as in \"r1,r2\", or raise topology.max_skipped",
			firstRow, skipped, rows, d.maxSkipped)
	case skipped > 0:
		d.notef("rows that do not name two routers: %d, skipped; the first is line %d, %.60q", skipped, firstLine, firstRow)
	}
	if table.Header == nil {
		d.reviewFirstRow()
	} else {
		d.reviewHeader(table.Header[from], table.Header[to])
	}
	d.noteLookalikes()
	return nil
}

func (d *draft) rowAttributes(table *textfile.Table, row []string, from, to int) (attributes []attribute, err error) {
	if table.Separator == ' ' {
		row = joinUnits(row)
	}
	if table.Header == nil {
		return d.unnamedAttributes(row[2:])
	}
	if len(row) > len(table.Header) {
		return nil, fmt.Errorf("the row has %d cells and the header %d; quote any name or number that holds the separator %q", len(row), len(table.Header), table.Separator)
	}
	for i, cell := range row {
		if i != from && i != to {
			attributes = append(attributes, attribute{table.Header[i], cell})
		}
	}
	return attributes, nil
}

// unnamedAttributes reads key=value, values that their unit explains, and one bare number: the weight.
func (d *draft) unnamedAttributes(cells []string) (attributes []attribute, err error) {
	for i, cell := range cells {
		key, value, named := strings.Cut(cell, "=")
		digits, unit := split(cell)
		switch q := quantityIn(unit); {
		case absent(cell):
		case named:
			attributes = append(attributes, attribute{key, value})
		case digits != "" && q != "":
			attributes = append(attributes, attribute{string(q), cell})
		case digits != "" && unit == "" && len(cells) == 1:
			if len(d.edges) == 0 {
				d.notef("the third column has no header or unit and was read as routing weight; for delay, add the header source,target,delay_ms")
			}
			attributes = append(attributes, attribute{"weight", cell})
		default:
			return nil, fmt.Errorf("cannot tell what %.40q in column %d is; add a header such as source,target,delay_ms,rate_mbps, give values their units, and quote names that hold the separator", cell, i+3)
		}
	}
	return attributes, nil
}

// quantityIn returns the quantity that a unit belongs to, or "".
func quantityIn(unit string) quantity {
	for _, q := range []quantity{delay, rate, loss, queue, length} {
		if _, known := q.scale(unit); known && unit != "" && unit != "M" { // 10M is a rate to most, not metres
			return q
		}
	}
	return ""
}

// joinUnits mends "5 ms" where blanks part the cells.
func joinUnits(row []string) []string {
	for i := len(row) - 1; i > 2; i-- {
		if digits, unit := split(row[i-1]); digits != "" && unit == "" && quantityIn(row[i]) != "" {
			row[i-1], row[i] = row[i-1]+row[i], ""
		}
	}
	return append(row[:2], slices.DeleteFunc(row[2:], func(cell string) bool { return cell == "" })...)
}

// flattenDicts rewrites networkx's "a b {'weight': 2}" as cells with key=value, parted by tabs.
func flattenDicts(text []byte) []byte {
	if !bytes.Contains(text, []byte(" {")) {
		return text
	}
	line := regexp.MustCompile(`(?m)^([^#\s]\S*) (\S+) \{(.*)\}[ \t]*$`)
	pair := regexp.MustCompile(`['"]([^'"]+)['"]: *(?:np\.\w+\()?(?:'([^']*)'|"([^"]*)"|([^,)]*))`)
	return line.ReplaceAllFunc(text, func(whole []byte) []byte {
		m := line.FindSubmatch(whole)
		flat := fmt.Appendf(nil, "%s\t%s", m[1], m[2])
		for _, p := range pair.FindAllSubmatch(m[3], -1) {
			flat = fmt.Appendf(flat, "\t%s=%s%s%s", p[1], p[2], p[3], p[4])
		}
		return flat
	})
}
