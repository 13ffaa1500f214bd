package cli

import (
	"cmp"
	"os"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/cachenet/cachenet/internal/lab"
)

func (t *tool) execCommand() command {
	return command{
		name: "exec", args: "LAB NODE -- [COMMAND]...",
		summary: "Run a program, or a shell, in the network namespace of a lab's node",
		about: "The program is the host's, and runs as you, in this folder. Its exit status is passed on.\n" +
			"NDN_CLIENT_TRANSPORT is set, so an NDN application takes the node for its forwarder.",
		examples: []string{"exec demo Wuhan -- ip link", "exec demo Wuhan"},
		suggest:  lab.Names,
		action: func(c *cli.Context) (err error) {
			request := lab.Request{Op: lab.OpExec, Node: c.Args().Get(1), Args: c.Args().Slice()[2:], Env: os.Environ()}
			if len(request.Args) == 0 {
				request.Args = []string{cmp.Or(os.Getenv("SHELL"), "sh")}
			}
			if request.Dir, err = os.Getwd(); err != nil {
				return err
			}
			input := os.Stdin
			if lab.InBackground(input) { // The lab is outside job control, and would take the shell's keys.
				if input, err = os.Open(os.DevNull); err != nil {
					return err
				}
				defer input.Close()
			}
			before, _ := term.GetState(int(input.Fd()))
			reply, err := lab.Ask(c.Context, c.Args().First(), request, nil, input, os.Stdout, os.Stderr)
			if err == nil {
				return exitStatus(reply.Status)
			}
			if before != nil && !lab.InBackground(input) { // A lab that was killed leaves the terminal raw.
				_ = term.Restore(int(input.Fd()), before)
			}
			return err
		},
	}
}

func (t *tool) socketCommand() command {
	return command{
		name: "socket", args: "LAB NODE",
		summary:  "Print the path of a socket where NDN applications can join a lab",
		about:    "An application connects to it as it would to NFD. Most take it from NDN_CLIENT_TRANSPORT=unix://PATH.",
		examples: []string{"socket demo Beijing"},
		suggest:  lab.Names,
		action: func(c *cli.Context) error {
			reply, err := ask(c, lab.Request{Op: lab.OpSocket, Node: c.Args().Get(1)})
			if err == nil {
				t.Printf("%s\n", reply.Path)
			}
			return err
		},
	}
}
