package cli

import (
	"embed"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator"
)

// completeCommand is what the shells' scripts call, with the words typed so far.
const completeCommand = "__complete"

func (t *tool) completionCommand() command {
	return command{
		name: "completion", args: "SHELL",
		summary: "Print the completion script for bash, zsh or fish",
		examples: []string{
			"completion bash > ~/.local/share/bash-completion/completions/" + t.program,
			"completion zsh > \"${fpath[1]}/_" + t.program + "\"",
			"completion fish > ~/.config/fish/completions/" + t.program + ".fish",
		},
		suggest: shells,
		action: func(c *cli.Context) error {
			script, err := completionScript(c.Args().First(), t.program)
			t.Printf("%s", script)
			return err
		},
	}
}

// complete prints the completions of the last word, one per line.
func (t *tool) complete(words []string) {
	if len(words) == 0 {
		return
	}
	typed := words[len(words)-1]
	for _, candidate := range t.candidates(words[:len(words)-1], typed) {
		if candidate == offerFiles || strings.HasPrefix(candidate, typed) {
			t.Printf("%s\n", candidate)
		}
	}
}

func (t *tool) candidates(before []string, typed string) []string {
	if len(before) == 0 || len(before) == 1 && before[0] == "help" {
		names := []string{"help"}
		for _, cmd := range t.commands() {
			names = append(names, cmd.name)
		}
		return names
	}
	cmd, _, err := t.find(before)
	if err != nil {
		return nil
	}
	if flag := cmd.flag(before[len(before)-1]); flag != nil && flag.TakesValue() {
		if flag.Names()[0] == "backend" {
			return []string{string(orchestrator.Auto), string(orchestrator.Netns), string(orchestrator.Docker), string(orchestrator.Sim)}
		}
		return filesFor(flag.GetUsage())
	}
	if strings.HasPrefix(typed, "-") {
		return cmd.flagNames()
	}
	names := filesFor(cmd.args)
	if cmd.suggest != nil {
		names = append(names, cmd.suggest()...)
	}
	return names
}

// filesFor offers file names if the usage text mentions a file or folder.
func filesFor(usage string) []string {
	for _, word := range []string{"FILE", "DIR", "SCENARIO"} {
		if strings.Contains(usage, word) {
			return []string{offerFiles}
		}
	}
	return nil
}

// offerFiles is the line that tells a script to offer file names too.
const offerFiles = ":files"

// completionScripts has a script for each shell. Each runs `PROGRAM __complete WORD...` with the
// words up to the cursor, and offers the lines that come back.
//
//go:embed completion/script.*
var completionScripts embed.FS

// shells lists the shells that have a script.
func shells() []string { return []string{"bash", "zsh", "fish"} }

// completionScript returns a shell's script for the program of that name.
func completionScript(shell, program string) (string, error) {
	if !slices.Contains(shells(), shell) {
		return "", badinput.Errorf("%s", badinput.Unknown("shell", shell, shells()))
	}
	text, err := completionScripts.ReadFile("completion/script." + shell)
	return strings.ReplaceAll(string(text), "PROGRAM", program), err
}
