package format

import (
	"testing"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

func FuzzGraphML(f *testing.F)   { fuzz(f, "graphml") }
func FuzzGML(f *testing.F)       { fuzz(f, "gml") }
func FuzzCCH(f *testing.F)       { fuzz(f, "cch") }
func FuzzIntra(f *testing.F)     { fuzz(f, "intra") }
func FuzzNDNSim(f *testing.F)    { fuzz(f, "ndnsim") }
func FuzzMiniNDN(f *testing.F)   { fuzz(f, "minindn") }
func FuzzNodeLink(f *testing.F)  { fuzz(f, "node-link") }
func FuzzDOT(f *testing.F)       { fuzz(f, "dot") }
func FuzzSNDlib(f *testing.F)    { fuzz(f, "sndlib") }
func FuzzSNDlibXML(f *testing.F) { fuzz(f, "sndlib-xml") }
func FuzzBRITE(f *testing.F)     { fuzz(f, "brite") }
func FuzzGTITM(f *testing.F)     { fuzz(f, "gt-itm") }
func FuzzCAIDA(f *testing.F)     { fuzz(f, "caida") }
func FuzzEdgeList(f *testing.F)  { fuzz(f, "edgelist") }
func FuzzDetect(f *testing.F)    { fuzz(f, "") }

// fuzz wants any input either refused as bad input, or read as a sound graph that survives export.
func fuzz(f *testing.F, format string) {
	examples := documented(f)
	for _, c := range readCases() {
		if _, detected, err := parse("net", []byte(c.text), Options{}); err == nil {
			examples[detected] = append(examples[detected], c.text)
		}
	}
	for _, c := range formatCases() {
		examples[c.format] = append(examples[c.format], c.text)
	}
	for _, r := range readers() {
		if format == "" || format == r.names[0] {
			for _, text := range examples[r.names[0]] {
				f.Add([]byte(text))
			}
		}
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		g, _, err := parse("net", raw, Options{Format: format})
		if err != nil {
			if !badinput.Is(err) {
				t.Fatalf("not marked as bad input: %v", err)
			}
			return
		}
		checkSound(t, g)
		checkRoundTrip(t, g)
	})
}

func checkSound(t *testing.T, g *graph.Graph) {
	t.Helper()
	names, pairs := map[string]bool{}, map[[2]int]bool{}
	for _, r := range g.Routers {
		if err := graph.CheckName(r.Name); err != nil || names[r.Name] {
			t.Fatalf("the name %q is repeated or invalid (%v)", r.Name, err)
		}
		names[r.Name] = true
	}
	for _, l := range g.Links {
		l.Shape = l.Or(graph.Shape{Delay: g.FibreDelay(l)})
		if _, err := l.Check(); err != nil || l.A == l.B || pairs[graph.Pair(l.A, l.B)] {
			t.Fatalf("link %d-%d is a loop, repeated or invalid (%v)", l.A, l.B, err)
		}
		pairs[graph.Pair(l.A, l.B)] = true
	}
}
