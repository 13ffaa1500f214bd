package cli

import (
	"context"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/internal/badinput"
)

// commands lists every command, in the order of the help.
func (t *tool) commands() []command {
	return []command{
		t.runCommand(),
		t.checkCommand(),
		t.reportCommand(),
		t.studyCommand(),
		t.examplesCommand(),
		t.policiesCommand(),
		t.topoCommand(),
		t.traceCommand(),
		t.upCommand(),
		t.lsCommand(),
		t.downCommand(),
		t.getCommand(),
		t.statsCommand(),
		t.cacheCommand(),
		t.startCommand(),
		t.policyCommand(),
		t.linkCommand(),
		t.execCommand(),
		t.captureCommand(),
		t.socketCommand(),
		t.doctorCommand(),
		t.cleanCommand(),
		t.schemaCommand(),
		t.completionCommand(),
		t.versionCommand(),
	}
}

// command is one of the tool's commands.
type command struct {
	name, summary string
	// args is how the help writes the arguments, and also says how many there may be: one for
	// each word, where [NAME] may be left out and NAME... may be repeated.
	args string
	// about follows the summary in the command's own help.
	about string
	// examples are command lines without the program's name.
	examples []string
	flags    []cli.Flag
	// suggest, if set, gives the shell names to complete an argument with, besides files.
	suggest func() []string
	action  func(c *cli.Context) error
}

func (t *tool) execute(ctx context.Context, args []string) error {
	if len(args) == 0 {
		args = []string{"help"}
	}
	switch args[0] {
	case completeCommand:
		t.complete(args[1:])
		return nil
	case "--version", "-v":
		args[0] = "version"
	case "help", "--help", "-h":
		if len(args) == 1 || args[1] == "help" {
			t.overview()
			return nil
		}
		args = []string{args[1], "--help"}
	}
	cmd, args, err := t.find(args)
	if err != nil {
		return err
	}
	flags, operands, err := t.split(cmd, args)
	if err != nil {
		return err
	}
	app := &cli.App{
		Name: t.program, HelpName: t.program, Writer: t.Out, HideVersion: true,
		Commands:                  []*cli.Command{t.build(cmd)},
		DisableSliceFlagSeparator: true, // A value of --set may hold commas.
		ExitErrHandler:            func(*cli.Context, error) {},
	}
	line := append(append([]string{t.program, cmd.name}, flags...), "--")
	return app.RunContext(ctx, append(line, operands...))
}

// find returns the command that args begins with, and the rest of args.
func (t *tool) find(args []string) (command, []string, error) {
	var names []string
	for _, cmd := range t.commands() {
		if cmd.name == args[0] {
			return cmd, args[1:], nil
		}
		names = append(names, cmd.name)
	}
	if strings.HasPrefix(args[0], "-") {
		return command{}, nil, badinput.Errorf("the command comes before its flags, as in `%s run cernet2 --backend sim`", t.program)
	}
	return command{}, nil, badinput.Errorf("%s", badinput.Unknown("command", args[0], names))
}

func (t *tool) build(cmd command) *cli.Command {
	return &cli.Command{
		Name: cmd.name, Flags: cmd.flags, HideHelpCommand: true,
		Usage: cmd.summary, UsageText: t.usage(cmd), Description: cmd.about,
		CustomHelpTemplate: t.helpTemplate(cmd),
		OnUsageError: func(_ *cli.Context, err error, _ bool) error {
			return badinput.Errorf("%w; see `%s help %s`", err, t.program, cmd.name)
		},
		Action: cmd.action,
	}
}
