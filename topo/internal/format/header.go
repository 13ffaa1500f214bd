package format

import (
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/textfile"
)

// ends returns the columns that are headed as a link's two routers, or -1.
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

// isHeader accepts a row that names both ends, or a quantity after two columns of any name.
func isHeader(cells []string) bool {
	if from, to := ends(cells); from >= 0 && to >= 0 {
		return true
	}
	return len(cells) > 2 && slices.ContainsFunc(cells[2:], func(cell string) bool { return meaningOf(cell).quantity != "" }) &&
		!slices.ContainsFunc(cells, func(cell string) bool { digits, _ := split(cell); return digits != "" })
}

// findHeader passes over a later row such as "src dst" when other rows link routers of those names.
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

// reviewHeader warns of a header that could as well be a link.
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
		return 0, 1, nil
	}
	if table.Line() > 1 {
		d.notef("the header is on line %d; what stands above it was not used", table.Line())
	}
	if from, to = ends(table.Header); from < 0 || to < 0 {
		if from = 0; len(table.Header) > 3 && slices.Contains([]string{"", "id", "index", "link"}, textfile.Fold(table.Header[0])) {
			from = 1
		}
		to = from + 1
		if meaningOf(table.Header[from]).quantity != "" || meaningOf(table.Header[to]).quantity != "" {
			return 0, 0, d.errorf(table.Line(), "the header has no two columns for a link's routers; head them source and target")
		}
		d.notef("the columns %.40q and %.40q were read as a link's routers", table.Header[from], table.Header[to])
	}
	var unused []string
	for i, name := range table.Header {
		if m := meaningOf(name); i != from && i != to && name != "" && m.quantity == "" && !m.near {
			unused = append(unused, name)
		}
	}
	if len(unused) > 0 {
		d.notef("columns not used: %.200s", strings.Join(unused, ", "))
	}
	return from, to, nil
}

// reviewFirstRow looks at a first row whose two names no other row has. One such as "node1,node2" is
// a header. Any other may be a header or a title too, but that is for the user to say.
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
