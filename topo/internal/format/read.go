// Package format reads and writes topology files.
//
// Each format has a file with one reader, which only parses: it passes nodes, edges and their
// attributes to a draft as text. The draft applies the rules that all formats share (draft.go), and
// converts values and units (values.go). To add a format, write its reader, list it in readers, give
// detect a pattern for it, and add an example to docs/topologies.md.
package format

import (
	"bytes"
	"cmp"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/textfile"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

const (
	maxBytes  = 64 << 20 // uncompressed
	maxDepth  = 100      // of nested blocks or elements
	maxValues = 1000     // of one node, edge or graph
	maxNotes  = 40       // of one reader
)

// Options say how a file is read.
type Options struct {
	// Format is detected when empty.
	Format string
	// MaxSkipped is the share of an edge list's rows that may be skipped as invalid. Nil means 5%.
	MaxSkipped *units.Fraction
}

type reader struct {
	names []string // the format's name, then its aliases
	read  func(d *draft, text []byte) error
}

func readers() []reader {
	return []reader{
		{[]string{"graphml"}, readGraphML},
		{[]string{"gml"}, readGML},
		{[]string{"cch", "rocketfuel"}, readCCH},
		{[]string{"intra"}, func(d *draft, text []byte) error { return readIntra(d, text, "delay_ms") }},
		{[]string{"intra-weights"}, func(d *draft, text []byte) error { return readIntra(d, text, "weight") }},
		{[]string{"ndnsim", "annotated"}, readNDNSim},
		{[]string{"minindn"}, readMiniNDN},
		{[]string{"edgelist", "csv", "tsv", "edges"}, readEdgeList},
	}
}

func findReader(format string) (reader, error) {
	var names []string
	for _, r := range readers() {
		if slices.ContainsFunc(r.names, func(name string) bool { return textfile.Fold(name) == textfile.Fold(format) }) {
			return r, nil
		}
		names = append(names, r.names[0])
	}
	return reader{}, badinput.Key("topology.format", "%s", badinput.Unknown("format", format, names))
}

// Read returns the graph in a file, which has at least one router, and the name of its format.
func Read(path string, o Options) (*graph.Graph, string, error) {
	f, err := textfile.Open(path)
	if err != nil {
		return nil, "", err
	}
	defer f.Close()
	raw, err := io.ReadAll(io.LimitReader(f.Raw(), maxBytes+1))
	if err != nil {
		return nil, "", err
	}
	if len(raw) > maxBytes {
		return nil, "", badinput.Line(path, 0, "holds more than the limit of %v for a topology; check that it is the right file", units.Size(maxBytes))
	}
	return parse(path, raw, o)
}

func parse(path string, raw []byte, o Options) (*graph.Graph, string, error) {
	text, note, err := textfile.Decode(path, decodeDeclared(raw))
	if err != nil {
		return nil, "", err
	}
	if o.Format == "" {
		if o.Format, err = detect(path, text); err != nil {
			return nil, "", err
		}
	}
	r, err := findReader(o.Format)
	if err != nil {
		return nil, "", err
	}
	d := newDraft(path)
	d.maxSkipped = *cmp.Or(o.MaxSkipped, new(units.Fraction(0.05)))
	stem, _, _ := strings.Cut(filepath.Base(path), ".")
	d.setGraph(attribute{"name", stem})
	if note != "" {
		d.notef("%s", note)
	}
	if err := r.read(d, text); err != nil {
		return nil, "", err
	}
	g, err := d.finish()
	return g, r.names[0], err
}

// detect recognises a format from the first lines. Rocketfuel's latency and weight files look alike,
// so the file's name decides between those two.
func detect(path string, text []byte) (string, error) {
	var sample []string
	lines := textfile.NewLines(path, bytes.NewReader(text))
	for line, ok := lines.Next(); ok && len(sample) < 50; line, ok = lines.Next() {
		sample = append(sample, strings.TrimSpace(string(line)))
	}
	if lines.Err() != nil { // GraphML and GML may be one long line
		sample = append(sample, string(bytes.TrimSpace(text[:min(len(text), 4096)])))
	}
	head := strings.Join(sample, "\n")
	has := func(pattern string) bool { return regexp.MustCompile(pattern).MatchString(head) }
	name := strings.ToLower(filepath.Base(path))
	switch {
	case head == "":
		return "", badinput.Line(path, 0, "is empty; list a link on each line, as in \"r1 r2\"")
	case has(`^<`):
		return "graphml", nil
	case has(`(?i)(^|\s)graph\s*\[`) && !has(`^[^\[]*\{`):
		return "gml", nil
	case has(`(?im)^\[(nodes|switches|links)\]`):
		return "minindn", nil
	case has(`(?i)^router\s*(#.*)?(\n|$)`):
		return "ndnsim", nil
	case has(`(?m)^\d+\s+@.*->`):
		return "cch", nil
	case has(`^[{\[]`), has(`(?i)^(strict\s+)?(di)?graph\b[^\n]*\s*\{`):
		return "", badinput.Line(path, 0, "looks like JSON or DOT, which cannot be read; save it as GraphML, GML or an edge list")
	case has(`^(\S+\d[ \t]+\S+\d[ \t]+[\d.]+(\n|$))+$`) && (has(`\pL,?\+\pL`) || strings.Contains(name, ".intra")):
		if strings.Contains(name, "weight") {
			return "intra-weights", nil
		}
		return "intra", nil
	}
	return "edgelist", nil
}
