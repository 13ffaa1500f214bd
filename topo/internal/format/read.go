// Package format reads and writes topology files.
package format

import (
	"cmp"
	"io"
	"path/filepath"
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
	// MaxSkipped is the share of an edge list's rows that may be no link. Nil is 5%.
	MaxSkipped *units.Fraction
}

type reader struct {
	names []string // the first is the format's own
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
