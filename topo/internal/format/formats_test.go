package format

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

// formatCase is a file in a format, its routers and links, and parts of its notes.
type formatCase struct {
	name, format, text string
	routers            int
	links              string
	notes              []string
}

const transitStub = `GRAPH (#nodes #edges id uu vv ww xx yy zz):
4 6 transtub(0,1,0,0,{1,9,3,1.000,1.000,0.100}) 9 1 1 0 

VERTICES (index name u v w x y z):
0 T:0.0 5 0 
1 S:0.0/0.0 7 2 
2 S:0.0/0.1 7 3 
3 S:0.0/1.0 1 4 

EDGES (from-node to-node length a b):
0 3 6 3 
0 1 3 3 
1 2 1 1 
`

const twoASes = `Topology: ( 3 Nodes, 2 Edges )
Model (5 - TopDown)

Nodes: ( 3 )
7	1	1	1	1	4	RT_NODE
8	2	1	2	2	4	RT_BORDER
9	9	9	1	1	0	RT_BORDER

Edges: ( 2 )
0	7	8	1.0	2.5E-1	10.0	4	4	E_RT	U
1	8	9	10.6	-1.0	0.5	4	0	E_AS	U
`

func formatCases() []formatCase {
	var externals strings.Builder
	for i := range 60 {
		fmt.Fprintf(&externals, "-%d =192.0.2.%[1]d r1\n", 60-i)
	}
	const abc = "router\na NA 0 0\nb NA 0 1\nc NA 0 2\nlink\n"
	return []formatCase{
		{"other networks first", "cch", externals.String() + "1 @A (1) -> <2> {-3} =a r0\n2 @B (1) -> <1> =b r0\n", 2, "1-2", []string{"other networks: 60", "not used: place"}},

		{"link ids first", "edgelist", "linkID\tnodeID\tnodeID\tLength(Km)\n1\t1\t2\t70\n2\t2\t3\t80\n3\t1\t3\t90\n", 3, "1-2 70km; 2-3 80km; 1-3 90km", []string{"Length(Km) as length; not used: linkID"}},
		{"a router named #2", "edgelist", "source,target\na,#2\n#2,#3\n#3,b\n# a, remark\n", 4, "a-#2; #2-#3; #3-b", nil},
		{"a row or a comment", "edgelist", "source,target\na,b\n#c,a\n", 2, "a-b", []string{"the first is line 3"}},
		{"a weighted path", "edgelist", "0 1 5\n1 2 3\n2 3 7\n", 4, "0-1 w5; 1-2 w3; 2-3 w7", []string{"columns 1 and 2 as routers"}},
		{"equal weights", "edgelist", "1|2|1\n2|3|1\n3|4|1\n", 4, "1-2 w1; 2-3 w1; 3-4 w1", nil},
		{"a tree by parents", "edgelist", "1 0 5\n2 0 3\n3 1 2\n4 1 3\n", 5, "1-0 w5; 2-0 w3; 3-1 w2; 4-1 w3", nil},
		{"a router named graph", "edgelist", "graph b {'weight': 2}\nb c {}\n", 3, "graph-b w2; b-c", nil},
		{"a column of signs", "edgelist", "source,target,sign\n1,2,-1\n2,3,0\n3,4,1\n", 4, "1-2; 2-3; 3-4", []string{"not used: sign"}},
		{"KONECT's comments", "edgelist", "% sym unweighted\n% 2 3 3\n1 2\n2 3\n", 3, "1-2; 2-3", nil},
		{"commas above spaces", "edgelist", "source,target,delay_ms\na b 5\nb c 2\n", 3, "a-b 5ms; b-c 2ms", nil},
		{"spaces above tabs", "edgelist", "# net\ntarget source delay_ms\nNew York\tb\t5\nb\tc\t2\n", 3, "b-New York 5ms; c-b 2ms", nil},
		{"unused columns", "edgelist", "from,to,owner,bw\na,b,us,5\n", 2, "a-b 5Mbps", []string{"link values used: from and to as routers, bw as rate; not used: owner"}},

		{"a heading's unit", "ndnsim", abc + "#x\ty\tcapacity(kbps)\tOSPF\na b 2480000 7\nb a 2480000 7\n", 3, "a-b 2.48Gbps w7", []string{"read as kbps", "other direction: 1"}},
		{"the previous link's values", "ndnsim", abc + "a b 2Mbps 3 40ms 25 ns3::RateErrorModel,ErrorUnit=ERROR_UNIT_PACKET,ErrorRate=0.5\nb c 1Mbps 1\na c\n", 3,
			"a-b 40ms 2Mbps 50% q25 w3; b-c 40ms 1Mbps q25 w1; a-c 40ms 1Mbps q25", []string{"delay or queue: 2"}},
		{"binary prefixes", "ndnsim", abc + "a b 1MiB/s\nb c 2Kib/s\n", 3, "a-b 8.388608Mbps; b-c 2.048Kbps", nil},
		{"a title", "ndnsim", "Three in a row\n" + abc + "a b\n", 3, "a-b", []string{"above the line"}},

		{"letter case", "minindn", "[nodes]\nOSLO: _ cpu=1\nBodo: _\n[links]\noslo:BODO delay=3ms jitter=1ms\n", 2, "OSLO-Bodo 3ms", []string{"not used: cpu", "not used: jitter"}},
		{"wireless", "minindn", "[stations]\ns: range=9\n[accessPoints]\nap: _\n[links]\ns:ap delay=3ms\n", 2, "s-ap 3ms", []string{"warning: stations"}},

		{"drawing", "gml", `graph [ node [ id 1 label "a" graphics [ x 1 ] ] node [ id 2 Country "x" ] edge [ source 1 target 2 colour 3 ] ]`, 2, "a-2", []string{"used: label; not used: graphics, Country", "not used: colour"}},

		{"a grid", "node-link", `{"directed": true, "graph": {"delay_unit": "us"}, "links": [{"source": [0, 0], "target": [0, 1], "delay": 5, "load": {"x": 1}},
			{"source": [0, 1], "target": [0, 0], "delay": 5, "bw": null}], "nodes": [{"id": [0, 0], "pos": [1, 2]}, {"id": [0, 1]}]}`, 2, "[0,0]-[0,1] 5us", []string{"not used: pos", "read as us); not used: load"}},
		{"D3", "node-link", `{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}`, 2, "b-a", nil},
		{"positions", "node-link", `{"graph": [], "nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 1, "target": 0}]}`, 2, "b-a", []string{"read as positions"}},

		{"defaults, chains and subgraphs", "dot", `/* graph [ */ strict graph "x y" { graph [bb="0,0,1,1"]; node [label="\N", shape=box]; edge [delay="2ms"]
			a -- b:p -- {c d} [color=red]; subgraph s { edge [delay_us=7]; d -- e } e -- a [bw="1Gbps"]; c [label="big\ncity"]; d [label=<<b>D</b>>] } // end`, 5,
			"a-b 2ms; b-big city 2ms; b-d 2ms; d-e 7us; e-a 2ms 1Gbps", []string{"not used: shape", "not used: color"}},
		{"a name that was decoded wrongly", "dot", "graph { \"Troms\ufffd\" -- Bod\ufffd }", 2, "Troms\ufffd-Bod\ufffd", nil},
		{"both directions", "dot", "digraph\n{\n1 -> 2 [weight=4]\n2 -> 1 [weight=3]\n}", 2, "1-2 w3", []string{"two directions differ: 1"}},

		{"pixels", "sndlib", "?SNDlib native format; type: network\nNODES (\n a ( 20 30 )\n b ( 283 48 )\n)\nLINKS (\n L ( a b ) 0.00 0 0 0 ( 40 1 )\n)\nADMISSIBLE_PATHS (\n D (\n  P ( L )\n )\n)\n", 2,
			"a-b", []string{"were not used: 2 routers", "no pre-installed capacity", "ADMISSIBLE_PATHS"}},
		{"pixels", "sndlib-xml", `<network><networkStructure><nodes coordinatesType="pixel"><node id="a"><coordinates><x>1</x><y>2</y></coordinates></node><node id="b"/></nodes><links><link>
			<source>a</source><target>b</target><additionalModules><addModule><capacity>40</capacity></addModule></additionalModules></link></links></networkStructure>
			<demands><demand><source>a</source></demand></demands></network>`, 2, "a-b", []string{"not used: x, y", "<demands>"}},

		{"two ASes", "brite", twoASes, 3, "7-8 250us 10Mbps; 8-9 500Kbps", []string{"AS as domain", "read as ms", "read as Mbps"}},
		{"transit-stub", "gt-itm", transitStub, 4, "T:0.0-S:0.0/1.0 w3; T:0.0-S:0.0/0.0 w3; S:0.0/0.0-S:0.0/0.1 w1", []string{"not used: length"}},

		{"serial-2", "caida", "1|2|0|bgp\n2|3|0|mlp\n", 3, "1-2; 2-3", []string{"not used: relationship, source"}},
		{"both directions", "caida", "1 2 -1\n2 1 1\n2 3 2\n", 3, "1-2; 2-3", nil},
		{"saved by a spreadsheet", "caida", "\"1\"|\"2\"|\"-1\"|\n|||\n\"2\"|\"3\"|\"0\"|\n", 3, "1-2; 2-3", nil},
		{"no-break spaces", "gt-itm", strings.ReplaceAll(transitStub, " ", "\u00a0"), 4, "T:0.0-S:0.0/1.0 w3; T:0.0-S:0.0/0.0 w3; S:0.0/0.0-S:0.0/0.1 w1", nil},
		{"peers first", "caida", strings.Repeat("1|2|0\n", 60) + "2|3|-1\n", 3, "1-2; 2-3", nil},
	}
}

