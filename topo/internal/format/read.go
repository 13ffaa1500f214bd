// Package format reads and writes topology files.
package format

import (
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

type attribute struct{ name, value string }

// Read reads a file.
func Read(path, format string) (*graph.Graph, string, error) {
	return nil, format, badinput.Line(path, 0, "no reader knows this file")
}
