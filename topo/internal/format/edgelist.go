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

// readEdgeList reads one link per row, with or without a header.
func readEdgeList(d *draft, text []byte) error {
	text = d.restoreHashRows(tidyEdgeList(text))
	table := newEdgeTable(d.path, text)
	d.numbers.table = table
	from, to, err := d.endColumns(table)
	if err != nil {
		return err
	}
	var rows, skipped, firstLine int
	var firstRow string
	var unsure [][]string // the rows' first cells, kept if no header names the routers' columns
	namedFrom, namedTo := ends(table.Header)
	for cells, ok := table.Next(); ok; cells, ok = table.Next() {
		row := textfile.Strings(cells)
		if ends := max(from, to) + 1; len(row) > ends && (table.Separator == ' ' || table.Header == nil) {
			row = append(row[:ends], withoutComment(row[ends:])...)
		}
		if slices.Equal(row, table.Header) {
			continue
		}
		rows++
		if len(row) <= max(from, to) || graph.NormalizeName(row[from]) == "" || graph.NormalizeName(row[to]) == "" {
			if skipped++; skipped == 1 {
				firstLine, firstRow = table.Line(), strings.Join(row, string(table.Separator))
			}
			continue
		}
		attributes, err := d.rowAttributes(table, row, from, to)
		if err != nil && table.Header == nil && d.detected != nil {
			return d.errorf(table.Line(), "%w (%s)", err, d.detected.firstRows())
		} else if err != nil {
			return d.errorf(table.Line(), "%w", err)
		}
		if d.detected != nil && (namedFrom < 0 || namedTo < 0) {
			width := 3
			if table.Header != nil && (from+2 >= len(table.Header) || meaningOf(table.Header[from+2]).quantity != "") {
				width = 2
			}
			unsure = append(unsure, row[from:min(len(row), from+width)])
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
	if doubt := otherReading(unsure, table.Header != nil); doubt != "" {
		return d.errorf(0, "can be read in two ways: %s (%s); head the routers' columns source and target, or %s edgelist to read each row's first two cells as a link",
			doubt, d.detected.firstRows(), setFormat)
	}
	if table.Header == nil {
		d.reviewFirstRow()
	} else {
		d.reviewHeader(table.Header[from], table.Header[to])
	}
	d.noteLookalikes()
	return nil
}

// tidyEdgeList rewrites the spellings of an edge list that a table does not know. Lines keep their numbers.
func tidyEdgeList(text []byte) []byte {
	// KONECT and Network Repository begin a file with comments that have a % for the #.
	if top := regexp.MustCompile(`^(\s*%+[ \t].*\n)+`).Find(text); top != nil {
		text = append(bytes.ReplaceAll(top, []byte("%"), []byte("#")), text[len(top):]...)
	}
	return alignHeader(flattenDicts(text))
}

// alignHeader gives a header the separator of the rows below it. A user who is told to add the header
// source,target may well put it above rows that have spaces or tabs.
func alignHeader(text []byte) []byte {
	at := regexp.MustCompile(`^(?:\s*#.*\n)*\s*(\w+(?:(?:, ?| )\w+)+)[ \t]*\n`).FindSubmatchIndex(text)
	if at == nil || newEdgeTable("", text).Header != nil {
		return text
	}
	header, rest := text[at[2]:at[3]], text[at[3]:]
	names := strings.Fields(strings.ReplaceAll(string(header), ",", " "))
	rows := textfile.NewTable(textfile.NewLines("", bytes.NewReader(rest)), nil)
	if from, to := ends(names); from < 0 || to < 0 || rows.Width() != len(names) {
		return text
	}
	return slices.Concat(text[:at[2]], []byte(strings.Join(names, string(rows.Separator))), rest)
}

// newEdgeTable returns the table of an edge list, positioned after its header if it has one.
func newEdgeTable(path string, text []byte) *textfile.Table {
	table := textfile.NewTable(textfile.NewLines(path, bytes.NewReader(text)), nil)
	findHeader(table)
	return table
}

// restoreHashRows handles routers with names such as #2, whose rows look like comments. If another row
// names that router, the name is put in quotes so that its row is read. Any other comment that has the
// shape of a row gets a note.
func (d *draft) restoreHashRows(text []byte) []byte {
	if !bytes.Contains(text, []byte("#")) {
		return text
	}
	table := newEdgeTable(d.path, text)
	top, width := table.Line(), table.Width()
	lines := bytes.SplitAfter(text, []byte("\n"))
	hidden := map[string][]int{} // the indices of the comments that begin with each name
	var named []string           // the names with a # that rows use
	collect := func(cells []string) {
		for i, cell := range cells {
			// After a link's routers, a # that follows a space begins a comment.
			if len(cell) > 1 && cell[0] == '#' && (i < 2 || table.Header != nil && table.Separator != ' ') {
				named = append(named, cell)
			}
		}
	}
	for i := min(top, len(lines)); i < len(lines); i++ {
		line := bytes.TrimSpace(lines[i])
		if !bytes.Contains(line, []byte("#")) {
			continue
		}
		if cells := table.Cells(line); line[0] != '#' || textfile.FormulaError(line) {
			collect(cells)
		} else if len(cells) > 1 && len(cells[0]) > 1 && !strings.ContainsAny(cells[0][1:2], "# \t") && !strings.Contains(cells[0], `"`) {
			hidden[cells[0]] = append(hidden[cells[0]], i)
		}
	}
	for next := 0; next < len(named); next++ {
		name := named[next]
		for _, i := range hidden[name] {
			collect(table.Cells(bytes.TrimSpace(lines[i])))
			lines[i] = bytes.Replace(lines[i], []byte(name), []byte(`"`+name+`"`), 1)
		}
		delete(hidden, name)
	}
	var rowLike []int
	for _, indices := range hidden {
		for _, i := range indices {
			if len(table.Cells(bytes.TrimSpace(lines[i]))) == width {
				rowLike = append(rowLike, i+1)
			}
		}
	}
	if len(rowLike) > 0 {
		d.notef("rows that begin with #: %d, skipped as comments; the first is line %d; if the # is part of a name, put the name in quotes", len(rowLike), slices.Min(rowLike))
	}
	return bytes.Join(lines, nil)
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

// unnamedAttributes reads the cells after the two routers when there is no header. Each is key=value
// or a number with a unit. If there is only one, a number without a unit is the routing weight.
func (d *draft) unnamedAttributes(cells []string) (attributes []attribute, err error) {
	for i, cell := range cells {
		key, value, named := strings.Cut(cell, "=")
		digits, unit := splitUnit(cell)
		switch q := quantityIn(unit); {
		case isMissing(cell):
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

// joinUnits joins "5" and "ms" into one cell, for rows whose cells are separated by spaces.
func joinUnits(row []string) []string {
	for i := len(row) - 1; i > 2; i-- {
		if digits, unit := splitUnit(row[i-1]); digits != "" && unit == "" && quantityIn(row[i]) != "" {
			row[i-1], row[i] = row[i-1]+row[i], ""
		}
	}
	return append(row[:2], slices.DeleteFunc(row[2:], func(cell string) bool { return cell == "" })...)
}

// flattenDicts rewrites networkx's "a b {'weight': 2}" as key=value cells separated by tabs.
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

// ends returns the columns whose headings name a link's source and target, or -1 for one that is
// missing.
func ends(header []string) (from, to int) {
	find := func(words string) int {
		return slices.IndexFunc(header, func(cell string) bool {
			word := textfile.Fold(cell)
			for _, suffix := range []string{"id", "name", "node", "router"} {
				word = strings.TrimSuffix(word, suffix)
			}
			return slices.Contains(strings.Fields(words), strings.TrimPrefix(word, "node"))
		})
	}
	return find("source src from origin start"), find("target dst dest destination to end")
}

// isHeader accepts a row that names both ends, or a quantity after two columns of any name. It also
// accepts one end and a quantity, so that a table that lacks a column is refused.
func isHeader(cells []string) bool {
	if from, to := ends(cells); from >= 0 && to >= 0 || max(from, to) == 0 && len(cells) == 2 && meaningOf(cells[1]).quantity != "" {
		return true
	}
	return len(cells) > 2 && slices.ContainsFunc(cells[2:], func(cell string) bool { return meaningOf(cell).quantity != "" }) &&
		!slices.ContainsFunc(cells, func(cell string) bool { digits, _ := splitUnit(cell); return digits != "" })
}

// findHeader finds the header row, if any. A row such as "src dst" that is not the first is taken as a
// link if other rows use those names as routers.
func findHeader(table *textfile.Table) {
	const sampleRows = 200
	var rows [][]string
	for _, line := range table.Peek(sampleRows) {
		if cells := table.Cells(line.Text); len(cells) > 1 && !strings.HasPrefix(cells[0], "#") {
			rows = append(rows, cells)
		}
	}
	table.FindHeader(func(cells []string, comment bool) bool {
		if !isHeader(cells) {
			return false
		}
		uses := 0
		for _, row := range rows {
			if !slices.Equal(row, cells) && row[0] != "" && row[1] != "" && (slices.Contains(cells[:2], row[0]) || slices.Contains(cells[:2], row[1])) {
				uses++
			}
		}
		return uses < 2 || comment || slices.Equal(cells, rows[0])
	})
}

// reviewHeader adds a note if the header could also be read as a link.
func (d *draft) reviewHeader(from, to string) {
	for _, name := range []string{from, to} {
		if _, isRouter := d.index[name]; isRouter {
			d.notef("the row of %.40q and %.40q was read as the header, though %.40q is also a router; if it is a link, put the header from,to above it", from, to, name)
			return
		}
	}
}

// endColumns returns the columns of a link's routers, and notes what the header leaves out.
func (d *draft) endColumns(table *textfile.Table) (from, to int, err error) {
	if table.Header == nil {
		d.linkUsage.use("columns 1 and 2 as routers")
		return 0, 1, nil
	}
	if table.Line() > 1 {
		d.notef("the header is on line %d; what stands above it was not used", table.Line())
	}
	if from, to = ends(table.Header); from < 0 || to < 0 {
		ids := []string{"", "id", "index", "no", "link", "linkid", "linkno", "linkindex", "linkname", "edge", "edgeid"}
		if from = 0; len(table.Header) > 3 && slices.Contains(ids, textfile.Fold(table.Header[0])) {
			from = 1
		}
		to = from + 1
		if meaningOf(table.Header[from]).quantity != "" || meaningOf(table.Header[to]).quantity != "" {
			return 0, 0, d.errorf(table.Line(), "the header has no two columns for a link's routers; head them source and target")
		}
		d.notef("the columns %.40q and %.40q were read as a link's routers", table.Header[from], table.Header[to])
	}
	d.linkUsage.use(table.Header[from] + " and " + table.Header[to] + " as routers")
	return from, to, nil
}

// reviewFirstRow checks a first row whose two names appear in no other row. A well-known pair such as
// "node1,node2" is removed as a header. Any other stays a link, with a note that it may be a title.
func (d *draft) reviewFirstRow() {
	if len(d.edges) < 2 || len(d.edges[0].attributes) > 0 || d.edges[0].from == d.edges[0].to {
		return
	}
	if slices.ContainsFunc(d.edges[1:], func(e edge) bool { return d.index[e.from] < 2 || d.index[e.to] < 2 }) {
		return
	}
	first := d.edges[0]
	pair := textfile.Fold(first.from) + " " + textfile.Fold(first.to)
	if !slices.Contains([]string{"node1 node2", "nodea nodeb", "router1 router2", "routera routerb", "u v"}, pair) {
		d.notef("line %d was read as a link between %.40q and %.40q, which no other row names; if it is a title or a header, begin it with #", first.line, first.from, first.to)
		return
	}
	d.notef("line %d was read as a header", first.line)
	d.edges, d.routers, d.ids = d.edges[1:], d.routers[2:], d.ids[2:]
	clear(d.index)
	for i, id := range d.ids {
		d.index[id] = i
	}
}
