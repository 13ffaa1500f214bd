// Package cli is the cachenet command. A program that calls [Main] is the whole tool, and may
// bring policies of its own.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/policy"
)

// Option changes what [Main] does.
type Option func(*tool)

// WithPolicies gives the policies and evictions that scenarios may name, in place of
// [policy.Builtin].
func WithPolicies(policies *policy.Registry) Option {
	return func(t *tool) {
		t.policies = policies
		t.program = strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe")
	}
}

// tool is the state that all commands share.
type tool struct {
	// lastWords is the message of mayQuit.
	lastWords atomic.Pointer[string]
	*console.Console
	// program is the command's name in help and hints.
	program  string
	policies *policy.Registry
	// noted holds the notes already printed, so that none is printed twice.
	noted []string
}

// Main runs the command that os.Args names, and exits. Every node of an emulated network is
// this same program started again, so whatever main does before calling Main, each node does too.
func Main(options ...Option) {
	t := &tool{program: "cachenet"}
	for _, option := range options {
		option(t)
	}
	if t.policies == nil {
		t.policies = policy.Builtin()
	}
	orchestrator.Reenter(t.policies)

	t.Console = console.New(os.Stdout, os.Stderr)
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // As it is under nohup.
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	// A second signal kills the process at once. That is safe, since nodes do not outlive this process.
	context.AfterFunc(ctx, stop)
	context.AfterFunc(ctx, t.quitIfSlow)
	os.Exit(t.exit(ctx, t.execute(ctx, os.Args[1:])))
}

// exitStatus is an error whose message has already been printed. It only sets the exit status.
type exitStatus int

const (
	statusFailed      exitStatus = 1
	statusBadInput    exitStatus = 2
	statusUnfaithful  exitStatus = 3
	statusInterrupted exitStatus = 130
)

func (exitStatus) Error() string { return "failed" }

// exit prints err and returns its exit status.
func (t *tool) exit(ctx context.Context, err error) int {
	if err == nil {
		err = t.OutErr()
	}
	status, printed := errors.AsType[exitStatus](err)
	switch {
	case err == nil || printed:
		return int(status)
	case ctx.Err() != nil:
		status = statusInterrupted
		if errors.Is(err, context.Canceled) {
			// Something else, such as a full disk, may have gone wrong on the way out.
			t.Error(t.program, strings.Replace(err.Error(), context.Canceled.Error(), "interrupted", 1))
			return int(status)
		}
	case badinput.Is(err):
		status = statusBadInput
	default:
		status = statusFailed
	}
	t.Error(t.program, err.Error())
	return int(status)
}

// commands lists every command, in the order of the help.
func (t *tool) commands() []command {
	return []command{
		t.runCommand(),
		t.checkCommand(),
		t.tuneCommand(),
		t.reportCommand(),
		t.plotCommand(),
		t.tableCommand(),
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
		t.viewCommand(),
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
		Before: t.addPython,
		Action: cmd.action,
	}
}

func (t *tool) overview() {
	t.Printf("%s compares caching policies on an emulated network.\n\nUsage:\n  %[1]s COMMAND [flags]\n\nCommands:\n", t.program)
	var rows [][]string
	for _, cmd := range t.commands() {
		rows = append(rows, []string{"  " + cmd.name, cmd.summary})
	}
	t.Table(rows)
	t.Printf("\nStart with:\n  %s run cernet2\n\n`%[1]s help COMMAND` gives a command's flags, and examples.\n", t.program)
}

func (t *tool) usage(cmd command) string {
	words := []string{t.program, cmd.name}
	if len(cmd.flags) > 0 {
		words = append(words, "[flags]")
	}
	return strings.TrimSpace(strings.Join(words, " ") + " " + cmd.args)
}

// helpTemplate is a command's help, for the flag library to fill in.
func (t *tool) helpTemplate(cmd command) string {
	text := "{{.Usage}}.\n\nUsage:\n  {{.UsageText}}\n{{if .Description}}\n{{.Description}}\n{{end}}"
	if len(cmd.flags) > 0 {
		text += "\nFlags:\n{{range .VisibleFlags}}  {{.}}\n{{end}}"
	}
	text += "\nExamples:\n"
	for _, example := range cmd.examples {
		text += fmt.Sprintf("  {{%s}}\n", strconv.Quote(t.program+" "+example))
	}
	return text
}
