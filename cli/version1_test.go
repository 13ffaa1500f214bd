package cli_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

// The first release (commit bbf00ef) wrote the folders under testdata/version1. Their pages and
// figures are left out, since those are drawn from results.json. Never write these samples again
// with a later build: they stand for what users have stored.

// storedCopy returns a copy of the samples, which a command may write to.
func storedCopy(t *testing.T) string {
	dir := t.TempDir()
	testenv.Must(t, os.CopyFS(dir, os.DirFS("testdata/version1")))
	return dir
}

func cachenetIn(t *testing.T, dir string, args ...string) string {
	t.Helper()
	cmd := exec.Command("cachenet", args...)
	cmd.Dir = dir
	return string(output(t, cmd))
}

// leaves lists every value of a JSON text by its path, such as /runs/0/seed.
func leaves(text json.RawMessage, path string, into map[string]string) {
	var object map[string]json.RawMessage
	var list []json.RawMessage
	switch {
	case json.Unmarshal(text, &object) == nil && object != nil:
		for key, value := range object {
			leaves(value, path+"/"+key, into)
		}
	case json.Unmarshal(text, &list) == nil:
		for i, value := range list {
			leaves(value, fmt.Sprint(path, "/", i), into)
		}
	default:
		into[path] = string(text)
	}
}

// expectKept checks that a results file has, under a path, every value of a stored sample.
func expectKept(t *testing.T, sample, file, under string) {
	t.Helper()
	want, got := map[string]string{}, map[string]string{}
	leaves(readFile(t, filepath.Join("testdata/version1", sample)), under, want)
	leaves(readFile(t, file), "", got)
	if len(want) < 20 {
		t.Fatalf("%s holds only %d values", sample, len(want))
	}
	for path, value := range want {
		if got[path] != value {
			t.Fatalf("%s: %s was %s, and is now %q", sample, path, value, got[path])
		}
	}
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	text, err := os.ReadFile(path)
	testenv.Must(t, err)
	return text
}

func readCSV(t *testing.T, path string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(string(readFile(t, path)))).ReadAll()
	testenv.Must(t, err)
	return rows
}

func TestVersion1FoldersOpenWhole(t *testing.T) {
	for _, folder := range []string{"finished", "study"} {
		t.Run(folder, func(t *testing.T) {
			t.Parallel()
			dir := storedCopy(t)
			cachenetIn(t, dir, "report", folder, "--echarts", "none")
			expectKept(t, folder+"/results.json", filepath.Join(dir, folder, "results.json"), "")

			// Scripts may read summary.csv by position, so new columns come last.
			was, now := readCSV(t, "testdata/version1/"+folder+"/summary.csv"), readCSV(t, filepath.Join(dir, folder, "summary.csv"))
			for i, row := range was {
				if len(now[i]) < len(row) || !slices.Equal(now[i][:len(row)], row) {
					t.Errorf("row %d of summary.csv was %q, and is now %q", i, row, now[i])
				}
			}
		})
	}
}

func TestVersion1StudyKeepsItsClaims(t *testing.T) {
	t.Parallel()
	if printed := cachenetIn(t, storedCopy(t), "report", "study", "--echarts", "none"); !strings.Contains(printed, "Mean delay under ABC") {
		t.Errorf("the claims are missing from:\n%s", printed)
	}
}

func TestVersion1UnfinishedFolderOpensAndResumes(t *testing.T) {
	t.Parallel()
	dir := storedCopy(t)
	cachenetIn(t, dir, "report", "unfinished", "--out", "salvaged", "--echarts", "none")
	cachenetIn(t, dir, "run", "scenario.yaml", "--backend", "sim", "--out", "unfinished", "--resume", "--mix-builds", "--echarts", "none")
	expectKept(t, "unfinished/cachenet-unfinished/head.json", filepath.Join(dir, "salvaged/results.json"), "")
	for _, folder := range []string{"salvaged", "unfinished"} {
		for i := range 2 {
			expectKept(t, fmt.Sprintf("unfinished/cachenet-unfinished/run-%d.json", i), filepath.Join(dir, folder, "results.json"), fmt.Sprint("/runs/", i))
		}
	}
	results, err := orchestrator.Read(filepath.Join(dir, "unfinished"))
	testenv.Must(t, err)
	if len(results.Runs) != 4 {
		t.Errorf("after --resume the folder has %d runs, want 4", len(results.Runs))
	}
}

// A scenario means what it meant if it resolves to every line that the release resolved it to.
func TestVersion1ScenariosOpenWhole(t *testing.T) {
	t.Parallel()
	for scenario, resolved := range map[string]string{
		"scenario.yaml": "finished/scenario.yaml", "finished/scenario.yaml": "finished/scenario.yaml", "study/scenario.yaml": "study/scenario.yaml",
	} {
		got := strings.Split(cachenetIn(t, "testdata/version1", "check", scenario, "--resolved"), "\n")
		for line := range strings.SplitSeq(string(readFile(t, "testdata/version1/"+resolved)), "\n") {
			at := slices.Index(got, line)
			if at < 0 {
				t.Fatalf("%s no longer resolves to the line %q", scenario, line)
			}
			got = got[at+1:]
		}
	}
}

func TestVersion1RunsGainTheirProducersInterests(t *testing.T) {
	t.Parallel()
	for _, folder := range []string{"finished", "unfinished"} {
		results, err := orchestrator.Read(filepath.Join("testdata/version1", folder))
		testenv.Must(t, err)
		for _, run := range results.Runs {
			producer := run.Nodes[slices.IndexFunc(run.Nodes, func(n report.Node) bool { return n.Role == "producer" })] // There is one.
			if got := run.Summary.ProducerInterests; got == 0 || got != producer.Interests {
				t.Errorf("%s, run %d: got %d, want %d", folder, run.Index, got, producer.Interests)
			}
		}
	}
}
