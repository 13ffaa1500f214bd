package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/examples"
	"github.com/cachenet/cachenet/internal/badinput"
)

func (t *tool) examplesCommand() command {
	return command{
		name: "examples", args: "[NAME]",
		summary:  "List the built-in scenarios, or print one to edit",
		examples: []string{"examples", "examples cernet2 > mine.yaml"},
		suggest:  examples.Names,
		action: func(c *cli.Context) error {
			if !c.Args().Present() {
				var rows [][]string
				for _, name := range examples.Names() {
					rows = append(rows, []string{name, examples.Summary(name)})
				}
				t.Table(rows)
				return nil
			}
			text := examples.Text(c.Args().First())
			if text == nil {
				return badinput.Errorf("%s", badinput.Unknown("example", c.Args().First(), examples.Names()))
			}
			t.Printf("%s", text)
			return nil
		},
	}
}
