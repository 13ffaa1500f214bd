package cli

import (
	"fmt"
	"strconv"
	"strings"
)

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
