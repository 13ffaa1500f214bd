package cli_test

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

// TestFiguresWalkThrough runs the shell blocks of the manual's page, and then the command that its report offers.
func TestFiguresWalkThrough(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("bash"); err != nil {
		testenv.Unavailable(t, "bash is not installed")
	}
	script := "set -euo pipefail\n"
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(string(readFile(t, "../docs/figures.md")), -1) {
		script += block[1]
	}
	shell := exec.CommandContext(t.Context(), "bash", "-c", script+"cd placement && cachenet plot . --y hit_ratio --x cache.total --panels workload.alpha -o figure.pdf")
	shell.Dir = t.TempDir()
	printed, err := shell.CombinedOutput()
	if want := `(?s)hit ratio.* settings?\..*mean latency.* settings?\..*Means over 3 seeds.*Figure: hits.pdf.*Hit ratio \(%\):.*\n40% +1\.1 `; err != nil || !regexp.MustCompile(want).Match(printed) {
		t.Fatalf("%v:\n%s", err, printed)
	}
	for file, part := range map[string]string{
		"hits.pdf": "/MediaBox [0 0 240.94 ", "latency.pdf": "/MediaBox [0 0 504.57 ", "warm-up.png": "\x89PNG", "hits.tex": `\textbf{`, "placement/figure.pdf": "%PDF",
	} {
		if !strings.Contains(string(readFile(t, filepath.Join(shell.Dir, file))), part) {
			t.Errorf("%s lacks %q", file, part)
		}
	}
}
