// Package labview shows a lab's answers to people.
package labview

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/internal/units"
)

// Labs lists labs, a line each.
func Labs(c *console.Console, labs []lab.Info) {
	if len(labs) == 0 {
		c.Say("There are no labs")
		return
	}
	rows := [][]string{{"lab", "state", "scenario", "backend", "nodes", "policy", "workload", "age"}}
	for _, l := range labs {
		row := []string{l.Name, string(l.State), "-", "-", "-", "-", "-", "-"}
		if l.State == lab.Up {
			row = append(row[:2], l.Scenario, l.Backend, strconv.Itoa(len(l.Nodes)), l.Policy, progress(l.Workload), console.Span(time.Since(l.Since)))
		}
		rows = append(rows, row)
	}
	c.Table(rows)
	for _, l := range labs {
		if l.Reason != "" {
			c.Note("lab %s is gone: %s", l.Name, l.Reason)
		}
	}
}

func progress(w lab.Workload) string {
	if w.State == lab.Running {
		return fmt.Sprintf("%s, %d%%", w.State, int(w.Done*100))
	}
	return string(w.State)
}

// Lab lists a lab's nodes, links and prefixes.
func Lab(c *console.Console, l *lab.Info) {
	if Labs(c, []lab.Info{*l}); l.State != lab.Up {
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
	tables(c, nodes, linkRows(l.Links...), prefixes)
}

// Link shows one link.
func Link(c *console.Console, l *lab.Link) { c.Table(linkRows(*l)) }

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

// tables shows those that have more than a heading, each after an empty line.
func tables(c *console.Console, all ...[][]string) {
	for _, rows := range all {
		if len(rows) > 1 {
			c.Printf("\n")
			c.Table(rows)
		}
	}
}
