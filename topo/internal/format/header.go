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

// endColumns returns the columns of a link's routers, and notes what the header leaves out.
func (d *draft) endColumns(table *textfile.Table) (from, to int) {
	if table.Header == nil {
		return 0, 1
	}
	if table.Line() > 1 {
		d.notef("the header is on line %d; what stands above it was not used", table.Line())
	}
	if from, to = ends(table.Header); from < 0 || to < 0 {
		if from = 0; len(table.Header) > 3 && slices.Contains([]string{"", "id", "index", "link"}, textfile.Fold(table.Header[0])) {
			from = 1
		}
		to = from + 1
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
	return from, to
}

// dropNumberedHeader removes a first row such as "node1,node2". Those could be routers, so it is a
// header only if there are other links and none of them names either.
func (d *draft) dropNumberedHeader() {
	if len(d.edges) < 2 || len(d.edges[0].attributes) > 0 {
		return
	}
	first := d.edges[0]
	pair := textfile.Fold(first.from) + " " + textfile.Fold(first.to)
	if !slices.Contains([]string{"node1 node2", "nodea nodeb", "router1 router2", "routera routerb", "u v"}, pair) {
		return
	}
	if slices.ContainsFunc(d.edges[1:], func(e edge) bool { return d.index[e.from] < 2 || d.index[e.to] < 2 }) {
		return
	}
	d.notef("line %d was read as a header", first.line)
	d.edges, d.routers, d.ids = d.edges[1:], d.routers[2:], d.ids[2:]
	clear(d.index)
	for i, id := range d.ids {
		d.index[id] = i
	}
}
