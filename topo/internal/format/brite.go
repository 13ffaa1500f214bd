package format

import (
	"fmt"
	"strings"
)

func isBRITE(s *sample) bool { return s.has(`(?im)^Topology:\s*\(\s*\d+\s+Nodes`) }

// readBRITE reads the output of the BRITE generator: a line of counts, the models, and then
//
//	Nodes: id x y in-degree out-degree AS type
//	Edges: id from to length delay bandwidth from-AS to-AS type [direction]
//
// Delays are in ms and bandwidths in Mbit/s. A negative delay, bandwidth or AS means that there is none.
func readBRITE(d *draft, text []byte) error {
	d.units[delay], d.units[rate] = "ms", "Mbps"
	d.routerUsage.skip("x", "y", "degrees", "type")
	d.linkUsage.skip("id", "length", "ASes", "type", "direction")
	section, nodes, edges := "", -1, -1
	err := d.eachLine(text, func(line int, words []string) error {
		name, _, heading := strings.Cut(strings.ToLower(words[0]), ":")
		switch {
		case heading && name == "topology":
			counts := strings.NewReplacer("(", " ", ",", " ").Replace(strings.ToLower(strings.Join(words, " ")))
			if _, err := fmt.Sscanf(counts, "topology: %d nodes %d", &nodes, &edges); err != nil {
				return d.errorf(line, "the counts cannot be read; write them as in \"Topology: ( 3 Nodes, 2 Edges )\"")
			}
		case heading && (name == "nodes" || name == "edges"):
			section = name
		case section == "": // the models' parameters
		case section == "nodes" && len(words) >= 6 && len(words) <= 7 && isDigits(words[0]):
			if err := d.addRouter(line, words[0], nil); err != nil || !isDigits(words[5]) {
				return err
			}
			d.setDomain(words[5], false, "AS")
		case section == "nodes":
			return d.errorf(line, "this is no BRITE node; write id, x, y, in-degree, out-degree, AS and type")
		case len(words) >= 8 && len(words) <= 10:
			var values []attribute
			for _, a := range []attribute{{"delay", words[4]}, {"bandwidth", words[5]}} {
				if !strings.HasPrefix(a.value, "-") {
					values = append(values, a)
				}
			}
			d.directed = d.directed || words[len(words)-1] == "D"
			return d.addEdge(line, words[1], words[2], values...)
		default:
			return d.errorf(line, "this is no BRITE edge; write id, from, to, length, delay, bandwidth, two ASes and type")
		}
		return nil
	})
	if err != nil {
		return err
	} else if nodes < 0 {
		return d.errorf(0, "a BRITE file begins with a line such as \"Topology: ( 3 Nodes, 2 Edges )\"; add it, or check the format")
	}
	return d.checkCounts(nodes, edges)
}
