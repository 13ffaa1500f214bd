package format

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/topo/internal/graph"
)

func decimal(f float64) string { return strconv.FormatFloat(f, 'f', -1, 64) }

func routerAttributes(r graph.Router) []attribute {
	list := []attribute{{"label", r.Name}}
	if r.Located {
		list = append(list, attribute{"latitude", decimal(r.Latitude)}, attribute{"longitude", decimal(r.Longitude)})
	}
	if r.Domain != 0 {
		list = append(list, attribute{"cachenet_domain", strconv.Itoa(r.Domain)}, attribute{"cachenet_stub", strconv.FormatBool(r.Stub)})
	}
	return list
}

func linkAttributes(l graph.Link) []attribute {
	var list []attribute
	if l.Delay != nil {
		list = append(list, attribute{"delay_ms", decimal(float64(*l.Delay) / 1e6)})
	}
	if l.Rate != nil {
		list = append(list, attribute{"rate_bps", decimal(float64(*l.Rate))})
	}
	if l.Loss != nil {
		list = append(list, attribute{"loss_fraction", decimal(float64(*l.Loss))})
	}
	if l.Queue != nil {
		list = append(list, attribute{"queue", strconv.Itoa(*l.Queue)})
	}
	if l.Weight != 0 {
		list = append(list, attribute{"cost", decimal(l.Weight)})
	}
	if l.Kilometres != 0 {
		list = append(list, attribute{"length_km", decimal(l.Kilometres)})
	}
	return list
}

// WriteGraphML writes a graph so that Read gives it back.
func WriteGraphML(w io.Writer, g *graph.Graph) error {
	out := bufio.NewWriter(w) // keeps the first error for Flush
	fmt.Fprint(out, xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`, "\n")
	for _, key := range [][3]string{
		{"name", "graph", "string"}, {"label", "node", "string"}, {"latitude", "node", "double"}, {"longitude", "node", "double"},
		{"cachenet_domain", "node", "int"}, {"cachenet_stub", "node", "boolean"},
		{"delay_ms", "edge", "double"}, {"rate_bps", "edge", "double"}, {"loss_fraction", "edge", "double"},
		{"queue", "edge", "int"}, {"cost", "edge", "double"}, {"length_km", "edge", "double"},
	} {
		fmt.Fprintf(out, "  <key id=%q for=%q attr.name=%[1]q attr.type=%[3]q/>\n", key[0], key[1], key[2])
	}
	data := func(list ...attribute) string {
		var b strings.Builder
		for _, a := range list {
			fmt.Fprintf(&b, "<data key=%q>", a.name)
			_ = xml.EscapeText(&b, []byte(a.value)) // a Builder cannot fail
			b.WriteString("</data>")
		}
		return b.String()
	}
	fmt.Fprintf(out, "  <graph edgedefault=\"undirected\">\n    %s\n", data(attribute{"name", g.Name}))
	for i, r := range g.Routers {
		fmt.Fprintf(out, "    <node id=\"n%d\">%s</node>\n", i, data(routerAttributes(r)...))
	}
	for _, l := range g.Links {
		fmt.Fprintf(out, "    <edge source=\"n%d\" target=\"n%d\">%s</edge>\n", l.A, l.B, data(linkAttributes(l)...))
	}
	fmt.Fprint(out, "  </graph>\n</graphml>\n")
	return out.Flush()
}

// WriteDOT writes a graph for Graphviz.
func WriteDOT(w io.Writer, g *graph.Graph) error {
	out := bufio.NewWriter(w)
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace
	bracket := func(list []attribute) string {
		if len(list) == 0 {
			return ""
		}
		var pairs []string
		for _, a := range list {
			pairs = append(pairs, a.name+`="`+escape(a.value)+`"`)
		}
		return " [" + strings.Join(pairs, ", ") + "]"
	}
	fmt.Fprintf(out, "graph \"%s\" {\n", escape(g.Name))
	for i, r := range g.Routers {
		fmt.Fprintf(out, "  n%d%s;\n", i, bracket(routerAttributes(r)))
	}
	for _, l := range g.Links {
		fmt.Fprintf(out, "  n%d -- n%d%s;\n", l.A, l.B, bracket(linkAttributes(l)))
	}
	fmt.Fprintln(out, "}")
	return out.Flush()
}
