package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/examples"
	"github.com/cachenet/cachenet/internal/badinput"
)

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