func TestFormats(t *testing.T) {
	for _, c := range formatCases() {
		t.Run(c.format+", "+c.name, func(t *testing.T) {
			for saving, raw := range savings(t, c.text) {
				g, format, err := parse("net", raw, Options{})
				if err != nil {
					t.Fatalf("%s: %v", saving, err)
				}
				if format != c.format || len(g.Routers) != c.routers || links(g) != c.links {
					t.Errorf("%s: read as %s, %d routers, %s", saving, format, len(g.Routers), links(g))
				}
				for _, part := range c.notes {
					if saving == "plain" && !strings.Contains(strings.Join(g.Notes, "\n"), part) {
						t.Errorf("no note says %q: %q", part, g.Notes)
					}
				}
			}
		})
	}
}

func TestDomainsOfGenerators(t *testing.T) {
	for text, want := range map[string]string{transitStub: "1 false, 2 true, 2 true, 3 true, ", twoASes: "1 false, 1 false, 2 false, "} {
		got := ""
		for _, r := range mustParse(t, text).Routers {
			got += fmt.Sprint(r.Domain, " ", r.Stub, ", ")
		}
		if got != want {
			t.Errorf("the domains are %s want %s", got, want)
		}
	}
}

func TestSNDlibGivesLongitudeFirst(t *testing.T) {
	for _, format := range []string{"sndlib", "sndlib-xml"} {
		if oslo := mustParse(t, documented(t)[format][0]).Routers[0]; !oslo.Located || oslo.Latitude != 59.91 || oslo.Longitude != 10.75 {
			t.Errorf("%s gives %+v", format, oslo)
		}
	}
}

