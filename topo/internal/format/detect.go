package format

import (
	"bytes"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/textfile"
)

// detect tells a format from the first lines. Only Rocketfuel's latencies and weights, which look
// alike, are told apart by the file's name.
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
