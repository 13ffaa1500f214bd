package format

import (
	"slices"
	"strings"
	"testing"
)

// readCase is a file, its links, and a part of each note that it must give.
type readCase struct {
	name, text, links string
	notes             []string
}

func graphMLOf(keys, body string) string {
	return `<graphml>` + keys + `<graph edgedefault="undirected">` + body + `</graph></graphml>`
}

const twoNodes = `<node id="a"/><node id="b"/><edge source="a" target="b"/>`

func readCases() []readCase {
	return []readCase{
		{"bare pairs", "a b\nb c # why\n", "a-b; b-c", nil},
		{"header in another order", "Latency (ms),To,From\n5,b,a\n", "a-b 5ms", nil},
		{"header as a comment", "# src dst delay_us\na b 5\nb c 7\n", "a-b 5us; b-c 7us", nil},
		{"header of other words", "city,peer,delay_ms\na,b,5\n", "a-b 5ms", []string{`"city" and "peer"`}},
		{"numbered header", "node1,node2\na,b\nb,c\n", "a-b; b-c", []string{"line 1 was read as a header"}},
		{"routers named like a header", "node1,node2\nnode2,node3\n", "node1-node2; node2-node3", nil},
		{"routers named like ends", "a b\nb src\nsrc dst\ndst a\n", "a-b; b-src; src-dst; dst-a", nil},
		{"header or link", "src dst\nsrc a\na dst\n", "src-a; a-dst", []string{`"src" is also a router`}},
		{"unknown header", "von,nach\na,b\nb,c\n", "von-nach; a-b; b-c", []string{"no other row names"}},
		{"row numbers", ",source,target,weight\n0,a,b,3\n1,b,c,4\n", "a-b w3; b-c w4", nil},
		{"spreadsheet", "Our links;;\n;;\nSOURCE;TARGET;Delay [ms]\n\"Köln; Süd\";b;2,5\n;;\nb;c;1,500\n", "Köln; Süd-b 2.5ms; b-c 1.5ms", []string{"header is on line 3"}},
		{"points among semicolons", "source;target;delay_ms\na;b;2.125\nb;c;0.5\n", "a-b 2.125ms; b-c 500us", nil},
		{"code page", "source,target\nK\xf6ln,b\n", "Köln-b", []string{"Windows-1252"}},
		{"units in cells", "a b 5 ms 1 Gbps 7%\n", "a-b 5ms 1Gbps 7%", nil},
		{"bytes a second", "source,target,rate\na,b,1MBps\n", "a-b 8Mbps", nil},
		{"unlimited", "a b rate=0Mbps\nb c rate=unlimited\n", "a-b unlimited; b-c unlimited", []string{"read as unlimited"}},
		{"bare numbers", "source,target,delay,bw\na,b,5,10\n", "a-b 5ms 10Mbps", []string{"read as ms", "read as Mbps"}},
		{"bare bits", "source,target,bw\na,b,64000\nb,c,1e9\n", "a-b 64Kbps; b-c 1Gbps", []string{"read as bps"}},
		{"no value", "source,target,delay_ms,queue\na,b,NA,5\nb,c,,\n", "a-b q5; b-c", nil},
		{"unused columns", "source,target,owner,delay_max\na,b,us,5\n", "a-b", []string{`"delay_max" was not used`}},
		{"third column", "a b 3\n", "a-b w3", []string{"routing weight"}},
		{"networkx", "a b {'weight': np.float64(2.5), 'delay': '5ms'}\nb c {}\n", "a-b 5ms w2.5; b-c", nil},
		{"letter case", "Oslo b\nb oslo\n", "Oslo-b; b-oslo", []string{"letter case"}},
		{"one name in two spellings", "source,target\nZu\u0308rich  Nord,b\nc,Zürich\u00a0Nord\n", "Zürich Nord-b; c-Zürich Nord", nil},
		{"loops and parallels", "a b 5ms\nb a 2ms\na a\na b 3ms\n", "a-b 2ms", []string{"self-loops: 1", "parallel edges: 2"}},
		{"the faster parallel", "a b 1Mbps\na b 9Mbps\na b\n", "a-b 9Mbps", []string{"parallel edges: 2"}},
		{"a row that is no link", strings.Repeat("a,a\n", 19) + "end\n", "", []string{`1, skipped; the first is line 20, "end"`, "self-loops: 19"}},

		{"repeated labels", `graph [ node [ id 1 label "X" ] node [ id 2 label "X" ] node [ id 3 label "X-2" ]
			edge [ source 1 target 2 ] edge [ source 2 target 3 ] ]`, "X-X-2-2; X-2-2-X-2", []string{"repeated labels: 1"}},
		{"entities", `graph [ node [ id 1 label "R&reg &amp; &#21271;" graphics [ x 1 ] ] node [ id 2 ] edge [ source 1 target 2 ] ]`, "R&reg & 北-2", nil},
		{"directions differ", "Creator \"x\"\ngraph\n[ directed 1 edge [ source 1 target 2 cost 4 ] edge [ source 2 target 1 cost 3 ] node [ id 1 ] node [ id 2 ] ]",
			"1-2 w3", []string{"two directions differ: 1"}},
		{"pixels", `graph [ node [ id 1 lat 300 lon 500 ] ]`, "", []string{"no latitude and longitude"}},

		{"the Zoo's speeds", graphMLOf(`<key id="s" attr.name="LinkSpeed"/><key id="r" attr.name="LinkSpeedRaw"/>`,
			`<node id="a"/><node id="b"/><edge source="a" target="b"><data key="s">10</data><data key="r">1e10</data></edge>`), "a-b 10Gbps", nil},
		{"units of the graph", graphMLOf(`<key id="c" for="edge" attr.name="capacity"><default>2</default></key>`,
			`<data key="capacity_unit">Gbps</data>`+twoNodes), "a-b 2Gbps", nil},
		{"yEd", graphMLOf("", `<node id="a"><data key="g"><y:ShapeNode><y:NodeLabel>Oslo</y:NodeLabel></y:ShapeNode></data></node>
			<node id="b"/><edge source="a" target="b"/>`), "Oslo-b", nil},
		{"declared code page", "<?xml version=\"1.0\" encoding=\"windows-1251\"?>" + strings.ReplaceAll(graphMLOf("", twoNodes), `"a"`, "\"\xd3\xf4\xe0\""), "Уфа-b", nil},
		{"declared Chinese code page", "<?xml version=\"1.0\" encoding=\"GB2312\"?>" + strings.ReplaceAll(graphMLOf("", twoNodes), `"a"`, "\"\xb1\xb1\xbe\xa9\""), "北京-b", nil},

		{"beyond the map", "1 @A (2) -> <2> <9> =a r0\n2 @B (1) -> <1> =b r0\n-7 =c r1\n", "1-2", []string{"other networks: 1", "no line of their own: 1"}},
		{"ns-3's units", "router\na\nb\nlink\na b 1000 2 0.005 ns3::DropTailQueue,MaxSize=9p ns3::BurstErrorModel\n", "a-b 5ms 1Kbps q9 w2", []string{"error models"}},
		{"switches", "[nodes]\na: _\n[switches]\ns: _\n[links]\na : s delay = 1ms jitter=1ms\n[faces]\na:s cost=1\n", "a-s 1ms", []string{"switches: 1", "lines outside"}},
	}
}

func TestRead(t *testing.T) {
	for _, c := range readCases() {
		t.Run(c.name, func(t *testing.T) {
			g := mustParse(t, c.text)
			if got := links(g); got != c.links {
				t.Errorf("links are %q, want %q", got, c.links)
			}
			g.Notes = slices.DeleteFunc(g.Notes, isUsageNote) // TestFormats checks those
			if len(g.Notes) != len(c.notes) {
				t.Fatalf("notes are %q, want %q", g.Notes, c.notes)
			}
			for i, want := range c.notes {
				if !strings.Contains(g.Notes[i], want) {
					t.Errorf("note %q does not say %q", g.Notes[i], want)
				}
			}
		})
	}
}

func TestFormatOverridesDetection(t *testing.T) {
	for format, want := range map[string]string{"": "a1-b2 w5", "CSV": "a1-b2 w5", "intra": "a1-b2 5ms"} {
		if g, _, err := parse("net", []byte("a1 b2 5\n"), Options{Format: format}); err != nil || links(g) != want {
			t.Errorf("format %q: %+v, %v; want %s", format, g, err, want)
		}
	}
}