// These formats have counts or closing brackets, so a file that lacks its last lines can be told.
func TestCutOffFilesAreRefused(t *testing.T) {
	for _, format := range []string{"node-link", "dot", "sndlib", "sndlib-xml", "brite", "gt-itm"} {
		lines := strings.SplitAfter(strings.TrimSpace(documented(t)[format][0]), "\n")
		for n := 2; n < len(lines); n++ {
			_, _, err := parse("net", []byte(strings.Join(lines[:n], "")), Options{})
			testenv.Refused(t, err, "net")
		}
	}
}

func TestADamagedRowOfCAIDAIsNotBlamedOnAWeight(t *testing.T) {
	_, _, err := parse("net", []byte("64496|64497|-1\nn/a|64498|0\n"), Options{})
	testenv.Refused(t, err, "net:2:", "no AS relationship")
}

func TestAValueOutOfRangeGivesTheLimit(t *testing.T) {
	for value, limit := range map[string]string{
		"delay=2h": "0ms to 1h", "delay=7200s": "0ms to 1h", "rate=0.1bps": "1bps or more", "rate=1e30bps": "less than 1000000Tbps",
		"queue=0": "1 to 1000000000", "queue=1e10": "1 to 1000000000", "weight=1e13": "0 to 1e+12", "length=1e9km": "0 to 100000000km", "loss=2": "0% to 100%",
	} {
		_, _, err := parse("net", []byte("a b "+value), Options{})
		testenv.Refused(t, err, "net:1:", limit)
	}
}
