package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/cli/internal/labview"
	"github.com/cachenet/cachenet/internal/lab"
)

// ask puts a request to the lab that the first argument names.
func ask(c *cli.Context, request lab.Request) (*lab.Reply, error) {
	return lab.Ask(c.Context, c.Args().First(), request, nil)
}

func (t *tool) lsCommand() command {
	return command{
		name: "ls", args: "[LAB]",
		summary:  "List the labs, or the nodes, links and prefixes of one",
		about:    "A lab that has ended without `down` is listed once more, as gone.",
		examples: []string{"ls", "ls demo", "ls --json"},
		flags:    []cli.Flag{jsonFlag()},
		suggest:  lab.Names,
		action: func(c *cli.Context) error {
			if c.NArg() == 0 {
				return t.listLabs(c)
			}
			reply, err := ask(c, lab.Request{Op: lab.OpInfo})
			if err != nil {
				return err
			}
			return view(t, c, reply.Info, labview.Lab)
		},
	}
}

func (t *tool) listLabs(c *cli.Context) error {
	gone, err := lab.Sweep()
	if err != nil {
		return err
	}
	labs, err := lab.List(c.Context)
	if err != nil {
		return err
	}
	return view(t, c, append(labs, gone...), labview.Labs)
}

// view prints an answer as JSON if --json asks for that, and otherwise for people.
func view[T any](t *tool, c *cli.Context, answer T, show func(*console.Console, T)) error {
	if c.Bool("json") {
		return t.JSON(answer)
	}
	show(t.Console, answer)
	return nil
}

func (t *tool) downCommand() command {
	return command{
		name: "down", args: "LAB",
		summary:  "Take a lab down",
		about:    "Whatever `exec` started in it ends too.",
		examples: []string{"down demo"},
		suggest:  lab.Names,
		action: func(c *cli.Context) error {
			ended, err := lab.Down(c.Context, c.Args().First())
			if ended != "" {
				t.Say("Lab %s was gone already: %s", c.Args().First(), ended)
			} else if err == nil {
				t.Say("Lab %s is down", c.Args().First())
			}
			return err
		},
	}
}
