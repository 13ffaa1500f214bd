package format

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/topo/internal/graph"
)

// An edge list has no signature. The evidence for one is a header, or else rows that all have the
// shape of a link and that no other layout explains as well.

// isEdgeList looks for a header, or for first rows that mostly begin with two names. The reader then
// checks the other cells of every row.
func isEdgeList(s *sample) bool {
	table := newEdgeTable(s.path, tidyEdgeList(s.text))
	if table.Header != nil {
		return true
	}
	var rows, pairs, code int
	for cells, ok := table.Next(); ok && rows < 200; cells, ok = table.Next() {
		if rows++; len(cells) > 1 {
			if pairs++; isCode(string(cells[0])) || isCode(string(cells[1])) {
				code++
			}
		}
	}
	return table.Err() != nil || 2*pairs >= rows && 5*code <= pairs
}

// isCode reports whether a cell looks like a piece of a program or of settings, and not like a name.
func isCode(cell string) bool {
	return strings.ContainsAny(cell, "{}<>=") || strings.HasSuffix(cell, ":") && !strings.HasSuffix(cell, "::")
}

// otherReading says how else a table could be read, or returns "". rows holds its cells from the first
// router's column on. If the table has no header, the other readings are:
//
//   - a first row that counts the routers and the links,
//   - an adjacency list, where a row is a router and its neighbours,
//   - a first column that numbers the links.
//
// Under a header that does not name the routers' columns, only the last applies.
func otherReading(rows [][]string, header bool) string {
	switch {
	case len(rows) < 3:
		return ""
	case !header && startsWithCounts(rows):
		return "the first row may be a link, or may count the routers and links"
	case !header && isAdjacencyList(rows):
		return "the third cell of a row may be a weight, or one more neighbour"
	case startsWithLinkIDs(rows):
		return "a link's routers may be the first two columns, or the two after a column that numbers the links"
	}
	return ""
}

func startsWithCounts(rows [][]string) bool {
	if len(rows[0]) != 2 || !isDigits(rows[0][0]) || !isDigits(rows[0][1]) {
		return false
	}
	routers, _ := strconv.Atoi(rows[0][0])
	links, _ := strconv.Atoi(rows[0][1])
	rest := rows[1:]
	return links == len(rest) && routers == len(namesIn(rest, 0, 1)) || routers > 0 && routers+links == len(rest) && len(rest[0]) > 2
}

func isAdjacencyList(rows [][]string) bool {
	routers, thirds := namesIn(rows, 0, 1), namesIn(rows, 2)
	for name := range thirds {
		if !routers[name] {
			return false
		}
	}
	return len(thirds) > 0 && len(namesIn(rows, 0)) == len(rows) && slices.ContainsFunc(rows, func(row []string) bool { return len(row) == 2 })
}

// startsWithLinkIDs reports whether the first column never repeats while the next two make a sound
// network. If the first two make one as well, the second and third must also share most of their names.
func startsWithLinkIDs(rows [][]string) bool {
	seconds, thirds := namesIn(rows, 1), namesIn(rows, 2)
	if len(namesIn(rows, 0)) < len(rows) || len(thirds) < 2 || !isSound(rows, 1) {
		return false
	}
	shared := 0
	for name := range thirds {
		if seconds[name] {
			shared++
		}
	}
	return !isSound(rows, 0) || 2*shared >= len(thirds)
}

// isSound reports whether a column and the next make a connected network with no self-loop and no
// repeated row.
func isSound(rows [][]string, column int) bool {
	index, seen := map[string]int{}, map[[2]string]bool{}
	for name := range namesIn(rows, column, column+1) {
		index[name] = len(index)
	}
	adj := make(graph.Adjacency, len(index))
	for _, row := range rows {
		if len(row) < column+2 {
			return false
		}
		pair := [2]string(row[column:])
		if pair[0] == pair[1] || seen[pair] {
			return false
		}
		seen[pair] = true
		adj.Join(index[pair[0]], index[pair[1]])
	}
	return len(adj.Components()) == 1
}

// namesIn returns the distinct cells of some columns.
func namesIn(rows [][]string, columns ...int) map[string]bool {
	names := map[string]bool{}
	for _, row := range rows {
		for _, column := range columns {
			if column < len(row) {
				names[row[column]] = true
			}
		}
	}
	return names
}
