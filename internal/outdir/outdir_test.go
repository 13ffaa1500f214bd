package outdir

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/report"
)

func take(t *testing.T, path, parent string) *Dir {
	t.Helper()
	d, err := Take(path, parent, "same")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.Close)
	return d
}

// journal begins results of three runs in a folder, and saves some of them.
func journal(t *testing.T, path string, runs ...int) {
	t.Helper()
	d := take(t, path, "")
	if err := d.Begin(&report.Results{Fingerprint: "f", Planned: []string{"a", "b", "c"}}); err != nil {
		t.Fatal(err)
	}
	for _, i := range runs {
		if err := d.Save(&report.Run{Index: i, Seed: uint64(i), Backend: "sim"}); err != nil {
			t.Fatal(err)
		}
	}
}

func TestRunsInTheSameSecondGetFoldersOfTheirOwn(t *testing.T) {
	parent, taken := t.TempDir(), map[string]bool{}
	for range 5 {
		taken[take(t, "", parent).Path] = true
	}
	if len(taken) != 5 {
		t.Errorf("five calls took %v", taken)
	}
}

func TestAFolderHasOneWriterAtATime(t *testing.T) {
	path := t.TempDir()
	first, err := Take(path, "", "")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Take(path, "", ""); !badinput.Is(err) {
		t.Errorf("a second writer got %v", err)
	}
	first.Close()
	take(t, path, "")
}

func TestShardsAtWorkCanBeRead(t *testing.T) {
	parent := t.TempDir()
	journal(t, filepath.Join(parent, "1"), 2)
	journal(t, filepath.Join(parent, "2"), 0)
	journal(t, filepath.Join(parent, "3"))
	results, err := Read(nil, false, parent)
	if err != nil {
		t.Fatal(err)
	}
	if missing := results.Missing(); len(missing) != 1 || missing[0] != "b" || results.Runs[0].Index != 0 {
		t.Errorf("it lacks %v, and holds %+v", missing, results.Runs)
	}
}

func TestADamagedRunIsNamed(t *testing.T) {
	path := t.TempDir()
	journal(t, path, 0, 1)
	if err := os.Truncate(filepath.Join(path, journalDir, "run-1.json"), 10); err != nil {
		t.Fatal(err)
	}
	if _, err := Saved(nil, path); !badinput.Is(err) || !strings.Contains(err.Error(), "run-1.json: damaged") {
		t.Errorf("got %v", err)
	}
}
