package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rivo/uniseg"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/report"
)

// The tables in which a lab's replies are printed.

// showLabs lists labs, a line each.
func (t *tool) showLabs(labs []lab.Info) {
	if len(labs) == 0 {
		t.Say("There are no labs")
		return
	}
	rows := [][]string{{"lab", "state", "scenario", "backend", "nodes", "policy", "workload", "age"}}
	for _, l := range labs {
		row := []string{l.Name, string(l.State), "-", "-", "-", "-", "-", "-"}
		if l.State == lab.Up {
			row = append(row[:2], l.Scenario, l.Backend, strconv.Itoa(len(l.Nodes)), l.Policy, workloadState(l.Workload), console.Span(time.Since(l.Since)))
		}
		rows = append(rows, row)
	}
	t.Table(rows)
	for _, l := range labs {
		if l.Reason != "" {
			t.Note("lab %s is gone: %s", l.Name, l.Reason)
		}
	}
}

func workloadState(w lab.Workload) string {
	if w.State == lab.Running {
		return fmt.Sprintf("%s, %d%%", w.State, int(w.Done*100))
	}
	return string(w.State)
}

// showLab lists a lab's nodes, links and prefixes.
func (t *tool) showLab(l *lab.Info) {
	if t.showLabs([]lab.Info{*l}); l.State != lab.Up {
		return
	}
	nodes := [][]string{{"node", "role", "interfaces"}}
	for _, n := range l.Nodes {
		interfaces := make([]string, len(n.Peers))
		for i, peer := range n.Peers {
			interfaces[i] = fmt.Sprintf("f%d %s", i, peer)
		}
		nodes = append(nodes, []string{n.Name, n.Role, strings.Join(interfaces, ", ")})
	}
	prefixes := [][]string{{"prefix", "at", "cost"}}
	for _, p := range l.Prefixes {
		prefixes = append(prefixes, []string{p.Name, p.Node, fmt.Sprint(p.Cost)})
	}
	t.tables(nodes, linkRows(l.Links...), prefixes)
}

// showLink shows one link.
func (t *tool) showLink(l *lab.Link) { t.Table(linkRows(*l)) }

func linkRows(links ...lab.Link) [][]string {
	rows := [][]string{{"link", "state", "delay", "rate", "loss"}}
	for _, l := range links {
		state := "down"
		if l.Up {
			state = "up"
		}
		delay := units.Duration(l.DelayMS*float64(time.Millisecond) + 0.5)
		rows = append(rows, []string{l.A + " " + l.B, state, delay.String(), units.Rate(l.RateBPS).String(), units.Fraction(l.Loss).String()})
	}
	return rows
}

// tables prints the tables that have rows below their heading, each after an empty line.
func (t *tool) tables(all ...[][]string) {
	for _, rows := range all {
		if len(rows) > 1 {
			t.Printf("\n")
			t.Table(rows)
		}
	}
}

// maxChunkRows is how many chunks get a line each. In a longer object, consecutive chunks
// with the same server, outcome and hops share a line.
const maxChunkRows = 32

// showFetched shows who served each chunk of an object.
func (t *tool) showFetched(f *lab.Fetched) {
	rows := [][]string{{"chunk", "served by", "outcome", "hops", "latency ms", "retransmissions"}}
	for from, to := 0, 0; from < len(f.Chunks); from = to {
		first, latency, retransmissions := &f.Chunks[from], 0.0, 0
		alike := func(next *lab.Chunk) bool {
			return len(f.Chunks) > maxChunkRows && next.ServedBy == first.ServedBy && next.Outcome == first.Outcome && next.Hops == first.Hops
		}
		for ; to == from || to < len(f.Chunks) && alike(&f.Chunks[to]); to++ {
			latency, retransmissions = latency+f.Chunks[to].LatencyMS, retransmissions+f.Chunks[to].Retransmissions
		}
		span, took := strconv.Itoa(to), fmt.Sprintf("%.1f", latency/float64(to-from))
		if to-from > 1 {
			span, took = fmt.Sprintf("%d-%d", from+1, to), took+" (mean)"
		}
		rows = append(rows, []string{span, first.ServedBy, first.Outcome, strconv.Itoa(first.Hops), took, strconv.Itoa(retransmissions)})
	}
	t.Table(rows)
	t.Printf("%s: %s, %d bytes, %.1f ms\n", f.Name, console.Count(len(f.Chunks), "chunk"), f.Bytes, f.LatencyMS)
}

// showCache lists a cache.
func (t *tool) showCache(held []lab.Held) {
	if len(held) == 0 {
		t.Say("It holds nothing")
		return
	}
	rows := [][]string{{"name", "object", "chunk", "bytes"}}
	for _, h := range held {
		object := "-"
		if h.Object != 0 {
			object = fmt.Sprint(h.Object)
		}
		rows = append(rows, []string{h.Name, object, fmt.Sprint(h.Chunk), fmt.Sprint(h.Bytes)})
	}
	t.Table(rows)
}

// showStats shows the routers and producers, and then the totals.
func (t *tool) showStats(s *lab.Stats) { t.Printf("%s", t.formatStats(s, math.MaxInt, math.MaxInt)) }

