package cli

import (
	"bytes"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/examples"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/version"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/policy"
)

// The commands that print what this build contains: examples, policies, schema and version.

func (t *tool) examplesCommand() command {
	names := func() []string { return append(examples.Names(), examples.Studies()...) }
	return command{
		name: "examples", args: "[NAME]",
		summary:  "List the built-in scenarios, or print one to edit",
		examples: []string{"examples", "examples cernet2 > mine.yaml"},
		suggest:  names,
		action: func(c *cli.Context) error {
			if !c.Args().Present() {
				var rows [][]string
				for _, name := range names() {
					rows = append(rows, []string{name, examples.Summary(name)})
				}
				t.Table(rows)
				return nil
			}
			text := examples.Text(c.Args().First())
			if text == nil {
				return badinput.Errorf("%s", badinput.Unknown("example", c.Args().First(), names()))
			}
			t.Printf("%s", text)
			return nil
		},
	}
}

func (t *tool) policiesCommand() command {
	return command{
		name:     "policies",
		summary:  "List the policies, evictions and forwarding strategies",
		examples: []string{"policies", "policies --python-module > cachenet.py"},
		flags:    []cli.Flag{pythonFlag(), switchFlag("python-module", "print the Python module cachenet instead, for editors and type checkers")},
		action: func(c *cli.Context) error {
			if c.Bool("python-module") {
				t.Printf("%s", policy.PythonModule())
				return nil
			}
			var rows [][]string
			for _, d := range t.policies.Policies() {
				rows = append(rows, policyRows(d.Name, d.Summary, d.Aliases, d.Params)...)
				rows = append(rows, t.remarkRows(&d)...)
				for _, e := range d.Evictions {
					rows = append(rows, []string{"", fmt.Sprintf("  eviction: %s  %s", e.Name, e.Summary)})
					rows = append(rows, parameterRows("    ", e.Params)...)
				}
			}
			t.Printf("Policies, which decide where a chunk is kept:\n")
			t.Table(rows)
			rows = nil
			for _, d := range t.policies.Evictions() {
				rows = append(rows, policyRows(d.Name, d.Summary, d.Aliases, d.Params)...)
			}
			t.Printf("\nEvictions, which decide what makes room, for any policy that lists none of its own:\n")
			t.Table(rows)
			rows = nil
			for _, d := range t.policies.Strategies() {
				rows = append(rows, policyRows(d.Name, d.Summary, d.Aliases, nil)...)
			}
			t.Printf("\nForwarding strategies, which decide where an Interest is sent:\n")
			t.Table(rows)
			t.Printf("\nParameters are shown with their defaults. In a scenario: {name: fix, p: 0.2, eviction: fifo, forwarding: asf}\n")
			return nil
		},
	}
}

// remarkRows lists a policy's presets, and says if it uses an oracle or is reconstructed.
func (t *tool) remarkRows(d *policy.Definition) (rows [][]string) {
	for _, preset := range d.Presets {
		meaning := d.Name
		for _, name := range slices.Sorted(maps.Keys(preset.Values)) {
			meaning += fmt.Sprintf(", %s: %s", name, preset.Values[name])
		}
		rows = append(rows, []string{"", fmt.Sprintf("  %s means {name: %s}", preset.Name, meaning)})
	}
	if c, err := t.policies.Resolve(d.Name, "", nil); err == nil && c.Oracle != "" {
		rows = append(rows, []string{"", "  (oracle) with these defaults it knows " + c.Oracle + ", which no real router does"})
	}
	if d.Reconstructed {
		rows = append(rows, []string{"", "  (reconstructed) from other sources than its paper"})
	}
	return rows
}

func policyRows(name, summary string, aliases []string, params []policy.Param) [][]string {
	if len(aliases) > 0 {
		summary += " (also " + strings.Join(aliases, ", ") + ")"
	}
	return append([][]string{{"  " + name, summary}}, parameterRows("  ", params)...)
}

func parameterRows(indent string, params []policy.Param) [][]string {
	var rows [][]string
	for _, p := range params {
		rows = append(rows, []string{"", fmt.Sprintf("%s%s: %s  %s (%s)", indent, p.Name, p.Default, p.Doc, p.Range())})
	}
	return rows
}

func (t *tool) schemaCommand() command {
	return command{
		name:    "schema",
		summary: "Print the JSON Schema of scenarios, for editors",
		about: "An editor with the YAML language server completes and checks a scenario that begins with\n" +
			"  # yaml-language-server: $schema=cachenet.schema.json",
		examples: []string{"schema > cachenet.schema.json"},
		action: func(*cli.Context) error {
			t.Printf("%s\n", bytes.TrimSpace(orchestrator.Schema()))
			return nil
		},
	}
}

func (t *tool) versionCommand() command {
	return command{
		name:     "version",
		summary:  "Print the version",
		examples: []string{"version"},
		action: func(*cli.Context) error {
			t.Printf("cachenet %s %s %s/%s\n", version.String(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return nil
		},
	}
}
