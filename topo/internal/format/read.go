// Package format reads and writes topology files.
//
// Each format has a file with one reader, which only parses: it passes nodes, edges and their
// attributes to a draft as text. The draft applies the rules that all formats share (draft.go), and
// converts values and units (values.go). A format is chosen only on evidence (detect.go), and known
// formats that have no reader are refused by name (foreign.go). To add a format, write its signature
// and its reader, list them in readers, and add an example to docs/topologies.md.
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
	// MaxSkipped is the share of an edge list's rows that may be skipped as invalid. Nil means 5%.
	MaxSkipped *units.Fraction
}

const edgeList = "edgelist"

type reader struct {
	names []string // the format's name, then its aliases
	// signature reports whether a file is of this format. No file of another format has it.
	signature func(*sample) bool
	read      func(d *draft, text []byte) error
}

func readers() []reader {
	return []reader{
		{[]string{"graphml"}, isGraphML, readGraphML},
		{[]string{"gml"}, isGML, readGML},
		{[]string{"node-link", "json"}, isNodeLink, readNodeLink},
		{[]string{"dot", "graphviz", "gv"}, isDOT, readDOT},
		{[]string{"sndlib"}, isSNDlib, readSNDlib},
		{[]string{"sndlib-xml"}, isSNDlibXML, readSNDlibXML},
		{[]string{"brite"}, isBRITE, readBRITE},
		{[]string{"gt-itm", "alt"}, isGTITM, readGTITM},
		{[]string{"caida", "as-rel"}, isCAIDA, readCAIDA},
		{[]string{"cch", "rocketfuel"}, isCCH, readCCH},
		{[]string{"intra"}, isIntraLatencies, func(d *draft, text []byte) error { return readIntra(d, text, "delay_ms") }},
		{[]string{"intra-weights"}, isIntraWeights, func(d *draft, text []byte) error { return readIntra(d, text, "weight") }},
		{[]string{"ndnsim", "annotated"}, isNDNSim, readNDNSim},
		{[]string{"minindn"}, isMiniNDN, readMiniNDN},
		{[]string{edgeList, "csv", "tsv", "edges"}, nil, readEdgeList},
	}
}

func formatNames() (names []string) {
	for _, r := range readers() {
		names = append(names, r.names[0])
	}
	return names
}

func findReader(format string) (reader, error) {
	for _, r := range readers() {
		if slices.ContainsFunc(r.names, func(name string) bool { return textfile.Fold(name) == textfile.Fold(format) }) {
			return r, nil
		}
	}
	return reader{}, badinput.Key("topology.format", "%s", badinput.Unknown("format", format, formatNames()))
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
	d, s := newDraft(path), newSample(path, text)
	var r reader
	if o.Format == "" {
		d.detected = s
		r, err = detect(s)
	} else if r, err = findReader(o.Format); err == nil && r.names[0] == edgeList {
		d.checkStated(s)
	}
	if err != nil {
		return nil, "", err
	}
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
