package cli

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/internal/units"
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

// showStats shows the routers, and the totals last so that they stay visible in a small window.
func (t *tool) showStats(s *lab.Stats) {
	nodes := [][]string{{"node", "interests", "cache hits", "hit ratio", "aggregated", "holds"}}
	for _, n := range s.Nodes {
		holds := "-"
		if n.Cache != nil {
			holds = fmt.Sprintf("%d of %d %s", n.Cache.Used, n.Cache.Size, n.Cache.Unit)
		}
		if n.Consumer == nil {
			nodes = append(nodes, []string{n.Name, fmt.Sprint(n.Interests), fmt.Sprint(n.CacheHits), formatOptional("%.3f", n.HitRatio), fmt.Sprint(n.Aggregated), holds})
		}
	}
	t.Table(nodes)
	w, a := &s.Summary, &s.Applications
	totals := [][]string{
		{"asked by", "interests", "cache hits", "aggregated", "producer hits", "failed", "hit ratio", "mean hops", "mean ms"},
		append(countRow("workload", w.Interests, w.CacheHits, w.Aggregated, w.ProducerHits, w.Failed),
			formatOptional("%.3f", w.HitRatio), formatOptional("%.2f", w.MeanHops), formatOptional("%.1f", w.LatencyMS.Mean)),
	}
	if a.Interests > 0 {
		totals = append(totals, append(countRow("applications", a.Interests, a.CacheHits, a.Aggregated, a.ProducerHits), "-",
			formatOptional("%.3f", new(float64(a.CacheHits)/float64(a.Interests))), "-", "-"))
	}
	t.tables(totals)
	if w.Requests > 0 {
		t.Printf("of %s, %d failed and %d were cut off; mean ms leaves those out\n", console.Count(int(w.Requests), "request"), w.FailedRequests, w.CutOffRequests)
	}
	line := fmt.Sprintf("lab %s, policy %s, workload %s", s.Lab, s.Policy, workloadState(s.Workload))
	if s.Workload.Reason != "" {
		line += ": " + s.Workload.Reason
	} else if s.Workload.State == lab.Running && w.Requests == 0 {
		line += ", warming up"
	}
	if s.Malformed+a.Nacks+a.Unread > 0 {
		line += fmt.Sprintf("\nmalformed packets: %d, Nacks to applications: %d, packets that they left unread: %d", s.Malformed, a.Nacks, a.Unread)
	}
	t.Printf("\n")
	t.Table([][]string{{line}})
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
