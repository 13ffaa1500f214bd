package format

import (
	"path/filepath"
	"slices"
	"strings"
)

// isCCH recognises a router's line, or the lines of other networks' routers, which may come first.
func isCCH(s *sample) bool { return s.has(`(?m)^\d+\s+@.*->|\A-\d+\s+=\S+\s+r\d+$`) }

// isIntra recognises rows of two routers and a number. The routers must be named as Rocketfuel names
// them, or the file must be. Latencies and weights look alike, so the file's name tells them apart.
func isIntra(s *sample, weights bool) bool {
	name := strings.ToLower(filepath.Base(s.path))
	return strings.Contains(name, "weight") == weights && s.has(`^(\S+\d[ \t]+\S+\d[ \t]+[\d.]+(\n|$))+$`) &&
		(s.has(`\pL,?\+\pL`) || strings.Contains(name, ".intra"))
}

func isIntraLatencies(s *sample) bool { return isIntra(s, false) }
func isIntraWeights(s *sample) bool   { return isIntra(s, true) }

// readCCH reads a Rocketfuel map, whose lines are
//
//	id @place [+] [bb] (degree) [&externals] -> <neighbour> ... {-external} ... =name rN
//
// Routers are named by id. Negative ids belong to other networks and are left out.
func readCCH(d *draft, text []byte) error {
	d.directed = true
	d.routerUsage.use("number as name")
	d.routerUsage.use("<neighbours>")
	d.routerUsage.skip("place", "backbone mark", "{external neighbours}", "DNS name", "radius")
	external := 0
	err := d.eachLine(text, func(line int, words []string) error {
		if id, negative := strings.CutPrefix(words[0], "-"); negative && isDigits(id) {
			external++
			return nil
		}
		arrow := slices.Index(words, "->")
		if arrow < 0 || !isDigits(words[0]) {
			return d.errorf(line, "this is no Rocketfuel router; write a line such as \"1 @Oslo (1) -> <2> =name r0\"")
		}
		for _, word := range words[arrow+1:] {
			if word[0] != '<' {
				continue
			}
			neighbour, closed := strings.CutSuffix(word[1:], ">")
			if !closed || !isDigits(neighbour) {
				return d.errorf(line, "%.40q is no neighbour; write an id such as <2>", word)
			}
			if err := d.addEdge(line, words[0], neighbour); err != nil {
				return err
			}
		}
		return d.addRouter(line, words[0], nil)
	})
	if external > 0 {
		d.notef("routers of other networks: %d, left out", external)
	}
	// A map that is limited to a radius still names neighbours outside it.
	listed := len(d.edges)
	d.edges = slices.DeleteFunc(d.edges, func(e edge) bool { _, known := d.index[e.to]; return !known })
	if beyond := listed - len(d.edges); beyond > 0 {
		d.notef("links to routers that have no line of their own: %d, left out", beyond)
	}
	return err
}

func isDigits(word string) bool { return word != "" && strings.Trim(word, "0123456789") == "" }

// readIntra reads Rocketfuel's "from to number", where the number is the named attribute.
func readIntra(d *draft, text []byte, number string) error {
	d.directed = true
	if number != "weight" {
		d.notef("the third column was read as delay in ms; for routing weights, set the format to intra-weights")
	}
	return d.eachLine(text, func(line int, words []string) error {
		if len(words) != 3 {
			return d.errorf(line, "found %d fields; write two routers and a number", len(words))
		}
		return d.addEdgeAndEnds(line, words[0], words[1], attribute{number, words[2]})
	})
}
