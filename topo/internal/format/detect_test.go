package format

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

// foreignSamples holds a file of each format that is refused, by a part of its name.
func foreignSamples() map[string]string {
	return map[string]string{
		"GEXF":              "<?xml version='1.0'?>\n<gexf version=\"1.2\"><graph/></gexf>",
		"RSpec":             "<!-- not <graphml> -->\n<rspec><node client_id=\"a\"/></rspec>",
		"web page":          "<!DOCTYPE html>\n<html></html>",
		"XML other":         "<network><host/></network>",
		"Cytoscape":         `{"data": [], "elements": {"nodes": [], "edges": []}}`,
		"JSON other":        `{"nodes": [{"id": 0}], "adjacency": [[]]}`,
		"Git LFS":           "version https://git-lfs.example/spec/v1\noid sha256:00\nsize 12\n",
		"GraphBase":         "* GraphBase graph (util_types ZZZIIZIZIZZZZZ,3V,4A)\n\"geo(0)\",3,4\n",
		"NED":               "network pair {\nconnections:\n a.port++ <--> { delay = 1ms; } <--> b.port++;\n}\n",
		"REPETITA":          "NODES 2\nlabel x y\nA 1 2\nB 3 4\n\nEDGES 1\nlabel src dest weight bw delay\ne0 0 1 5 1000000 2500\n",
		"containerlab":      "name: pair\ntopology:\n  nodes:\n    a: {kind: linux}\n  links:\n    - endpoints: [\"a:e1\", \"b:e1\"]\n",
		"cachenet scenario": "topology: {name: line}\npolicies: [lce]\n",
		"Mininet":           "from mininet.topo import Topo\n",
		"ns-2":              "set ns [new Simulator]\n",
		"Pajek":             "*vertices 2\n1 a\n2 b\n*edges\n1 2\n",
		"Matrix Market":     "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n",
		"DIMACS":            "p edge 3 2\ne 1 2\ne 2 3\n",
		"multiline":         "#make.py\n# GMT Fri Mar  1 10:00:00 2024\n# \n(0, 0) 1\n(1, 0) {}\n(1, 0) 0\n",
		"read_adjlist":      "#make.py\n# GMT Fri Mar  1 10:00:00 2024\n# \n0 1 2\n1 2\n2\n",
		"Trivial Graph":     "1 Oslo\n2 Bergen\n#\n1 2\n",
		"Inet":              "3\t2\n0\t40\t90\n1\t15\t70\n2\t66\t21\n0\t1\t32\n0\t2\t73\n",
		"adjacency matrix":  "0,1,1\n1,0,0\n1,0,0\n",
		"matrix":            ",a,b,c,d\na,0,1,1,1\nb,1,0,0,0\nc,1,0,0,0\nd,1,0,0,0\n",
	}
}

func TestKnownFormatsAreRefusedByName(t *testing.T) {
	for name, text := range foreignSamples() {
		for _, raw := range savings(t, text) {
			_, _, err := parse("net", raw, Options{})
			testenv.Refused(t, err, name, "which cachenet does not read")
		}
	}
}

// Detection takes the first signature that matches, so this checks all of them against every sample.
func TestNoSampleIsTakenForAnotherFormat(t *testing.T) {
	samples := documented(t)
	for _, c := range formatCases() {
		samples[c.format] = append(samples[c.format], c.text)
	}
	for _, text := range foreignSamples() {
		samples["foreign"] = append(samples["foreign"], text)
	}
	for format, texts := range samples {
		for _, text := range texts {
			s := newSample(map[bool]string{true: "weights", false: "net"}[format == "intra-weights"], []byte(text))
			for _, r := range readers() {
				if r.signature != nil && r.signature(s) != (r.names[0] == format) {
					t.Errorf("the signature of %s is wrong about this sample of %s:\n%s", r.names[0], format, text)
				}
			}
			if f, found := findForeign(s); found && format == edgeList {
				t.Errorf("this edge list is taken for %s:\n%s", f.name, text)
			}
		}
	}
}

func TestDoubtfulTablesAreRefusedUntilTheFormatIsSet(t *testing.T) {
	for _, c := range []struct {
		text, cause string
		links       int
	}{
		{"1 1 3\n2 3 4\n3 4 2\n4 2 1\n5 1 4\n", "numbers the links", 4},
		{"e1 1 2\ne2 2 3\ne3 3 1\n", "numbers the links", 3},
		{"circuit,west,east,delay_ms\nx,a,b,1\ny,b,c,1\nz,c,a,1\n", "numbers the links", 3},
		{"4 3\n0 1\n1 2\n2 3\n", "count the routers and links", 4},
		{"a1 2\n2 3 4\n3 4\n", "one more neighbour", 3},
		{"host: alpha\nport: 80\n", "no format that cachenet recognises", 2},
	} {
		_, _, err := parse("net", []byte(c.text), Options{})
		first, _, _ := strings.Cut(c.text, "\n")
		testenv.Refused(t, err, c.cause, fmt.Sprintf("the file begins %q", first), "--format or topology.format")
		if g, _, err := parse("net", []byte(c.text), Options{Format: "edgelist"}); err != nil || len(g.Links) != c.links {
			t.Errorf("as an edge list, %q gives %+v, %v", c.text, g, err)
		}
	}
}

func TestWarnings(t *testing.T) {
	for _, c := range []struct{ text, format, warning string }{
		{foreignSamples()["Inet"], "edgelist", "looks like the Inet generator's output, but was read as an edge list"},
		{"source,target,delay\na,b,1500\nb,c,800\n", "", "1 of 2 links have a delay of 1s or more"},
		{"source,target,length\na,b,305000\n", "", "longer than the equator"},
		{"router\na\nb\nlink\na b 100\n", "", "rate below 1Kbps"},
		{strings.Repeat("alice /index.html\nbob /index.html\n", 40), "", "78 of 80 rows repeat a link"},
	} {
		g, _, err := parse("net", []byte(c.text), Options{Format: c.format})
		testenv.Must(t, err)
		if !slices.ContainsFunc(g.Notes, func(note string) bool {
			return strings.HasPrefix(note, "warning: ") && strings.Contains(note, c.warning)
		}) {
			t.Errorf("no warning says %q: %q", c.warning, g.Notes)
		}
	}
}
