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

func TestSizingWalkThrough(t *testing.T) { walkThrough(t, "../docs/sizing.md", t.TempDir()) }

// walkThrough runs the commands of a page in dir. Each must print the text that the page shows after it.
func walkThrough(t *testing.T, path, dir string) {
	t.Helper()
	page, err := os.ReadFile(path)
	testenv.Must(t, err)
	steps := regexp.MustCompile("```sh\n(.*)\n```(?:\n\n```text\n([^`]*)```)?").FindAllStringSubmatch(string(page), -1)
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
