package cli_test

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

func TestOtherToolsPage(t *testing.T) {
	t.Parallel()
	const path = "../docs/other-tools.md"
	page, dir := string(readFile(t, path)), t.TempDir()
	for _, file := range matches(t, "(?s)Save [a-z ]+ as `([a-z.]+)`.*?```[a-z]+\n(.*?)```", page) {
		testenv.Must(t, os.WriteFile(filepath.Join(dir, file[1]), []byte(file[2]), 0o600))
	}
	walkThrough(t, path, dir)

	t.Run("Icarus's figures agree with ours", func(t *testing.T) {
		const interval = `([\d.]+) ± ([\d.]+)`
		for _, policy := range []string{"lce", "lcd"} {
			// walkThrough has checked our row against the run.
			ours := matches(t, `(?m)^`+policy+`[ *]+`+interval+`[ *]+`+interval, page)[0]
			theirs := matches(t, "`"+strings.ToUpper(policy)+"` \\| "+interval+` \| `+interval, page)[0]
			number := func(text string) float64 {
				n, err := strconv.ParseFloat(text, 64)
				testenv.Must(t, err)
				return n
			}
			for _, mean := range []int{1, 3} {
				if math.Abs(number(ours[mean])-number(theirs[mean])) > min(number(ours[mean+1]), number(theirs[mean+1])) {
					t.Errorf("we give %q, and Icarus %q", ours[0], theirs[0])
				}
			}
		}
	})

	// ours gives the code in the third column of the table under a heading.
	ours := func(t *testing.T, heading string) (names []string) {
		t.Helper()
		section := matches(t, "(?s)### "+heading+"\n(.*?)\n### ", page)[0][1]
		for _, row := range matches(t, "(?m)^\\|[^|]*\\|[^|]*\\| (`[^|]*`) \\|", section) {
			names = append(names, strings.Split(strings.Trim(row[1], "`"), "`, `")...)
		}
		return names
	}
	t.Run("the settings are accepted", func(t *testing.T) {
		for _, setting := range ours(t, "Settings") {
			args := []string{"check", filepath.Join(dir, "line.yaml"), "--set", "cache.total=150", "--set", strings.Replace(setting, ": ", "=", 1)}
			output(t, exec.CommandContext(t.Context(), "cachenet", args...))
		}
	})
	t.Run("the metrics are columns", func(t *testing.T) {
		var columns []string
		for _, file := range []string{"summary.csv", "nodes.csv", "links.csv"} {
			header, _, _ := strings.Cut(string(readFile(t, filepath.Join(dir, "line", file))), "\n")
			columns = append(columns, strings.Split(header, ",")...)
		}
		for _, metric := range ours(t, "Metrics") {
			if !slices.Contains(columns, metric) {
				t.Errorf("no CSV file has the column %s", metric)
			}
		}
	})
}

// matches gives every match of a pattern with its groups, and fails the test if there is none.
func matches(t *testing.T, pattern, text string) [][]string {
	t.Helper()
	found := regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1)
	if len(found) == 0 {
		t.Fatalf("nothing matches %s", pattern)
	}
	return found
}
