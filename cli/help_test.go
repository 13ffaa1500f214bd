package cli

import (
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/kballard/go-shellquote"
)

func TestEveryCommandHasHelpWithExamplesThatParse(t *testing.T) {
	overview, err := exec.Command("cachenet").Output()
	if err != nil {
		t.Fatal(err)
	}
	tool := &tool{program: "cachenet"}
	for _, cmd := range tool.commands() {
		if !strings.Contains(string(overview), "\n  "+cmd.name+" ") {
			t.Errorf("the overview lacks %s", cmd.name)
		}
		help, err := exec.Command("cachenet", cmd.name, "--help").Output()
		if err != nil || len(cmd.examples) == 0 {
			t.Fatalf("%s has %d examples, and its help gives %v", cmd.name, len(cmd.examples), err)
		}
		for _, example := range cmd.examples {
			if !strings.Contains(string(help), "\n  cachenet "+example+"\n") {
				t.Errorf("the help lacks %q:\n%s", example, help)
			}
			words, err := shellquote.Split(example)
			if err != nil {
				t.Fatal(err)
			}
			if end := slices.IndexFunc(words, func(word string) bool { return word == ">" || word == "|" }); end >= 0 {
				words = words[:end]
			}
			named, args, err := tool.find(words)
			if err == nil {
				_, _, err = tool.split(named, args)
			}
			if err != nil {
				t.Errorf("%s: %v", example, err)
			}
		}
	}
}

func TestTheManualNamesEveryCommandAndFlag(t *testing.T) {
	page, err := os.ReadFile("../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, cmd := range (&tool{program: "cachenet"}).commands() {
		if !regexp.MustCompile("`" + cmd.name + "[ `]").Match(page) {
			t.Errorf("docs/commands.md lacks the command %s", cmd.name)
		}
		for _, flag := range cmd.flags {
			if name := flag.Names()[0]; !regexp.MustCompile("--" + name + "[ `]").Match(page) {
				t.Errorf("docs/commands.md lacks the flag --%s of %s", name, cmd.name)
			}
		}
	}
}
