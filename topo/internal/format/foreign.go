package format

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/textfile"
)

// foreign is a format that is recognised only to be refused by its name.
type foreign struct {
	name      string
	signature func(*sample) bool
	convert   string
}

func findForeign(s *sample) (foreign, bool) {
	has := func(pattern string) func(*sample) bool { return func(s *sample) bool { return s.has(pattern) } }
	root := func(name string) func(*sample) bool { return func(s *sample) bool { return xmlRoot(s) == name } }
	networkx := func(read string) string {
		return "convert it with networkx: nx.write_graphml(nx." + read + ", \"net.graphml\")"
	}
	const asRows = " as a row of a table with the header source,target"
	for _, f := range []foreign{
		{"GEXF", root("gexf"), networkx("read_gexf(FILE)")},
		{"a GENI RSpec", root("rspec"), "write each <link>" + asRows},
		{"a web page", root("html"), "download the raw file"},
		{"XML other than GraphML and SNDlib", has(`^<[?!\pL][^\n,;\t]*(\n|$)`), "export the network as GraphML"},
		{"Cytoscape JSON", has(`^\{(?s:.*)"elements"\s*:`), networkx("cytoscape_graph(json.load(open(FILE)))")},
		{"JSON other than node-link", has(`^(\{\s*["}]|\[\s*[\[{])`), "write it with networkx's node_link_data, which gives the lists \"nodes\" and \"edges\""},
		{"a Git LFS pointer", has(`^version https://git-lfs`), "run git lfs pull to get the file itself"},
		{"a Stanford GraphBase file, as GT-ITM writes", has(`^\* GraphBase graph`), "convert it with GT-ITM's sgb2alt"},
		{"OMNeT++ NED", has(`(?m)^(package [\w.]+;|network \w+( extends [\w.]+)?\s*\{)|<-->.*;`), "write each connection" + asRows + ",delay_ms"},
		{"REPETITA", has(`^NODES \d+\nlabel\s`), "keep the rows under EDGES, and head them: label source target weight rate_kbps delay_us"},
		{"a containerlab topology", has(`(?m)^topology:$(?s:.*)^(nodes|kinds):$|^- endpoints:`), "write the two nodes of each of its endpoints" + asRows},
		{"a cachenet scenario", has(`(?m)^topology:`), "give it to cachenet run or check, or name the topology file itself"},
		{"a Mininet script", has(`(?m)^(from|import) mininet\b|\.addLink\(`), "write each addLink" + asRows},
		{"an ns-2 script", has(`\[new Simulator\]|\$ns_? duplex-link`), "write each duplex-link" + asRows},
		{"Pajek", has(`(?im)^\*vertices\s+\d`), networkx("read_pajek(FILE)")},
		{"Matrix Market", has(`^%%MatrixMarket`), networkx("Graph(scipy.io.mmread(FILE))")},
		{"DIMACS", has(`(?m)^p (edge|sp|col|max|min) \d+ \d+$`), "write the two numbers after each e or a" + asRows},
		{"networkx's multiline adjacency list", func(s *sample) bool { return isAdjlist(s, `^.+ \d+\n(.*\n)*.+ \{.*\}(\n|$)`) }, networkx("read_multiline_adjlist(FILE)")},
		{"networkx's adjacency list", func(s *sample) bool { return isAdjlist(s, `(?m)^\S+ \S+ \S`) }, networkx("read_adjlist(FILE)")},
		{"Trivial Graph Format", isTGF, "keep the rows below the line \"#\", under the header: source target label"},
		{"the Inet generator's output", isInet, "delete the first line and the nodes' positions (as many lines as its first number), and head the rest: source target weight"},
		{"an adjacency matrix", isMatrix, "write each link" + asRows + ", as networkx's from_numpy_array and write_edgelist do"},
	} {
		if f.signature(s) {
			return f, true
		}
	}
	return foreign{}, false
}

// isAdjlist recognises the comments that networkx writes above its adjacency lists, and rows of the
// given shape. A list that gives no router a second neighbour is also an edge list, and is read as one.
func isAdjlist(s *sample, rows string) bool {
	return regexp.MustCompile(`^\s*#.*\s+# GMT \w{3} \w{3} `).Match(s.text) && s.has(rows)
}

// isTGF recognises numbered labels, then a line that holds only "#", then links.
func isTGF(s *sample) bool {
	return s.has(`^[01] \pL.*\n[12] \pL`) && slices.ContainsFunc(s.table().Peek(1000), func(line textfile.Ahead) bool {
		return line.Line > 2 && strings.TrimSpace(string(line.Text)) == "#"
	})
}

// isInet recognises the counts of nodes and links, then a row "id x y" for each node from 0.
func isInet(s *sample) bool {
	return s.has(`^\d+[ \t]+\d+\n0[ \t]+\d+[ \t]+\d+\n1[ \t]+\d+[ \t]+\d+\n2[ \t]+\d+[ \t]+\d+\n`)
}

// isMatrix recognises a square of numbers, at least 3 by 3, with zeros on its diagonal. It may have
// labels above it and to its left.
func isMatrix(s *sample) bool {
	table := s.table()
	first, _ := table.Next()
	size, labels := len(first), 0
	if size > 0 && len(first[0]) == 0 {
		size, labels = size-1, 1
	} else {
		table = s.table()
	}
	rows := 0
	for cells, ok := table.Next(); ok; cells, ok = table.Next() {
		if rows == size || len(cells) != labels+size {
			return false
		}
		if diagonal, err := strconv.ParseFloat(string(cells[labels+rows]), 64); err != nil || diagonal != 0 {
			return false
		}
		rows++
	}
	return size >= 3 && rows == size
}
