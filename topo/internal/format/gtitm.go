package format

import (
	"fmt"
	"strings"
)

func isGTITM(s *sample) bool { return s.has(`(?m)^GRAPH\s+\(#nodes\s+#edges|^VERTICES\s+\(index\s`) }

// readGTITM reads what GT-ITM's sgb2alt writes, three sections that each have a heading:
//
//	GRAPH     nodes arcs generator ...
//	VERTICES  index name x y
//	EDGES     from to length [a]
//
// An edge counts as two arcs. Its length is a distance on the generator's grid, with no unit, and a is
// the routing weight that keeps transit traffic out of stub domains. In a transit-stub graph a name
// such as T:0.1 or S:0.1/2.3 gives the domain, up to its last point.
func readGTITM(d *draft, text []byte) error {
	d.routerUsage.skip("x", "y")
	d.linkUsage.skip("length (it has no unit)")
	section, nodes, arcs := "", -1, -1
	err := d.eachLine(text, func(line int, words []string) error {
		switch first := words[0]; {
		case first == "GRAPH" || first == "VERTICES" || first == "EDGES":
			section = first
		case section == "":
			d.notef("what stands above the line GRAPH was not used")
		case len(words) < 2 || !isDigits(first):
			return d.errorf(line, "this is no row of the section %s; write the file again with sgb2alt", section)
		case section == "GRAPH":
			if _, err := fmt.Sscan(first+" "+words[1], &nodes, &arcs); err != nil {
				return d.errorf(line, "the counts of nodes and edges cannot be read; write the file again with sgb2alt")
			}
		case section == "VERTICES":
			name := words[1]
			if err := d.addRouter(line, first, []attribute{{"name", name}}); err != nil {
				return err
			}
			if point, stub := strings.LastIndex(name, "."), strings.HasPrefix(name, "S:"); point > 0 && (stub || strings.HasPrefix(name, "T:")) {
				d.setDomain(name[:point], stub, "name")
			}
		case len(words) > 3 && words[3] != "0":
			return d.addEdge(line, first, words[1], attribute{"weight", words[3]})
		default:
			return d.addEdge(line, first, words[1])
		}
		return nil
	})
	if err != nil {
		return err
	} else if nodes < 0 {
		return d.errorf(0, "has no section GRAPH with the counts; convert GT-ITM's .gb file with sgb2alt, or check the format")
	}
	return d.checkCounts(nodes, arcs/2)
}