// formatStats fits the stats into a window. Long names are shortened, and if the window has no line
// for every node, it shows those that got the most Interests.
func (t *tool) formatStats(s *lab.Stats, width, height int) string {
	lines := slices.Concat([]string{""}, t.tableLines(totalRows(s)), t.tableLines(statsNotes(s)))
	nodes := slices.DeleteFunc(slices.Clone(s.Nodes), func(n report.Node) bool { return n.Consumer != nil })
	// The heading takes a line, and so does the cursor.
	if room := height - len(lines) - 2; len(nodes) > room {
		slices.SortStableFunc(nodes, func(a, b report.Node) int { return cmp.Compare(b.Interests, a.Interests) })
		shown := max(room-1, 0)
		lines = slices.Insert(lines, 0, fmt.Sprintf("and %s with no more Interests than these", console.Count(len(nodes)-shown, "node")))
		nodes = nodes[:shown]
	}
	rows := [][]string{{"node", "interests", "hits", "hit ratio", "aggregated", "holds"}}
	for _, n := range nodes {
		holds := "-"
		if n.Cache != nil {
			holds = fmt.Sprintf("%d of %d %s", n.Cache.Used, n.Cache.Size, n.Cache.Unit)
		}
		rows = append(rows, append(countRow(n.Name, n.Interests, n.CacheHits), formatOptional("%.3f", n.HitRatio), fmt.Sprint(n.Aggregated), holds))
	}
	const shortestName = 10
	var names, widest int
	for i, line := range t.tableLines(rows) {
		names, widest = max(names, uniseg.StringWidth(rows[i][0])), max(widest, uniseg.StringWidth(line))
	}
	for _, row := range rows {
		row[0] = clip(row[0], max(shortestName, names-max(0, widest-width)))
	}
	lines = append(t.tableLines(rows), lines...)
	var text strings.Builder
	for _, line := range lines[max(0, len(lines)-max(height-1, 1)):] {
		text.WriteString(clip(line, width) + "\n")
	}
	return text.String()
}

// totalRows says what became of all Interests. In each row, the other columns add up to the first.
func totalRows(s *lab.Stats) [][]string {
	w, a := &s.Summary, &s.Applications
	pending := w.Interests - w.CacheHits - w.Aggregated - w.ProducerHits - w.Failed
	rows := [][]string{
		{"asked by", "interests", "hits", "aggregated", "producer", "nacked", "failed", "pending"},
		// A consumer answers a Nack with a retransmission, so it is no outcome for the workload.
		append(countRow("workload", w.Interests, w.CacheHits, w.Aggregated, w.ProducerHits), countRow("-", w.Failed, pending)...),
	}
	if a.Interests > 0 {
		rows = append(rows, countRow("applications", a.Interests, a.CacheHits, a.Aggregated, a.ProducerHits, a.Nacks, a.Failed, a.Pending))
	}
	return rows
}

// statsNotes returns the lines below the totals, as rows of one cell.
func statsNotes(s *lab.Stats) [][]string {
	var lines []string
	w := &s.Summary
	if w.Requests > 0 {
		lines = append(lines, "",
			fmt.Sprintf("workload: hit ratio %s, mean hops %s, mean latency %s ms", formatOptional("%.3f", w.HitRatio), formatOptional("%.2f", w.MeanHops), formatOptional("%.1f", w.LatencyMS.Mean)),
			fmt.Sprintf("of %s, %d failed and %d were cut off; latency leaves those out", console.Count(int(w.Requests), "request"), w.FailedRequests, w.CutOffRequests))
	}
	line := fmt.Sprintf("lab %s, policy %s, workload %s", s.Lab, s.Policy, workloadState(s.Workload))
	if s.Workload.Reason != "" {
		line += ": " + s.Workload.Reason
	} else if s.Workload.State == lab.Running && w.Requests == 0 {
		line += ", warming up"
	}
	lines = append(lines, "", line)
	if s.Malformed+s.Applications.Unread > 0 {
		lines = append(lines, fmt.Sprintf("dropped: %d malformed packets, %d that applications left unread", s.Malformed, s.Applications.Unread))
	}
	return slices.Collect(slices.Chunk(lines, 1))
}

// tableLines returns the lines that Table would print.
func (t *tool) tableLines(rows [][]string) []string {
	var text strings.Builder
	offScreen := *t.Console
	offScreen.Out = &text
	offScreen.Table(rows)
	return strings.Split(strings.TrimSuffix(text.String(), "\n"), "\n")
}

// clip shortens a text to so many columns of a terminal.
func clip(text string, width int) string {
	if uniseg.StringWidth(text) <= width {
		return text
	}
	end := 0
	for g, used := uniseg.NewGraphemes(text), 0; g.Next() && used+g.Width() < width; used += g.Width() {
		_, end = g.Positions()
	}
	return text[:end] + "…"
}

func countRow(label string, numbers ...int64) []string {
	row := []string{label}
	for _, n := range numbers {
		row = append(row, fmt.Sprint(n))
	}
	return row
}

func formatOptional(format string, value *float64) string {
	if value == nil {
		return "-"
	}
	return fmt.Sprintf(format, *value)
}
