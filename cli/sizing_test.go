package cli_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/kballard/go-shellquote"

	"github.com/cachenet/cachenet/internal/testenv"
)

// Each command of the page must print the text that the page shows after it.
func TestSizingWalkThrough(t *testing.T) {
	page, err := os.ReadFile("../docs/sizing.md")
	testenv.Must(t, err)
	steps, dir := regexp.MustCompile("```sh\n(.*)\n```(?:\n\n```text\n([^`]*)```)?").FindAllStringSubmatch(string(page), -1), t.TempDir()
	if len(steps) == 0 || len(steps) != strings.Count(string(page), "```sh") {
		t.Fatalf("found %d commands; each block must hold one", len(steps))
	}
	for _, step := range steps {
		words, err := shellquote.Split(step[1])
		testenv.Must(t, err)
		cmd := exec.CommandContext(t.Context(), words[0], words[1:]...)
		cmd.Dir = dir
		if output, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(output), step[2]) {
			t.Fatalf("%s: %v\n%s\nThe page shows:\n%s", step[1], err, output, step[2])
		}
	}
}
