package format

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

func TestRefusals(t *testing.T) {
	var crowd, mesh strings.Builder
	for i := range graph.MaxRouters {
		fmt.Fprintf(&crowd, "%d %d\n", i, i+1)
	}
	for i := range graph.MaxLinks + 1 {
		fmt.Fprintf(&mesh, "a%d b%d\n", i/1000, i%1000)
	}
	long := strings.Repeat("x", graph.MaxName)
	for _, c := range []struct{ name, text, place, cause string }{
		{"empty", " \n# nothing\n", "net: ", "is empty"},
		{"header alone", "source,target\n", "net: ", "holds no routers"},
		{"binary", "\x7fELF\x02\x01\x00\x00\x00\x00", "net: ", "not a text file"},
		{"prose", "Dear all,\nhere is the network\nthat I promised you\n", "net:2:", `the file begins "Dear all,"`},
		{"one column", "a\nb\nc\n", "net: ", "no format that cachenet recognises"},

		{"broken JSON", "{\"nodes\": [],\n\"edges\": [,]}", "net:2:", "JSON is broken"},
		{"unknown node in JSON", "{\"nodes\": [{\"id\": \"a\"}],\n\"edges\": [\n{\"source\": \"a\", \"target\": \"b\"}]}", "net:3:", `unknown node "b"`},
		{"two lists of links", `{"nodes": [], "edges": [], "links": []}`, "net:1:", "keep one"},
		{"broken DOT", "graph {\na -- b\nb -- ]\n}", "net:3:", "DOT is broken"},
		{"an arrow in a graph", "graph { a -> b }", "net: ", "a digraph with ->"},
		{"bad value in DOT", "graph { a -- b [delay=soon] }", "net: ", `between "a" and "b"`},
		{"nested DOT", "graph " + strings.Repeat("{", 1e5), "net: ", "limit of 100"},
		{"short BRITE", strings.Replace(twoASes, "2 Edges", "5 Edges", 1), "net: ", "declares 3 nodes and 5 edges, but holds 3 and 2"},
		{"a spreadsheet's error is no comment", "1|2|-1\n#REF!|3|0\n2|4|0\n", "net:2:", "spreadsheet's error"},
		{"bad relationship", strings.Repeat("1|2|-1\n", 60) + "1|x|0\n", "net:61:", "no AS relationship"},

		{"bad unit", "source,target,delay\na,b,5 parsecs\n", "net:2:", "as in 5ms"},
		{"negative", "source,target,delay_ms\na,b,-1\n", "net:2:", "0 or more"},
		{"loss over 1", "source,target,loss\na,b,5\n", "net:2:", "0% to 100%"},
		{"half a packet", "source,target,queue\na,b,0.5\n", "net:2:", "queue is out of range"},
		{"thousands", "source,target,rate_mbps\na,b,\"1,500\"\n", "net:2:", "ambiguous"},
		{"thousands by points", "source;target;delay_ms\na;b;2,5\nb;c;1.500\n", "net:3:", "may separate thousands"},
		{"thousands among semicolons", "source;target;rate_mbps\na;b;100\nb;c;2.500\n", "net: ", `"2.500" may separate thousands`},
		{"thousands by spaces", "source,target,rate_mbps\na,b,1 000\n", "net:2:", "no thousands separator"},
		{"one end and a value", "target,delay_ms\na,1\nb,1\n", "net:1:", "head them source and target"},
		{"a column is missing", "source,delay_ms,rate_mbps\na,1,2\n", "net:1:", "head them source and target"},
		{"unquoted decimal comma", "source,target,delay_ms\na,b,2,5\n", "net:2:", "4 cells and the header 3"},
		{"unnamed columns", "a b 1 2\n", "net:1:", "add a header"},
		{"rows that are no link", "a b\nb\nb c\n", "net:2:", "max_skipped"},
		{"control character", "a,b\x1b[2J\n", "net:1:", "control character"},

		{"cut GraphML", "<graphml>\n<graph>\n<node id=", "net:3:", "cut off"},
		{"unknown node", graphMLOf("", "<node id=\"Oslo\"/>\n<edge source=\"Oslo\" target=\"Olso\"/>"), "net:2:", `did you mean "Oslo"`},
		{"repeated id", graphMLOf("", twoNodes+"\n"+twoNodes), "net:2:", "declared twice"},
		{"hyperedge", graphMLOf("", "<hyperedge/>"), "net:1:", "hyperedge"},
		{"own entities", `<!DOCTYPE g [<!ENTITY e "x">]>` + graphMLOf("", `<node id="&e;"/>`), "net:1:", "&e;"},
		{"cut GML", "graph [\n node [ id 1", "net:2:", "never closed"},
		{"open quote", "graph [\n node [ id 1 label \"a ] ]", "net:2:", "quote is never closed"},
		{"two graphs", "graph [ node [ id 1 ] ]\ngraph [ ]", "net:2:", "second graph"},
		{"half an edge", "graph [ node [ id 1 ]\nedge [ source 1 ] ]", "net:2:", "lacks its source or its target"},
		{"bad degrees", `graph [ node [ id 1 lat "59N" ] ]`, "net:1:", "decimal degrees"},
		{"bad neighbour", "1 @A (1) -> <2\n", "net:1:", "no neighbour"},
		{"no link section", "router\na\nb\na2 b\n", "net: ", `no line "link"`},
		{"bad Mini-NDN link", "[nodes]\na: _\n[links]\na b\n", "net:4:", "does not name two nodes"},

		{"routers", crowd.String(), "net:20000:", "limit of 20000"},
		{"links", mesh.String(), "net:200001:", "limit of 200000"},
		{"name", "a " + long + "x\n", "net:1:", "limit is 1024"},
		{"name with its id", fmt.Sprintf("graph [ node [ id 1 label %q ] node [ id 2 label %[1]q ] ]", long), "net: ", "limit is 1024"},
		{"line", "a b\n" + strings.Repeat(long, 1025), "net:2:", "limit of 1 MiB"},
		{"nested GML", "graph [ " + strings.Repeat("a [ ", 1e5), "net:1:", "limit of 100"},
		{"nested XML", "<graphml>" + strings.Repeat("<a>", 1e5), "net:1:", "limit of 100"},
		{"values in GML", "graph [ " + strings.Repeat("a 1 ", 1e4), "net:1:", "limit of 1000"},
		{"values in XML", graphMLOf("", strings.Repeat("<data/>", 1e4)), "net:1:", "limit of 1000"},
		{"values in a row", "a b" + strings.Repeat(" k=1", 1e4), "net:1:", "limit of 1000"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, _, err := parse("net", []byte(c.text), Options{})
			testenv.Refused(t, err, c.place, c.cause)
		})
	}
}

func TestCompressedFiles(t *testing.T) {
	read := func(text []byte, cut int) (*graph.Graph, error) {
		var packed bytes.Buffer
		w, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
		_, _ = w.Write(text)
		w.Close()
		path := filepath.Join(t.TempDir(), "net")
		if err := os.WriteFile(path, packed.Bytes()[:packed.Len()-cut], 0o600); err != nil {
			t.Fatal(err)
		}
		g, _, err := Read(path, Options{})
		return g, err
	}
	if g, err := read([]byte("a b\n"), 0); err != nil || links(g) != "a-b" {
		t.Errorf("a whole file gives %+v, %v", g, err)
	}
	_, err := read([]byte("a b\n"), 4)
	testenv.Refused(t, err, "cut off")
	_, err = read(make([]byte, maxBytes+1), 0)
	testenv.Refused(t, err, "limit of 64MiB")
}
