package cli

import (
	"bytes"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/orchestrator"
)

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
