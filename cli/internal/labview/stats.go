package labview

import (
	"fmt"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/internal/lab"
)

// Stats shows the routers, and then the totals, which stay in sight in a small window.
func Stats(c *console.Console, s *lab.Stats) {
	nodes := [][]string{{"node", "interests", "cache hits", "hit ratio", "aggregated", "holds"}}
	for _, n := range s.Nodes {
		holds := "-"
		if n.Cache != nil {
			holds = fmt.Sprintf("%d of %d %s", n.Cache.Used, n.Cache.Size, n.Cache.Unit)
		}
		if n.Consumer == nil {
			nodes = append(nodes, []string{n.Name, fmt.Sprint(n.Interests), fmt.Sprint(n.CacheHits), figure("%.3f", n.HitRatio), fmt.Sprint(n.Aggregated), holds})
		}
	}
	c.Table(nodes)
	w, a := &s.Summary, &s.Applications
	totals := [][]string{
		{"asked by", "interests", "cache hits", "aggregated", "producer hits", "failed", "hit ratio", "mean hops", "mean ms"},
		append(counts("workload", w.Interests, w.CacheHits, w.Aggregated, w.ProducerHits, w.Failed),
			figure("%.3f", w.HitRatio), figure("%.2f", w.MeanHops), figure("%.1f", w.LatencyMS.Mean)),
	}
	if a.Interests > 0 {
		totals = append(totals, append(counts("applications", a.Interests, a.CacheHits, a.Aggregated, a.ProducerHits), "-",
			figure("%.3f", new(float64(a.CacheHits)/float64(a.Interests))), "-", "-"))
	}
	tables(c, totals)
	line := fmt.Sprintf("lab %s, policy %s, workload %s", s.Lab, s.Policy, progress(s.Workload))
	if s.Workload.Reason != "" {
		line += ": " + s.Workload.Reason
	} else if s.Workload.State == lab.Running && w.Requests == 0 {
		line += ", warming up"
	}
	if s.Malformed+a.Nacks+a.Unread > 0 {
		line += fmt.Sprintf("\nmalformed packets: %d, Nacks to applications: %d, packets that they left unread: %d", s.Malformed, a.Nacks, a.Unread)
	}
	c.Printf("\n")
	c.Table([][]string{{line}})
}

func counts(label string, numbers ...int64) []string {
	row := []string{label}
	for _, n := range numbers {
		row = append(row, fmt.Sprint(n))
	}
	return row
}

func figure(format string, value *float64) string {
	if value == nil {
		return "-"
	}
	return fmt.Sprintf(format, *value)
}
