package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
)

// maxNotes keeps a sweep whose every setting has a note of its own from burying the report.
const maxNotes = 40

// notes gathers lines for the reader, each once. The zero notes is ready for use.
type notes struct {
	lines []string
	seen  map[string]bool
}

func (n *notes) add(lines ...string) {
	if n.seen == nil {
		n.seen = map[string]bool{}
	}
	for _, line := range lines {
		if !n.seen[line] {
			n.seen[line], n.lines = true, append(n.lines, line)
		}
	}
}

func (n *notes) onPayload(largestChunk int64) {
	if largestChunk > wire.MaxPayload {
		n.add(fmt.Sprintf("packets carry at most %s of payload; caches, link rates and byte counts still use the full chunk size", units.Size(wire.MaxPayload)))
	}
}

func (n *notes) onPolicy(c policy.Choice) {
	if c.Oracle != "" {
		n.add(fmt.Sprintf("%s uses an oracle: it knows %s, which no real router does", c.Name, c.Oracle))
	}
	if c.Reconstructed {
		n.add(c.Name + " is reconstructed from other sources than its paper, and may differ from it")
	}
	if c.Needs.Fetch {
		n.add(c.Name + " fetches chunks before they are asked for, so its hits do not all spare the producer; compare producer_interests too")
	}
}

func (n *notes) list() []string {
	if len(n.lines) <= maxNotes {
		return n.lines
	}
	return append(slices.Clip(n.lines[:maxNotes]), fmt.Sprintf("%d more notes are left out; check one setting of the sweep to see its own", len(n.lines)-maxNotes))
}

// some lists the first few of some names.
func some(names []string) string {
	const shown = 8
	switch {
	case len(names) == 0:
		return "nothing"
	case len(names) > shown:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}
