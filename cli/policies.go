package cli

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/policy"
)

func (t *tool) policiesCommand() command {
	return command{
		name:     "policies",
		summary:  "List the policies and evictions, with their parameters",
		examples: []string{"policies"},
		action: func(*cli.Context) error {
			var rows [][]string
			for _, d := range t.policies.Policies() {
				rows = append(rows, entry(d.Name, d.Summary, d.Aliases, d.Params)...)
				for _, e := range d.Evictions {
					rows = append(rows, []string{"", fmt.Sprintf("  eviction: %s  %s", e.Name, e.Summary)})
					rows = append(rows, parameters("    ", e.Params)...)
				}
			}
			t.Printf("Policies, which decide where a chunk is kept:\n")
			t.Table(rows)
			rows = nil
			for _, d := range t.policies.Evictions() {
				rows = append(rows, entry(d.Name, d.Summary, d.Aliases, d.Params)...)
			}
			t.Printf("\nEvictions, which decide what makes room, for any policy that lists none of its own:\n")
			t.Table(rows)
			t.Printf("\nParameters are shown with their defaults. In a scenario: {name: fix, p: 0.2, eviction: fifo}\n")
			return nil
		},
	}
}

func entry(name, summary string, aliases []string, params []policy.Param) [][]string {
	if len(aliases) > 0 {
		summary += " (also " + strings.Join(aliases, ", ") + ")"
	}
	return append([][]string{{"  " + name, summary}}, parameters("  ", params)...)
}

func parameters(indent string, params []policy.Param) [][]string {
	var rows [][]string
	for _, p := range params {
		rows = append(rows, []string{"", fmt.Sprintf("%s%s: %s  %s (%s)", indent, p.Name, p.Default, p.Doc, p.Range())})
	}
	return rows
}
